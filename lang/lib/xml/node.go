package xml

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
	"github.com/athanor-nlp/athanor/lang/lib/xml/internal/dom"
	"github.com/athanor-nlp/athanor/lang/lib/xml/internal/xpath"
)

var nodeType = &lang.Type{
	Name: "xml", Params: "string name?",
	Help: "A node of an XML tree; with a name, a new element. As a string it is its name. `n[name]` reads or sets an attribute.",
	New: func(c *lang.Call) (any, error) {
		if len(c.Args) == 0 {
			return new(handle), nil
		}
		element, err := dom.NewElement(c.Args[0].String())
		return &handle{element}, err
	},
}

var errNoNode = errors.New("this xml holds no node; assign one, or call new(name)")

// A handle is copied where its node is shared, so that new changes only one variable.
type handle struct{ node *dom.Node }

func wrap(n *dom.Node) lang.Value {
	if n == nil {
		return lang.Null()
	}
	return nodeType.Wrap(&handle{n})
}

func (h *handle) Clone() any { return &handle{h.node} }

func (h *handle) Bool() bool { return h.node != nil }

// Vacant makes a variable that was only declared equal to null.
func (h *handle) Vacant() bool { return h.node == nil }

func (h *handle) String() string {
	switch {
	case h.node == nil:
		return ""
	case h.node.Kind == dom.Text || h.node.Kind == dom.CDATA:
		return "text"
	case h.node.Kind == dom.Comment:
		return "comment"
	}
	return h.node.Local
}

// Compare orders nodes as they stand in their document, and goes by the name for other values.
func (h *handle) Compare(c *lang.Call, other lang.Value) (int, error) {
	switch o, isNode := other.Data().(*handle); {
	case other.Kind() == lang.BoolKind:
		return c.Compare(lang.Bool(h.Bool()), other), nil
	case isNode && h.node != nil && o.node != nil:
		return dom.Compare(h.node, o.node), nil
	}
	return strings.Compare(h.String(), c.Text(other)), nil
}

func (h *handle) Index(c *lang.Call, key lang.Value) (lang.Value, error) {
	if h.node == nil {
		return lang.Null(), errNoNode
	}
	if a := h.node.Attribute(c.Text(key)); a != nil {
		return lang.String(a.Content()), nil
	}
	return vm.Missing(c.Thread, wrap(h.node), key), nil
}

func (h *handle) SetIndex(c *lang.Call, key, v lang.Value) error {
	if h.node == nil {
		return errNoNode
	}
	a, err := newAttribute(c, h.node, key, v)
	if err == nil {
		h.node.SetAttribute(a)
	}
	return err
}

func newAttribute(c *lang.Call, n *dom.Node, name, value lang.Value) (*dom.Node, error) {
	if n.Kind != dom.Element {
		return nil, errors.New("only an element can have attributes")
	}
	return dom.NewAttribute(c.Text(name), exactText(c.Thread, value))
}

type nodeMethod func(c *lang.Call, n *dom.Node) (lang.Value, error)

func nodeOf(v lang.Value) (*dom.Node, error) {
	if h, ok := v.Data().(*handle); ok && h.node != nil {
		return h.node, nil
	}
	return nil, errNoNode
}

func onNode(m nodeMethod) func(*lang.Call) (lang.Value, error) {
	return func(c *lang.Call) (lang.Value, error) {
		n, err := nodeOf(c.Recv)
		if err != nil {
			return lang.Null(), err
		}
		return m(c, n)
	}
}

func renew(c *lang.Call) (lang.Value, error) {
	element, err := dom.NewElement(c.Args[0].String())
	if err == nil {
		c.Recv.Data().(*handle).node = element
	}
	return done(err)
}

func id(_ *lang.Call, n *dom.Node) (lang.Value, error)       { return lang.Int(n.Number), nil }
func line(_ *lang.Call, n *dom.Node) (lang.Value, error)     { return lang.Int(n.Line), nil }
func kind(_ *lang.Call, n *dom.Node) (lang.Value, error)     { return lang.Int(int(n.Kind)), nil }
func name(c *lang.Call, _ *dom.Node) (lang.Value, error)     { return lang.String(c.Recv.String()), nil }
func rename(c *lang.Call, n *dom.Node) (lang.Value, error)   { return done(n.Rename(c.Args[0].String())) }
func root(_ *lang.Call, n *dom.Node) (lang.Value, error)     { return wrap(n.Top()), nil }
func previous(_ *lang.Call, n *dom.Node) (lang.Value, error) { return wrap(n.Previous), nil }

func parent(_ *lang.Call, n *dom.Node) (lang.Value, error) {
	if n.Parent != nil && n.Parent.Kind == dom.Document {
		return lang.Null(), nil
	}
	return wrap(n.Parent), nil
}

