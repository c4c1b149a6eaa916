package depparse

import (
	"strconv"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/penn"
)

// Constituents builds the tree of a sentence that was read from Penn brackets,
// or returns the zero Node for any other. Every node has the feature "label". A
// leaf also has "form", and unless it is a trace the "id" of its word.
func Constituents(s *corpora.Sentence) (Node, error) {
	brackets, ok := s.Comment("tree")
	if !ok {
		return Node{}, nil
	}
	tree, err := penn.Parse(brackets)
	if err != nil {
		return Node{}, err
	}
	words := 0
	var build func(*penn.Tree) Node
	build = func(t *penn.Tree) Node {
		features := Features{{"label", t.Label}}
		if form := t.Form(); form != "" {
			words++
			features = append(features, Feature{"form", form}, Feature{"id", strconv.Itoa(words)})
		} else if t.Word != "" {
			features = append(features, Feature{"form", t.Word})
		}
		n := NewNode(features)
		for _, child := range t.Children {
			_ = n.AddChild(build(child)) // a new node is free to be added
		}
		return n
	}
	return build(tree), nil
}
