// Package automaton runs general transducers: those imported from AT&T text and
// those compiled from patterns. They may have cycles, weights, symbols of many
// characters, flag diacritics, and arcs for symbols outside their alphabet.
package automaton

import (
	"cmp"
	"math"
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/transducer/internal/packed"
)

// A Side is one of a transducer's two tapes.
type Side int

// The tapes.
const (
	Form Side = iota
	Analysis
)

// A Dialect names the tool whose reading of a transducer we follow where tools differ.
type Dialect uint32

// The dialects.
const (
	Pattern Dialect = iota
	Foma
	HFST
	Lttoolbox
)

func (d Dialect) String() string { return [...]string{"pattern", "foma", "HFST", "lttoolbox"}[d] }

// A symbol is a number in the alphabet. The special symbols come first, then the
// flag diacritics, then the letters, so a state's sorted arcs begin with all
// those that are not found by searching for a letter.
type symbol uint32

const (
	unknown  symbol = iota // any symbol outside the alphabet
	identity               // the same, copied to the other side
	epsilon
	boundary // matches nothing, and writes the tab between a lemma and its tags
	firstFlag
)

// The sections of an encoded net. Each side has an array of arcs sorted by
// source state and then by that side's symbol, and both share arcStarts.
const (
	dialectNumber = iota
	symbolNames
	symbolSides  // a byte for each symbol: bit s is set if it stands on side s
	finalWeights // a float32 for each state; +Inf if it is not final
	arcStarts    // the first arc of each state, and the number of arcs
	arcsByForm
	arcsByAnalysis
	sectionCount
)

// An arc is seen from the side that is being matched.
type arc struct {
	in, out symbol
	target  uint32
	weight  float32
}

const arcSize = 16

var notFinal = float32(math.Inf(1))

// A Net is an immutable transducer whose start is state 0.
type Net struct {
	data           []byte
	dialect        Dialect
	names          []string
	flags          []flag // of the symbols from firstFlag
	features       int
	firstLetter    symbol
	finals, starts []byte
	arcs           [2][]byte
	alphabets      [2]alphabet
	walks          sync.Pool
}

// Load reads a net in place.
func Load(data []byte) (*Net, error) {
	sections, err := packed.Open(data, sectionCount)
	if err != nil {
		return nil, err
	}
	names, err := packed.Open(sections.At(symbolNames), int(firstFlag))
	if err != nil {
		return nil, err
	}
	n := &Net{
		data:   data,
		finals: sections.At(finalWeights),
		starts: sections.At(arcStarts),
		arcs:   [2][]byte{sections.At(arcsByForm), sections.At(arcsByAnalysis)},
	}
	dialect, sides := sections.At(dialectNumber), sections.At(symbolSides)
	if len(dialect) != 1 || Dialect(dialect[0]) > Lttoolbox || len(sides) != names.Len() ||
		n.States() == 0 || len(n.starts) != len(n.finals)+4 {
		return nil, packed.ErrMalformed
	}
	n.dialect = Dialect(dialect[0])
	for i := range names.Len() {
		n.names = append(n.names, string(names.At(i)))
	}
	n.flags, n.features = parseFlags(n.names[firstFlag:])
	n.firstLetter = firstFlag + symbol(len(n.flags))
	n.alphabets = [2]alphabet{n.newAlphabet(Form, sides), n.newAlphabet(Analysis, sides)}
	n.walks.New = func() any { return n.newWalk() }
	return n, nil
}

// Bytes returns what Load reads.
func (n *Net) Bytes() []byte { return n.data }

// Dialect returns where the net came from.
func (n *Net) Dialect() Dialect { return n.dialect }

// States returns the number of states.
func (n *Net) States() int { return len(n.finals) / 4 }

// Arcs returns the number of arcs.
func (n *Net) Arcs() int { return len(n.arcs[Form]) / arcSize }

func (n *Net) finalWeight(state uint32) float32 {
	return math.Float32frombits(packed.Uint32(n.finals, int(state)))
}

// An arcList is the encoded arcs of one state.
type arcList []byte

func (n *Net) arcsOf(state uint32, side Side) arcList {
	from, to := packed.Uint32(n.starts, int(state)), packed.Uint32(n.starts, int(state)+1)
	return n.arcs[side][int(from)*arcSize : int(to)*arcSize]
}

