package depparse

import (
	"errors"
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
)

// A Node, or synode, is a set of features with a place in a tree. It is either
// a view of a word, whose relatives follow the parse, or a constituent, linked
// to others by hand. Nodes are references and compare with ==. The zero Node is
// no node: it has no features and no relatives.
type Node struct {
	sentence *corpora.Sentence
	index    int
	free     *constituent
}

type constituent struct {
	features                            Features
	parent, first, last, previous, next *constituent
}

// NewNode returns a constituent that is not yet part of a tree.
func NewNode(features Features) Node { return Node{free: &constituent{features: features}} }

// WordNode returns the view of s.Words[index].
func WordNode(s *corpora.Sentence, index int) Node { return Node{sentence: s, index: index} }

// IsZero reports whether n is no node.
func (n Node) IsZero() bool { return n == Node{} }

// Word returns the sentence and index of a word, and nil for any other node.
func (n Node) Word() (*corpora.Sentence, int) { return n.sentence, n.index }

// Feature returns the value of an attribute.
func (n Node) Feature(name string) (value string, found bool) {
	switch {
	case n.sentence != nil:
		value = n.sentence.Feature(n.index, name)
		return value, value != ""
	case n.free != nil:
		return n.free.features.Get(name)
	}
	return "", false
}

// Features returns all the features of n.
func (n Node) Features() (all Features) {
	switch {
	case n.sentence != nil:
		for name, value := range n.sentence.Features(n.index) {
			all = append(all, Feature{name, value})
		}
	case n.free != nil:
		all = n.free.features
	}
	return all
}

var errNoNode = errors.New("the synode is null")

// SetFeature gives an attribute a value. On a word, it changes the sentence.
func (n Node) SetFeature(name, value string) error {
	switch {
	case n.sentence != nil:
		return n.sentence.SetFeature(n.index, name, value)
	case n.free == nil:
		return errNoNode
	}
	n.free.features = n.free.features.With(name, value)
	return nil
}

// RemoveFeature takes an attribute away.
func (n Node) RemoveFeature(name string) error {
	if n.free == nil {
		return n.SetFeature(name, "")
	}
	n.free.features = n.free.features.Without(name)
	return nil
}

// Parent returns the node above n: for a word, its head.
func (n Node) Parent() Node {
	switch {
	case n.free != nil:
		return Node{free: n.free.parent}
	case n.sentence != nil && n.head() > 0:
		return WordNode(n.sentence, n.head()-1)
	}
	return Node{}
}

func (n Node) head() int { return n.sentence.Words[n.index].Head }

// seek returns the first word with the given head, going from an index by step.
func (n Node) seek(head, from, step int) Node {
	for i := from; head > 0 && 0 <= i && i < len(n.sentence.Words); i += step {
		if n.sentence.Words[i].Head == head {
			return WordNode(n.sentence, i)
		}
	}
	return Node{}
}

// FirstChild returns the leftmost node right below n.
func (n Node) FirstChild() Node {
	if n.sentence != nil {
		return n.seek(n.index+1, 0, +1)
	}
	return Node{free: n.links().first}
}

// LastChild returns the rightmost node right below n.
func (n Node) LastChild() Node {
	if n.sentence != nil {
		return n.seek(n.index+1, len(n.sentence.Words)-1, -1)
	}
	return Node{free: n.links().last}
}

// Next returns the following node under the same parent.
func (n Node) Next() Node {
	if n.sentence != nil {
		return n.seek(n.head(), n.index+1, +1)
	}
	return Node{free: n.links().next}
}

// Previous returns the preceding node under the same parent.
func (n Node) Previous() Node {
	if n.sentence != nil {
		return n.seek(n.head(), n.index-1, -1)
	}
	return Node{free: n.links().previous}
}

func (n Node) links() constituent {
	if n.free == nil {
		return constituent{}
	}
	return *n.free
}

// Children returns the nodes right below n, from left to right.
func (n Node) Children() (children []Node) {
	for child := n.FirstChild(); !child.IsZero(); child = child.Next() {
		children = append(children, child)
	}
	return children
}

// path returns the nodes from n up to its root, both included.
func (n Node) path() (nodes []Node) {
	for ; !n.IsZero(); n = n.Parent() {
		if n.sentence != nil && len(nodes) == len(n.sentence.Words) {
			break // the heads of a damaged tree go round in a circle
		}
		nodes = append(nodes, n)
	}
	return nodes
}

// Dominates reports whether other is below n, at any depth.
func (n Node) Dominates(other Node) bool { return slices.Contains(other.Parent().path(), n) }

// Precedes reports whether n comes before other: in their sentence, or in a
// walk of their tree from the top down and from left to right.
func (n Node) Precedes(other Node) bool {
	if n.free == nil || other.free == nil {
		return n.sentence != nil && n.sentence == other.sentence && n.index < other.index
	}
	mine, theirs := n.path(), other.path()
	for len(mine) > 0 && len(theirs) > 0 && mine[len(mine)-1] == theirs[len(theirs)-1] {
		mine, theirs = mine[:len(mine)-1], theirs[:len(theirs)-1]
	}
	if len(mine) == 0 || len(theirs) == 0 {
		return len(theirs) > 0
	}
	for sister := mine[len(mine)-1]; !sister.IsZero(); sister = sister.Next() {
		if sister == theirs[len(theirs)-1] {
			return true
		}
	}
	return false
}

// AddChild puts child below n, after its other children.
func (n Node) AddChild(child Node) error { return n.link(child, n.free, n.links().last, nil) }

// AddNext puts sister right after n.
func (n Node) AddNext(sister Node) error {
	return n.link(sister, n.links().parent, n.free, n.links().next)
}

// AddPrevious puts sister right before n.
func (n Node) AddPrevious(sister Node) error {
	return n.link(sister, n.links().parent, n.links().previous, n.free)
}

func (n Node) link(added Node, parent, previous, next *constituent) error {
	c := added.free
	switch {
	case n.IsZero() || added.IsZero():
		return errNoNode
	case n.free == nil || c == nil:
		return errors.New("a word has its place in the parse of its sentence; a rule with ^ can change that")
	case added == n || c.first != nil && added.Dominates(n):
		return errors.New("a synode cannot be put inside itself")
	case c.parent != nil || c.previous != nil || c.next != nil:
		return errors.New("the synode is already part of a tree")
	}
	c.parent, c.previous, c.next = parent, previous, next
	if previous != nil {
		previous.next = c
	} else if parent != nil {
		parent.first = c
	}
	if next != nil {
		next.previous = c
	} else if parent != nil {
		parent.last = c
	}
	return nil
}
