package pipeline

import (
	"slices"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

func TestMarkText(t *testing.T) {
	s := &corpora.Sentence{
		Text:  "Wir sind im Harz",
		Words: []corpora.Word{{End: 3}, {Start: 4, End: 8}, {Start: 9, End: 11}, {Start: 9, End: 11}, {Start: 12, End: 16}},
	}
	markText(s, 13, 15, "part of a word")
	markText(s, 9, 11, "multiword token")
	markText(s, 3, 4, "gap")
	markText(s, 5, 5, "empty")
	markText(s, 8, 16, "outer")
	markText(s, 9, 16, "outer")
	want := []corpora.Span{
		{From: 2, To: 5, Label: "outer"},
		{From: 2, To: 4, Label: "multiword token"},
		{From: 4, To: 5, Label: "part of a word"},
	}
	if !slices.Equal(s.Spans, want) {
		t.Errorf("got %v, want %v", s.Spans, want)
	}
}
