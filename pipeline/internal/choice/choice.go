// Package choice is a linear model that picks one of several options, each
// described by hashed features. A question of yes or no is a choice between an
// option with features and one without.
package choice

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"

	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// A Model holds a signed byte for each slot; features that hash to one slot share it.
type Model struct {
	weights []byte // a power of two of them
}

// unit is the weight that adds 1 to an option's log-odds.
const unit = 24

// Score returns the log-odds that the features give their option.
func (m *Model) Score(features []feature.Hash) float32 {
	sum := 0
	for _, f := range features {
		sum += int(int8(m.weights[int(f>>32)&(len(m.weights)-1)]))
	}
	return float32(sum) / unit
}

// Write saves the model.
func (m *Model) Write(w *wire.Writer) { w.Bytes(m.weights) }

// Read loads a model.
func Read(r *wire.Reader) *Model {
	m := &Model{r.Bytes()}
	r.Require(bits.OnesCount(uint(len(m.weights))) == 1)
	return m
}

// Examples is a list of choices with their right answers. The zero value is empty.
type Examples struct {
	features []uint32
	options  []option
	choices  []example
	open     int // the first option of the choice being added
}

type option struct {
	from, to int
	prior    float32
	right    bool
}

// An example is options[from:to].
type example struct{ from, to int }

// AddOption adds an option to the next choice. Its score will be the prior,
// which the caller must add to [Model.Score] too, plus what is learnt. Several
// options of one choice may be right.
func (e *Examples) AddOption(features []feature.Hash, prior float32, right bool) {
	from := len(e.features)
	for _, f := range features {
		e.features = append(e.features, uint32(f>>32))
	}
	e.options = append(e.options, option{from, len(e.features), prior, right})
}

// EndChoice ends a choice. One that has no right option teaches nothing.
func (e *Examples) EndChoice() {
	if slices.ContainsFunc(e.options[e.open:], func(o option) bool { return o.right }) {
		e.choices = append(e.choices, example{e.open, len(e.options)})
	}
	e.open = len(e.options)
}

// AddQuestion adds a choice of yes or no, where a score above zero means yes.
func (e *Examples) AddQuestion(features []feature.Hash, prior float32, yes bool) {
	e.AddOption(nil, 0, !yes)
	e.AddOption(features, prior, yes)
	e.EndChoice()
}

// Train fits a softmax to the examples by AdaGrad. It hides a random share of
// the features from each step, so that the general ones learn to cope without
// the specific ones, as they must on new words.
func Train(e *Examples, random *rand.Rand) *Model {
	const epochs, firstRate = 12, 0.25
	size := 1 << min(max(bits.Len(uint(len(e.features))), 8), 20)
	t := trainer{Examples: e, random: random, slots: make([]slot, size)}
	for epoch := range epochs {
		random.Shuffle(len(e.choices), func(i, j int) { e.choices[i], e.choices[j] = e.choices[j], e.choices[i] })
		for _, c := range e.choices {
			t.learn(c, firstRate*float32(epochs-epoch)/epochs)
		}
	}
	m := &Model{make([]byte, size)}
	for i, s := range t.slots {
		m.weights[i] = byte(int8(math.Round(float64(max(min(s.weight*unit, 127), -127)))))
	}
	return m
}

type slot struct{ weight, squares float32 }

type trainer struct {
	*Examples
	random *rand.Rand
	slots  []slot
	odds   []float64
}

func (t *trainer) learn(c example, rate float32) {
	const (
		damping = 0.1   // keeps the first steps of a feature in proportion to its error
		settled = 0.002 // errors below this teach nothing worth the time
	)
	// Features are hidden by place, so the options of a choice lose the same kinds.
	hidden := t.random.Uint64() & t.random.Uint64()
	shown := func(o option, visit func(*slot)) {
		for i, f := range t.features[o.from:o.to] {
			if hidden>>(i%64)&1 == 0 {
				visit(&t.slots[int(f)&(len(t.slots)-1)])
			}
		}
	}
	options, total, right := t.options[c.from:c.to], 0.0, 0.0
	t.odds = t.odds[:0]
	for _, o := range options {
		score := o.prior
		shown(o, func(s *slot) { score += s.weight })
		odds := math.Exp(float64(max(min(score, 80), -80)))
		t.odds, total = append(t.odds, odds), total+odds
		if o.right {
			right += odds
		}
	}
	for i, o := range options {
		miss := float32(t.odds[i] * (float64(feature.If(o.right))/right - 1/total))
		if max(miss, -miss) > settled {
			shown(o, func(s *slot) {
				s.squares += miss * miss
				s.weight += rate * miss / float32(math.Sqrt(float64(s.squares+damping)))
			})
		}
	}
}
