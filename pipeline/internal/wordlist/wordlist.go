// Package wordlist holds what a model was told about words apart from its
// treebank: their classes and their lemmas. It is how a model knows something
// of words that the treebank lacks.
package wordlist

import (
	"cmp"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/edit"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// A Line says that a form can be of a class, with a lemma unless that is empty.
type Line struct{ Form, Lemma, Class string }

// A List finds the entry of a spelling. Most entries serve many spellings, since
// they give a lemma as an edit.
type List struct {
	spellings *feature.Index
	entryOf   []int32
	entries   []Entry
	classes   []uint64
	edits     []edit.Edit
}

// An Entry is all that is listed for one spelling.
type Entry struct {
	Readings []Reading
	Classes  feature.Hash // names the set of the readings' classes
}

// A Reading is one line of an entry. It numbers its class and its edit.
type Reading struct{ class, edit int32 }

// noEdit stands for the edit of a reading that has no lemma.
const noEdit = 0

// New builds a list, whatever the order of the lines. It passes over forms of
// several words, which no token matches.
func New(lines []Line) *List {
	lines = slices.SortedFunc(slices.Values(lines), func(a, b Line) int {
		return cmp.Or(strings.Compare(a.Form, b.Form), strings.Compare(a.Class, b.Class), strings.Compare(a.Lemma, b.Lemma))
	})
	l := &List{edits: make([]edit.Edit, noEdit+1)}
	classIDs, editIDs := map[uint64]int32{}, map[edit.Edit]int32{}
	readings := map[feature.Hash][]Reading{}
	var spellings []feature.Hash
	var chars []feature.Char
	for _, line := range lines {
		chars = feature.AppendChars(chars[:0], line.Form)
		if len(chars) == 0 || slices.ContainsFunc(chars, func(c feature.Char) bool { return c.Class == feature.Space }) {
			continue
		}
		// The spelling has no case, so the class keeps it.
		class := feature.Of(5, feature.If(chars[0].Class == feature.Upper)).WithString(line.Class)
		r := Reading{class: intern(&l.classes, classIDs, uint64(class))}
		if line.Lemma != "" && max(len(line.Form), len(line.Lemma)) <= edit.MaxBytes {
			r.edit = intern(&l.edits, editIDs, edit.Between(strings.ToLower(norm.NFC.String(line.Form)), norm.NFC.String(line.Lemma)))
		}
		spelling := feature.Spelling(chars)
		if readings[spelling] == nil {
			spellings = append(spellings, spelling)
		}
		readings[spelling] = append(readings[spelling], r)
	}
	l.spellings = feature.NewIndex(spellings)
	entryIDs := map[feature.Hash]int32{}
	for _, spelling := range spellings {
		set := slices.Compact(slices.SortedFunc(slices.Values(readings[spelling]), func(a, b Reading) int {
			return cmp.Or(cmp.Compare(a.class, b.class), cmp.Compare(a.edit, b.edit))
		}))
		var key feature.Hash
		for _, r := range set {
			key = feature.Of(key, feature.Hash(r.class), feature.Hash(r.edit))
		}
		if _, ok := entryIDs[key]; !ok {
			entryIDs[key], l.entries = int32(len(l.entries)), append(l.entries, l.newEntry(set))
		}
		l.entryOf = append(l.entryOf, entryIDs[key])
	}
	return l
}

// intern returns the place of x in the list, to which it adds x if need be.
func intern[T comparable](list *[]T, ids map[T]int32, x T) int32 {
	if _, ok := ids[x]; !ok {
		ids[x], *list = int32(len(*list)), append(*list, x)
	}
	return ids[x]
}

func (l *List) newEntry(readings []Reading) Entry {
	e := Entry{readings, feature.Of(6)}
	for i, r := range readings {
		if i == 0 || r.class != readings[i-1].class {
			e.Classes = e.Classes.With(l.Class(r))
		}
	}
	return e
}

var unlisted = Entry{Classes: 7}

// Find returns the entry of a spelling, which has no readings if it is not listed.
func (l *List) Find(spelling feature.Hash) *Entry {
	if id, ok := l.spellings.Find(spelling); ok {
		return &l.entries[l.entryOf[id]]
	}
	return &unlisted
}

// Empty reports whether nothing is listed.
func (l *List) Empty() bool { return len(l.entries) == 0 }

// Class names the class of a reading.
func (l *List) Class(r Reading) feature.Hash { return feature.Hash(l.classes[r.class]) }

// Lemma returns the lemma that a reading gives the form, if it gives one.
func (l *List) Lemma(r Reading, form *edit.Form) (string, bool) {
	if r.edit == noEdit {
		return "", false
	}
	return l.edits[r.edit].Apply(form)
}

// Write saves the list.
func (l *List) Write(w *wire.Writer) {
	w.Hashes(l.classes)
	wire.WriteList(w, l.edits, func(e edit.Edit) { e.Write(w) })
	wire.WriteList(w, l.entries, func(e Entry) {
		wire.WriteList(w, e.Readings, func(r Reading) {
			w.Int(int(r.class))
			w.Int(int(r.edit))
		})
	})
	l.spellings.Write(w)
	wire.WriteList(w, l.entryOf, func(id int32) { w.Int(int(id)) })
}

// Read loads a list.
func Read(r *wire.Reader) *List {
	l := &List{classes: r.Hashes(), edits: wire.ReadList(r, func() edit.Edit { return edit.Read(r) })}
	l.entries = wire.ReadList(r, func() Entry {
		readings := wire.ReadList(r, func() Reading { return Reading{int32(r.Int(len(l.classes))), int32(r.Int(len(l.edits)))} })
		if !r.Require(len(readings) > 0) {
			return Entry{}
		}
		return l.newEntry(readings)
	})
	l.spellings = feature.ReadIndex(r)
	l.entryOf = wire.ReadList(r, func() int32 { return int32(r.Int(len(l.entries))) })
	r.Require(len(l.entryOf) == l.spellings.Len())
	return l
}
