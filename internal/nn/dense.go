package nn

import (
	"math"

	"github.com/athanor-nlp/athanor/internal/kernel"
	"github.com/athanor-nlp/athanor/internal/wire"
)

// A Dense layer multiplies its input by a matrix and adds a bias.
type Dense struct {
	outputs int // without the padding to whole blocks
	bias    parameter

	// A learning layer has these:
	weights    parameter     // a row for each output
	transposed kernel.Matrix // the same, as the forward product wants them
	parts      parameter     // if composed, what the rows of weights are sums of
	partsOf    *Bags

	packed *kernel.Packed // a loaded one has this
}

type denseGradient struct{ weights, bias kernel.Matrix }

// Dense adds a layer with the given numbers of inputs and outputs.
func (n *Network) Dense(inputs, outputs int) *Dense {
	d, padded := &Dense{outputs: outputs}, kernel.Pad(outputs)
	if n.saved != nil {
		weights, scales := loadRounded(n.saved, padded, inputs)
		bias := n.saved.Floats()
		if n.saved.Require(len(bias) == padded && inputs > 0 && inputs%Block == 0 && outputs > 0) {
			d.packed, d.bias.value = kernel.Pack(weights, scales), kernel.View(bias, 1, padded)
		}
		return d
	}
	d.weights = newParameter(n.randomMatrix(padded, inputs, math.Sqrt(1/float64(inputs+outputs))))
	d.bias = newParameter(newMatrix(1, padded))
	d.transposed = newMatrix(inputs, padded)
	kernel.Transpose(d.transposed, d.weights.value)
	n.dense = append(n.dense, d)
	n.saving = append(n.saving, func(w *wire.Writer) {
		saveRounded(w, d.weights.value, kernel.WeightRange)
		w.Floats(d.bias.value.Data)
	})
	return d
}

// Compose makes the weights of each output i the sum of the parts in bag i, so
// that a rare output learns from others with which it shares a part. The parts
// are numbered from 0 to count-1. It is for a learning layer, before it learns.
func (d *Dense) Compose(partsOf *Bags, count int) {
	d.parts, d.partsOf = newParameter(newMatrix(count, d.weights.value.Cols)), partsOf
	d.sumParts()
	kernel.Transpose(d.transposed, d.weights.value)
}

func (d *Dense) sumParts() {
	clear(d.weights.value.Data)
	for i := range d.partsOf.Len() {
		for _, part := range d.partsOf.bag(i) {
			kernel.AddScaled(d.weights.value.Row(i), d.parts.value.Row(int(part)), 1)
		}
	}
}

// Apply returns the outputs for each row of x.
func (d *Dense) Apply(p *Pass, x Matrix) Matrix {
	bias := d.bias.value.Data
	y := p.matrix(x.Rows(), len(bias))
	d.mulAdd(p, y.value, kernel.Repeat(bias, x.Rows()), x)
	if p.learning() {
		p.undo = append(p.undo, func() {
			kernel.MulAdd(x.grad, y.grad, d.weights.value)
			grad := p.gradient(d)
			kernel.MulAdd(grad.weights, y.grad.T(), x.value)
			for i := range x.Rows() {
				kernel.AddScaled(grad.bias.Data, y.grad.Row(i), 1)
			}
		})
	}
	return y.SliceCols(0, d.outputs)
}

// mulAdd sets y to the addend, which may be y, plus the product of x and the weights.
func (d *Dense) mulAdd(p *Pass, y, addend kernel.Matrix, x Matrix) {
	if d.packed == nil {
		for i := range y.Rows {
			copy(y.Row(i), addend.Row(i))
		}
		kernel.MulAdd(y, x.value, d.transposed)
		return
	}
	if x.rounded == nil {
		x.rounded = &p.rounded
		x.rounded.Set(x.value)
	}
	d.packed.MulAdd(y, addend, x.rounded)
}

func (p *Pass) gradient(d *Dense) *denseGradient {
	if p.dense[d] == nil {
		w := d.weights.value
		p.dense[d] = &denseGradient{newMatrix(w.Rows, w.Cols), newMatrix(1, w.Rows)}
	}
	return p.dense[d]
}

func (d *Dense) update(passes []*Pass, step *kernel.AdamStep) {
	for _, p := range passes {
		if grad := p.dense[d]; grad != nil {
			d.weights.take(grad.weights)
			d.bias.take(grad.bias)
		}
	}
	d.bias.update(step)
	if d.partsOf == nil {
		d.weights.update(step)
	} else {
		for i := range d.partsOf.Len() {
			for _, part := range d.partsOf.bag(i) {
				kernel.AddScaled(d.parts.grad.Row(int(part)), d.weights.grad.Row(i), 1)
			}
		}
		clear(d.weights.grad.Data)
		d.parts.update(step)
		d.sumParts()
	}
	kernel.Transpose(d.transposed, d.weights.value)
}
