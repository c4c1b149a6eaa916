package nn

import (
	"math/rand/v2"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// A Pass is the scratch space of one goroutine. The zero value applies layers
// without learning.
type Pass struct {
	arena           []float32
	used            int
	rounded, shared kernel.Quantized // the input of one layer, and that of several
	packing         packing

	// A learning pass has these:
	random    *rand.Rand
	undo      []func() // each sends a step's gradient back to its inputs
	dense     map[*Dense]*denseGradient
	lookups   []lookup
	dropMasks map[float32][]float32
	loss      float64
}

// NewLearningPass returns a pass that gathers gradients for [Network.Update].
// Its dropout draws from random.
func NewLearningPass(random *rand.Rand) *Pass {
	return &Pass{random: random, dense: map[*Dense]*denseGradient{}, dropMasks: map[float32][]float32{}}
}

func (p *Pass) learning() bool { return p.random != nil }

// Reset frees the matrices of the pass for reuse.
func (p *Pass) Reset() {
	p.used, p.loss = 0, 0
	p.undo, p.lookups = p.undo[:0], p.lookups[:0]
}

// Backward computes the gradient of the losses since Reset, and returns their sum.
func (p *Pass) Backward() float64 {
	for _, undo := range slices.Backward(p.undo) {
		undo()
	}
	return p.loss
}

// A Matrix is a result of a pass, usually a row for each item. It is valid until
// the pass is reset.
type Matrix struct {
	value, grad kernel.Matrix     // grad is empty unless the pass is learning
	rounded     *kernel.Quantized // if not nil, value as bytes
}

// Rows returns the number of rows.
func (m Matrix) Rows() int { return m.value.Rows }

// Row returns the values of row i.
func (m Matrix) Row(i int) []float32 { return m.value.Row(i) }

// SliceRows returns a view of n rows, starting at from.
func (m Matrix) SliceRows(from, n int) Matrix {
	return Matrix{value: m.value.SliceRows(from, n), grad: m.grad.SliceRows(from, min(n, m.grad.Rows))}
}

// SliceCols returns a view of n columns, starting at from.
func (m Matrix) SliceCols(from, n int) Matrix {
	return Matrix{value: m.value.SliceCols(from, n), grad: m.grad.SliceCols(from, min(n, m.grad.Cols))}
}

// Share rounds x once for all the layers that will read it. The result must not
// be changed, and is valid until the next call.
func (p *Pass) Share(x Matrix) Matrix {
	if !p.learning() {
		x.rounded = &p.shared
		x.rounded.Set(x.value)
	}
	return x
}

// Zeros returns a matrix of zeros.
func (p *Pass) Zeros(rows, cols int) Matrix {
	m := p.matrix(rows, cols)
	clear(m.value.Data)
	return m
}

// matrix returns a matrix whose values the caller must set.
func (p *Pass) matrix(rows, cols int) Matrix {
	m := Matrix{value: p.scratch(rows, cols)}
	if p.learning() {
		m.grad = p.scratch(rows, cols)
		clear(m.grad.Data)
	}
	return m
}

func (p *Pass) scratch(rows, cols int) kernel.Matrix {
	from := p.used
	p.used += rows * cols
	if p.used > len(p.arena) {
		// Matrices in the old arena keep it alive for as long as they need it.
		p.arena = make([]float32, p.used+p.used/2)
	}
	return kernel.View(p.arena[from:p.used], rows, cols)
}
