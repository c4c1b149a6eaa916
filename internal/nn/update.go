package nn

import (
	"math"
	"sync"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// A parameter is a matrix of weights with what Adam keeps for each.
type parameter struct {
	value, grad, mean, square kernel.Matrix
}

func newParameter(m kernel.Matrix) parameter {
	return parameter{m, newMatrix(m.Rows, m.Cols), newMatrix(m.Rows, m.Cols), newMatrix(m.Rows, m.Cols)}
}

// take moves a pass's gradient into the parameter's.
func (w *parameter) take(grad kernel.Matrix) {
	kernel.AddScaled(w.grad.Data, grad.Data, 1)
	clear(grad.Data)
}

func (w *parameter) update(step *kernel.AdamStep) {
	kernel.Adam(w.value.Data, w.grad.Data, w.mean.Data, w.square.Data, step)
}

func (w *parameter) updateRow(i int, step *kernel.AdamStep) {
	kernel.Adam(w.value.Row(i), w.grad.Row(i), w.mean.Row(i), w.square.Row(i), step)
}

// Update takes one step of Adam along the gradients of the passes, with weight
// decay in proportion to the rate. It sums them in the order given, so the
// result does not depend on which goroutine finished first.
func (n *Network) Update(passes []*Pass, rate, decay float64) {
	const beta1, beta2 = 0.9, 0.98
	n.updates++
	t := float64(n.updates)
	step := &kernel.AdamStep{
		Rate:       float32(rate * math.Sqrt(1-math.Pow(beta2, t)) / (1 - math.Pow(beta1, t))),
		Keep:       float32(1 - float64(rate*decay)),
		MeanGain:   1 - beta1,
		SquareGain: 1 - beta2,
		Epsilon:    1e-5,
	}
	var wg sync.WaitGroup
	for _, e := range n.embeddings {
		wg.Go(func() { e.update(passes, step) })
	}
	for _, d := range n.dense {
		wg.Go(func() { d.update(passes, step) })
	}
	wg.Wait()
}
