package chain

import (
	"cmp"
	"slices"
)

// A Kind says over what a model's probabilities sum to one. The values are
// those of Wapiti's files.
type Kind int

// The kinds of model.
const (
	MaxEnt Kind = iota // the labels of an item; pair weights are not trained
	MEMM               // the labels of an item, given the one before
	CRF                // whole paths
)

// A Model is weights with the names of what they apply to.
type Model struct {
	Kind               Kind
	Labels, Attributes *Names
	Layout             *Layout
	Weights            []float64
}

// SetFeatures gives a model that has its names these weights and no others. Of
// two for the same feature, the later holds. It reorders the slice.
func (m *Model) SetFeatures(features []Feature) error {
	order := func(a, b Feature) int {
		return cmp.Or(cmp.Compare(a.Attribute, b.Attribute), cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To))
	}
	if !slices.IsSortedFunc(features, order) {
		slices.SortStableFunc(features, order)
	}
	states := labelLists{starts: make([]int32, m.Attributes.Len()+2), labels: make([]int32, 0, len(features))}
	paired := make([]bool, m.Attributes.Len()+1)
	for i, f := range features {
		if f.From != None {
			paired[f.Attribute+1] = true
		} else if i == 0 || order(features[i-1], f) != 0 {
			states.starts[f.Attribute+1]++
			states.labels = append(states.labels, f.To)
		}
	}
	accumulate(states.starts)
	layout, err := NewLayout(m.Labels.Len(), m.Attributes.Len(), func(a int32) Shape {
		s := Shape{AllPairs: paired[a+1]}
		if a != Transition {
			s.States = states.of(a)
			s.Rare = len(s.States) < 4
		}
		return s
	})
	if err != nil {
		return err
	}
	m.Layout, m.Weights = layout, make([]float64, layout.size)
	for _, f := range features {
		m.Weights[layout.Index(f)] = f.Weight
	}
	return nil
}

// labelLists holds a list of labels for each attribute.
type labelLists struct{ starts, labels []int32 }

func (l labelLists) of(attribute int32) []int32 {
	return l.labels[l.starts[attribute]:l.starts[attribute+1]]
}

// accumulate replaces counts by their running sums.
func accumulate[T int | int32](counts []T) {
	for i := 1; i < len(counts); i++ {
		counts[i] += counts[i-1]
	}
}

// NonZero returns the features whose weight is not zero, in order.
func (m *Model) NonZero() []Feature {
	features := make([]Feature, 0, Active(m.Weights))
	for a := int32(Transition); int(a) < m.Attributes.Len(); a++ {
		for f := range m.Layout.Features(a, m.Weights) {
			if f.Weight != 0 {
				features = append(features, f)
			}
		}
	}
	return features
}

// Compact returns a copy without the attributes whose weights are all zero.
func (m *Model) Compact() (*Model, error) {
	compact := &Model{Kind: m.Kind, Labels: new(Names), Attributes: new(Names)}
	for _, label := range m.Labels.All() {
		compact.Labels.Add(label)
	}
	features := m.NonZero()
	for i, f := range features {
		if f.Attribute != Transition {
			features[i].Attribute = compact.Attributes.Add(m.Attributes.Name(f.Attribute))
		}
	}
	return compact, compact.SetFeatures(features)
}

// ActiveAttributes returns how many attributes have a weight that is not zero.
func (m *Model) ActiveAttributes() (n int) {
	for a := range int32(m.Attributes.Len()) {
		for f := range m.Layout.Features(a, m.Weights) {
			if f.Weight != 0 {
				n++
				break
			}
		}
	}
	return n
}
