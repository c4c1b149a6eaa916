package pipeline

import (
	"cmp"
	"slices"
	"sort"

	"github.com/athanor-nlp/athanor/corpora"
)

// wordsAt returns the range of the words that overlap s.Text[start:end]. It is
// empty if there are none.
func wordsAt(s *corpora.Sentence, start, end int) (from, to int) {
	if start >= end {
		return 0, 0
	}
	from = sort.Search(len(s.Words), func(i int) bool { return s.Words[i].End > start })
	to = sort.Search(len(s.Words), func(i int) bool { return s.Words[i].Start >= end })
	return from, max(from, to)
}

// markText labels the words that overlap s.Text[start:end]. A stage calls
// sortSpans once it has marked a sentence.
func markText(s *corpora.Sentence, start, end int, label string) {
	if from, to := wordsAt(s, start, end); from < to {
		s.Spans = append(s.Spans, corpora.Span{From: from, To: to, Label: label})
	}
}

// sortSpans puts a sentence's spans in reading order, outer before inner, and
// drops repeats, so that annotating an annotated file changes nothing.
func sortSpans(s *corpora.Sentence) {
	slices.SortFunc(s.Spans, func(a, b corpora.Span) int {
		return cmp.Or(a.From-b.From, b.To-a.To, cmp.Compare(a.Label, b.Label))
	})
	s.Spans = slices.Compact(s.Spans)
}
