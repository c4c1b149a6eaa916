package pipeline

import (
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/transducer"
)

// A wordTable lays a sentence out as the columns that a tagger's templates name:
// any feature of a word, or one of those that it derives.
type wordTable struct {
	names   []string
	columns []func(w *tableWord) string

	lexicons []*transducer.Lexicon
	hidden   []string // the labels of the spans that the tagger is to find
}

// The columns that say where a word lies in a span, and in a lexicon's entry.
const (
	spanColumn = "span"
	markColumn = "mark"
)

type tableWord struct {
	sentence          *corpora.Sentence
	i                 int
	lower, span, mark string
}

type tableScratch struct {
	words  []tableWord
	cells  []string
	rows   crf.Rows
	tokens []transducer.Token
}

func (t *wordTable) setColumns(names []string) {
	t.names, t.columns = names, nil
	for _, name := range names {
		t.columns = append(t.columns, columnNamed(name))
	}
}

func columnNamed(name string) func(*tableWord) string {
	kind := strings.TrimRight(name, "0123456789")
	switch length, _ := strconv.Atoi(name[len(kind):]); {
	case name == "lower":
		return func(w *tableWord) string { return w.lower }
	case name == "shape":
		return func(w *tableWord) string { return wordShape(w.sentence.Words[w.i].Form) }
	case name == spanColumn || name == spanFeature:
		return func(w *tableWord) string { return w.span }
	case name == markColumn:
		return func(w *tableWord) string { return w.mark }
	case kind == "prefix" && length > 0:
		return func(w *tableWord) string { return w.lower[:len(w.lower)-len(dropRunes(w.lower, length, false))] }
	case kind == "suffix" && length > 0:
		return func(w *tableWord) string { return w.lower[len(dropRunes(w.lower, length, true)):] }
	}
	return func(w *tableWord) string { return w.sentence.Feature(w.i, name) }
}

func dropRunes(text string, n int, fromEnd bool) string {
	for ; n > 0 && text != ""; n-- {
		if fromEnd {
			_, size := utf8.DecodeLastRuneInString(text)
			text = text[:len(text)-size]
		} else {
			_, size := utf8.DecodeRuneInString(text)
			text = text[size:]
		}
	}
	return text
}

// wordShape writes each run of capitals as X, of other letters as x and of digits
// as d, and keeps other characters: O'Neil-2 is X'Xx-d.
func wordShape(form string) string {
	shape, last := make([]byte, 0, 16), rune(0)
	for _, c := range form {
		switch {
		case unicode.IsUpper(c):
			c = 'X'
		case unicode.IsLetter(c):
			c = 'x'
		case unicode.IsDigit(c):
			c = 'd'
		case unicode.IsMark(c):
			continue
		}
		if c != last {
			shape, last = utf8.AppendRune(shape, c), c
		}
	}
	return string(shape)
}

// rows returns a row for each word. They are valid until scratch is used again.
func (t *wordTable) rows(s *corpora.Sentence, scratch *tableScratch) (crf.Rows, error) {
	words := scratch.words[:0]
	for i := range s.Words {
		words = append(words, tableWord{sentence: s, i: i, lower: strings.ToLower(s.Words[i].Form)})
	}
	for _, span := range s.Spans {
		if !span.Guessed && !slices.Contains(t.hidden, span.Label) {
			for i := max(span.From, 0); i < min(span.To, len(words)); i++ {
				words[i].span = withTag(words[i].span, i == span.From, span.Label)
			}
		}
	}
	if err := t.markEntries(s, words, scratch); err != nil {
		return nil, err
	}
	cells, rows := slices.Grow(scratch.cells[:0], len(words)*len(t.columns)), scratch.rows[:0]
	for i := range words {
		for _, column := range t.columns {
			cell := column(&words[i])
			if cell == "" {
				cell = noValue
			}
			cells = append(cells, cell)
		}
		rows = append(rows, cells[i*len(t.columns):len(cells):len(cells)])
	}
	scratch.words, scratch.cells, scratch.rows = words, cells, rows
	return rows, nil
}

// markEntries marks the longest entries of each lexicon with its number and the
// tags of their first reading.
func (t *wordTable) markEntries(s *corpora.Sentence, words []tableWord, scratch *tableScratch) error {
	if len(t.lexicons) > 0 {
		scratch.tokens = appendTokens(scratch.tokens[:0], s)
	}
	for number, lexicon := range t.lexicons {
		matches, err := lexicon.ScanTokens(s.Text, scratch.tokens)
		if err != nil {
			return err
		}
		for _, m := range matches {
			if len(m.Readings) == 0 {
				continue
			}
			from, to := wordsAt(s, m.Start, m.End)
			for i := from; i < to; i++ {
				words[i].mark = withTag(words[i].mark, i == from, strconv.Itoa(number+1)+m.Readings[0].Tags)
			}
		}
	}
	return nil
}

// withTag adds B-label or I-label to a list.
func withTag(list string, first bool, label string) string {
	if list != "" {
		list += "|"
	}
	if first {
		return list + "B-" + label
	}
	return list + "I-" + label
}
