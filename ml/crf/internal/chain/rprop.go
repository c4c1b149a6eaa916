package chain

import "math"

// Rprop is resilient propagation (Riedmiller and Braun, 1993): each weight has a
// step of its own, which grows while its slope keeps its sign and shrinks when
// the sign changes. With an L1 penalty, no weight passes through zero in one step.
type Rprop struct {
	MinStep, MaxStep float64
	Grow, Shrink     float64
	Backtrack        bool // undo a step that went past the minimum
	Cutoff           bool // instead, drop such a weight if the L1 penalty outweighs its gradient

	// State holds each weight's previous value, step and previous slope.
	// Training starts from it, unless it is nil, and leaves its own in it.
	State [][]float64
}

func (o *Rprop) train(t *Trainer) (Stop, error) {
	if o.State == nil {
		o.State = [][]float64{t.vector(), t.vector(), t.vector()}
		fill(o.State[1], 0.1)
	}
	g := t.vector()
	for n := 1; n <= t.Iterations; n++ {
		loss := t.gradient(g)
		if !finite(loss) {
			return Stuck, errDiverged
		}
		moving := t.sweep(func(lo, hi int) sums {
			return sums{o.update(t.model.Weights[lo:hi], g[lo:hi], lo, t.L1)}
		})[0]
		if !t.report(Step{Number: n, Loss: loss}) {
			return Levelled, nil
		}
		if moving == 0 {
			return Converged, nil
		}
	}
	return Exhausted, nil
}

// update steps the weights from offset lo on, and returns how many are not at rest.
func (o *Rprop) update(weights, g []float64, lo int, l1 float64) (moving float64) {
	const flat = 1e-5
	previous, steps, slopes := o.State[0][lo:], o.State[1][lo:], o.State[2][lo:]
	for i, w := range weights {
		slope := steepest(w, g[i], l1)
		agreement := slope * slopes[i]
		if slopes[i] = slope; slope == 0 {
			continue
		}
		if math.Abs(slope) > flat && steps[i] > o.MinStep {
			moving++
		}
		if agreement > 0 {
			steps[i] = min(steps[i]*o.Grow, o.MaxStep)
		} else if agreement < 0 {
			steps[i] = max(steps[i]*o.Shrink, o.MinStep)
			if o.Cutoff && math.Abs(g[i]) < l1/2 {
				weights[i], slopes[i] = 0, 0
				continue
			}
			if o.Backtrack {
				weights[i], slopes[i] = previous[i], 0
				continue
			}
		}
		previous[i], weights[i] = w, w-math.Copysign(steps[i], slope)
		if l1 > 0 && weights[i]*w < 0 {
			weights[i] = 0
		}
	}
	return moving
}
