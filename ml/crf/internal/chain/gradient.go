package chain

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// gradient sets g to the gradient of the loss without its L1 term, at the
// model's weights, and returns the whole loss.
//
// Each worker sums into a vector of its own. Sums of floats depend on their
// order, and so would depend on who took which sequence; but every term is
// rounded to a grid on which even the largest sum is exact.
func (t *Trainer) gradient(g []float64) float64 {
	weights, mask := t.model.Weights, t.model.Layout.mask
	if t.gradients == nil {
		t.gradients = make([][]float64, len(t.taggers))
	}
	t.sweep(func(lo, hi int) sums {
		clear(g[lo:hi])
		return sums{}
	})
	for _, tagger := range t.taggers {
		tagger.lattice.use(weights, 1)
	}
	losses := make([]float64, len(t.data.jobs)-1)
	t.each(len(losses), func(worker, job int) {
		own := g
		if worker > 0 {
			if t.gradients[worker] == nil {
				t.gradients[worker] = t.vector()
			}
			own = t.gradients[worker]
		}
		loss := 0.0
		for _, in := range t.data.inputs[t.data.jobs[job]:t.data.jobs[job+1]] {
			loss += float64(in.weight * t.taggers[worker].lattice.addGradient(in, own, own, in.weight, t.grid))
		}
		losses[job] = loss
	})

	loss := t.sweep(func(lo, hi int) sums {
		g, w := g[lo:hi], weights[lo:hi]
		for _, other := range t.gradients {
			if other != nil {
				kernel.AddScaled64(g, g, other[lo:hi], 1)
				clear(other[lo:hi])
			}
		}
		if mask != nil {
			kernel.Mul64(g, g, mask[lo:hi], 1)
		}
		for i := 0; t.Clip && i < len(g); i++ {
			if w[i] == 0 {
				g[i] = 0
			}
		}
		kernel.AddScaled64(g, g, w, 2*t.L2)
		return sums{t.penalty(w)}
	})[0]
	for _, part := range losses {
		loss += part
	}
	return loss
}

func (t *Trainer) penalty(weights []float64) float64 {
	var sizes [kernel.Lanes64]float64
	for w := weights; t.L1 > 0 && len(w) >= len(sizes); w = w[len(sizes):] {
		sizes[0] += math.Abs(w[0])
		sizes[1] += math.Abs(w[1])
		sizes[2] += math.Abs(w[2])
		sizes[3] += math.Abs(w[3])
	}
	return float64(t.L1*(sizes[0]+sizes[1]+sizes[2]+sizes[3])) + float64(t.L2*kernel.Dot64(weights, weights))
}

// gridFor returns a number so large that adding any part of a gradient to it
// leaves its exponent alone. Adding and subtracting it rounds to its last place.
func gridFor(data []*Sequence, attributes int) float64 {
	bounds := make([]float64, attributes+1)
	for _, s := range data {
		weight := math.Abs(s.Weight)
		bounds[0] += float64(weight * float64(len(s.Labels)))
		for k, a := range s.attributes {
			bounds[a+1] += float64(weight * max(1, math.Abs(s.value(k))))
		}
	}
	_, exponent := math.Frexp(slices.Max(bounds))
	return math.Ldexp(1.5, exponent+1)
}

// steepest returns the slope of the whole loss along one weight, in the
// direction in which it falls, or 0 if it falls in neither: the pseudo-gradient
// of Andrew and Gao (2007).
func steepest(weight, gradient, l1 float64) float64 {
	if weight != 0 {
		return gradient + math.Copysign(l1, weight)
	}
	return shrink(gradient, l1)
}

// shrink moves x towards zero by amount, and stops there.
func shrink(x, amount float64) float64 {
	if math.Abs(x) <= amount {
		return 0
	}
	return x - math.Copysign(amount, x)
}

// A plateau notices when the loss no longer falls.
type plateau struct {
	period int
	delta  float64
	losses []float64
}

// reached takes the next loss, and reports whether it is less than delta of
// itself below the one a period before.
func (p *plateau) reached(loss float64) bool {
	p.losses = append(p.losses, loss)
	return p.period > 0 && len(p.losses) > p.period && p.losses[len(p.losses)-1-p.period]-loss < p.delta*math.Abs(loss)
}
