package synodes

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
)

var synodeType = &lang.Type{
	Name:       "synode",
	Help:       "A word of a sentence, or a node of a constituent tree. Its features are read and written like the keys of a map; the value \"~\" removes one.",
	Params:     "self features?",
	Concurrent: true,
	New:        func(c *lang.Call) (any, error) { return newSynode(c, c.Arg(0)) },
	From:       func(c *lang.Call, v lang.Value) (any, error) { return newSynode(c, v) },
}

type synode struct{ node depparse.Node }

func newSynode(c *lang.Call, v lang.Value) (any, error) {
	if other, ok := v.Data().(synode); ok { // a declaration "synode copy(other)"
		return synode{depparse.NewNode(other.node.Features())}, nil
	}
	features, err := featuresOf(c, v)
	return synode{depparse.NewNode(features)}, err
}

// Word returns s.Words[index] as a synode, which is a view of it.
func Word(s *corpora.Sentence, index int) lang.Value { return nodeValue(depparse.WordNode(s, index)) }

// NodeOf returns the node that a value is, or the zero Node.
func NodeOf(v lang.Value) depparse.Node {
	s, _ := v.Data().(synode)
	return s.node
}

func nodeValue(n depparse.Node) lang.Value {
	if n.IsZero() {
		return lang.Null()
	}
	return synodeType.Wrap(synode{n})
}

func nodeVector(nodes []depparse.Node) lang.Value { return lang.VectorOf(nodeValues(nodes)) }

func nodeValues(nodes []depparse.Node) []lang.Value {
	values := make([]lang.Value, len(nodes))
	for i, n := range nodes {
		values[i] = nodeValue(n)
	}
	return values
}

func (s synode) String() string { return "#0" + bracketed(s.node.Features()) }

func (s synode) MarshalJSON() ([]byte, error) { return []byte(jsonObject(s.node.Features())), nil }

func (s synode) Index(c *lang.Call, key lang.Value) (lang.Value, error) {
	value, found := s.node.Feature(c.Text(key))
	if sentence, _ := s.node.Word(); !found && sentence == nil {
		return lang.Empty(), nil
	}
	return lang.String(value), nil
}

func (s synode) SetIndex(c *lang.Call, key, v lang.Value) error {
	f := depparse.Feature{Name: c.Text(key), Value: c.Text(v)}
	if f.Value == "~" && f.Name != "form" && f.Name != "lemma" { // a word can be a tilde
		return s.node.RemoveFeature(f.Name)
	}
	if err := stateOf(c.Thread).check(f); err != nil {
		return err
	}
	return s.node.SetFeature(f.Name, f.Value)
}

func (s synode) Contains(c *lang.Call, name lang.Value) (lang.Value, error) {
	_, found := s.node.Feature(c.Text(name))
	return lang.Bool(found), nil
}

func (s synode) Iterate(c *lang.Call) iter.Seq[lang.Value] {
	return c.Values(featureMap(c.Thread, s.node.Features()), c.Want)
}

func (s synode) Convert(c *lang.Call) (lang.Value, error) {
	if c.Want.Kind() != lang.MapKind {
		return lang.Null(), errors.ErrUnsupported
	}
	return featureMap(c.Thread, s.node.Features()), nil
}

