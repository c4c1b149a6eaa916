package nn

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// AddRows adds row rows[i] of src to each row i of dst; with nil, row i.
func (p *Pass) AddRows(dst, src Matrix, rows []int) {
	source := func(i int) int {
		if rows == nil {
			return i
		}
		return rows[i]
	}
	for i := range dst.Rows() {
		kernel.AddScaled(dst.Row(i), src.Row(source(i)), 1)
	}
	if p.learning() {
		p.undo = append(p.undo, func() {
			for i := range dst.Rows() {
				kernel.AddScaled(src.grad.Row(source(i)), dst.grad.Row(i), 1)
			}
		})
	}
}

func (p *Pass) gather(src Matrix, rows []int) Matrix {
	dst := p.Zeros(len(rows), src.value.Cols)
	p.AddRows(dst, src, rows)
	return dst
}

// Rectify sets the negative values of x to zero, and returns x.
func (p *Pass) Rectify(x Matrix) Matrix {
	for i := range x.Rows() {
		kernel.Rectify(x.Row(i))
	}
	if p.learning() {
		p.undo = append(p.undo, func() {
			for i := range x.Rows() {
				grad := x.grad.Row(i)
				for j, v := range x.Row(i) {
					// All ones if v > 0: a branch here is mispredicted half the time.
					positive := uint32(-int32(math.Float32bits(v)) >> 31)
					grad[j] = math.Float32frombits(math.Float32bits(grad[j]) & positive)
				}
			}
		})
	}
	return x
}

// Dropout returns x with a share of its values zeroed and the others scaled up
// to make good for them. It returns x itself unless the pass is learning.
func (p *Pass) Dropout(x Matrix, share float32) Matrix {
	if !p.learning() || share == 0 {
		return x
	}
	y := p.Zeros(x.Rows(), x.value.Cols)
	masks := make([][]float32, x.Rows())
	for i := range masks {
		masks[i] = p.dropMask(share, x.value.Cols)
		kernel.AddProduct(y.Row(i), x.Row(i), masks[i])
	}
	p.undo = append(p.undo, func() {
		for i, mask := range masks {
			kernel.AddProduct(x.grad.Row(i), y.grad.Row(i), mask)
		}
	})
	return y
}

// dropMask returns a random window on one long mask, which costs one random
// number and not n of them.
func (p *Pass) dropMask(share float32, n int) []float32 {
	const windows = 1 << 15
	mask := p.dropMasks[share]
	if len(mask) < windows+n {
		mask = make([]float32, windows+n)
		for i := range mask {
			if p.random.Float32() >= share {
				mask[i] = 1 / (1 - share)
			}
		}
		p.dropMasks[share] = mask
	}
	return mask[p.random.IntN(windows):][:n]
}

// Unknown stands for a right answer that the training data does not give.
const Unknown = -1

// AddLoss teaches a learning pass that in each row i of scores, column right[i]
// should win. The loss is the cross-entropy of the softmax, times the weight.
func (p *Pass) AddLoss(scores Matrix, right []int, weight float32) {
	const negligible = -16 // e⁻¹⁶ is below a float's precision
	for i, answer := range right {
		if answer == Unknown {
			continue
		}
		row, grad := scores.Row(i), scores.grad.Row(i)
		top, sum := row[Best(row)], float32(0)
		for j, score := range row {
			if score-top > negligible {
				grad[j] = float32(math.Exp(float64(score - top)))
				sum += grad[j]
			}
		}
		for j := range grad {
			grad[j] *= weight / sum
		}
		grad[answer] -= weight
		p.loss += float64(weight) * (math.Log(float64(sum)) + float64(top-row[answer]))
	}
}

// Best returns the index of the first highest score.
func Best(scores []float32) int { return max(slices.Index(scores, kernel.Largest(scores)), 0) }
