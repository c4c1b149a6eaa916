// Package chain is the engine of first-order linear-chain models (Lafferty,
// McCallum and Pereira, 2001).
//
// A sequence has T items, and each item has attributes and one of L labels. An
// attribute may have state weights, one for each label of its item, and pair
// weights, one for each label of its item and of the item before. A path's
// score is the sum of the weights that it meets.
//
// A [Layout] says where each weight lies in one vector. An input is a [Sequence]
// in those terms, and a lattice does the arithmetic of one input, either for a
// [Tagger] or for a [Trainer].
package chain

import (
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// MaxLabels bounds L where there are pair weights, of which there are L².
const MaxLabels = 8192

// A Feature is one weight and what it applies to.
type Feature struct {
	Attribute int32 // or Transition
	From, To  int32 // labels; From is None for a state weight
	Weight    float64
}

const (
	// None stands for a label or an offset that is absent.
	None = -1
	// Transition is the attribute that every item has without being given it.
	Transition = -1
)

// A Layout places weights. For the kernels' sake, a row of L state weights is
// padded to width, and pair weights are L such rows, one for each earlier label.
// An attribute with few state weights has them loose instead, each with its label.
type Layout struct {
	labels, width int
	blocks        []block // for Transition, then for each attribute
	loose         []int32 // the labels of the loose weights, which come first
	size          int

	// mask is 1 for a weight and 0 for a gap in a row, which has to stay zero.
	// It is nil if the only gaps are padding, which no gradient ever moves.
	mask []float64
}

type block struct {
	state, pair int32 // offsets, or None
	loose       int32 // how many state weights are loose; 0 for a row
}

// A Shape says which weights an attribute has.
type Shape struct {
	States    []int32 // labels, ascending
	AllStates bool
	Pairs     []int32 // from·L + to
	AllPairs  bool
	Rare      bool // too seldom used for a row to repay its gaps
}

// NewLayout lays out the weights of Transition and of the attributes from 0.
func NewLayout(labels, attributes int, shape func(attribute int32) Shape) (*Layout, error) {
	l := &Layout{labels: labels, width: padded(labels), blocks: make([]block, attributes+1)}
	for i := range l.blocks {
		l.blocks[i] = block{state: None, pair: None}
		s := shape(int32(i - 1))
		if n := len(s.States); !s.AllStates && 0 < n && n < labels && (s.Rare || n == 1 || 8*n < l.width) {
			l.blocks[i].state, l.blocks[i].loose = int32(len(l.loose)), int32(n)
			l.loose = append(l.loose, s.States...)
		}
	}
	l.size = padded(len(l.loose))
	gaps := false
	for i := range l.blocks {
		b, s := &l.blocks[i], shape(int32(i-1))
		if b.loose == 0 && (s.AllStates || len(s.States) > 0) {
			b.state, l.size = int32(l.size), l.size+l.width
			gaps = gaps || !s.AllStates
		}
		if s.AllPairs || len(s.Pairs) > 0 {
			if labels > MaxLabels {
				return nil, fmt.Errorf("there are %d labels, and the limit is %d; is the label in the right column?", labels, MaxLabels)
			}
			b.pair, l.size = int32(l.size), l.size+labels*l.width
			gaps = gaps || !s.AllPairs
		}
		if l.size > math.MaxInt32 || l.size < 0 {
			return nil, fmt.Errorf("%d labels and %d attributes need more than the limit of %d weights", labels, attributes, math.MaxInt32)
		}
	}
	if gaps {
		l.markWeights(shape)
	}
	return l, nil
}

func padded(n int) int { return (n + kernel.Lanes64 - 1) &^ (kernel.Lanes64 - 1) }

func (l *Layout) markWeights(shape func(int32) Shape) {
	l.mask = make([]float64, l.size)
	fill(l.mask[:len(l.loose)], 1)
	for i, b := range l.blocks {
		s := shape(int32(i - 1))
		if s.AllStates {
			fill(l.mask[b.state:][:l.labels], 1)
		} else if b.loose == 0 {
			for _, y := range s.States {
				l.mask[b.state+y] = 1
			}
		}
		for from := 0; s.AllPairs && from < l.labels; from++ {
			fill(l.mask[int(b.pair)+from*l.width:][:l.labels], 1)
		}
		for _, pair := range s.Pairs {
			l.mask[int(b.pair)+int(pair)/l.labels*l.width+int(pair)%l.labels] = 1
		}
	}
}

func fill(x []float64, value float64) {
	for i := range x {
		x[i] = value
	}
}

// Size returns the length of the vector of weights.
func (l *Layout) Size() int { return l.size }

func (l *Layout) has(index int32) bool { return l.mask == nil || l.mask[index] != 0 }

// Index returns the place of a feature's weight, or None.
func (l *Layout) Index(f Feature) int32 {
	b := l.blocks[f.Attribute+1]
	index := int32(None)
	switch {
	case f.From != None && b.pair != None:
		index = b.pair + f.From*int32(l.width) + f.To
	case f.From != None || b.state == None:
	case b.loose == 0:
		index = b.state + f.To
	default:
		if k, ok := slices.BinarySearch(l.loose[b.state:][:b.loose], f.To); ok {
			index = b.state + int32(k)
		}
	}
	if index == None || !l.has(index) {
		return None
	}
	return index
}

// Features gives an attribute's features in order of labels, states first.
func (l *Layout) Features(attribute int32, weights []float64) iter.Seq[Feature] {
	return func(yield func(Feature) bool) {
		b := l.blocks[attribute+1]
		row := func(from, start int32) bool {
			for y := range int32(l.labels) {
				if l.has(start+y) && !yield(Feature{attribute, from, y, weights[start+y]}) {
					return false
				}
			}
			return true
		}
		for k := b.state; k < b.state+b.loose; k++ {
			if !yield(Feature{attribute, None, l.loose[k], weights[k]}) {
				return
			}
		}
		if b.loose == 0 && b.state != None && !row(None, b.state) {
			return
		}
		for from := int32(0); b.pair != None && int(from) < l.labels; from++ {
			if !row(from, b.pair+from*int32(l.width)) {
				return
			}
		}
	}
}

// Count returns the number of features.
func (l *Layout) Count() int {
	if l.mask != nil {
		return Active(l.mask)
	}
	return len(l.loose) + (l.size-padded(len(l.loose)))/l.width*l.labels
}

// Active returns how many weights are not zero.
func Active(weights []float64) int {
	n := 0
	for _, w := range weights {
		if math.Float64bits(w)<<1 != 0 { // needs no branch, unlike a comparison of floats
			n++
		}
	}
	return n
}
