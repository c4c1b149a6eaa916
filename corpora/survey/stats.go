package survey

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/table"
)

// Stats describes the counts of a corpus.
type Stats struct {
	By Field // "doc" or "meta.KEY" gives a row for each value; "" gives one row
}

// Check returns an error if the settings make no sense.
func (s Stats) Check() error {
	if s.By != "" && (s.By.check() != nil || !s.By.ofSentence()) {
		return fmt.Errorf("counts are grouped by doc or by a comment such as meta.genre, not by %q", s.By)
	}
	return nil
}

var measures = []string{
	"documents", "paragraphs", "sentences", "tokens", "words", "punctuation", "characters",
	"types", "hapaxes", "type_token_ratio", "words_per_sentence", "longest_sentence",
}

// Open starts counting. It holds each different word until it is closed.
func (s Stats) Open(out Output) (Report, error) {
	c := &counter{by: s.By, out: out, named: map[string]*group{}}
	switch {
	case s.By != "":
		c.at.unseen = []Field{s.By}
		c.table = out.table(slices.Concat([]string{string(s.By)}, measures)...)
	case out.forPeople():
		c.table = out.table("measure", "value")
	default:
		c.table = out.table(measures...)
	}
	return c, s.Check()
}

type counter struct {
	by     Field
	out    Output
	table  *table.Writer
	at     cursor
	groups []*group // in order of appearance
	named  map[string]*group
	key    []byte
}

type group struct {
	name                                     string
	documents, paragraphs, sentences, tokens int
	words, punctuation, characters, longest  int
	lastDocument                             int
	types                                    table.Tally
}

func (c *counter) group(name string) *group {
	g := c.named[name]
	if g == nil {
		g = &group{name: strings.Clone(name), types: table.Tally{}}
		c.named[g.name], c.groups = g, append(c.groups, g)
	}
	return g
}

func (c *counter) Write(s *corpora.Sentence) error {
	if c.at.advance(s) && c.by == "doc" {
		c.emit() // so that only one document's words are held
	}
	name := ""
	if c.by != "" {
		name = cmp.Or(c.by.of(&c.at, 0), "_")
	}
	g := c.group(name)
	if g.lastDocument != c.at.documents {
		g.documents, g.paragraphs, g.lastDocument = g.documents+1, g.paragraphs+1, c.at.documents
	} else if s.NewParagraph {
		g.paragraphs++
	}
	g.sentences++
	g.words, g.tokens, g.longest = g.words+len(s.Words), g.tokens+len(s.Words), max(g.longest, len(s.Words))
	for _, m := range s.Multiwords {
		g.tokens -= m.To - m.From - 1
	}
	g.characters += utf8.RuneCountInString(s.Text)
	for i := range s.Words {
		if form := Field("form").of(&c.at, i); isPunctuation(form) {
			g.punctuation++
		} else {
			c.key = append(c.key[:0], lower(form)...)
			g.types.Add(c.key, 0)
		}
	}
	return nil
}

// values are in the order of measures.
func (g *group) values() []any {
	hapaxes := 0
	for _, e := range g.types {
		if e.Count == 1 {
			hapaxes++
		}
	}
	return []any{
		g.documents, g.paragraphs, g.sentences, g.tokens, g.words, g.punctuation, g.characters,
		len(g.types), hapaxes, ratio(len(g.types), g.words-g.punctuation), ratio(g.words, g.sentences), g.longest,
	}
}

func (c *counter) emit() {
	for _, g := range c.groups {
		switch values := g.values(); {
		case c.by != "":
			c.table.Row(append([]any{g.name}, values...)...)
		case c.out.forPeople():
			for i, value := range values {
				c.table.Row(measures[i], value)
			}
		default:
			c.table.Row(values...)
		}
	}
	c.groups = nil
	clear(c.named)
}

func (c *counter) Flush() error { return c.table.Flush() }

func (c *counter) Close() error {
	if c.at.warnOfUnseen(c.out); c.by == "" {
		c.group("") // an empty corpus has counts too
	}
	c.emit()
	return c.table.Close()
}
