package nn

import (
	"bytes"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// toy uses every layer and step. It learns to tag each symbol with the one after
// it, and to point at the one before it.
type toy struct {
	symbols          *Embedding
	encoder          *Encoder
	tags, query, key *Dense
	distance         *Dense
}

const toySymbols, toyWidth = 5, 2 * Block

func newToy(n *Network) *toy {
	return &toy{
		n.Embedding(toySymbols, toyWidth), n.Encoder(toyWidth, 2),
		n.Dense(toyWidth, toySymbols), n.Dense(toyWidth, Block), n.Dense(toyWidth, Block), n.Dense(toyWidth, Distances),
	}
}

func (m *toy) apply(p *Pass, sequences [][]int, dropout float32) (tags Matrix) {
	var bags Bags
	var lengths, next []int
	for _, s := range sequences {
		lengths = append(lengths, len(s))
		next = append(append(next, s[1:]...), Unknown)
		for _, symbol := range s {
			bags.Add(int32(symbol))
			bags.Close()
		}
	}
	p.Reset()
	x := p.Zeros(bags.Len(), toyWidth)
	m.symbols.AddTo(p, x, &bags)
	x = m.encoder.Apply(p, x, lengths, dropout)
	tags = m.tags.Apply(p, x)
	if p.learning() {
		p.AddLoss(tags, next, 2)
		first := x.SliceRows(0, lengths[0])
		pairs := p.PairScores(m.query.Apply(p, first), p.Rectify(m.key.Apply(p, first)), m.distance.Apply(p, first))
		p.AddLoss(pairs, []int{Unknown, 0, 1, 2}[:min(4, lengths[0])], 1)
	}
	return tags
}

func randomSequences(r *rand.Rand, n int) [][]int {
	sequences := make([][]int, n)
	for i := range sequences {
		for range 1 + r.IntN(6) {
			sequences[i] = append(sequences[i], r.IntN(toySymbols))
		}
	}
	return sequences
}

func TestGradientsMatchFiniteDifferences(t *testing.T) {
	net := New(1)
	m := newToy(net)
	m.symbols.vectors.value = net.randomMatrix(toySymbols, toyWidth, 1)
	sequences := [][]int{{1, 2, 3, 4}, {0}, {4, 4, 2, 1, 0, 3}}
	run := func() (*Pass, float64) {
		p := NewLearningPass(rand.New(rand.NewPCG(1, 2)))
		m.apply(p, sequences, 0.2)
		return p, p.Backward()
	}
	p, _ := run()
	for i, d := range net.dense {
		// Along the gradient, the loss rises by the gradient's length.
		grad, length := p.dense[d].weights.Data, 0.0
		for _, g := range grad {
			length += float64(g * g)
		}
		length = math.Sqrt(length)
		const h = 0.01
		lossAfter := func(move float64) float64 {
			kernel.AddScaled(d.weights.value.Data, grad, float32(move/length))
			kernel.Transpose(d.transposed, d.weights.value)
			_, loss := run()
			return loss
		}
		slope := (lossAfter(h) - lossAfter(-2*h)) / (2 * h)
		lossAfter(h)
		if !(math.Abs(slope-length) < 0.02*length) {
			t.Errorf("layer %d: the loss rises by %v along a gradient of length %v", i, slope, length)
		}
	}
}

func trainToy(seed uint64) []byte {
	net, r := New(seed), rand.New(rand.NewPCG(seed, 1))
	m, p := newToy(net), NewLearningPass(r)
	var parts Bags
	for symbol := range int32(toySymbols) {
		parts.Add(symbol)
		parts.Add(toySymbols + symbol%2)
		parts.Close()
	}
	m.tags.Compose(&parts, toySymbols+2)
	for range 200 {
		m.apply(p, randomSequences(r, 12), 0)
		p.Backward()
		net.Update([]*Pass{p}, 0.005, 0)
	}
	return net.AppendWeights(nil)
}

func TestSavedNetworkKeepsWhatItLearnt(t *testing.T) {
	weights := trainToy(1)
	if !bytes.Equal(weights, trainToy(1)) {
		t.Error("one seed gave two networks")
	}
	net := Load(weights)
	m := newToy(net)
	if err := net.Err(); err != nil {
		t.Fatal(err)
	}
	sequences := randomSequences(rand.New(rand.NewPCG(9, 9)), 20)
	together, row := m.apply(new(Pass), sequences, 0), 0
	for _, s := range sequences {
		alone := m.apply(new(Pass), [][]int{s}, 0)
		for i := range s {
			if !slices.Equal(alone.Row(i), together.Row(row+i)) {
				t.Errorf("%v: the scores of item %d depend on the batch", s, i)
			}
			if got := Best(alone.Row(i)); i+1 < len(s) && got != s[i+1] {
				t.Errorf("%v: after item %d it expects %d", s, i, got)
			}
		}
		row += len(s)
	}
}

func TestLoadRefusesOtherShapes(t *testing.T) {
	saved := New(1)
	saved.Dense(Block, 3)
	weights := saved.AppendWeights(nil)
	for name, build := range map[string]func(*Network){
		"wider":   func(n *Network) { n.Dense(2*Block, 3) },
		"more":    func(n *Network) { n.Dense(Block, 3); n.Dense(Block, 3) },
		"fewer":   func(*Network) {},
		"another": func(n *Network) { n.Embedding(Block, Block) },
	} {
		net := Load(weights)
		if build(net); net.Err() == nil {
			t.Errorf("%s: no error", name)
		}
	}
}
