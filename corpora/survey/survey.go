// Package survey does the daily chores of corpus work: it counts, lists
// frequencies and collocations, makes concordances, and splits a corpus.
//
// Each chore is a [Report] that takes sentences as they stream by, in order and
// with their words. docs/corpus.md describes the fields, patterns and scores.
package survey

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/table"
)

// A Report is written each sentence of a corpus, and is complete once it is closed.
type Report = corpora.WriteCloser

// Output says where a report goes.
type Output struct {
	To     io.Writer
	Format string               // text, which is the default, tsv, csv, jsonl or json
	Warn   func(message string) // may be nil
}

func (o Output) forPeople() bool { return o.Format == "" || o.Format == "text" }

func (o Output) table(columns ...string) *table.Writer {
	return table.NewWriter(o.To, o.Format, columns...)
}

func (o Output) warn(format string, args ...any) {
	if o.Warn != nil {
		o.Warn(fmt.Sprintf(format, args...))
	}
}

// A cursor is at one sentence of a corpus, and knows its document.
type cursor struct {
	*corpora.Sentence
	documents int
	document  string // the name of the present one
	file      *corpora.Document
	opening   *corpora.Sentence // its first sentence, whose comments speak for the rest
	unseen    []Field           // those that have had no value yet
}

// advance moves to s, and reports whether it begins a document.
func (c *cursor) advance(s *corpora.Sentence) bool {
	begins := c.Sentence == nil || s.NewDocument || s.Doc != c.file
	if c.Sentence, c.file = s, s.Doc; begins {
		id, _ := s.Comment("newdoc id")
		c.documents, c.document, c.opening = c.documents+1, cmp.Or(id, s.DocumentID()), s
	}
	unseen := c.unseen[:0]
	for _, f := range c.unseen {
		i := 0
		for i < len(s.Words) && f.of(c, i) == "" {
			i++
		}
		if i == len(s.Words) {
			unseen = append(unseen, f)
		}
	}
	c.unseen = unseen
	return begins
}

// warnOfUnseen catches a misspelt field, which cannot be refused: MISC may hold any name.
func (c *cursor) warnOfUnseen(out Output) {
	told := map[Field]bool{}
	for _, f := range c.unseen {
		if c.Sentence != nil && !told[f] {
			out.warn("nothing in the input has a value for %q; the usual fields are form, lemma, upos, xpos, deprel, ner and features such as Number", f)
		}
		told[f] = true
	}
}

// A Field names a value of a word: a feature as in [corpora.Sentence.Feature],
// "head." and a feature of its head, "doc", or "meta." and the key of a comment.
type Field string

// Feature returns the feature that the field reads, or "" if it belongs to the
// whole sentence, and whether it reads it from the word's head.
func (f Field) Feature() (name string, ofHead bool) {
	if f == "doc" || strings.HasPrefix(string(f), "meta.") {
		return "", false
	}
	return strings.CutPrefix(string(f), "head.")
}

func (f Field) check() error {
	name, _ := f.Feature()
	if f == "" || strings.HasSuffix(string(f), ".") || strings.ContainsAny(name, ".=| \t") {
		return fmt.Errorf("%q is no field; write one like lemma, Number, head.lemma, doc or meta.genre", f)
	}
	return nil
}

func (f Field) ofSentence() bool {
	name, _ := f.Feature()
	return name == ""
}

// isText is true of the fields in which case may be ignored.
func (f Field) isText() bool {
	name, _ := f.Feature()
	return name == "form" || name == "lemma"
}

// of returns the value for word i, composed, so that é is one word however it was typed.
func (f Field) of(c *cursor, i int) string {
	name, ofHead := f.Feature()
	switch {
	case f == "doc":
		return c.document
	case name == "":
		key := string(f[len("meta."):])
		value, ok := c.Comment(key)
		if !ok {
			value, _ = c.opening.Comment(key)
		}
		return value
	case ofHead:
		if i = c.Words[i].Head - 1; i < 0 || i >= len(c.Words) {
			return ""
		}
	}
	return norm.NFC.String(c.Feature(i, name))
}

// lower also joins the two small sigmas, which share one capital.
func lower(text string) string {
	text = strings.ToLower(text)
	if stem, ok := strings.CutSuffix(text, "σ"); ok && stem != "" {
		return stem + "ς"
	}
	return text
}

// isPunctuation needs no tagger: it is true of a form with no letter or digit.
func isPunctuation(form string) bool {
	return !strings.ContainsFunc(form, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsNumber(r) })
}

func ratio(a, b int) float64 { return float64(a) / float64(max(b, 1)) }
