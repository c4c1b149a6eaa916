package linear

import "math"

// lassoLogistic is newGLMNET from Yuan, Ho and Lin, "An improved GLMNET for
// L1-regularized logistic regression", 2012. Each iteration replaces the loss by
// a quadratic, minimises that by coordinate descent, and searches along the
// result, so that exponentials stay out of the inner loop.
func (p *problem) lassoLogistic(w []float64) {
	const maxIterations = 100
	likeW := func() []float64 { return make([]float64, p.size) }
	likeY := func() []float64 { return make([]float64, len(p.examples)) }
	g := &glmnet{
		problem: p, w: w, random: newRandom(), order: upTo(p.size),
		target: likeW(), gradient: likeW(), curvature: likeW(),
		scores: likeY(), stepScores: likeY(), slopes: likeY(), curves: likeY(), slopeChanges: likeY(),
	}
	g.loss = g.lossAlong(0)
	var first float64 // the total violation at the start
	s, precision, iterations := firstSweep(), 1.0, 0
	for ; !p.cancelled(); s = s.next(p) {
		active := g.differentiate(&s)
		if iterations == 0 {
			first = s.total
		}
		if !(s.total > p.primalTolerance(p.Tolerance)*first) {
			break
		}
		if iterations == maxIterations {
			p.warnUnfinished("scaling the features may help")
			break
		}
		passes := g.descend(active, precision*first)
		if passes == 1 {
			precision /= 4
		}
		if !g.searchLine() {
			break // rounding errors outweigh what is left to gain
		}
		iterations++
		p.logf("iter %3d  #CD cycles %d\n", iterations, passes)
	}
	p.logf("=========================")
	p.logLasso(iterations, w, g.loss)
}

type glmnet struct {
	*problem
	random *random
	order  []int32
	loss   float64

	w, target           []float64 // the weights, and the minimum of the quadratic
	gradient, curvature []float64 // of the loss, by weight

	scores, stepScores []float64 // X·w and X·(target-w)
	slopes, curves     []float64 // cost·loss′ and cost·loss″, by example
	slopeChanges       []float64 // curves·stepScores, as the descent goes
}

// glmnetRidge keeps the quadratic strictly convex.
const glmnetRidge = 1e-12

// lossAlong spoils the slopes.
func (g *glmnet) lossAlong(length float64) float64 {
	return logisticLoss(g.examples, g.scores, g.stepScores, length, g.slopes)
}

// differentiate fits the quadratic at w, and returns the weights that may move.
func (g *glmnet) differentiate(s *sweep) (active []int32) {
	logisticErrors(g.slopes, g.examples, g.scores)
	for i, wrong := range g.slopes {
		e := &g.examples[i]
		g.slopes[i], g.curves[i] = -e.cost*e.y*wrong, e.cost*wrong*(1-wrong)
	}
	active = g.order
	for a := 0; a < len(active); a++ {
		j := active[a]
		column := g.columns.row(int(j))
		if g.gradient[j] = column.dot(g.slopes); !s.keeps(g.w[j], g.gradient[j], g.penalty(j)) {
			active = shrink(active, a)
			a--
			continue
		}
		g.curvature[j] = glmnetRidge + column.squaresDot(g.curves)
	}
	return active
}

// descend minimises the quadratic until its total violation is at most goal.
func (g *glmnet) descend(all []int32, goal float64) (passes int) {
	const maxPasses, maxStep = 1000, 10
	copy(g.target, g.w)
	clear(g.slopeChanges)
	for active, s := all, firstSweep(); passes < maxPasses && !g.cancelled(); {
		shuffle(g.random, active)
		for a := 0; a < len(active); a++ {
			j := active[a]
			column := g.columns.row(int(j))
			gradient := g.gradient[j] + glmnetRidge*(g.target[j]-g.w[j]) + column.dot(g.slopeChanges)
			if !s.keeps(g.target[j], gradient, g.penalty(j)) {
				active = shrink(active, a)
				a--
			} else if step := kinkStep(g.target[j], gradient, g.curvature[j], g.penalty(j)); math.Abs(step) >= 1e-12 {
				step = min(max(step, -maxStep), maxStep)
				g.target[j] += step
				changes, curves := g.slopeChanges, g.curves[:len(g.slopeChanges)]
				for k, x := range column.values(g.ones) {
					changes[column.index[k]] += step * x * curves[column.index[k]]
				}
			}
		}
		passes++
		switch {
		case s.total > goal:
			s = s.next(g.problem)
		case len(active) < len(all):
			active, s = all, firstSweep()
		default:
			return passes
		}
	}
	return passes
}

// searchLine moves w towards the target, and reports whether that gained enough.
func (g *glmnet) searchLine() bool {
	clear(g.stepScores)
	for j, weight := range g.w {
		if step := g.target[j] - weight; step != 0 {
			g.columns.row(j).addTo(g.stepScores, step)
		}
	}
	norm := g.lassoNorm(g.w)
	promised := g.lassoNorm(g.target) - norm + dot(g.slopes, g.stepScores)
	length := 1.0
	for range maxHalvings {
		loss := g.lossAlong(length)
		if g.lassoNorm(g.target)-norm+loss-g.loss <= sufficientGain*length*promised {
			copy(g.w, g.target)
			addScaled(g.scores, g.stepScores, length)
			g.loss = loss
			return true
		}
		length /= 2
		for j, weight := range g.w {
			g.target[j] = (g.target[j] + weight) / 2
		}
	}
	return false
}
