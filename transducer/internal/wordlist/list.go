// Package wordlist stores a finite lexicon in a form that is read in place.
//
// A list has two indexes of one shape, by form and by lemma. Each is a minimal
// automaton from keys to groups. A group holds a key's entries without naming
// the key: for each, the edits that make its form and its lemma from the key,
// and the number of its tags. Words that inflect alike thus share their groups,
// and so the states of their endings.
package wordlist

import (
	"iter"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/transducer/internal/distance"
	"github.com/athanor-nlp/athanor/transducer/internal/packed"
)

// An Entry is one reading of one form.
type Entry struct {
	Form, Lemma, Tags string
}

// The sections of an encoded list.
const (
	entryCount = iota
	tagTable
	formKeys
	formGroups
	lemmaKeys
	lemmaGroups
	sectionCount
)

// A List is an immutable set of entries. Its strings never point into its bytes.
type List struct {
	data          []byte
	size          int
	tags          packed.Table
	forms, lemmas index
}

type index struct {
	keys   fst
	groups []byte
}

// Load reads a list in place.
func Load(data []byte) (*List, error) {
	sections, err := packed.Open(data, sectionCount)
	if err != nil {
		return nil, err
	}
	l := &List{
		data:   data,
		forms:  index{sections.At(formKeys), sections.At(formGroups)},
		lemmas: index{sections.At(lemmaKeys), sections.At(lemmaGroups)},
	}
	if len(sections.At(entryCount)) != 4 || min(len(l.forms.keys), len(l.lemmas.keys)) < 2*fstFrame {
		return nil, packed.ErrMalformed
	}
	l.size = int(packed.Uint32(sections.At(entryCount), 0))
	l.tags, err = packed.Open(sections.At(tagTable), 0)
	return l, err
}

// Bytes returns what Load reads.
func (l *List) Bytes() []byte { return l.data }

// Len returns the number of entries.
func (l *List) Len() int { return l.size }

// Counts returns the numbers of distinct form keys, lemma keys and tag strings.
func (l *List) Counts() (forms, lemmas, tags int) {
	return l.forms.keys.keys(), l.lemmas.keys.keys(), l.tags.Len()
}

func (l *List) expand(x *index, key string, offset int, yield func(Entry) bool) bool {
	c := cursor(x.groups[offset:])
	for range c.number() {
		if !yield(Entry{Form: c.apply(key), Lemma: c.apply(key), Tags: string(l.tags.At(c.number()))}) {
			return false
		}
	}
	return true
}

// WithForm yields the entries that have the given form key.
func (l *List) WithForm(key string) iter.Seq[Entry] {
	return func(yield func(Entry) bool) {
		if offset, found, _ := l.forms.keys.get(key); found {
			l.expand(&l.forms, key, offset, yield)
		}
	}
}

// HasPrefix reports whether some form key begins with prefix, which is not empty.
func (l *List) HasPrefix(prefix string) bool {
	_, _, isPrefix := l.forms.keys.get(prefix)
	return isPrefix
}

// WithLemmaBeginning yields the entries whose lemma key begins text, each with
// the rest of text.
func (l *List) WithLemmaBeginning(text string) iter.Seq2[Entry, string] {
	return func(yield func(Entry, string) bool) {
		keys := l.lemmas.keys
		var s state
		keys.decode(&s, keys.root())
		value := 0
		for i := range len(text) {
			output, ok := keys.advance(&s, text[i])
			if !ok {
				return
			}
			value += output
			if s.final && !l.expand(&l.lemmas, text[:i+1], value+keys.finalOutput(&s), func(e Entry) bool {
				return yield(e, text[i+1:])
			}) {
				return
			}
		}
	}
}

// All yields every entry, in the order of the form keys.
func (l *List) All(yield func(Entry) bool) {
	keys := l.forms.keys
	keys.each(keys.root(), make([]byte, 0, 256), 0, func(key []byte, offset int) bool {
		return l.expand(&l.forms, string(key), offset, yield)
	})
}

// Near reports the entries whose form key m accepts, in the order of the keys.
func (l *List) Near(m *distance.Matcher, first distance.Set, found func(e Entry, cost int32)) {
	search := nearSearch{list: l, keys: l.forms.keys, matcher: m, found: found, key: make([]byte, 0, 64)}
	var root state
	search.keys.decode(&root, search.keys.root())
	search.below(&root, 0, 0, 0, first)
}

type nearSearch struct {
	list    *List
	keys    fst
	matcher *distance.Matcher
	found   func(Entry, int32)
	key     []byte
}

// below searches on from a state. The key so far is depth whole characters, and
// from byte runeStart perhaps the beginning of another.
func (n *nearSearch) below(s *state, value, depth, runeStart int, wanted distance.Set) {
	length := len(n.key)
	var child state
	for arc := len(s.labels) - 1; arc >= 0; arc-- {
		label := s.labels[arc]
		r := rune(label)
		if label >= utf8.RuneSelf {
			n.key = append(n.key[:length], label)
			if !utf8.FullRune(n.key[runeStart:]) {
				target, output := n.keys.follow(s, arc)
				n.keys.decode(&child, target)
				n.below(&child, value+output, depth, runeStart, wanted)
				continue
			}
			r, _ = utf8.DecodeRune(n.key[runeStart:])
		}
		if !wanted.Has(r) {
			continue
		}
		next, cost := n.matcher.Step(depth, r)
		if next == 0 && cost == distance.Forbidden {
			continue
		}
		n.key = append(n.key[:length], label)
		target, output := n.keys.follow(s, arc)
		n.keys.decode(&child, target)
		if child.final && cost != distance.Forbidden {
			n.report(value+output+n.keys.finalOutput(&child), cost)
		}
		if next != 0 {
			n.below(&child, value+output, depth+1, length+1, next)
		}
	}
}

func (n *nearSearch) report(offset int, cost int32) {
	n.list.expand(&n.list.forms, string(n.key), offset, func(e Entry) bool {
		n.found(e, cost)
		return true
	})
}
