package transducer

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/transducer/internal/automaton"
	"github.com/athanor-nlp/athanor/transducer/internal/wordlist"
)

const (
	maxFormSize = 1 << 10 // bytes, and of a lemma too
	maxTagsSize = 1 << 16
)

// A Builder collects the content of a lexicon. The zero value is ready to use.
// It can build at any time, and go on collecting after that.
type Builder struct {
	// FoldCase makes the lexicon ignore the case of the words it is given.
	FoldCase bool
	// Latin is the n of ISO 8859-n, for text that is not UTF-8. If it is 0, such
	// a source file is refused and any other such text is read as ISO 8859-1.
	Latin int

	pending []wordlist.Entry
	built   Lexicon
}

// Extend returns a builder that starts with l's content and settings.
func (l *Lexicon) Extend() *Builder {
	return &Builder{FoldCase: l.foldCase, Latin: l.latin, built: *l}
}

// Add adds a reading. The analysis is a lemma and its tags, divided by a tab or
// else at the first tag: "mouse\t+N+Pl", "mouse+N+Pl" or "mouse<n><pl>".
func (b *Builder) Add(form, analysis string) error {
	if _, err := latinTable(b.Latin); err != nil {
		return err
	}
	entry, err := newEntry(fromLatin(form, b.Latin), fromLatin(analysis, b.Latin))
	if err == nil {
		b.pending = append(b.pending, entry)
	}
	return err
}

func newEntry(form, analysis string) (wordlist.Entry, error) {
	lemma, tags := splitAnalysis(analysis)
	if !strings.Contains(analysis, "\t") {
		lemma = strings.TrimRight(lemma, " ") // a space typed for the tab
	}
	entry := wordlist.Entry{Form: form, Lemma: lemma, Tags: tags}
	return entry, checkEntry(entry)
}

func checkEntry(e wordlist.Entry) error {
	switch {
	case e.Form == "":
		return errors.New("the form is empty")
	case e.Lemma == "":
		return fmt.Errorf("the lemma of %.40q is empty", e.Form)
	case max(len(e.Form), len(e.Lemma)) > maxFormSize:
		return fmt.Errorf("the form or lemma of %.40q is longer than %d bytes", e.Form, maxFormSize)
	case len(e.Tags) > maxTagsSize:
		return fmt.Errorf("the tags of %.40q are longer than %d bytes", e.Form, maxTagsSize)
	case breaksColumns(e.Form) || breaksColumns(e.Lemma) || breaksColumns(e.Tags):
		return fmt.Errorf("the entry for %.40q has a stray tab or line break", e.Form)
	}
	return nil
}

func breaksColumns(s string) bool {
	for i := range len(s) {
		if c := s[i]; c == '\t' || c == '\n' || c == '\r' {
			return true
		}
	}
	return false
}

// AddPattern adds every string that a pattern matches, as its own lemma.
//
//	c  %c      the character c; write % before any of ()[]{}$!+% or a space
//	$word      a string
//	[a 0-9]    one of the characters, or of an interval
//	{one two}  one of the strings
//	x+         x once or more
//	(x)        x or nothing
//	!n         the string may end here, and has tags[n-1] from here on
func (b *Builder) AddPattern(pattern string, tags ...string) error {
	if _, err := latinTable(b.Latin); err != nil {
		return err
	}
	tags = slices.Clone(tags)
	for i, tag := range tags {
		if tags[i] = strings.TrimSpace(fromLatin(tag, b.Latin)); breaksColumns(tags[i]) {
			return fmt.Errorf("the tags %.40q have a stray tab or line break", tag)
		}
	}
	net, err := automaton.CompilePattern(fromLatin(pattern, b.Latin), tags)
	if err == nil {
		b.addNet(net)
	}
	return err
}

func (b *Builder) addNet(net *automaton.Net) {
	b.built.nets = append(slices.Clip(b.built.nets), net) // lexicons share the old slice
}

// Build returns a lexicon of all that has been added. Its cost depends mostly
// on what has been added since the last call.
func (b *Builder) Build() (_ *Lexicon, err error) {
	if _, err := latinTable(b.Latin); err != nil {
		return nil, err
	}
	defer b.built.guard(&err, trapFaults())
	// Each list is over twice the size of the next, so there are few of them, and
	// no entry is compiled many times.
	keep, size := len(b.built.lists), len(b.pending)
	for keep > 0 && (b.built.lists[keep-1].Len() <= 2*size || b.FoldCase != b.built.foldCase) {
		keep--
		size += b.built.lists[keep].Len()
	}
	lex := b.built
	lex.foldCase, lex.latin = b.FoldCase, b.Latin
	if size > 0 {
		list, err := compile(lex.lists[keep:], b.pending, b.FoldCase)
		if err != nil {
			return nil, err
		}
		lex.lists = append(slices.Clip(lex.lists[:keep]), list)
	}
	b.built, b.pending = lex, nil
	return &lex, nil
}

// compile makes one list out of some lists and more entries.
func compile(lists []*wordlist.List, more []wordlist.Entry, foldCase bool) (*wordlist.List, error) {
	entries := more
	if len(lists) > 0 {
		entries = nil
		for _, list := range lists {
			entries = slices.AppendSeq(entries, list.All)
		}
		entries = append(entries, more...)
	}
	return wordlist.Compile(entries, func(form string) string { return formKey(form, foldCase) }, compose)
}

// oneList returns the lexicon's entries as a single list, which may be empty.
func (l *Lexicon) oneList() (*wordlist.List, error) {
	if len(l.lists) == 1 {
		return l.lists[0], nil
	}
	return compile(l.lists, nil, l.foldCase)
}
