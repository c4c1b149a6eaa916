package chain

import (
	"errors"
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// BCD is the block-wise coordinate descent of Sokolovska, Lavergne, Cappé and
// Yvon (2010). It takes the weights of one attribute at a time, and steps them
// by a diagonal estimate of their curvature over the sequences that use them.
// It needs a CRF with a weight for every label.
type BCD struct {
	Kappa float64 // damps the steps
}

// A coordinateBlock is a row of state weights, or an attribute's pair weights.
type coordinateBlock struct {
	offset int32
	pair   bool
	users  []*input
}

func (o *BCD) train(t *Trainer) (Stop, error) {
	layout := t.model.Layout
	if t.model.Kind != CRF || layout.mask != nil || len(layout.loose) > 0 {
		return Stuck, errors.New("block-wise coordinate descent needs a CRF with all its features")
	}
	blocks := t.coordinateBlocks()
	var parts [][]float64 // for each job, a block's gradient and then its curvature
	g := t.vector()
	level := plateau{period: 1, delta: 1e-9}
	for n := 1; n <= t.Iterations; n++ {
		for _, b := range blocks {
			if t.ctx.Err() != nil {
				return Stuck, nil
			}
			const jobInputs = 32
			size, jobs := layout.width, (len(b.users)+jobInputs-1)/jobInputs
			if b.pair {
				size *= layout.labels
			}
			for len(parts) < jobs {
				parts = append(parts, nil)
			}
			t.each(jobs, func(worker, job int) {
				parts[job] = resize(parts[job], 2*size)
				clear(parts[job])
				for _, in := range b.users[job*jobInputs : min(len(b.users), (job+1)*jobInputs)] {
					t.taggers[worker].lattice.addDerivatives(in, b, parts[job][:size], parts[job][size:])
				}
			})
			if t.ctx.Err() != nil {
				return Stuck, nil
			}
			for _, part := range parts[1:jobs] {
				kernel.AddScaled64(parts[0], parts[0], part, 1)
			}
			o.update(t, t.model.Weights[b.offset:][:size], parts[0][:size], parts[0][size:])
			for i := 0; b.pair && i < len(t.taggers); i++ {
				t.taggers[i].lattice.use(t.model.Weights, 1)
			}
		}
		loss := t.gradient(g)
		if !finite(loss) {
			return Stuck, errDiverged
		}
		if !t.report(Step{Number: n, Loss: loss}) || level.reached(loss) {
			return Levelled, nil
		}
	}
	return Exhausted, nil
}

// coordinateBlocks returns the blocks in the order of their attributes.
func (t *Trainer) coordinateBlocks() []*coordinateBlock {
	at := make([]*coordinateBlock, t.model.Layout.size/t.model.Layout.width)
	for _, in := range t.data.inputs {
		for i, offsets := range [][]int32{in.rows, in.pairs} {
			for _, offset := range offsets {
				b := &at[int(offset)/t.model.Layout.width]
				if *b == nil {
					*b = &coordinateBlock{offset: offset, pair: i == 1}
				}
				if users := (*b).users; len(users) == 0 || users[len(users)-1] != in {
					(*b).users = append(users, in)
				}
			}
		}
	}
	return slices.DeleteFunc(at, func(b *coordinateBlock) bool { return b == nil })
}

// addDerivatives adds one sequence's part of a block's gradient and curvature.
func (l *lattice) addDerivatives(in *input, b *coordinateBlock, gradient, curvature []float64) {
	add := func(k int, probability, value float64) {
		gradient[k] += float64(in.weight * value * probability)
		curvature[k] += float64(in.weight * value * value * probability * (1 - probability))
	}
	l.load(in)
	l.forward()
	if b.pair {
		l.backward(1, func(e *edge, first, last int) {
			for _, pair := range e.pairs {
				for t := first; pair == b.offset && t <= last; t++ {
					for i, alpha := range l.row(l.alpha, t-1)[:l.L] {
						for j, v := range l.row(l.psi, t)[:l.L] {
							add(i*l.W+j, alpha*e.exp[i*l.W+j]*v, 1)
						}
					}
					gradient[int(in.labels[t-1])*l.W+int(in.labels[t])] -= in.weight
				}
			}
		})
		return
	}
	l.backward(1, nil)
	for t, gold := range in.labels {
		rows, scales, stride := in.states(t)
		for k, row := range rows {
			if row == b.offset {
				for y, probability := range l.row(l.beta, t)[:l.L] {
					add(y, probability, scales[k*stride])
				}
				gradient[gold] -= float64(in.weight * scales[k*stride])
			}
		}
	}
}

// update minimises a quadratic model of the loss with its penalties. Where the
// curvature is too slight to trust, it is raised so that no step exceeds 1/κ.
func (o *BCD) update(t *Trainer, weights, gradient, curvature []float64) {
	const least = 1e-12
	damping := 1.0
	for i, g := range gradient {
		damping = max(damping, math.Abs(g)/max(curvature[i], least))
	}
	for i, w := range weights {
		h := o.Kappa * damping * max(curvature[i], least)
		weights[i] = shrink(float64(h*w)-gradient[i], t.L1) / (h + 2*t.L2)
	}
}
