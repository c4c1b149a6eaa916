package pipeline

import (
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/transducer"
)

func lexiconOf(t *testing.T, pairs string) *transducer.Lexicon {
	t.Helper()
	var b transducer.Builder
	if _, err := b.AddSource(strings.NewReader(pairs), "pairs", transducer.Pairs); err != nil {
		t.Fatal(err)
	}
	lex, err := b.Build()
	if err != nil {
		t.Fatal(err)
	}
	return lex
}

func TestLexiconSpansKeepToTokens(t *testing.T) {
	s := &corpora.Sentence{Text: "é pont du Gard, Gard-ien"}
	for _, at := range [][2]int{{0, 2}, {3, 7}, {8, 10}, {8, 10}, {11, 15}, {15, 16}, {17, 25}} {
		s.Words = append(s.Words, corpora.Word{Start: at[0], End: at[1]})
	}
	worker := LexiconSpans(lexiconOf(t, "pont\tx\npont du Gard\tx\nGard\tx\n"), "PLACE").NewWorker()
	for range 2 {
		if _, err := worker(t.Context(), []*corpora.Sentence{s}); err != nil {
			t.Fatal(err)
		}
	}
	if want := (corpora.Span{From: 1, To: 5, Label: "PLACE"}); len(s.Spans) != 1 || s.Spans[0] != want {
		t.Errorf("got %v, want %v", s.Spans, want)
	}
}

func TestLexiconLemmas(t *testing.T) {
	lex := lexiconOf(t, "leaves\tleaf+N+Pl\nleaves\tleave<vblex>\nleaves\tleave+N+Pl\ntabs\ttablet+Drug\n")
	for _, c := range []struct {
		form, upos, lemma string
		override          bool
		want              string
	}{
		{"leaves", "", "", false, "leaf"},
		{"Leaves", "VERB", "", false, "leave"},
		{"leaves", "ADJ", "", false, "leaf"},
		{"leaves", "NOUN", "leav", false, "leav"},
		{"leaves", "NOUN", "leav", true, "leaf"},
		{"leaves", "NOUN", "leave", true, "leave"},
		{"leaves", "VERB", "leaf", true, "leave"},
		{"leaves", "ADJ", "leav", true, "leav"},
		{"tabs", "NOUN", "tab", true, "tablet"},
		{"cats", "NOUN", "cat", true, "cat"},
	} {
		s := &corpora.Sentence{Words: []corpora.Word{{Form: c.form, UPOS: c.upos, Lemma: c.lemma}}}
		if _, err := LexiconLemmas(lex, c.override).NewWorker()(t.Context(), []*corpora.Sentence{s}); err != nil || s.Words[0].Lemma != c.want {
			t.Errorf("%+v: got %q, %v", c, s.Words[0].Lemma, err)
		}
	}
}
