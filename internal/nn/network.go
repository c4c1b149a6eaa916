// Package nn holds the small neural layers of the trained pipeline.
//
// A model is a function that asks a [Network] for its layers, always in the same
// order. On a network from [New] the layers start random and learn, in floats.
// On one from [Load] they take their weights from what [Network.AppendWeights]
// saved, and run on bytes, about four times as fast.
//
// All computing happens in a [Pass], which one goroutine owns. A learning pass
// records how to undo each step, so the code that applies a model also trains it.
//
// The inputs of layers are multiples of [Block] wide.
package nn

import (
	"errors"
	"math"
	"math/rand/v2"

	"github.com/athanor-nlp/athanor/internal/kernel"
	"github.com/athanor-nlp/athanor/internal/wire"
)

// Block is the unit of a layer's width.
const Block = kernel.Block

// A Network makes layers and owns their weights.
type Network struct {
	// A network that learns has these:
	random     *rand.Rand
	dense      []*Dense
	embeddings []*Embedding
	saving     []func(*wire.Writer) // one for each layer, in order
	updates    int

	saved *wire.Reader // a loaded one has this
}

// New returns a network whose layers start from weights that depend on the seed alone.
func New(seed uint64) *Network {
	return &Network{random: rand.New(rand.NewPCG(seed, 0))}
}

// Load returns a network whose layers take their weights from data, which must
// not change afterwards. Check [Network.Err] before using them.
func Load(data []byte) *Network {
	return &Network{saved: wire.NewReader(data)}
}

// Err reports whether the layers made so far differ from those that were saved.
func (n *Network) Err() error {
	if n.saved != nil && n.saved.Close() != nil {
		return errors.New("the weights do not fit the layers")
	}
	return nil
}

// AppendWeights appends the weights of a learning network to data, rounded to bytes.
func (n *Network) AppendWeights(data []byte) []byte {
	w := wire.Writer{Data: data}
	for _, save := range n.saving {
		save(&w)
	}
	return w.Data
}

func (n *Network) randomMatrix(rows, cols int, spread float64) kernel.Matrix {
	m := newMatrix(rows, cols)
	for i := range m.Data {
		m.Data[i] = float32(spread * n.random.NormFloat64())
	}
	return m
}

func newMatrix(rows, cols int) kernel.Matrix {
	return kernel.View(make([]float32, rows*cols), rows, cols)
}

// saveRounded writes a scale for each row of m, then the rows as multiples of
// their scale from -limit to limit.
func saveRounded(w *wire.Writer, m kernel.Matrix, limit float32) {
	scales, values := make([]float32, m.Rows), make([]byte, 0, len(m.Data))
	for i := range scales {
		scales[i] = max(kernel.Peak(m.Row(i))/limit, 1e-20)
		for _, x := range m.Row(i) {
			values = append(values, byte(int8(math.RoundToEven(float64(x/scales[i])))))
		}
	}
	w.Floats(scales)
	w.Bytes(values)
}

func loadRounded(r *wire.Reader, rows, cols int) (values []byte, scales []float32) {
	scales, values = r.Floats(), r.Bytes()
	r.Require(len(scales) == rows && len(values) == rows*cols)
	return values, scales
}
