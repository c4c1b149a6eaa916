package feature

import (
	"cmp"
	"slices"
)

// A Tally counts things and remembers the order in which it met them, so that
// no model depends on the order of a map. The zero value is empty.
type Tally[T comparable] struct {
	counts map[T]int
	items  []T
}

// Add counts x once more.
func (t *Tally[T]) Add(x T) {
	if t.counts == nil {
		t.counts = map[T]int{}
	}
	if t.counts[x]++; t.counts[x] == 1 {
		t.items = append(t.items, x)
	}
}

// Count returns how often x was added.
func (t *Tally[T]) Count(x T) int { return t.counts[x] }

// AtLeast returns what was added n times or more, commonest first.
func (t *Tally[T]) AtLeast(n int) []T {
	items := slices.DeleteFunc(slices.Clone(t.items), func(x T) bool { return t.counts[x] < n })
	slices.SortStableFunc(items, func(a, b T) int { return cmp.Compare(t.counts[b], t.counts[a]) })
	return items
}

// IDs maps each item of a list to its place in it.
func IDs[T comparable](list []T) map[T]int {
	ids := make(map[T]int, len(list))
	for i, x := range list {
		ids[x] = i
	}
	return ids
}
