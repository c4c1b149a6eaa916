package chain

import (
	"fmt"
	"math"
	"slices"
)

// A Sequence is items with their attributes and labels by number.
type Sequence struct {
	Weight float64
	Labels []int32 // None where unknown

	ends       []int // of each item in attributes
	attributes []int32
	values     []float64 // of the attributes; empty while they are all 1
}

// Reset empties the sequence and keeps its memory.
func (s *Sequence) Reset() {
	*s = Sequence{1, s.Labels[:0], s.ends[:0], s.attributes[:0], s.values[:0]}
}

// Add gives the current item an attribute, unless that is None. The value
// multiplies its state weights.
func (s *Sequence) Add(attribute int32, value float64) {
	if attribute == None {
		return
	}
	s.values = appendValue(s.values, len(s.attributes), value)
	s.attributes = append(s.attributes, attribute)
}

// appendValue appends to n values, of which a list of only ones is left empty.
func appendValue(values []float64, n int, value float64) []float64 {
	if len(values) == 0 && value == 1 {
		return values
	}
	for len(values) < n {
		values = append(values, 1)
	}
	return append(values, value)
}

// End finishes the current item.
func (s *Sequence) End(label int32) {
	s.Labels, s.ends = append(s.Labels, label), append(s.ends, len(s.attributes))
}

// Clone returns a copy with no spare memory.
func (s *Sequence) Clone() *Sequence {
	return &Sequence{s.Weight, slices.Clone(s.Labels), slices.Clone(s.ends), slices.Clone(s.attributes), slices.Clone(s.values)}
}

// each visits every use of an attribute.
func (s *Sequence) each(visit func(t int, attribute int32, value float64)) {
	t := 0
	for k, attribute := range s.attributes {
		for k == s.ends[t] {
			t++
		}
		visit(t, attribute, s.value(k))
	}
}

func (s *Sequence) value(k int) float64 {
	if len(s.values) == 0 {
		return 1
	}
	return s.values[k]
}

// An input is a Sequence with offsets in a layout in place of attributes.
type input struct {
	weight float64
	labels []int32
	items  []item

	rows   []int32   // offsets of rows of state weights
	scales []float64 // of the rows; empty if they are all 1
	loose  []looseUse
	pairs  []int32 // offsets of pair weights
}

type item struct {
	rows, loose span
	pairs       span // the same for neighbours that have the same pair weights
}

type span struct{ from, to int32 }

// A looseUse applies weights[from:to] to the item whose row in a lattice starts at row.
type looseUse struct {
	span
	row   int32
	value float64
}

var one = []float64{1}

// states returns the rows of item t, as the kernels take them.
func (in *input) states(t int) (rows []int32, scales []float64, stride int) {
	s := in.items[t].rows
	if len(in.scales) == 0 {
		return in.rows[s.from:s.to], one, 0
	}
	return in.rows[s.from:s.to], in.scales[s.from:s.to], 1
}

// pairsAt returns the pair weights that lie between item t and the one before.
func (in *input) pairsAt(t int) []int32 {
	s := in.items[t].pairs
	return in.pairs[s.from:s.to]
}

// compile translates a sequence, reusing the memory of in. For training a local
// kind of model it leaves out pair weights: a MEMM knows the label before, and
// so takes that label's row of them as state weights.
func (l *Layout) compile(in *input, s *Sequence, kind Kind) error {
	if int64(len(s.Labels))*int64(l.width) > math.MaxInt32 || len(s.attributes) > math.MaxInt32/2 {
		return fmt.Errorf("a sequence of %d items is too long for %d labels; a blank line must end each sequence", len(s.Labels), l.labels)
	}
	*in = input{s.Weight, s.Labels, in.items[:0], in.rows[:0], in.scales[:0], in.loose[:0], in.pairs[:0]}
	addPair := func(t int, pair int32) {
		switch {
		case pair == None || t == 0:
		case kind == CRF:
			in.pairs = append(in.pairs, pair)
		case kind == MEMM:
			in.addRow(pair+s.Labels[t-1]*int32(l.width), 1)
		}
	}
	k := 0
	for t, end := range s.ends {
		rows, loose, pairs := len(in.rows), len(in.loose), len(in.pairs)
		addPair(t, l.blocks[0].pair)
		for ; k < end; k++ {
			b := l.blocks[s.attributes[k]+1]
			if b.loose > 0 {
				in.loose = append(in.loose, looseUse{span{b.state, b.state + b.loose}, int32(t * l.width), s.value(k)})
			} else if b.state != None {
				in.addRow(b.state, s.value(k))
			}
			if b.pair != None {
				addPair(t, b.pair)
			}
		}
		it := item{spanOf(rows, in.rows), spanOf(loose, in.loose), spanOf(pairs, in.pairs)}
		if t > 0 && slices.Equal(in.pairs[pairs:], in.pairsAt(t-1)) {
			it.pairs, in.pairs = in.items[t-1].pairs, in.pairs[:pairs]
		}
		in.items = append(in.items, it)
	}
	return nil
}

func (in *input) addRow(row int32, value float64) {
	if value != 1 || len(in.scales) > 0 {
		in.scales = appendValue(in.scales, len(in.rows), value)
	}
	in.rows = append(in.rows, row)
}

func spanOf[T any](from int, list []T) span { return span{int32(from), int32(len(list))} }

func (in *input) clone() *input {
	return &input{
		in.weight, in.labels, slices.Clone(in.items),
		slices.Clone(in.rows), slices.Clone(in.scales), slices.Clone(in.loose), slices.Clone(in.pairs),
	}
}
