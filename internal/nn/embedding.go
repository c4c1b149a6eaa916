package nn

import (
	"math"

	"github.com/athanor-nlp/athanor/internal/kernel"
	"github.com/athanor-nlp/athanor/internal/wire"
)

// Bags is a list of lists of IDs. The zero value is empty.
type Bags struct {
	ids  []int32
	ends []int
}

// Add puts an ID into the bag that is being filled.
func (b *Bags) Add(id int32) { b.ids = append(b.ids, id) }

// Close ends the bag that is being filled, and starts the next.
func (b *Bags) Close() { b.ends = append(b.ends, len(b.ids)) }

// Len returns the number of closed bags.
func (b *Bags) Len() int { return len(b.ends) }

// Reset empties the list.
func (b *Bags) Reset() { b.ids, b.ends = b.ids[:0], b.ends[:0] }

func (b *Bags) bag(i int) []int32 {
	if i == 0 {
		return b.ids[:b.ends[0]]
	}
	return b.ids[b.ends[i-1]:b.ends[i]]
}

// An Embedding gives a vector to each ID.
type Embedding struct {
	width int

	// A learning layer has these:
	vectors parameter
	touched []bool

	// A loaded one has these:
	rounded []byte
	scales  []float32
}

// A lookup remembers where the gradient of some vectors will arrive.
type lookup struct {
	embedding *Embedding
	bags      *Bags
	grad      kernel.Matrix
}

// Embedding adds a layer of vectors for the IDs from 0 to count-1.
func (n *Network) Embedding(count, width int) *Embedding {
	e := &Embedding{width: width}
	if n.saved != nil {
		e.rounded, e.scales = loadRounded(n.saved, count, width)
		return e
	}
	// Small, since a rare ID keeps much of the noise that it starts with.
	const spread = 0.03
	e.vectors, e.touched = newParameter(n.randomMatrix(count, width, spread)), make([]bool, count)
	n.embeddings = append(n.embeddings, e)
	n.saving = append(n.saving, func(w *wire.Writer) { saveRounded(w, e.vectors.value, math.MaxInt8) })
	return e
}

// AddTo adds the vectors of bag i to each row i of dst. In a learning pass, the
// bags must not change before the network's update.
func (e *Embedding) AddTo(p *Pass, dst Matrix, bags *Bags) {
	for i := range dst.Rows() {
		row := dst.Row(i)
		for _, id := range bags.bag(i) {
			if e.scales != nil {
				kernel.AddScaledInt8(row, e.rounded[int(id)*e.width:][:e.width], e.scales[id])
			} else {
				kernel.AddScaled(row, e.vectors.value.Row(int(id)), 1)
			}
		}
	}
	if p.learning() {
		p.lookups = append(p.lookups, lookup{e, bags, dst.grad})
	}
}

// update moves only the vectors that the passes used.
func (e *Embedding) update(passes []*Pass, step *kernel.AdamStep) {
	for _, p := range passes {
		for _, l := range p.lookups {
			if l.embedding != e {
				continue
			}
			for i := range l.grad.Rows {
				for _, id := range l.bags.bag(i) {
					kernel.AddScaled(e.vectors.grad.Row(int(id)), l.grad.Row(i), 1)
					e.touched[id] = true
				}
			}
		}
	}
	for id, touched := range e.touched {
		if touched {
			e.vectors.updateRow(id, step)
		}
	}
	clear(e.touched)
}
