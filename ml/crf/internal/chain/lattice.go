package chain

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// A lattice holds the arithmetic of one sequence at a time, for one goroutine.
// Its tables have T rows of W, the layout's width.
//
// With ψ = exp(state), M = exp(pair weights) and c[t] = Σ α[t], it computes
//
//	α[t][j]   = Σᵢ α[t-1][i]·M[i][j] · ψ[t][j] / c[t-1]
//	v[t][j]   = β[t][j] · ψ[t][j] / c[t-1]
//	β[t-1][i] = Σⱼ M[i][j]·v[t][j]
//
// Dividing by c keeps long sequences in range. Then Z = Π c[t], the probability
// of label j at t is α[t][j]·β[t][j], and that of i then j is α[t-1][i]·M[i][j]·v[t][j].
type lattice struct {
	layout  *Layout
	L, W    int
	weights []float64
	scale   [1]float64 // multiplies the weights

	in    *input
	steps []int32   // 0, W, 2W…: the rows of any table
	ones  []float64 // L ones, and zeros for the padding
	edge  edge

	state       []float64 // the sum of an item's state weights
	psi         []float64 // ψ, which the backward pass replaces by v
	alpha, beta []float64
	sums        []float64 // c
	best        []float64 // the score of the best path to a label
	column      []float64
	expected    []float64 // L rows: how often each pair of labels should occur
}

// An edge is the sum of some pair weights. Most items have the same ones as the
// item before, so the latest edge is kept.
type edge struct {
	pairs          []int32
	score          []float64
	raised         bool      // the fields below are set
	exp, transpose []float64 // M, divided by exp(shift)
	shift          float64
}

// safeExponent bounds the scores that may be raised without shifting them.
const safeExponent = 100

func newLattice(layout *Layout) *lattice {
	l := &lattice{layout: layout, L: layout.labels, W: layout.width, ones: make([]float64, layout.width)}
	fill(l.ones[:l.L], 1)
	return l
}

// use sets the weights. It must be called again when pair weights have changed.
func (l *lattice) use(weights []float64, scale float64) {
	l.weights, l.scale[0], l.edge.pairs = weights, scale, l.edge.pairs[:0]
}

func resize[T any](table []T, n int) []T { return slices.Grow(table[:0], n)[:n] }

func (l *lattice) row(table []float64, t int) []float64 { return table[t*l.W : (t+1)*l.W] }

// load scores the states of a sequence, which must not be empty.
func (l *lattice) load(in *input) {
	l.in = in
	for len(l.steps) < max(len(in.items), min(l.L, MaxLabels)) {
		l.steps = append(l.steps, int32(len(l.steps)*l.W))
	}
	l.state = resize(l.state, len(in.items)*l.W)
	clear(l.state)
	for t := range in.items {
		rows, scales, stride := in.states(t)
		kernel.SumRows64(l.row(l.state, t), l.weights, rows, scales, stride)
	}
	for _, use := range in.loose {
		row, weights := l.state[use.row:], l.weights[use.from:use.to]
		for k, y := range l.layout.loose[use.from:use.to] {
			row[y] += float64(weights[k] * use.value)
		}
	}
	if scale := l.scale[0]; scale != 1 {
		for i := range l.state {
			l.state[i] *= scale
		}
	}
}

// edgeAt returns the edge into item t, or nil if it has no pair weights. It is
// valid until the next call.
func (l *lattice) edgeAt(t int) *edge {
	pairs, e := l.in.pairsAt(t), &l.edge
	if len(pairs) == 0 {
		return nil
	}
	if !slices.Equal(pairs, e.pairs) {
		e.pairs, e.raised, e.score = append(e.pairs[:0], pairs...), false, resize(e.score, l.L*l.W)
		clear(e.score)
		kernel.SumRows64(e.score, l.weights, pairs, l.scale[:], 0)
	}
	return e
}

// raisedEdgeAt is edgeAt with the exponentials.
func (l *lattice) raisedEdgeAt(t int) *edge {
	e := l.edgeAt(t)
	if e == nil || e.raised {
		return e
	}
	e.raised, e.shift, e.exp, e.transpose = true, 0, resize(e.exp, len(e.score)), e.transpose[:0]
	if kernel.Exp64(e.exp, e.score) > safeExponent {
		e.shift = math.Inf(-1)
		for i := range l.L {
			e.shift = max(e.shift, slices.Max(l.row(e.score, i)[:l.L]))
		}
		raiseShifted(e.exp, e.score, e.shift)
	}
	for i := 0; i < l.L && l.L < l.W; i++ {
		row := l.row(e.exp, i)
		for j := l.L; j < len(row); j++ {
			row[j] = 0
		}
	}
	return e
}

