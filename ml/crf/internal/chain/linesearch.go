package chain

import (
	"math"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// A LineSearch is a way to choose the length of a step. With an L1 penalty the
// step is always halved until the loss falls enough.
type LineSearch int

// The line searches. They differ in the Wolfe conditions that end them, and in
// how they choose the next trial.
const (
	Interpolating      LineSearch = iota // strong conditions; a safeguarded cubic, after Moré and Thuente (1994)
	Backtracking                         // weak conditions; bisection
	StrongBacktracking                   // strong conditions; bisection
)

// The constants of the Wolfe conditions.
const (
	sufficientDecrease = 1e-4
	sufficientFlatness = 0.9
)

// A trial is the loss and its slope at a distance along the direction.
type trial struct{ size, loss, slope float64 }

// search moves the weights along the direction, trying step.Size first, and
// reports whether it found a good step. It saves the weights and gradient in start.
func (d *descent) search(step *Step, start correction) bool {
	origin := trial{loss: d.loss, slope: d.sweep(func(lo, hi int) sums {
		direction, slope := d.direction[lo:hi], d.slope[lo:hi]
		for i := 0; d.L1 > 0 && i < len(direction); i++ {
			if direction[i]*slope[i] >= 0 {
				direction[i] = 0
			}
		}
		copy(start.s[lo:hi], d.x[lo:hi])
		copy(start.y[lo:hi], d.g[lo:hi])
		return sums{kernel.Dot64(direction, slope)}
	})[0]}

	short, long := origin, trial{size: math.Inf(1)} // a good step lies between these
	for step.Trials = 1; step.Trials <= d.MaxTrials && origin.slope < 0 && d.ctx.Err() == nil; step.Trials++ {
		promised := d.move(start.s, step.Size)
		d.loss = d.gradient(d.g)
		if d.L1 > 0 {
			if d.loss <= origin.loss+sufficientDecrease*promised {
				return true
			}
			step.Size /= 2
			continue
		}
		here := trial{step.Size, d.loss, d.sweep(func(lo, hi int) sums {
			return sums{kernel.Dot64(d.direction[lo:hi], d.g[lo:hi])}
		})[0]}
		switch lower := here.loss <= origin.loss+sufficientDecrease*here.size*origin.slope; {
		case !lower || d.LineSearch != Backtracking && here.slope > -sufficientFlatness*origin.slope:
			long = here
		case here.slope < sufficientFlatness*origin.slope:
			short = here
		default:
			return true
		}
		step.Size = d.nextSize(short, long)
	}
	return false
}

// move sets the weights to a point along the direction. With an L1 penalty no
// weight passes through zero, and it returns the change that the slope promises.
func (d *descent) move(start []float64, size float64) float64 {
	return d.sweep(func(lo, hi int) sums {
		x, start := d.x[lo:hi], start[lo:hi]
		kernel.AddScaled64(x, start, d.direction[lo:hi], size)
		if d.L1 == 0 {
			return sums{}
		}
		for i, before := range start {
			if x[i]*before < 0 {
				x[i] = 0
			}
		}
		return sums{kernel.Dot64(x, d.slope[lo:hi]) - kernel.Dot64(start, d.slope[lo:hi])}
	})[0]
}

func (d *descent) nextSize(short, long trial) float64 {
	width := long.size - short.size
	switch {
	case math.IsInf(width, 1) && d.LineSearch == Interpolating:
		return 5 * short.size
	case math.IsInf(width, 1):
		return 2.1 * short.size
	case d.LineSearch == Interpolating:
		// The minimum of the cubic through both trials (Nocedal and Wright, 3.59).
		a := short.slope + long.slope - 3*(long.loss-short.loss)/width
		b := math.Sqrt(a*a - short.slope*long.slope)
		if share := 1 - (long.slope+b-a)/(long.slope-short.slope+2*b); finite(share) {
			return short.size + width*min(max(share, 0.01), 0.9)
		}
	}
	return short.size + width/2
}
