package chain

import (
	"maps"
	"slices"
)

// A Selection says which features a model is to have.
type Selection struct {
	// Weights says what an attribute may have. If it is nil, each has state
	// weights, and Transition has pair weights.
	Weights func(name string) (states, pairs bool)

	AllStates      bool    // for every label, not only those seen with the attribute
	AllTransitions bool    // for every pair of labels, not only those seen in a row
	MinFrequency   float64 // the least sum of values that a feature needs
}

// Select gives a model that has its names the features for some data, all zero.
func (m *Model) Select(data []*Sequence, sel Selection) error {
	labels, attributes := m.Labels.Len(), m.Attributes.Len()
	var states labelLists
	var uses []int
	everyState := sel.AllStates && sel.MinFrequency <= 0
	if !everyState {
		states, uses = seenStates(data, labels, attributes, sel.MinFrequency)
	}
	var transitions Shape
	if sel.Weights == nil {
		transitions.AllPairs = sel.AllTransitions && sel.MinFrequency <= 0 || labels > MaxLabels // which is refused
		if !transitions.AllPairs {
			transitions.Pairs = seenTransitions(data, labels, sel.MinFrequency)
		}
	}
	layout, err := NewLayout(labels, attributes, func(a int32) Shape {
		if a == Transition {
			return transitions
		}
		s := Shape{AllStates: true}
		if sel.Weights != nil {
			s.AllStates, s.AllPairs = sel.Weights(m.Attributes.Name(a))
		}
		if s.AllStates && !everyState {
			s.AllStates, s.States, s.Rare = false, states.of(a), uses[a+1]-uses[a] < labels
		}
		return s
	})
	if err != nil {
		return err
	}
	m.Layout, m.Weights = layout, make([]float64, layout.size)
	return nil
}

// seenStates sorts the uses of attributes by attribute, and sums each one's by
// label. Attribute a has uses[a+1]-uses[a] uses.
func seenStates(data []*Sequence, labels, attributes int, least float64) (states labelLists, uses []int) {
	uses = make([]int, attributes+2)
	weighted := false
	for _, s := range data {
		weighted = weighted || s.Weight != 1 || len(s.values) > 0
		for _, a := range s.attributes {
			uses[a+2]++
		}
	}
	accumulate(uses)
	usedWith := make([]int32, uses[attributes+1])
	var values []float64
	if weighted {
		values = make([]float64, len(usedWith))
	}
	for _, s := range data {
		s.each(func(t int, a int32, value float64) {
			usedWith[uses[a+1]] = s.Labels[t]
			if weighted {
				values[uses[a+1]] = s.Weight * value
			}
			uses[a+1]++
		})
	}

	states.starts = make([]int32, attributes+1)
	sums, seenBy := make([]float64, labels), make([]int, labels)
	var seen []int32
	for a := range attributes {
		seen = seen[:0]
		for k := uses[a]; k < uses[a+1]; k++ {
			y := usedWith[k]
			if seenBy[y] != a+1 {
				seenBy[y], sums[y], seen = a+1, 0, append(seen, y)
			}
			if weighted {
				sums[y] += values[k]
			} else {
				sums[y]++
			}
		}
		slices.Sort(seen)
		for _, y := range seen {
			if sums[y] >= least {
				states.labels = append(states.labels, y)
			}
		}
		states.starts[a+1] = int32(len(states.labels))
	}
	return states, uses
}

func seenTransitions(data []*Sequence, labels int, least float64) []int32 {
	sums := map[int32]float64{}
	for _, s := range data {
		for t := 1; t < len(s.Labels); t++ {
			sums[s.Labels[t-1]*int32(labels)+s.Labels[t]] += s.Weight
		}
	}
	maps.DeleteFunc(sums, func(_ int32, sum float64) bool { return sum < least })
	return slices.Sorted(maps.Keys(sums))
}
