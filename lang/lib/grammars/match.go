package grammars

import (
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/grammar"
	"github.com/athanor-nlp/athanor/lang"
)

var mapType = lang.TypeNamed("map")

// A match turns the trees of one input into values, and shows them to the
// script's functions. A node that a function has seen keeps that value.
type match struct {
	grammar scriptGrammar
	thread  *lang.Thread
	asMap   bool
	text    string
	tokens  []string // nil for a text

	bytes, characters int // the last offset converted, and its result
}

// offset converts a position of the matcher for the script, which counts characters.
func (m *match) offset(pos int) lang.Value {
	switch {
	case m.tokens != nil:
		return lang.Int(pos)
	case pos >= m.bytes:
		m.characters += utf8.RuneCountInString(m.text[m.bytes:pos])
	default:
		m.characters -= utf8.RuneCountInString(m.text[pos:m.bytes])
	}
	m.bytes = pos
	return lang.Int(m.characters)
}

func (m *match) covered(n *grammar.Node) string {
	if m.tokens != nil {
		return strings.Join(m.tokens[n.Start:n.End], " ")
	}
	return m.text[n.Start:n.End]
}

// structure returns the children of a rule; in the vector form, after its head.
func (m *match) structure(n *grammar.Node) lang.Value {
	items := make([]lang.Value, 0, len(n.Children)+1)
	if !m.asMap {
		items = append(items, lang.String(n.Head))
	}
	for _, child := range n.Children {
		items = append(items, m.value(child))
	}
	return lang.VectorOf(items)
}

func (m *match) headed(head string, structure lang.Value) lang.Value {
	if !m.asMap {
		return structure
	}
	tree := lang.NewMap(mapType)
	tree.Set(m.thread, lang.String(head), structure)
	return tree.Value()
}

func (m *match) value(n *grammar.Node) lang.Value {
	if v, ok := n.Value.(lang.Value); ok {
		return v
	}
	if n.Head == "" {
		return lang.String(n.Text)
	}
	return m.headed(n.Head, m.structure(n))
}

func (m *match) hooks() (hooks grammar.Hooks) {
	hooks.Call = func(name string, n *grammar.Node) (bool, error) { return m.show(m.grammar.functions[name], n) }
	if !m.grammar.callback.IsNull() {
		hooks.Rule = func(n *grammar.Node) (bool, error) { return m.show(m.grammar.callback, n, lang.String(n.Head)) }
	}
	return hooks
}

// show calls a function with the structure of n, and takes back its changes.
func (m *match) show(function lang.Value, n *grammar.Node, args ...lang.Value) (accepted bool, err error) {
	err = m.thread.Do(func() {
		structure := m.structure(n)
		accepted = m.thread.Apply(function, append(args, structure, m.offset(n.End))...).Bool()
		n.Value, n.Children = m.headed(n.Head, structure), nil
		for i, item := range m.thread.Items(structure) {
			switch {
			case i.Int() == 0 && !m.asMap:
			case item.Kind() == lang.StringKind:
				n.Children = append(n.Children, &grammar.Node{Text: item.String()})
			default:
				n.Children = append(n.Children, &grammar.Node{Value: item})
			}
		}
	})
	return accepted, err
}
