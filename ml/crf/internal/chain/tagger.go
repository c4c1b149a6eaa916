package chain

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// A Tagger applies a model to one sequence at a time, for one goroutine.
type Tagger struct {
	// Sequence is for the caller to fill before Load.
	Sequence

	model   *Model
	lattice *lattice
	input   input
	path    []int32

	// For a MEMM, the log of the sum over an item's labels, for each label before.
	norms []float64
}

// NewTagger returns a tagger with an empty sequence.
func (m *Model) NewTagger() *Tagger {
	t := &Tagger{model: m, lattice: newLattice(m.Layout)}
	t.lattice.use(m.Weights, 1)
	t.Reset()
	return t
}

// Load prepares to answer about the sequence, which must not be empty.
func (t *Tagger) Load() error {
	if err := t.model.Layout.compile(&t.input, &t.Sequence, CRF); err != nil {
		return err
	}
	t.load(&t.input)
	return nil
}

func (t *Tagger) load(in *input) {
	t.lattice.load(in)
	if t.norms = t.norms[:0]; t.model.Kind == MEMM {
		t.normalise()
	}
}

// normalise turns a MEMM into a CRF with the same probabilities, by charging
// each item's normaliser to the label before, on which alone it depends.
func (t *Tagger) normalise() {
	l := t.lattice
	t.norms, l.psi = resize(t.norms, len(l.state)), resize(l.psi, l.W)
	clear(t.norms)
	for i := range l.in.items {
		state, norms := l.row(l.state, i), l.row(t.norms, i)
		shift := slices.Max(state[:l.L])
		raiseShifted(l.psi, state, shift)
		if e := l.raisedEdgeAt(i); e != nil {
			kernel.SumRows64(norms, l.transposed(e), l.steps[:l.L], l.psi, 1)
			shift += e.shift
		} else {
			fill(norms, kernel.Dot64(l.psi, l.ones))
		}
		for y := range l.L {
			norms[y] = math.Log(norms[y]) + shift
		}
		if i > 0 {
			kernel.AddScaled64(l.row(l.state, i-1), l.row(l.state, i-1), norms, -1)
		}
	}
	kernel.AddScaled64(l.row(l.state, 0), l.row(l.state, 0), t.norms, -1)
}

// Best returns the best path. It is valid until the next call.
func (t *Tagger) Best() []int32 {
	t.path = t.lattice.viterbi(t.path)
	return t.path
}

// NBest returns the n best paths, or all if there are fewer, best first.
func (t *Tagger) NBest(n int) [][]int32 { return t.lattice.nBest(n) }

// Step returns what item i adds to the score of a path. For a MEMM that is the
// log of its label's probability.
func (t *Tagger) Step(path []int32, i int) float64 {
	l, y := t.lattice, int(path[i])
	score, before := l.state[i*l.W+y], 0
	if i > 0 {
		before = int(path[i-1])
	}
	if e := l.edgeAt(i); e != nil {
		score += e.score[before*l.W+y]
	}
	if len(t.norms) > 0 && i > 0 {
		score -= t.norms[i*l.W+before]
	}
	if (i+1)*l.W < len(t.norms) {
		score += t.norms[(i+1)*l.W+y]
	}
	return score
}

// Score returns the score of a path.
func (t *Tagger) Score(path []int32) (score float64) {
	for i := range path {
		score += t.Step(path, i)
	}
	return score
}

// Marginalise prepares Marginals, and returns the log of the sum of exp(score)
// over all paths.
func (t *Tagger) Marginalise() float64 {
	logZ := t.lattice.forward()
	t.lattice.backward(1, nil)
	return logZ
}

// Marginals returns the probability of each label at item i.
func (t *Tagger) Marginals(i int) []float64 {
	return t.lattice.row(t.lattice.beta, i)[:t.lattice.L]
}

// UsePosteriors makes each step's score the log of its label's marginal
// probability, so that the best path has the most labels right on average.
func (t *Tagger) UsePosteriors() {
	t.Marginalise()
	for i := range t.input.items {
		t.input.items[i].pairs = span{}
		for y, p := range t.Marginals(i) {
			t.lattice.state[i*t.lattice.W+y] = math.Log(max(p, 1e-300))
		}
	}
	t.norms = t.norms[:0]
}

// Force rules out the paths that differ from the sequence's known labels.
func (t *Tagger) Force() {
	for i, y := range t.Labels {
		if y != None {
			state := t.lattice.row(t.lattice.state, i)
			kept := state[y]
			fill(state, math.Inf(-1))
			state[y] = kept
		}
	}
}
