package chain

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// LBFGS is the limited-memory quasi-Newton method of Nocedal (1980). With an L1
// penalty it is the orthant-wise variant of Andrew and Gao (2007).
type LBFGS struct {
	Memory     int
	Epsilon    float64 // stop at a gradient this small, relative to the weights
	Period     int     // stop when this many iterations…
	Delta      float64 // …lower the loss by less than this share
	LineSearch LineSearch
	MaxTrials  int // of one line search

	// History holds, oldest first, changes of the weights each followed by that
	// of the gradient. Training starts from it and leaves its own in it.
	History [][]float64
}

// A correction is one step s, with the change y that it made to the gradient.
type correction struct {
	s, y   []float64
	sy, yy float64
}

// A descent is the state of L-BFGS.
type descent struct {
	*Trainer
	*LBFGS
	x, g      []float64
	slope     []float64 // of the whole loss; g itself without L1
	direction []float64
	loss      float64
	history   []correction
}

func (o *LBFGS) train(t *Trainer) (Stop, error) {
	d := &descent{Trainer: t, LBFGS: o, x: t.model.Weights, g: t.vector(), direction: t.vector()}
	if d.slope = d.g; t.L1 > 0 {
		d.slope = t.vector()
	}
	for pair := range slices.Chunk(o.History, 2) {
		s, y := pair[0], pair[1]
		d.remember(correction{s, y, kernel.Dot64(s, y), kernel.Dot64(y, y)})
	}
	stop, err := d.run()
	o.History = nil
	for _, c := range d.history {
		o.History = append(o.History, c.s, c.y)
	}
	return stop, err
}

func (d *descent) run() (Stop, error) {
	var step Step
	d.loss = d.gradient(d.g)
	if d.measure(&step, nil); !finite(d.loss + step.GradientNorm) {
		return Stuck, errDiverged
	}
	level := plateau{period: d.Period, delta: d.Delta}
	level.reached(d.loss)
	for step.GradientNorm > d.Epsilon*max(1, step.Norm) {
		if step.Number == d.Iterations {
			return Exhausted, nil
		}
		step.Number, step.Size = step.Number+1, 1
		if len(d.history) == 0 {
			step.Size = 1 / step.GradientNorm
		}
		d.aim()
		// Until the step is taken, its correction holds where it started.
		var c correction
		if len(d.history) >= d.Memory {
			c, d.history = d.history[0], d.history[1:]
		} else {
			c = correction{s: d.vector(), y: d.vector()}
		}
		if !d.search(&step, c) {
			copy(d.x, c.s)
			return Stuck, nil
		}
		d.measure(&step, &c)
		d.remember(c)
		if !d.report(step) || level.reached(d.loss) {
			return Levelled, nil
		}
	}
	return Converged, nil
}

// remember keeps a correction unless it would spoil the estimate of curvature.
func (d *descent) remember(c correction) {
	if c.sy > 0 && finite(c.yy) {
		d.history = append(d.history, c)
	}
}

// measure finds the slope and the norms after a step, and finishes its correction.
func (d *descent) measure(step *Step, c *correction) {
	total := d.sweep(func(lo, hi int) (part sums) {
		x, g, slope := d.x[lo:hi], d.g[lo:hi], d.slope[lo:hi]
		if l1 := d.L1; l1 > 0 {
			for i, weight := range x {
				slope[i] = steepest(weight, g[i], l1)
			}
		}
		part[0], part[1] = kernel.Dot64(x, x), kernel.Dot64(slope, slope)
		if c != nil {
			s, y := c.s[lo:hi], c.y[lo:hi]
			kernel.AddScaled64(s, x, s, -1)
			kernel.AddScaled64(y, g, y, -1)
			part[2], part[3] = kernel.Dot64(s, y), kernel.Dot64(y, y)
		}
		return part
	})
	step.Loss, step.Norm, step.GradientNorm = d.loss, math.Sqrt(total[0]), math.Sqrt(total[1])
	if c != nil {
		c.sy, c.yy = total[2], total[3]
	}
}

// aim sets the direction by the two-loop recursion. Each pass over it also takes
// the dot product that the next one needs.
func (d *descent) aim() {
	// pass sets the direction to (keep·direction + scale·add), and multiplies it by next.
	pass := func(keep, scale float64, add, next []float64) float64 {
		return d.sweep(func(lo, hi int) sums {
			direction := d.direction[lo:hi]
			if keep == 0 {
				clear(direction)
			} else if keep != 1 {
				kernel.AddScaled64(direction, direction, direction, keep-1)
			}
			kernel.AddScaled64(direction, direction, add[lo:hi], scale)
			if next == nil {
				return sums{}
			}
			return sums{kernel.Dot64(direction, next[lo:hi])}
		})[0]
	}
	n := len(d.history)
	if n == 0 {
		pass(0, -1, d.slope, nil)
		return
	}
	alphas := make([]float64, n)
	dot := pass(0, -1, d.slope, d.history[n-1].s)
	for i := n - 1; i >= 0; i-- {
		c := d.history[i]
		alphas[i] = dot / c.sy
		if i > 0 {
			dot = pass(1, -alphas[i], c.y, d.history[i-1].s)
		} else {
			gamma := d.history[n-1].sy / d.history[n-1].yy
			dot = pass(gamma, -gamma*alphas[i], c.y, c.y)
		}
	}
	for i, c := range d.history {
		var next []float64
		if i+1 < n {
			next = d.history[i+1].y
		}
		dot = pass(1, alphas[i]-dot/c.sy, c.s, next)
	}
}