func child(_ *lang.Call, n *dom.Node) (lang.Value, error) {
	first, err := n.FirstChild()
	return wrap(first), err
}

func next(_ *lang.Call, n *dom.Node) (lang.Value, error) {
	sibling, err := n.NextSibling()
	return wrap(sibling), err
}

func addChild(c *lang.Call, n *dom.Node) (lang.Value, error) {
	if err := n.Complete(); err != nil {
		return lang.Null(), err
	}
	return insert(c, n, nil)
}

func addNext(c *lang.Call, n *dom.Node) (lang.Value, error)     { return insertBeside(c, n, n.Next) }
func addPrevious(c *lang.Call, n *dom.Node) (lang.Value, error) { return insertBeside(c, n, n) }

func insertBeside(c *lang.Call, n, before *dom.Node) (lang.Value, error) {
	if n.Parent == nil || n.Kind == dom.Attribute {
		return lang.Null(), errors.New("only a child of an element can have siblings")
	}
	return insert(c, n.Parent, before)
}

func insert(c *lang.Call, parent, before *dom.Node) (lang.Value, error) {
	moved, err := nodeOf(c.Args[0])
	if err == nil {
		err = moved.Complete()
	}
	if err != nil {
		return lang.Null(), err
	}
	return done(parent.Insert(moved, before))
}

func remove(_ *lang.Call, n *dom.Node) (lang.Value, error) {
	n.Remove()
	return done(nil)
}

func content(_ *lang.Call, n *dom.Node) (lang.Value, error) {
	err := n.Complete()
	return lang.String(n.Content()), err
}

func setContent(c *lang.Call, n *dom.Node) (lang.Value, error) {
	if err := n.Complete(); err != nil {
		return lang.Null(), err
	}
	return done(n.SetContent(c.Args[0].String()))
}

func namespace(_ *lang.Call, n *dom.Node) (lang.Value, error) {
	if space := n.Namespace(); space != "" {
		return lang.VectorOf([]string{space, n.Prefix}), nil
	}
	return lang.VectorOf([]string{}), nil
}

// plainAttributes leaves out the declarations of namespaces.
func plainAttributes(n *dom.Node) []*dom.Node {
	return slices.DeleteFunc(slices.Clone(n.Attributes), func(a *dom.Node) bool {
		_, declares := a.Declares()
		return declares
	})
}

func properties(c *lang.Call, n *dom.Node) (lang.Value, error) {
	m := lang.NewMap(lang.TypeNamed("primemapss"))
	for _, a := range plainAttributes(n) {
		m.Set(c.Thread, lang.String(a.Name()), lang.String(a.Content()))
	}
	return m.Value(), nil
}

func setProperties(c *lang.Call, n *dom.Node) (lang.Value, error) {
	var attributes []*dom.Node
	for name, value := range c.Items(c.Args[0]) {
		a, err := newAttribute(c, n, name, value)
		if err != nil {
			return lang.Null(), err
		}
		attributes = append(attributes, a)
	}
	for _, a := range plainAttributes(n) {
		a.Remove()
	}
	for _, a := range attributes {
		n.SetAttribute(a)
	}
	return done(nil)
}

func xmlString(_ *lang.Call, n *dom.Node) (lang.Value, error) {
	var text strings.Builder
	err := cmp.Or(n.Complete(), n.Write(&text, "utf-8"))
	return lang.String(text.String()), err
}

func search(c *lang.Call, n *dom.Node) (lang.Value, error) {
	names := map[string]any{}
	for name, v := range c.Items(c.Arg(1)) {
		switch v.Kind() {
		case lang.IntKind, lang.FloatKind:
			names[name.String()] = v.Float()
		case lang.BoolKind:
			names[name.String()] = v.Bool()
		default:
			names[name.String()] = c.Text(v)
		}
	}
	if err := n.Complete(); err != nil {
		return lang.Null(), err
	}
	result, err := xpath.Evaluate(c.Context(), n, c.Args[0].String(), names)
	if err != nil && c.Context().Err() != nil {
		vm.Abort(c.Thread, context.Cause(c.Context()))
	}
	var values []lang.Value
	switch result := result.(type) {
	case []*dom.Node:
		for _, found := range result {
			values = append(values, wrap(found))
		}
		if c.Want == nodeType {
			return append(values, lang.Null())[0], nil
		}
		return lang.VectorOf(values), nil
	case float64:
		values = append(values, lang.Float(result))
	case string:
		values = append(values, lang.String(result))
	case bool:
		values = append(values, lang.Bool(result))
	}
	if len(values) == 1 && c.Want.Kind() != lang.VectorKind {
		return values[0], nil
	}
	return lang.VectorOf(values), err
}
