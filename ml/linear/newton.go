package linear

import (
	"math"

	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// newton minimises a smooth primal objective by a truncated Newton method with
// a line search (Galli and Lin, "A study on truncated Newton methods for linear
// classification", 2021). With z = Xw, the gradient is w + Xᵀ·loss′(z) and the
// Hessian I + Xᵀ·loss″(z)·X. The Hessian is never formed: conjugate gradients
// need only its product with a vector.
func (p *problem) newton(w []float64, tolerance float64) {
	const maxIterations = 1000
	n := newNewton(p)
	n.differentiate(make([]float64, p.size))
	goal := p.primalTolerance(tolerance) * n.gradientNorm()
	if dot(w, w) > 0 {
		n.multiply(n.scores, w)
		n.differentiate(w)
	}
	f := n.objectiveAlong(w, 0)
	p.logf("init f %5.3e |g| %5.3e\n", f, n.gradientNorm())
	if !finite(f) || !finite(goal) {
		w[0] = math.NaN()
		return
	}

	for iteration := 1; n.gradientNorm() > goal && !p.cancelled(); iteration++ {
		if iteration > maxIterations {
			p.warnUnfinished("scaling the features may help")
			return
		}
		products := n.findStep()
		before, length := f, 0.0
		if f, length = n.searchLine(w, f); length == 0 {
			return // rounding errors outweigh what is left to gain
		}
		addScaled(w, n.step, length)
		addScaled(n.scores, n.stepScores, length)
		n.differentiate(w)
		p.logf("iter %2d f %5.3e |g| %5.3e CG %3d step_size %4.2e \n", iteration, f, n.gradientNorm(), products, length)
		if before-f <= 1e-12*math.Abs(f) {
			return
		}
	}
}

type newtonState struct {
	*problem
	scores, stepScores []float64 // X·w and X·step
	gradient, diagonal []float64 // the latter of the Hessian, less the regulariser's part

	step, residual, direction, product []float64
	scratch                            []float64 // one for each example

	// The examples are cut into blocks that depend on the data alone. Summing
	// by blocks gives the same bits however many cores share them.
	blocks []block
}

type block struct {
	from, to int
	curved   []example    // those with loss″ > 0, which times the cost is in their cost
	sums     [2][]float64 // its share of vectors like w
	loss     float64
}

func newNewton(p *problem) *newtonState {
	likeW := func() []float64 { return make([]float64, p.size) }
	n := &newtonState{
		problem: p, scores: make([]float64, len(p.examples)), stepScores: make([]float64, len(p.examples)),
		scratch:  make([]float64, len(p.examples)),
		gradient: likeW(), diagonal: likeW(), step: likeW(), residual: likeW(), direction: likeW(), product: likeW(),
	}
	work := 0
	for _, e := range p.examples {
		work += e.to - e.from + 1
	}
	// A block has to outweigh the adding up of its sums, and waking a core.
	count := 1
	for !p.alongOthers && count < 32 && work/(2*count) >= max(8*p.size, 100_000) {
		count *= 2
	}
	n.blocks = make([]block, count)
	for i := range n.blocks {
		b := &n.blocks[i]
		b.from, b.to = i*len(p.examples)/count, (i+1)*len(p.examples)/count
		b.curved = make([]example, 0, b.to-b.from)
		if i > 0 {
			b.sums = [2][]float64{likeW(), likeW()}
		}
	}
	return n
}

// sumBlocks has each block add to zeroed vectors, and leaves the sums in totals.
func (n *newtonState) sumBlocks(add func(b *block), totals ...[]float64) {
	copy(n.blocks[0].sums[:], totals)
	parallel.Do(n.Workers, len(n.blocks), func(_, i int) {
		for k := range totals {
			clear(n.blocks[i].sums[k])
		}
		add(&n.blocks[i])
	})
	for _, b := range n.blocks[1:] {
		for k, total := range totals {
			addScaled(total, b.sums[k], 1)
		}
	}
}

// multiply sets scores to X·v.
func (n *newtonState) multiply(scores, v []float64) {
	n.sumBlocks(func(b *block) {
		for i := b.from; i < b.to; i++ {
			scores[i] = n.score(&n.examples[i], v)
		}
	})
}

// excess returns by how much, and to which side, z lies outside the range in
// which a squared loss is zero.
func (p *problem) excess(y, z float64) float64 {
	if !p.Solver.Regresses() {
		if y*z >= 1 {
			return 0
		}
		return z - y
	}
	return z - min(max(z, y-p.Margin), y+p.Margin)
}

// differentiate computes the derivatives at w, whose scores it takes as given.
func (n *newtonState) differentiate(w []float64) {
	logistic := n.Solver.logistic()
	n.sumBlocks(func(b *block) {
		if logistic {
			logisticErrors(n.scratch[b.from:], n.examples[b.from:b.to], n.scores[b.from:])
		}
		curved := b.curved[:0]
		for i := b.from; i < b.to; i++ {
			e := n.examples[i]
			var slope, curve float64
			if logistic {
				wrong := n.scratch[i]
				slope, curve = -wrong*e.y, wrong*(1-wrong)
			} else if slope, curve = 2*n.excess(e.y, n.scores[i]), 2; slope == 0 {
				continue
			}
			n.add(b.sums[0], &e, e.cost*slope)
			e.cost *= curve
			n.row(&e).addSquaresTo(b.sums[1], e.cost)
			if n.Bias >= 0 {
				b.sums[1][n.size-1] += e.cost * n.Bias * n.Bias
			}
			curved = append(curved, e)
		}
		b.curved = curved
	}, n.gradient, n.diagonal)
	addScaled(n.gradient[:n.regularised()], w, 1)
}

func (n *newtonState) gradientNorm() float64 { return math.Sqrt(dot(n.gradient, n.gradient)) }

// objectiveAlong returns the objective at w + length·step.
func (n *newtonState) objectiveAlong(w []float64, length float64) float64 {
	n.sumBlocks(func(b *block) {
		examples, scores, steps := n.examples[b.from:b.to], n.scores[b.from:b.to], n.stepScores[b.from:b.to]
		if n.Solver.logistic() {
			b.loss = logisticLoss(examples, scores, steps, length, n.scratch[b.from:])
			return
		}
		loss := 0.0
		for i := range examples {
			excess := n.excess(examples[i].y, scores[i]+length*steps[i])
			loss += examples[i].cost * excess * excess
		}
		b.loss = loss
	})
	moved := n.product[:n.regularised()] // free between the rounds of findStep
	combine(moved, w, n.step, length)
	f := dot(moved, moved) / 2
	for _, b := range n.blocks {
		f += b.loss
	}
	return f
}

// findStep solves Hessian·step = -gradient roughly, by preconditioned conjugate
// gradients, and returns how many products that took. It stops when a round
// adds little to the gain that the quadratic model promises (Nash and Sofer).
func (n *newtonState) findStep() (products int) {
	// The whole diagonal as preconditioner often does harm; a little of it helps
	// (Hsia, Chiang and Lin, 2018).
	const diagonalShare = 0.01
	scale := n.diagonal
	size := 0.0 // of the residual, in the preconditioner's norm
	for j, g := range n.gradient {
		scale[j] = 1 / (1 + diagonalShare*scale[j])
		n.step[j], n.residual[j], n.direction[j] = 0, -g, -g*scale[j]
		size += g * g * scale[j]
	}
	tolerance := min(0.5, math.Sqrt(math.Sqrt(size)))

	for model := 0.0; products < max(n.size, 5) && !n.cancelled(); {
		products++
		n.sumBlocks(func(b *block) {
			for i := range b.curved {
				e := &b.curved[i]
				n.add(b.sums[0], e, e.cost*n.score(e, n.direction))
			}
		}, n.product)
		addScaled(n.product[:n.regularised()], n.direction, 1)
		curvature := dot(n.direction, n.product)
		if !(curvature > 1e-16) {
			break
		}
		length, lastModel := size/curvature, model
		addScaled(n.step, n.direction, length)
		addScaled(n.residual, n.product, -length)
		model -= length * size / 2
		if float64(products)*(model-lastModel) >= tolerance*model {
			break
		}
		preconditioned, lastSize := n.product, size
		multiplyEach(preconditioned, n.residual, scale)
		size = dot(preconditioned, n.residual)
		combine(n.direction, preconditioned, n.direction, size/lastSize)
	}
	return products
}

// Line searches halve a step until it gains this share of what its slope promises.
const (
	sufficientGain = 0.01
	maxHalvings    = 20
)

// searchLine returns a length for the step, or 0 if none improves on f, and the
// objective there.
func (n *newtonState) searchLine(w []float64, f float64) (after, length float64) {
	n.multiply(n.stepScores, n.step)
	slope := dot(n.gradient, n.step)
	length = 1
	for range maxHalvings {
		if after = n.objectiveAlong(w, length); after-f <= sufficientGain*length*slope {
			return after, length
		}
		length /= 2
	}
	return f, 0
}
