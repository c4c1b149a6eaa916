package pipeline

import (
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

// markText labels the words that overlap s.Text[start:end].
func markText(s *corpora.Sentence, start, end int, label string) {
	from, to := wordsAt(s, start, end)
	s.AddSpan(corpora.Span{From: from, To: to, Label: label})
}
