package chain

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// The algorithms in this file learn from mistakes. They decode each sequence,
// and move the weights along the difference between the features of the right
// path and those of the best one. They take no penalties.

// Perceptron is the averaged perceptron of Collins (2002).
type Perceptron struct {
	Epsilon float64 // stop below this mean share of wrong labels
}

func (o *Perceptron) train(t *Trainer) (Stop, error) {
	return t.newCorrector(true).run(o.Epsilon, func(c *corrector, m mistake) float64 {
		c.add(m.weight)
		return float64(m.wrong) / float64(m.items)
	})
}

// PassiveAggressive takes the shortest step that mends a mistake by a margin
// (Crammer, Dekel, Keshet, Shalev-Shwartz and Singer, 2006).
type PassiveAggressive struct {
	Variant        int     // 0 has no slack; 1 and 2 are PA-I and PA-II
	C              float64 // aggressiveness
	ErrorSensitive bool    // the margin is the root of the number of wrong labels, not 1
	Averaging      bool
	Epsilon        float64 // stop below this mean loss
}

func (o *PassiveAggressive) train(t *Trainer) (Stop, error) {
	return t.newCorrector(o.Averaging).run(o.Epsilon, func(c *corrector, m mistake) float64 {
		loss, squares := m.lead+1, 0.0
		if o.ErrorSensitive {
			loss = m.lead + math.Sqrt(float64(m.wrong))
		}
		for _, k := range c.touched {
			squares += float64(c.difference[k] * c.difference[k])
		}
		switch {
		case squares == 0: // no feature tells the paths apart
		case o.Variant == 1:
			c.add(m.weight * min(o.C, loss/squares))
		case o.Variant == 2:
			c.add(m.weight * loss / (squares + 0.5/o.C))
		default:
			c.add(m.weight * loss / squares)
		}
		return loss
	})
}

// AROW keeps a variance for each weight, and moves the uncertain ones most
// (Crammer, Kulesza and Dredze, 2009; Mejer and Crammer, 2010).
type AROW struct {
	Variance float64 // at the start
	Gamma    float64 // resistance to change
	Epsilon  float64 // stop below this mean loss
}

func (o *AROW) train(t *Trainer) (Stop, error) {
	variances := t.vector()
	fill(variances, o.Variance)
	return t.newCorrector(false).run(max(o.Epsilon, math.SmallestNonzeroFloat64), func(c *corrector, m mistake) float64 {
		loss, doubt := m.lead+float64(m.wrong), o.Gamma
		for _, k := range c.touched {
			x := m.weight * c.difference[k]
			doubt += float64(x * x * variances[k])
		}
		for _, k := range c.touched {
			x := m.weight * c.difference[k]
			c.weights[k] += float64(loss / doubt * variances[k] * x)
			variances[k] = 1 / (1/variances[k] + x*x/o.Gamma)
		}
		return loss
	})
}

// A mistake is a path that scores at least as well as the right one.
type mistake struct {
	weight       float64 // of the sequence
	items, wrong int
	lead         float64 // over the right path
}

// A corrector runs the loop that these algorithms share.
type corrector struct {
	*Trainer
	weights []float64

	// The average of all the weights so far is weights - dated/time.
	dated []float64
	time  float64

	difference []float64 // the right path's features minus the mistake's
	touched    []int32   // where that may not be zero
	listed     []bool
}

func (t *Trainer) newCorrector(averaging bool) *corrector {
	c := &corrector{Trainer: t, weights: t.model.Weights, time: 1, difference: t.vector(), listed: make([]bool, t.model.Layout.size)}
	if averaging {
		c.weights, c.dated = slices.Clone(c.weights), t.vector()
	}
	return c
}

// run calls mend on each mistake, and sums the losses that it returns.
//
// All workers first decode a batch with the same weights, to screen out the
// sequences that need no mending. The others are decoded again in order, since
// mending stale mistakes costs accuracy.
func (c *corrector) run(epsilon float64, mend func(*corrector, mistake) float64) (Stop, error) {
	const jobInputs = 4
	inputs, shuffle := c.shuffler()
	paths := make([][]int32, min(max(len(inputs)/128, 1), 256))
	for n := 1; n <= c.Iterations; n++ {
		shuffle()
		loss := 0.0
		for batch := range slices.Chunk(inputs, len(paths)) {
			for _, tagger := range c.taggers {
				tagger.lattice.use(c.weights, 1)
			}
			c.each((len(batch)+jobInputs-1)/jobInputs, func(worker, job int) {
				l := c.taggers[worker].lattice
				for i := job * jobInputs; i < min(len(batch), (job+1)*jobInputs); i++ {
					l.load(batch[i])
					paths[i] = l.viterbi(paths[i])
				}
			})
			if c.ctx.Err() != nil {
				return Stuck, nil
			}
			stale := false
			for i, in := range batch {
				if l := c.taggers[0].lattice; stale && !slices.Equal(paths[i], in.labels) {
					l.use(c.weights, 1)
					l.load(in)
					paths[i] = l.viterbi(paths[i])
				}
				if !slices.Equal(paths[i], in.labels) {
					loss, stale = loss+float64(in.weight*mend(c, c.compare(in, paths[i]))), true
				}
				c.time++
			}
		}
		if c.dated != nil {
			kernel.AddScaled64(c.model.Weights, c.weights, c.dated, -1/c.time)
		}
		if !finite(loss) {
			return Stuck, errDiverged
		}
		if !c.report(Step{Number: n, Loss: loss, Norm: c.norm(c.model.Weights)}) || loss/float64(len(inputs)) < epsilon {
			return Levelled, nil
		}
	}
	return Exhausted, nil
}

// compare sets the difference for a path.
func (c *corrector) compare(in *input, path []int32) mistake {
	for _, k := range c.touched {
		c.difference[k], c.listed[k] = 0, false
	}
	c.touched = c.touched[:0]
	layout, m := c.model.Layout, mistake{weight: in.weight, items: len(path)}
	for t, gold := range in.labels {
		y := path[t]
		if t > 0 && (y != gold || path[t-1] != in.labels[t-1]) {
			for _, pair := range in.pairsAt(t) {
				c.note(pair+in.labels[t-1]*int32(layout.width)+gold, 1)
				c.note(pair+path[t-1]*int32(layout.width)+y, -1)
			}
		}
		if y == gold {
			continue
		}
		m.wrong++
		rows, scales, stride := in.states(t)
		for k, row := range rows {
			c.note(row+gold, scales[k*stride])
			c.note(row+y, -scales[k*stride])
		}
		for _, use := range in.loose[in.items[t].loose.from:in.items[t].loose.to] {
			for k := use.from; k < use.to; k++ {
				switch layout.loose[k] {
				case gold:
					c.note(k, use.value)
				case y:
					c.note(k, -use.value)
				}
			}
		}
	}
	for _, k := range c.touched {
		m.lead -= float64(c.weights[k] * c.difference[k])
	}
	return m
}

func (c *corrector) note(k int32, value float64) {
	if !c.listed[k] {
		if !c.model.Layout.has(k) {
			return
		}
		c.listed[k], c.touched = true, append(c.touched, k)
	}
	c.difference[k] += value
}

// add moves the weights by a multiple of the difference.
func (c *corrector) add(size float64) {
	for _, k := range c.touched {
		change := float64(size * c.difference[k])
		c.weights[k] += change
		if c.dated != nil {
			c.dated[k] += float64(c.time * change)
		}
	}
}
