// Package corpora holds annotated text, and reads, writes and scores it.
//
// A [Sentence] keeps its source text untouched; its words point into that text
// by byte offsets. Readers stream sentences one at a time, so memory does not
// grow with the corpus.
package corpora

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Document is a source of sentences: a file, standard input or a string.
type Document struct {
	Name string
}

// A Sentence is a stretch of text with its annotation.
//
// A reader of raw text gives sentences that have no Words yet. If Passage is
// set, the Text may hold any number of sentences, and the tokeniser replaces
// it with them.
type Sentence struct {
	Doc        *Document
	Line       int // where the sentence starts in the document, from 1; 0 if unknown
	Offset     int // of Text in the document's text, in bytes of UTF-8
	CharOffset int // the same, in code points

	// Before+Text+After, over all sentences, rebuilds a raw input. Before is
	// the white space that follows a finished paragraph or line: indentation
	// and surplus blank lines.
	Before, Text, After string

	Passage      bool // sentence ends are still to be found
	CutShort     bool // Text reached the reader's limit with no sentence end in sight
	NewDocument  bool // the first sentence of its document
	NewParagraph bool // the first sentence of its paragraph

	Comments   []string // CoNLL-U comment lines, each with its "#"
	Words      []Word
	Multiwords []Multiword
	EmptyNodes []EmptyNode
	Spans      []Span
	Relations  []Relation
	Vector     []float32 // an embedding of the whole sentence, or nil

	paragraph  int     // from 1 in raw text; keeps the break if a first sentence is dropped
	origin     *origin // nil unless it comes from a record or from markup
	fromCoNLLU bool    // Comments and Misc already give the ID, text and spacing
}

// A Word is a syntactic word. Its fields are CoNLL-U's columns, with "" for an
// absent value. Its ID is its index in Sentence.Words plus one.
type Word struct {
	Form   string
	Lemma  string
	UPOS   string
	XPOS   string
	Feats  string
	Head   int // the head's ID, 0 for the root; NoHead before parsing
	Deprel string
	Deps   string
	Misc   string

	// Text[Start:End] is the word's token. The words of a multiword token all
	// point at the whole token.
	Start, End int
}

// NoHead is the Head of a word that has not been parsed.
const NoHead = -1

// A Multiword is one token that stands for Words[From:To].
type Multiword struct {
	From, To int
	Form     string
	Feats    string
	Misc     string
}

// An EmptyNode is an elided word of the enhanced graph, with the ID After.Index.
type EmptyNode struct {
	After, Index int
	Word
}

// A Span gives a label to Words[From:To].
type Span struct {
	From, To int
	Label    string
	Guessed  bool // by a statistical model, so it yields to other spans; not saved
}

// AddSpan adds a span, and keeps Spans in reading order, outer before inner,
// without repeats. A guessed span is not added over any other, and gives way to
// one that is not guessed.
func (s *Sentence) AddSpan(span Span) {
	overlaps := func(other Span) bool { return other.From < span.To && span.From < other.To }
	if span.From >= span.To || span.Guessed && slices.ContainsFunc(s.Spans, overlaps) {
		return
	}
	s.Spans = slices.DeleteFunc(s.Spans, func(other Span) bool { return other == span || other.Guessed && overlaps(other) })
	i := len(s.Spans)
	for i > 0 && compareSpans(s.Spans[i-1], span) > 0 {
		i--
	}
	s.Spans = slices.Insert(s.Spans, i, span)
}

func compareSpans(a, b Span) int {
	return cmp.Or(a.From-b.From, b.To-a.To, strings.Compare(a.Label, b.Label))
}

// A Relation is a dependency that a rule made, among any number of words.
type Relation struct {
	Name  string
	Feats string // as in Word.Feats, with the escapes of MISC
	Args  []int  // indexes in Words
	Rule  int    // which rule made it; not saved
}

// IsSpace reports whether r lies between tokens rather than in one. Beside
// Unicode's white space, that is a stray byte-order mark, and the four ASCII
// separators that other CoNLL-U tools take for white space.
func IsSpace(r rune) bool {
	return unicode.IsSpace(r) || r == '\uFEFF' || 0x1C <= r && r <= 0x1F
}

