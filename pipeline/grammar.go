package pipeline

import (
	"context"
	"fmt"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/grammar"
)

// GrammarSpans returns a stage that labels the words that g matches. It scans
// the text of each sentence from left to right, and keeps the matches that
// begin and end with a token.
//
// If hooks is not nil, it gives the hooks for each sentence's text, and the
// stage is serial.
func GrammarSpans(g *grammar.Grammar, label string, hooks func(text string) grammar.Hooks) Stage {
	return grammarSpans{g, label, hooks}
}

type grammarSpans struct {
	grammar *grammar.Grammar
	label   string
	hooks   func(string) grammar.Hooks
}

func (g grammarSpans) Describe() Description {
	return Description{Name: "grammar " + g.grammar.Start(), Needs: Words, Gives: Spans, Serial: g.hooks != nil}
}

func (g grammarSpans) NewWorker() Worker {
	m := g.grammar.NewMatcher(grammar.Hooks{})
	return func(_ context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		for _, s := range batch {
			if g.hooks != nil {
				m = g.grammar.NewMatcher(g.hooks(s.Text))
			}
			if err := g.mark(m, s); err != nil {
				return nil, fmt.Errorf("%s: %w", nameOf(s), err)
			}
		}
		return batch, nil
	}
}

func (g grammarSpans) mark(m *grammar.Matcher, s *corpora.Sentence) error {
	m.Reset(s.Text)
	for i := 0; i < len(s.Words); i++ {
		start := s.Words[i].Start
		end, err := m.MatchAt(start)
		if err != nil {
			return err
		}
		if end <= start {
			continue
		}
		end = len(strings.TrimRightFunc(s.Text[:end], unicode.IsSpace))
		if from, to := wordsAt(s, start, end); from < to && s.Words[to-1].End == end {
			markText(s, start, end, g.label)
			i = to - 1
		}
	}
	return nil
}
