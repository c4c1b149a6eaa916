package chain

import (
	"math"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// SGD is stochastic gradient descent with an L2 penalty above 0, on the schedule of
// Pegasos (Shalev-Shwartz, Singer and Srebro, 2007). It starts from zero, with
// the rate that does best on a sample, and ends with the epoch of lowest loss.
type SGD struct {
	Period int     // stop when this many epochs…
	Delta  float64 // …lower the loss by less than this share

	// The rates tried are Rate times powers of Factor: upwards and then downwards,
	// each way until Candidates of them have lowered the loss of the sample.
	Rate, Factor                   float64
	Samples, Candidates, MaxTrials int
	// Tried, if not nil, hears of each trial.
	Tried func(rate, loss float64, better bool)
}

// A stepper follows the gradient of one sequence at a time.
type stepper struct {
	*Trainer
	pairGradient []float64
}

func (t *Trainer) newStepper() *stepper { return &stepper{t, t.vector()} }

// step adds gain times a sequence's gradient to the weights, which count scale
// times what they hold. It returns the sequence's loss before the step.
func (s *stepper) step(in *input, scale, gain float64) float64 {
	l, weights, mask := s.taggers[0].lattice, s.model.Weights, s.model.Layout.mask
	l.use(weights, scale)
	// Pair weights are read until the gradient is complete, so their part waits.
	loss := l.addGradient(in, weights, s.pairGradient, gain*in.weight, 0)
	for _, pair := range in.pairs {
		w, g := weights[pair:][:l.L*l.W], s.pairGradient[pair:][:l.L*l.W]
		if mask != nil {
			kernel.Mul64(g, g, mask[pair:], 1)
		}
		kernel.AddScaled64(w, w, g, 1)
		clear(g)
	}
	for i := 0; mask != nil && i < len(in.rows); i++ {
		w := weights[in.rows[i]:][:l.W]
		kernel.Mul64(w, w, mask[in.rows[i]:], 1)
	}
	return loss * in.weight
}

// epoch steps through inputs from the given time on, at the rate 1/(λ·time),
// and returns their loss with the penalty.
func (s *stepper) epoch(inputs []*input, lambda, time float64) (loss float64) {
	weights, scale := s.model.Weights, 1.0
	rescale := func() {
		for i := range weights {
			weights[i] *= scale
		}
		scale = 1
	}
	for i, in := range inputs {
		if s.ctx.Err() != nil {
			break
		}
		now := time + float64(i)
		// Decaying every weight would cost more than the step, so scale stands for it.
		if scale *= max(0, 1-1/now); scale < 1e-9 {
			rescale()
		}
		loss += s.step(in, scale, -1/(lambda*now*scale))
	}
	rescale()
	return loss + s.penalty(weights)
}

func (o *SGD) train(t *Trainer) (Stop, error) {
	s, weights := t.newStepper(), t.model.Weights
	inputs, shuffle := t.shuffler()
	shuffle()
	lambda := 2 * t.L2 / float64(len(inputs))
	time := 1 / (lambda * o.calibrate(s, inputs[:min(o.Samples, len(inputs))], lambda))

	clear(weights)
	best, lowest := t.vector(), math.Inf(1)
	defer copy(weights, best)
	level := plateau{period: o.Period, delta: o.Delta}
	for n := 1; n <= t.Iterations; n++ {
		shuffle()
		loss := s.epoch(inputs, lambda, time)
		if time += float64(len(inputs)); !finite(loss) {
			return Stuck, errDiverged
		}
		if loss < lowest {
			lowest = loss
			copy(best, weights)
		}
		if !t.report(Step{Number: n, Loss: loss, Norm: t.norm(weights), Size: 1 / (lambda * time)}) || level.reached(loss) {
			return Levelled, nil
		}
	}
	return Exhausted, nil
}

// calibrate returns the first learning rate.
func (o *SGD) calibrate(s *stepper, sample []*input, lambda float64) float64 {
	untrained := 0.0
	for _, in := range sample {
		untrained += in.weight * float64(len(in.items)) * math.Log(float64(s.model.Layout.labels))
	}
	best, lowest, trials := o.Rate, math.Inf(1), 1
	try := func(rate float64) bool {
		clear(s.model.Weights)
		loss := s.epoch(sample, lambda, 1/(lambda*rate))
		if trials++; loss < lowest {
			best, lowest = rate, loss
		}
		if o.Tried != nil {
			o.Tried(rate, loss, loss < untrained)
		}
		return loss < untrained
	}
	for rate, good := o.Rate, 0; good < o.Candidates && trials < o.MaxTrials && try(rate); rate *= o.Factor {
		good++
	}
	for rate, good := o.Rate/o.Factor, 0; good < o.Candidates && trials < o.MaxTrials && s.ctx.Err() == nil; rate /= o.Factor {
		if try(rate) {
			good++
		}
	}
	return best
}

// SGDL1 is stochastic gradient descent with the cumulative L1 penalty of
// Tsuruoka, Tsujii and Ananiadou (2009). It has no L2 penalty.
type SGDL1 struct {
	Rate  float64 // at the start
	Decay float64 // of the rate, over one epoch
}

func (o *SGDL1) train(t *Trainer) (Stop, error) {
	s, weights, layout := t.newStepper(), t.model.Weights, t.model.Layout
	inputs, shuffle := t.shuffler()
	// Every weight is due the same penalty, and pays when a sequence touches it.
	due, paid := 0.0, t.vector()
	settle := func(from int32, n int) {
		paid := paid[from:][:n]
		for i, w := range weights[from:][:n] {
			// Rounding may leave a weight a little in credit.
			if owed := due + math.Copysign(1, w)*paid[i]; w != 0 && owed > 0 {
				after := shrink(w, owed)
				weights[int(from)+i], paid[i] = after, paid[i]+(after-w)
			}
		}
	}
	for n := 1; n <= t.Iterations; n++ {
		shuffle()
		loss, rate := 0.0, 0.0
		for i := 0; i < len(inputs) && t.ctx.Err() == nil; i++ {
			in := inputs[i]
			rate = o.Rate * math.Pow(o.Decay, float64(n-1)+float64(i)/float64(len(inputs)))
			loss += s.step(in, 1, -rate)
			if due += rate * t.L1 / float64(len(inputs)); due == 0 {
				continue
			}
			for _, row := range in.rows {
				settle(row, layout.labels)
			}
			for _, use := range in.loose {
				settle(use.from, int(use.to-use.from))
			}
			for _, pair := range in.pairs {
				settle(pair, layout.labels*layout.width)
			}
		}
		if loss += t.penalty(weights); !finite(loss) {
			return Stuck, errDiverged
		}
		if !t.report(Step{Number: n, Loss: loss, Size: rate}) || rate < 1e-12 {
			return Levelled, nil
		}
	}
	return Exhausted, nil
}
