package table

import (
	"cmp"
	"maps"
	"slices"
	"strings"
)

// A Tally counts keys.
type Tally map[string]*Entry

// An Entry says how often a key was added, and in how many documents.
type Entry struct {
	Key              string
	Count, Documents int
	last             int
}

// Add counts a key, and copies it if it is new. A document's keys must come together.
func (t Tally) Add(key []byte, document int) {
	e := t[string(key)]
	if e == nil {
		e = &Entry{Key: string(key)}
		t[e.Key] = e
	}
	if e.Count++; e.Count == 1 || e.last != document {
		e.Documents, e.last = e.Documents+1, document
	}
}

// Sorted returns the most frequent first, and equals in the order of their keys.
func (t Tally) Sorted() []*Entry {
	return slices.SortedFunc(maps.Values(t), func(a, b *Entry) int {
		return cmp.Or(b.Count-a.Count, strings.Compare(a.Key, b.Key))
	})
}