// Take removes the first sentence, Text[:end], from a passage, with the white
// space that follows it, and returns it. The passage keeps the rest of its Text
// and its place in the document stays right. This is how a tokeniser splits.
func (s *Sentence) Take(end int) *Sentence {
	rest := strings.TrimLeftFunc(s.Text[end:], IsSpace)
	taken := s.Text[:len(s.Text)-len(rest)]
	first := new(*s)
	first.Passage, first.Text = false, taken[:end]
	if rest == "" {
		first.After = taken[end:] + s.After
	} else {
		first.After, first.CutShort = taken[end:], false
	}
	s.Before, s.Text, s.Comments = "", rest, nil
	s.NewDocument, s.NewParagraph = false, false
	s.Offset += len(taken)
	s.CharOffset += utf8.RuneCountInString(taken)
	if s.origin != nil { // the lines of its text are not those of the file
		s.Comments = slices.Clone(s.origin.comments)
	} else if s.Line > 0 {
		s.Line += strings.Count(taken, "\n") + strings.Count(taken, "\r") - strings.Count(taken, "\r\n")
	}
	return first
}

// Clone returns a copy that can be changed apart from s.
func (s *Sentence) Clone() *Sentence {
	c := new(*s)
	c.Comments, c.Words, c.Vector = slices.Clone(s.Comments), slices.Clone(s.Words), slices.Clone(s.Vector)
	c.Multiwords, c.EmptyNodes = slices.Clone(s.Multiwords), slices.Clone(s.EmptyNodes)
	c.Spans, c.Relations = slices.Clone(s.Spans), slices.Clone(s.Relations)
	for i, r := range c.Relations {
		c.Relations[i].Args = slices.Clone(r.Args)
	}
	return c
}

// Place says where the sentence is, for messages: "name:line".
func (s *Sentence) Place() string {
	name := "<text>"
	if s.Doc != nil && s.Doc.Name != "" {
		name = s.Doc.Name
	}
	if s.Line == 0 {
		return name
	}
	return name + ":" + strconv.Itoa(s.Line)
}

// TextOf returns the part of Text that Words[from:to] cover, or "" if there is none.
func (s *Sentence) TextOf(from, to int) string {
	if from < 0 || from >= to || to > len(s.Words) {
		return ""
	}
	start, end := s.Words[from].Start, s.Words[to-1].End
	if start < 0 || start > end || end > len(s.Text) {
		return ""
	}
	return s.Text[start:end]
}

// CheckTree returns an error unless the words' heads form one tree.
func (s *Sentence) CheckTree() error {
	roots := 0
	for i := range s.Words {
		switch head := s.Words[i].Head; {
		case head == NoHead:
			return fmt.Errorf("word %d has no head", i+1)
		case head < 0 || head > len(s.Words):
			return fmt.Errorf("the head of word %d is outside the sentence", i+1)
		case head == 0:
			roots++
		}
	}
	// Each climb marks its path, and stops at the root or at an earlier path.
	climber := make([]int, len(s.Words)+1)
	for start := 1; start <= len(s.Words); start++ {
		id := start
		for ; id != 0 && climber[id] == 0; id = s.Words[id-1].Head {
			climber[id] = start
		}
		if climber[id] == start {
			return fmt.Errorf("the heads form a cycle through word %d", id)
		}
	}
	if roots > 1 {
		return errors.New("the sentence has more than one root")
	}
	return nil
}

// A token is a piece of the text: a multiword token, or a word outside any.
type token struct {
	from, to   int // its words
	form, misc string
	multiword  *Multiword
}

func (s *Sentence) tokens() iter.Seq[token] {
	return func(yield func(token) bool) {
		multiwords := s.Multiwords
		for i := 0; i < len(s.Words); {
			t := token{from: i, to: i + 1, form: s.Words[i].Form, misc: s.Words[i].Misc}
			if len(multiwords) > 0 && multiwords[0].From == i {
				m := &multiwords[0]
				t, multiwords = token{i, min(max(m.To, i+1), len(s.Words)), m.Form, m.Misc, m}, multiwords[1:]
			}
			if !yield(t) {
				return
			}
			i = t.to
		}
	}
}

// hasOffsets reports whether the words point into Text in order. Those of a
// sentence that a program put together may not.
func (s *Sentence) hasOffsets() bool {
	end := 0
	for t := range s.tokens() {
		w := &s.Words[t.from]
		if w.Start < end || w.End <= w.Start || w.End > len(s.Text) {
			return false
		}
		end = w.End
	}
	return true
}
