package linear

import "math"

// The dual solvers give each example a variable α, keep w = Σ αᵢyᵢxᵢ, and
// minimise over one variable at a time, in random order. Most variables come to
// rest at a bound. Those are shrunk, that is, skipped, until the others have
// converged; then all are checked again.

// A variable carries all that its visit needs, so that a pass reads in order.
type variable struct {
	example
	alpha     float64
	curvature float64 // of the dual objective, along alpha
}

// variables leaves out the examples that cost nothing.
func (p *problem) variables() []variable {
	all := make([]variable, 0, len(p.examples))
	for i, e := range p.examples {
		if e.cost > 0 {
			all = append(all, variable{example: e, curvature: p.squaredNorm(&p.examples[i])})
		}
	}
	return all
}

// box returns what the loss makes of a variable: a plain loss bounds it, and a
// squared one adds ridge·α²/2 to the objective.
func (p *problem) box(v *variable) (bound, ridge float64) {
	if p.Solver == HingeDual || p.Solver == AbsoluteRegress {
		return v.cost, 0
	}
	return math.Inf(1), 0.5 / v.cost
}

// patient reports whether a dual solver should take another pass. Where there is
// no primal method to turn to, a problem may go on for as long as it is cheap.
func (p *problem) patient(passes, visits int) bool {
	const maxPasses, cheapVisits = 300, 5_000_000
	lastResort := p.Solver == HingeDual || p.Solver == AbsoluteRegress
	return !p.cancelled() && (passes < maxPasses || lastResort && visits+10*passes < cheapVisits)
}

// hingeDual follows Hsieh et al., "A dual coordinate descent method for
// large-scale linear SVM", 2008. It reports whether it reached the tolerance.
func (p *problem) hingeDual(w []float64) (converged bool) {
	all, random := p.variables(), newRandom()
	active := all
	// A variable at a bound is shrunk if its gradient holds it there more firmly
	// than any projected gradient of the last pass.
	lastLow, lastHigh := math.Inf(-1), math.Inf(1)
	passes := 0
	for visits := 0; !converged && p.patient(passes, visits); visits += len(active) {
		shuffle(random, active)
		low, high := math.Inf(1), math.Inf(-1)
		for i := 0; i < len(active); i++ {
			p.prefetch(&active[min(i+lookAhead, len(active)-1)].example)
			v := &active[i]
			bound, ridge := p.box(v)
			gradient := v.y*p.score(&v.example, w) - 1 + ridge*v.alpha
			projected := gradient
			switch {
			case v.alpha == 0 && gradient > lastHigh, v.alpha == bound && gradient < lastLow:
				active = shrink(active, i)
				i--
				continue
			case v.alpha == 0 && gradient > 0, v.alpha == bound && gradient < 0:
				projected = 0
			}
			low, high = min(low, projected), max(high, projected)
			if math.Abs(projected) > 1e-12 {
				alpha := min(max(v.alpha-gradient/(v.curvature+ridge), 0), bound)
				p.add(w, &v.example, (alpha-v.alpha)*v.y)
				v.alpha = alpha
			}
		}
		p.tick(&passes)

		lastLow, lastHigh = math.Inf(-1), math.Inf(1)
		if max(high, 0)-min(low, 0) <= p.Tolerance {
			active, converged = restore(p, active, all)
			continue
		}
		if low < 0 {
			lastLow = low
		}
		if high > 0 {
			lastHigh = high
		}
	}
	p.logDual(passes, w, all, func(v *variable) float64 { return -v.alpha })
	return converged
}

// shrink moves active[i] past the end of active.
func shrink[T any](active []T, i int) []T {
	last := len(active) - 1
	active[i], active[last] = active[last], active[i]
	return active[:last]
}

// restore follows the convergence of the active variables. The whole problem has
// converged only if none was shrunk.
func restore[T any](p *problem, active, all []T) (_ []T, converged bool) {
	if len(active) < len(all) {
		p.logf("*")
	}
	return all, len(active) == len(all)
}

// logDual takes a function that gives a variable's linear term in the objective.
func (p *problem) logDual(passes int, w []float64, all []variable, linear func(*variable) float64) {
	objective, support := dot(w, w)/2, 0
	for i := range all {
		if v := &all[i]; v.alpha != 0 {
			_, ridge := p.box(v)
			objective += ridge*v.alpha*v.alpha/2 + linear(v)
			support++
		}
	}
	p.logEnd(passes, objective)
	p.logf("nSV = %d\n", support)
}

// regressDual follows Ho and Lin, "Large-scale linear support vector
// regression", 2012. Here w = Σ αᵢxᵢ, and α has either sign.
func (p *problem) regressDual(w []float64) (converged bool) {
	all, random := p.variables(), newRandom()
	active := all
	goal, lastWorst, passes := 0.0, math.Inf(1), 0
	for visits := 0; !converged && p.patient(passes, visits); visits += len(active) {
		shuffle(random, active)
		worst, total := 0.0, 0.0
		for i := 0; i < len(active); i++ {
			p.prefetch(&active[min(i+lookAhead, len(active)-1)].example)
			v := &active[i]
			bound, ridge := p.box(v)
			gradient := p.score(&v.example, w) - v.y + ridge*v.alpha
			violation := kinkViolation(v.alpha, gradient, p.Margin)
			if math.Abs(v.alpha) == bound { // only the way back is open
				violation = math.Copysign(1, v.alpha)*gradient + p.Margin
			}
			if violation < -lastWorst {
				active = shrink(active, i)
				i--
				continue
			}
			worst, total = max(worst, violation), total+max(violation, 0)
			alpha := min(max(v.alpha+kinkStep(v.alpha, gradient, v.curvature+ridge, p.Margin), -bound), bound)
			if math.Abs(alpha-v.alpha) >= 1e-12 {
				p.add(w, &v.example, alpha-v.alpha)
				v.alpha = alpha
			}
		}
		if passes == 0 {
			goal = p.Tolerance * total
		}
		p.tick(&passes)
		if lastWorst = worst; total <= goal {
			active, converged = restore(p, active, all)
			lastWorst = math.Inf(1)
		}
	}
	p.logDual(passes, w, all, func(v *variable) float64 { return p.Margin*math.Abs(v.alpha) - v.y*v.alpha })
	return converged
}

// kinkViolation measures how far x is from minimising a smooth function with the
// given gradient plus kink·|x|. It is negative if x is held at zero with room
// to spare.
func kinkViolation(x, gradient, kink float64) float64 {
	if x == 0 {
		return math.Abs(gradient) - kink
	}
	return math.Abs(gradient + math.Copysign(kink, x))
}

// kinkStep returns the d that minimises gradient·d + curvature·d²/2 + kink·|x+d|.
func kinkStep(x, gradient, curvature, kink float64) float64 {
	switch {
	case gradient+kink < curvature*x:
		return -(gradient + kink) / curvature
	case gradient-kink > curvature*x:
		return -(gradient - kink) / curvature
	}
	return -x
}