func (l arcList) firstSymbol() symbol { return symbol(packed.Uint32(l, 0)) }

func (l arcList) first() arc {
	l = l[:arcSize]
	return arc{l.firstSymbol(), symbol(packed.Uint32(l, 1)), packed.Uint32(l, 2), math.Float32frombits(packed.Uint32(l, 3))}
}

func (l arcList) rest() arcList { return l[arcSize:] }

// from drops the arcs that match a symbol below s.
func (l arcList) from(s symbol) arcList {
	low, high := 0, len(l)/arcSize
	for low < high {
		if middle := (low + high) / 2; l[middle*arcSize:].firstSymbol() < s {
			low = middle + 1
		} else {
			high = middle
		}
	}
	return l[low*arcSize:]
}

// A draft is a net under construction.
type draft struct {
	names  []string
	ids    map[string]symbol
	finals []float32
	arcs   []draftArc
}

type draftArc struct {
	source, target uint32
	labels         [2]symbol // by Side
	weight         float32
}

func newDraft() *draft {
	return &draft{names: make([]string, firstFlag), ids: map[string]symbol{}, finals: []float32{notFinal}}
}

func (d *draft) newState() uint32 {
	d.finals = append(d.finals, notFinal)
	return uint32(len(d.finals) - 1)
}

func (d *draft) symbol(name string) symbol {
	id, ok := d.ids[name]
	if !ok {
		id = symbol(len(d.names))
		d.ids[name] = id
		d.names = append(d.names, name)
	}
	return id
}

func (d *draft) link(source, target uint32, form, analysis symbol) {
	d.arcs = append(d.arcs, draftArc{source: source, target: target, labels: [2]symbol{form, analysis}})
}

// renumber sorts the flag diacritics before the letters.
func (d *draft) renumber() {
	ids := []symbol{unknown, identity, epsilon, boundary}
	ids = append(ids, make([]symbol, len(d.ids))...)
	slices.SortFunc(d.names[firstFlag:], func(a, b string) int {
		if isFlag(a) == isFlag(b) {
			return cmp.Compare(a, b)
		} else if isFlag(a) {
			return -1
		}
		return 1
	})
	for id := firstFlag; int(id) < len(d.names); id++ {
		ids[d.ids[d.names[id]]] = id
	}
	for i := range d.arcs {
		labels := &d.arcs[i].labels
		*labels = [2]symbol{ids[labels[Form]], ids[labels[Analysis]]}
	}
}

func (d *draft) finish(dialect Dialect) (*Net, error) {
	d.renumber()
	var sections [sectionCount][]byte
	var err error
	if sections[symbolNames], err = packed.Join(d.names...); err != nil {
		return nil, err
	}
	sections[dialectNumber] = []byte{byte(dialect)}
	sections[symbolSides] = make([]byte, len(d.names))
	for _, weight := range d.finals {
		sections[finalWeights] = packed.AppendUint32(sections[finalWeights], math.Float32bits(weight))
	}
	starts := make([]uint32, len(d.finals)+1)
	for _, a := range d.arcs {
		starts[a.source+1]++
	}
	for state := range d.finals {
		starts[state+1] += starts[state]
	}
	sections[arcStarts] = packed.AppendUint32(nil, starts...)
	for side := range Side(2) {
		slices.SortFunc(d.arcs, func(a, b draftArc) int {
			if a.source != b.source {
				return cmp.Compare(a.source, b.source)
			}
			return cmp.Or(cmp.Compare(a.labels[side], b.labels[side]), cmp.Compare(a.labels[1-side], b.labels[1-side]),
				cmp.Compare(a.target, b.target), cmp.Compare(a.weight, b.weight))
		})
		arcs := make([]byte, 0, len(d.arcs)*arcSize)
		for _, a := range d.arcs {
			sections[symbolSides][a.labels[side]] |= 1 << side
			arcs = packed.AppendUint32(arcs, uint32(a.labels[side]), uint32(a.labels[1-side]), a.target, math.Float32bits(a.weight))
		}
		sections[arcsByForm+side] = arcs
	}
	data, err := packed.Join(sections[:]...)
	if err != nil {
		return nil, err
	}
	return Load(data)
}
