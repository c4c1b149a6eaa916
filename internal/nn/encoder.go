package nn

import (
	"cmp"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// An Encoder lets each item of a sequence see the others. It is a stack of
// bidirectional LSTMs, each of which adds its output to its input.
type Encoder struct {
	layers [][2]lstm
}

// Encoder adds an encoder of the given width, a multiple of 2·Block, and depth.
func (n *Network) Encoder(width, depth int) *Encoder {
	e := &Encoder{layers: make([][2]lstm, depth)}
	for i := range e.layers {
		for direction := range 2 {
			e.layers[i][direction] = lstm{n.Dense(width, 2*width), n.Dense(width/2, 2*width), direction == 1}
		}
	}
	return e
}

// Apply encodes sequences of the given lengths, whose items are the rows of x,
// one sequence after another. It is fastest on many sequences of like length.
// A learning pass can apply one encoder, once, between resets.
func (e *Encoder) Apply(p *Pass, x Matrix, lengths []int, dropout float32) Matrix {
	p.packing.set(lengths)
	x = p.gather(x, p.packing.sources)
	width := x.value.Cols
	for _, layer := range e.layers {
		in, out := p.Share(p.Dropout(x, dropout)), p.matrix(x.Rows(), width)
		layer[0].run(p, in, out.SliceCols(0, width/2), dropout)
		layer[1].run(p, in, out.SliceCols(width/2, width/2), dropout)
		p.AddRows(out, x, nil)
		x = out
	}
	return p.gather(x, p.packing.places)
}

// A packing orders rows by position first and by sequence second, longest
// sequence first. One step of all sequences is then one matrix product, with no
// padding: sequences that have ended fall off the bottom.
type packing struct {
	steps   []stretch // the rows at each position
	sources []int     // for each packed row, its row in the input
	places  []int     // the inverse
	sorted  []stretch // the sequences in the input
}

type stretch struct{ from, n int }

func (k *packing) set(lengths []int) {
	k.sorted, k.steps, k.sources = k.sorted[:0], k.steps[:0], k.sources[:0]
	rows := 0
	for _, n := range lengths {
		k.sorted = append(k.sorted, stretch{rows, n})
		rows += n
	}
	slices.SortStableFunc(k.sorted, func(a, b stretch) int { return cmp.Compare(b.n, a.n) })
	k.places = slices.Grow(k.places[:0], rows)[:rows]
	for t := 0; len(k.sources) < rows; t++ {
		from := len(k.sources)
		for _, sequence := range k.sorted {
			if t >= sequence.n {
				break
			}
			k.places[sequence.from+t] = len(k.sources)
			k.sources = append(k.sources, sequence.from+t)
		}
		k.steps = append(k.steps, stretch{from, len(k.sources) - from})
	}
}

// An lstm reads packed sequences in one direction.
type lstm struct {
	input, recurrent *Dense // the recurrent bias stays zero
	backward         bool
}

// step returns the rows of the ith step, and those of the step before whose
// sequences go on into it.
func (l lstm) step(steps []stretch, i int) (now, before stretch) {
	previous := i - 1
	if l.backward {
		i, previous = len(steps)-1-i, len(steps)-i
	}
	now = steps[i]
	if 0 <= previous && previous < len(steps) {
		before = stretch{steps[previous].from, min(steps[previous].n, now.n)}
	}
	return now, before
}

// An lstmRun holds what one direction computes, a row for each item.
type lstmRun struct {
	gates, cell, out Matrix
	squashed         kernel.Matrix
	zeros            []float32

	// For learning: each item's previous output, after dropout, and each
	// sequence's mask, which stays the same at every step.
	fed   Matrix
	masks [][]float32
}

func (l lstm) run(p *Pass, x, out Matrix, dropout float32) {
	mark, steps := p.used, p.packing.steps
	rows, width := x.Rows(), out.value.Cols
	r := lstmRun{
		gates: l.input.Apply(p, x), cell: p.matrix(rows, width), out: out,
		squashed: p.scratch(rows, width), zeros: p.Zeros(1, width).Row(0),
	}
	if p.learning() {
		r.fed = p.Zeros(rows, width)
		for range p.packing.sorted {
			r.masks = append(r.masks, p.dropMask(dropout, width))
		}
	}
	for i := range steps {
		now, before := l.step(steps, i)
		fed := out.SliceRows(before.from, before.n)
		if p.learning() {
			for k := range before.n {
				kernel.AddProduct(r.fed.Row(now.from+k), fed.Row(k), r.masks[k])
			}
			fed = r.fed.SliceRows(now.from, before.n)
		}
		gates := r.gates.value.SliceRows(now.from, before.n)
		l.recurrent.mulAdd(p, gates, gates, fed)
		for k := range now.n {
			row := now.from + k
			kernel.LSTMCell(r.gates.Row(row), r.cellBefore(before, k), r.cell.Row(row), r.squashed.Row(row), out.Row(row))
		}
	}
	if !p.learning() {
		p.used = mark // the next direction finds this memory in the cache
		return
	}
	recorded := r
	p.undo = append(p.undo, func() { l.undo(p, &recorded, steps) })
}

func (r *lstmRun) cellBefore(before stretch, k int) []float32 {
	if k >= before.n {
		return r.zeros
	}
	return r.cell.Row(before.from + k)
}

// undo is back-propagation through time.
func (l lstm) undo(p *Pass, r *lstmRun, steps []stretch) {
	for i := range slices.Backward(steps) {
		now, before := l.step(steps, i)
		for k := range now.n {
			r.undoCell(now.from+k, r.cellBefore(before, k))
		}
		kernel.MulAdd(r.fed.grad.SliceRows(now.from, before.n), r.gates.grad.SliceRows(now.from, before.n), l.recurrent.weights.value)
		for k := range before.n {
			row, earlier, width := now.from+k, before.from+k, len(r.zeros)
			kernel.AddProduct(r.out.grad.Row(earlier), r.fed.grad.Row(row), r.masks[k])
			kernel.AddProduct(r.cell.grad.Row(earlier), r.cell.grad.Row(row), r.gates.Row(row)[width:2*width])
		}
	}
	kernel.MulAdd(p.gradient(l.recurrent).weights, r.gates.grad.T(), r.fed.value)
}

// undoCell is the derivative of [kernel.LSTMCell].
func (r *lstmRun) undoCell(row int, before []float32) {
	n := len(before)
	split := func(x []float32) (i, f, g, o []float32) { return x[:n], x[n:][:n], x[2*n:][:n], x[3*n:][:n] }
	i, f, g, o := split(r.gates.Row(row))
	di, df, dg, do := split(r.gates.grad.Row(row))
	squashed, dOut, dCell := r.squashed.Row(row)[:n], r.out.grad.Row(row)[:n], r.cell.grad.Row(row)[:n]
	for k, s := range squashed {
		d := dCell[k] + dOut[k]*o[k]*(1-s*s)
		dCell[k] = d
		di[k] = d * g[k] * i[k] * (1 - i[k])
		df[k] = d * before[k] * f[k] * (1 - f[k])
		dg[k] = d * i[k] * (1 - g[k]*g[k])
		do[k] = dOut[k] * s * o[k] * (1 - o[k])
	}
}
