// Package sample turns a treebank back into raw text.
package sample

import (
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
)

// Treebank is where the benchmarks look for one by default.
const Treebank = "../shared/data/ud/en_ewt-dev.conllu.gz"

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
