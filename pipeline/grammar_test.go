package pipeline

import (
	"regexp"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/grammar"
)

func TestGrammarSpansKeepToTokens(t *testing.T) {
	g, err := grammar.Compile(`dose := %d+, (%s), unit, (%s). unit := "mg"; "ml".`, grammar.Options{})
	if err != nil {
		t.Fatal(err)
	}
	s := &corpora.Sentence{Text: "Él: 5 mg or 20ml, not B12 mg or 3 mgs."}
	for _, at := range regexp.MustCompile(`[\pL\d]+|\S`).FindAllStringIndex(s.Text, -1) {
		s.Words = append(s.Words, corpora.Word{Form: s.Text[at[0]:at[1]], Start: at[0], End: at[1]})
	}
	if _, err := GrammarSpans(g, "DOSE", nil).NewWorker()(t.Context(), []*corpora.Sentence{s}); err != nil {
		t.Fatal(err)
	}
	var got []string
	for _, span := range s.Spans {
		got = append(got, span.Label+" "+s.TextOf(span.From, span.To))
	}
	if got, want := strings.Join(got, ", "), "DOSE 5 mg, DOSE 20ml"; got != want {
		t.Errorf("got %s, want %s", got, want)
	}
}
