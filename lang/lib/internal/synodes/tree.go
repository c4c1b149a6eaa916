package synodes

import (
	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
)

// Tree returns the top synode of a sentence's constituent tree, or null.
func Tree(s *corpora.Sentence) (lang.Value, error) {
	top, err := depparse.Constituents(s)
	return nodeValue(top), err
}
