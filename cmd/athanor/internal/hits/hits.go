// Package hits lays out what "athanor search" finds.
package hits

import (
	"bufio"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/internal/table"
)

// A Search makes reports on the matches of a query.
type Search struct {
	ctx   context.Context
	query *depparse.Query
	out   *bufio.Writer // keeps its first error for Flush
}

// NewSearch returns a search whose reports go to out.
func NewSearch(ctx context.Context, query *depparse.Query, out io.Writer) *Search {
	return &Search{ctx, query, bufio.NewWriterSize(out, 64<<10)}
}

// A Report is a [corpora.Writer] for sentences that match. It must be closed.
type Report struct {
	write  func(*corpora.Sentence) error
	flush  func() error
	finish func()
}

// Write reports on a sentence.
func (r *Report) Write(s *corpora.Sentence) error { return r.write(s) }

// Flush writes out what is known so far.
func (r *Report) Flush() error { return r.flush() }

// Close writes the rest.
func (r *Report) Close() error {
	if r.finish != nil {
		r.finish()
	}
	return r.flush()
}

func (h *Search) find(s *corpora.Sentence, visit func(match []int)) error {
	return h.query.Find(h.ctx, s, func(match []int) bool { visit(match); return true })
}

// Count reports the number of matches.
func (h *Search) Count() *Report {
	count := 0
	return &Report{
		write:  func(s *corpora.Sentence) error { return h.find(s, func([]int) { count++ }) },
		flush:  h.out.Flush,
		finish: func() { fmt.Fprintln(h.out, count) },
	}
}

// CoNLLU reports each sentence as it is.
func (h *Search) CoNLLU() (*Report, error) {
	w, err := corpora.NewWriter(h.out, corpora.CoNLLU)
	if err != nil {
		return nil, err
	}
	return &Report{write: w.Write, flush: func() error { return errors.Join(w.Flush(), h.out.Flush()) }}, nil
}

// Lines reports each sentence on a line, after its place, with the words of all
// its matches in colour or in brackets.
func (h *Search) Lines(colored bool) *Report {
	opening, closing := "[", "]"
	if colored {
		opening, closing = "\x1b[1;31m", "\x1b[0m"
	}
	return &Report{flush: h.out.Flush, write: func(s *corpora.Sentence) error {
		marked := make([]bool, len(s.Words))
		err := h.find(s, func(match []int) {
			for _, word := range match {
				if word >= 0 {
					marked[word] = true
				}
			}
		})
		fmt.Fprint(h.out, table.Printable(s.Place()), ": ")
		done := 0
		for i, w := range s.Words {
			if marked[i] && done <= w.Start && w.Start < w.End {
				fmt.Fprint(h.out, table.Printable(s.Text[done:w.Start]), opening, table.Printable(s.Text[w.Start:w.End]), closing)
				done = w.End
			}
		}
		fmt.Fprintln(h.out, table.Printable(s.Text[done:]))
		return err
	}}
}

type jsonMatch struct {
	ID    string               `json:"id,omitempty"`
	Doc   string               `json:"doc"`
	Line  int                  `json:"line"`
	Text  string               `json:"text"`
	Nodes map[string]*jsonWord `json:"nodes"`
}

type jsonWord struct {
	ID     int               `json:"id"`
	Form   string            `json:"form"`
	Lemma  string            `json:"lemma,omitempty"`
	UPOS   string            `json:"upos,omitempty"`
	XPOS   string            `json:"xpos,omitempty"`
	Feats  map[string]string `json:"feats,omitempty"`
	Head   *int              `json:"head,omitempty"`
	Deprel string            `json:"deprel,omitempty"`
}

func newJSONWord(s *corpora.Sentence, index int) *jsonWord {
	if index < 0 {
		return nil
	}
	w := &s.Words[index]
	j := &jsonWord{ID: index + 1, Form: w.Form, Lemma: w.Lemma, UPOS: w.UPOS, XPOS: w.XPOS, Deprel: w.Deprel, Feats: map[string]string{}}
	if w.Head != corpora.NoHead {
		j.Head = &w.Head
	}
	for item := range strings.SplitSeq(w.Feats, "|") {
		if name, value, found := strings.Cut(item, "="); found {
			j.Feats[name] = value
		}
	}
	return j
}

// JSONL reports each match as an object, with its numbered nodes.
func (h *Search) JSONL() *Report {
	encoder := json.NewEncoder(h.out)
	encoder.SetEscapeHTML(false)
	names := slices.DeleteFunc(h.query.Nodes(), func(name string) bool { return name == "#_" })
	return &Report{flush: h.out.Flush, write: func(s *corpora.Sentence) (failure error) {
		m := jsonMatch{Doc: s.Doc.Name, Line: s.Line, Text: s.Text, Nodes: map[string]*jsonWord{}}
		m.ID, _ = s.Comment("sent_id")
		err := h.query.Find(h.ctx, s, func(match []int) bool {
			for i, name := range names {
				m.Nodes[name[1:]] = newJSONWord(s, match[i])
			}
			failure = encoder.Encode(m)
			return failure == nil
		})
		return errors.Join(err, failure)
	}}
}