func (l *lattice) transposed(e *edge) []float64 {
	if len(e.transpose) == 0 {
		e.transpose = resize(e.transpose, len(e.exp)) // nothing ever writes its padding
		for i := range l.L {
			for j, m := range l.row(e.exp, i)[:l.L] {
				e.transpose[j*l.W+i] = m
			}
		}
	}
	return e.transpose
}

func raiseShifted(dst, scores []float64, shift float64) {
	for i, score := range scores {
		dst[i] = score - shift
	}
	kernel.Exp64(dst, dst)
}

// forward fills ψ, α and c, and returns log Z.
func (l *lattice) forward() (logZ float64) {
	T, size := len(l.in.items), len(l.state)
	l.psi, l.alpha, l.sums = resize(l.psi, size), resize(l.alpha, size), resize(l.sums, T)
	if kernel.Exp64(l.psi, l.state) > safeExponent {
		for t := range T {
			shift := slices.Max(l.row(l.state, t)[:l.L])
			raiseShifted(l.row(l.psi, t), l.row(l.state, t), shift)
			logZ += shift
		}
	}
	clear(l.alpha)
	product := 1.0
	for t := range T {
		alpha, psi := l.row(l.alpha, t), l.row(l.psi, t)
		if e := l.raisedEdgeAt(t); e == nil {
			l.sums[t] = kernel.Mul64(alpha, psi, l.ones, 1)
		} else {
			kernel.SumRows64(alpha, e.exp, l.steps[:l.L], l.row(l.alpha, t-1), 1)
			l.sums[t] = kernel.Mul64(alpha, alpha, psi, 1/l.sums[t-1])
			logZ += e.shift
		}
		if product *= l.sums[t]; product < 1e-100 || product > 1e100 {
			logZ, product = logZ+math.Log(product), 1
		}
	}
	return logZ + math.Log(product)
}

// backward follows forward. It replaces β by scale times the probability of each
// label at each item. On the way it shows visit, if not nil, each run of items
// first…last that share an edge, once their v is known.
func (l *lattice) backward(scale float64, visit func(e *edge, first, last int)) {
	T := len(l.in.items)
	l.beta = resize(l.beta, len(l.state))
	clear(l.beta)
	unconstrained := func(t int) { kernel.Mul64(l.row(l.beta, t), l.ones, l.ones, 1/l.sums[t]) }
	unconstrained(T - 1)
	for t, last := T-1, T-1; t > 0; t-- {
		e := l.raisedEdgeAt(t)
		if e == nil {
			unconstrained(t - 1)
			last = t - 1
			continue
		}
		v := l.row(l.psi, t)
		kernel.Mul64(v, v, l.row(l.beta, t), 1/l.sums[t-1])
		kernel.SumRows64(l.row(l.beta, t-1), l.transposed(e), l.steps[:l.L], v, 1)
		if visit != nil && l.in.items[t-1].pairs != l.in.items[t].pairs {
			visit(e, t, last)
			last = t - 1
		}
	}
	kernel.Mul64(l.beta, l.alpha, l.beta, scale)
}

// addGradient adds scale times the gradient of -log p(labels) to two vectors:
// the state weights' part to states, and the rest to pairs. Each term is first
// rounded by adding and subtracting grid. It returns -log p(labels).
func (l *lattice) addGradient(in *input, states, pairs []float64, scale, grid float64) float64 {
	l.load(in)
	loss := l.forward()
	l.backward(scale, func(e *edge, first, last int) {
		l.expected = resize(l.expected, len(e.exp))
		clear(l.expected)
		for i := range l.L {
			kernel.SumRows64(l.row(l.expected, i), l.psi, l.steps[first:last+1], l.alpha[(first-1)*l.W+i:], l.W)
		}
		kernel.Mul64(l.expected, l.expected, e.exp, scale)
		for t := first; t <= last; t++ {
			gold := int(in.labels[t-1])*l.W + int(in.labels[t])
			l.expected[gold] -= scale
			loss -= e.score[gold]
		}
		kernel.AddToRows64(l.expected, pairs, e.pairs, one, 0, grid)
	})
	for t, y := range in.labels {
		excess := l.row(l.beta, t)
		excess[y] -= scale
		loss -= l.state[t*l.W+int(y)]
	}
	for t := range in.labels {
		rows, scales, stride := in.states(t)
		kernel.AddToRows64(l.row(l.beta, t), states, rows, scales, stride, grid)
	}
	for _, use := range in.loose {
		excess, gradient := l.beta[use.row:], states[use.from:use.to]
		for k, y := range l.layout.loose[use.from:use.to] {
			gradient[k] += float64(excess[y]*use.value) + grid - grid
		}
	}
	return loss
}