func synodeMethods() []lang.Method {
	type node = depparse.Node
	return slices.Concat(
		relative("parent", "the node above; for a word, its head", node.Parent),
		relative("child", "the first child", node.FirstChild),
		relative("last", "the last child", node.LastChild),
		relative("next", "the next node under the same parent", node.Next),
		relative("previous", "the previous node under the same parent", node.Previous),
		relatives("children", "the nodes right below; for a word, its dependents", node.Children),
		relatives("sisters", "the other nodes under the same parent", sisters),
		[]lang.Method{
			test("before", "Tests whether this node comes before the other, under the same parent.", isBefore),
			test("after", "Tests whether this node comes after the other, under the same parent.", func(a, b node) bool { return isBefore(b, a) }),
			test("precede", "Tests whether this node comes before the other in the sentence, or anywhere in the tree.", node.Precedes),
			test("succeed", "Tests whether this node comes after the other in the sentence, or anywhere in the tree.", func(a, b node) bool { return b.Precedes(a) }),
			test("sibling", "Tests whether the other node is a sister or a descendant.", func(a, b node) bool { return isBefore(a, b) || isBefore(b, a) || a.Dominates(b) }),
			linker("addchild", "synode child, synode more...", "Adds children, after those that the node has.", node.AddChild),
			linker("addnext", "synode sister", "Puts a node right after this one.", node.AddNext),
			linker("addprevious", "synode sister", "Puts a node right before this one.", node.AddPrevious),
			{Name: "nbchildren", Result: "int", Help: "Returns the number of children.", Fn: func(c *lang.Call) (lang.Value, error) {
				return lang.Int(len(NodeOf(c.Recv).Children())), nil
			}},
			{Name: "size", Result: "int", Help: "Returns the number of features.", Fn: func(c *lang.Call) (lang.Value, error) {
				return lang.Int(len(NodeOf(c.Recv).Features())), nil
			}},
			{Name: "test", Params: "string attribute", Result: "bool", Help: "Tests whether the node has an attribute.", Fn: func(c *lang.Call) (lang.Value, error) {
				return synode{NodeOf(c.Recv)}.Contains(c, c.Args[0])
			}},
			lister("attributes", "Returns the names of the features.", func(f depparse.Feature) string { return f.Name }),
			lister("values", "Returns the values of the features.", func(f depparse.Feature) string { return f.Value }),
			{Name: "definitions", Params: "mapss features", Effects: true, Fn: allowFeatures, Help: "The same as _setvalidfeatures."},
		},
	)
}

func isBefore(a, b depparse.Node) bool { return a.Parent() == b.Parent() && a.Precedes(b) }

func sisters(n depparse.Node) (all []depparse.Node) {
	for sister := n.Previous(); !sister.IsZero(); sister = sister.Previous() {
		all = append(all, sister)
	}
	slices.Reverse(all)
	for sister := n.Next(); !sister.IsZero(); sister = sister.Next() {
		all = append(all, sister)
	}
	return all
}

func test(name, help string, holds func(n, other depparse.Node) bool) lang.Method {
	return lang.Method{Name: name, Params: "synode other", Result: "bool", Help: help, Fn: func(c *lang.Call) (lang.Value, error) {
		other := NodeOf(c.Args[0])
		return lang.Bool(!other.IsZero() && holds(NodeOf(c.Recv), other)), nil
	}}
}

// relative returns a method that gives a node, and its twin that tests for one.
func relative(name, what string, get func(depparse.Node) depparse.Node) []lang.Method {
	return []lang.Method{
		{Name: name, Result: "synode", Help: fmt.Sprintf("Returns %s, or null.", what), Fn: func(c *lang.Call) (lang.Value, error) {
			return nodeValue(get(NodeOf(c.Recv))), nil
		}},
		test(name, "Tests whether the other node is that one.", func(n, other depparse.Node) bool { return get(n) == other }),
	}
}

func relatives(name, what string, get func(depparse.Node) []depparse.Node) []lang.Method {
	return []lang.Method{
		{Name: name, Result: "vector", Help: fmt.Sprintf("Returns %s.", what), Fn: func(c *lang.Call) (lang.Value, error) {
			return nodeVector(get(NodeOf(c.Recv))), nil
		}},
		test(name, "Tests whether the other node is one of them.", func(n, other depparse.Node) bool { return slices.Contains(get(n), other) }),
	}
}

func linker(name, params, help string, link func(n, added depparse.Node) error) lang.Method {
	return lang.Method{Name: name, Params: params, Result: "synode", Mutates: true, Help: help + " Returns the last node added.", Fn: func(c *lang.Call) (lang.Value, error) {
		for _, added := range c.Args {
			if err := link(NodeOf(c.Recv), NodeOf(added)); err != nil {
				return lang.Null(), err
			}
		}
		return c.Args[len(c.Args)-1], nil
	}}
}

func lister(name, help string, part func(depparse.Feature) string) lang.Method {
	return lang.Method{Name: name, Result: "svector", Help: help, Fn: func(c *lang.Call) (lang.Value, error) {
		var parts []string
		for _, f := range NodeOf(c.Recv).Features() {
			parts = append(parts, part(f))
		}
		return lang.VectorOf(parts), nil
	}}
}
