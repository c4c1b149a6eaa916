// Package sample reads treebanks, and turns them back into raw text.
package sample

import (
	"strings"

	"github.com/athanor-nlp/athanor/bench/internal/stopwatch"
	"github.com/athanor-nlp/athanor/corpora"
)

// The English Web Treebank, in the shared folder.
const (
	Train = "data/ud/en_ewt-train.conllu.gz"
	Dev   = "data/ud/en_ewt-dev.conllu.gz"
)

// Read returns the sentences of a file in the shared folder; for a trial, only the first.
func Read(b *stopwatch.Bench, path string) []*corpora.Sentence {
	sentences, err := corpora.ReadFile(b.Data(path), corpora.Detect)
	b.Check(err)
	if b.Trial {
		return sentences[:min(len(sentences), 250)]
	}
	return sentences
}

// Text joins the "# text" lines, with a blank line at each paragraph and at the end.
func Text(gold []*corpora.Sentence) (text string, words int) {
	var b strings.Builder
	for i, s := range gold {
		if i > 0 && s.NewParagraph {
			b.WriteString("\n\n")
		} else if i > 0 {
			b.WriteString(" ")
		}
		line, _ := s.Comment("text")
		b.WriteString(line)
		words += len(s.Words)
	}
	return b.String() + "\n\n", words
}
