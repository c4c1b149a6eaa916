// Package dom holds XML documents as trees that can be read piece by piece,
// edited and written. Their tokens come from encoding/xml.
package dom

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strings"
	"unicode/utf8"
)

// MaxDepth is how deeply elements may nest.
const MaxDepth = 1000

const xmlNamespace = "http://www.w3.org/XML/1998/namespace"

var errTooDeep = fmt.Errorf("elements nest deeper than the limit of %d", MaxDepth)

// A Kind is a kind of node, numbered as in the W3C's DOM.
type Kind uint8

// The kinds of node.
const (
	Element     Kind = 1
	Attribute   Kind = 2
	Text        Kind = 3
	CDATA       Kind = 4
	Instruction Kind = 7
	Comment     Kind = 8
	Document    Kind = 9
	Doctype     Kind = 10
)

// A Node is a part of a document. Only its methods may change it.
type Node struct {
	Parent, First, Last, Previous, Next *Node
	// Attributes include the declarations of namespaces.
	Attributes    []*Node
	Prefix, Local string
	// Line is where the node starts, and Number counts elements; both from 1, if it was read.
	Line, Number int
	Kind         Kind

	unranked bool // the ranks of its children are stale
	thinned  bool // a stream has dropped some of what was within it
	rank     int  // orders it among its siblings
	text     string
	space    string  // its namespace, or "" for whatever its prefix means where it is
	reading  *Reader // until its end tag has been read
}

// NewElement returns an element with no parent.
func NewElement(name string) (*Node, error) {
	n := &Node{Kind: Element}
	return n, n.Rename(name)
}

// NewDocument returns a document around an element with no parent.
func NewDocument(top *Node) *Node {
	document := &Node{Kind: Document}
	document.link(top, nil)
	return document
}

// Name returns the name with its prefix.
func (n *Node) Name() string { return qualified(xml.Name{Space: n.Prefix, Local: n.Local}) }

func qualified(name xml.Name) string {
	if name.Space == "" {
		return name.Local
	}
	return name.Space + ":" + name.Local
}

// Rename keeps the prefix, unless the name has one.
func (n *Node) Rename(name string) error {
	if n.Kind != Element && n.Kind != Attribute {
		return errors.New("only an element or an attribute can be renamed")
	}
	// The reader is the judge, so that what is written can be read again.
	token, _ := xml.NewDecoder(strings.NewReader("<" + name + ">")).RawToken()
	tag, ok := token.(xml.StartElement)
	if !ok || qualified(tag.Name) != name || strings.Contains(tag.Name.Local, ":") {
		return fmt.Errorf("%.60q is not a name that XML allows", name)
	}
	tag.Name.Space = cmp.Or(tag.Name.Space, n.Prefix)
	if n.Kind == Attribute && n.Parent != nil {
		if twin := n.Parent.Attribute(qualified(tag.Name)); twin != nil && twin != n {
			return fmt.Errorf("the element has an attribute %s already", name)
		}
	}
	if tag.Name.Space != n.Prefix {
		n.space = ""
	}
	n.Prefix, n.Local = tag.Name.Space, tag.Name.Local
	return nil
}

// Root returns the topmost node above n, or n.
func (n *Node) Root() *Node {
	for n.Parent != nil {
		n = n.Parent
	}
	return n
}

// Top returns the element at the top of n's tree, or nil.
func (n *Node) Top() *Node {
	top := n.Root()
	if top.Kind == Document {
		top = top.First
	}
	for top != nil && top.Kind != Element {
		top = top.Next
	}
	return top
}

// All yields n and all below it but attributes, in order.
func (n *Node) All() iter.Seq[*Node] {
	return func(yield func(*Node) bool) {
		for at := n; yield(at); {
			if at.First != nil {
				at = at.First
				continue
			}
			for at != n && at.Next == nil {
				at = at.Parent
			}
			if at == n {
				return
			}
			at = at.Next
		}
	}
}

func (n *Node) isText() bool { return n.Kind == Text || n.Kind == CDATA }

func isBlank(text string) bool { return strings.TrimLeft(text, " \t\r\n") == "" }

// Content returns the text of n, or all the text within it.
func (n *Node) Content() string {
	if n.First == nil {
		return n.text
	} else if n.First == n.Last && n.First.isText() {
		return n.First.text
	}
	var all strings.Builder
	for part := range n.All() {
		if part.isText() {
			all.WriteString(part.text)
		}
	}
	return all.String()
}

// SetContent replaces the text of n, or all that is within it.
func (n *Node) SetContent(text string) error {
	switch err := checkText(text); {
	case err != nil:
		return err
	case n.Kind == Comment && (strings.Contains(text, "--") || strings.HasSuffix(text, "-")):
		return errors.New(`a comment cannot hold "--", or end in "-"`)
	case n.Kind == Instruction && strings.Contains(text, "?>"):
		return errors.New(`a processing instruction cannot hold "?>"`)
	case n.Kind == Document || n.Kind == Doctype:
		return errors.New("this node has no content to change")
	case n.Kind != Element:
		n.text = text
		return nil
	}
	for n.First != nil {
		n.First.Remove()
	}
	if text != "" {
		n.link(&Node{Kind: Text, text: text}, nil)
	}
	return nil
}

func checkText(text string) error {
	if !utf8.ValidString(text) {
		return errors.New("XML cannot hold text that is not valid UTF-8")
	}
	for _, c := range text {
		if isForbidden(c) {
			return fmt.Errorf("XML cannot hold the character %U", c)
		}
	}
	return nil
}

func isForbidden(c rune) bool {
	return c < ' ' && c != '\t' && c != '\n' && c != '\r' || c == 0xFFFE || c == 0xFFFF
}

// Attribute returns the attribute whose name, with its prefix, is given, or nil.
func (n *Node) Attribute(name string) *Node {
	prefix, local, ok := strings.Cut(name, ":")
	if !ok {
		prefix, local = "", name
	}
	for _, a := range n.Attributes {
		if a.Local == local && a.Prefix == prefix {
			return a
		}
	}
	return nil
}

// NewAttribute returns an attribute for [Node.SetAttribute].
func NewAttribute(name, value string) (*Node, error) {
	a := &Node{Kind: Attribute}
	return a, cmp.Or(a.Rename(name), a.SetContent(value))
}

// SetAttribute adds a new attribute to an element, or gives its value to the one of that name.
func (n *Node) SetAttribute(a *Node) {
	if old := n.Attribute(a.Name()); old != nil {
		old.text = a.text
	} else {
		a.Parent, n.Attributes = n, append(n.Attributes, a)
	}
	if prefix, declares := a.Declares(); declares {
		for below := range n.All() {
			for _, named := range append(slices.Clip(below.Attributes), below) {
				if named.Prefix == prefix {
					named.space = ""
				}
			}
		}
	}
}

// Declares reports whether an attribute declares a namespace, and for which prefix.
func (n *Node) Declares() (prefix string, ok bool) {
	if n.Prefix == "xmlns" {
		return n.Local, true
	}
	return "", n.Prefix == "" && n.Local == "xmlns"
}

// Namespace returns the URI of the namespace that n is in, or "".
func (n *Node) Namespace() string {
	switch {
	case n.space != "" || n.Kind != Element && n.Prefix == "":
		return n.space
	case n.Prefix == "xml":
		return xmlNamespace
	}
	for at := n; at != nil; at = at.Parent {
		for _, a := range at.Attributes {
			if prefix, ok := a.Declares(); ok && prefix == n.Prefix {
				return a.text
			}
		}
		if at.Prefix == n.Prefix && at.space != "" {
			return at.space
		}
	}
	return ""
}

// Insert moves child into n: before one of its children, or last if that is nil.
func (n *Node) Insert(child, before *Node) error {
	switch {
	case n.Kind == Document && child.Kind != Comment && child.Kind != Instruction:
		return errors.New("a document has only one top element; add to that with child(node)")
	case n.Kind != Element && n.Kind != Document:
		return errors.New("only an element can have children")
	case child.Kind == Attribute || child.Kind == Document || child.Kind == Doctype:
		return errors.New("only elements, text, comments and processing instructions can be moved")
	case child == before:
		return nil
	}
	for at, depth := n, 0; at != nil; at, depth = at.Parent, depth+1 {
		if at == child {
			return errors.New("a node cannot be put inside itself")
		} else if depth > MaxDepth {
			return errTooDeep
		}
	}
	child.Remove()
	n.link(child, before)
	return nil
}

func (n *Node) link(child, before *Node) {
	child.Parent, child.Next = n, before
	if before == nil {
		child.Previous, n.Last = n.Last, child
	} else {
		child.Previous, before.Previous, n.unranked = before.Previous, child, true
	}
	if child.Previous == nil {
		n.First = child
	} else {
		child.Previous.Next, child.rank = child, child.Previous.rank+1
	}
}

// Remove takes n out of its tree.
func (n *Node) Remove() {
	parent := n.Parent
	if n.Parent = nil; parent == nil {
		return
	}
	if n.Kind == Attribute {
		parent.Attributes = slices.DeleteFunc(parent.Attributes, func(a *Node) bool { return a == n })
		return
	}
	if n.Previous == nil {
		parent.First = n.Next
	} else {
		n.Previous.Next = n.Next
	}
	if n.Next == nil {
		parent.Last = n.Previous
	} else {
		n.Next.Previous = n.Previous
	}
	n.Previous, n.Next = nil, nil
}

// Compare orders two nodes as they stand in their tree. It returns 1 if they have none in common.
func Compare(a, b *Node) int {
	depthA, depthB := a.depth(), b.depth()
	for depth := depthA; depth > depthB; depth-- {
		a = a.Parent
	}
	for depth := depthB; depth > depthA; depth-- {
		b = b.Parent
	}
	if a == b {
		return cmp.Compare(depthA, depthB)
	}
	for a.Parent != b.Parent {
		a, b = a.Parent, b.Parent
	}
	if a.Parent == nil {
		return 1
	}
	return cmp.Compare(a.place(), b.place())
}

func (n *Node) depth() (depth int) {
	for ; n.Parent != nil; n = n.Parent {
		depth++
	}
	return depth
}

// place is negative for attributes, which come before children.
func (n *Node) place() int {
	if n.Kind == Attribute {
		return slices.Index(n.Parent.Attributes, n) - len(n.Parent.Attributes)
	}
	if n.Parent.unranked {
		for child, rank := n.Parent.First, 0; child != nil; child, rank = child.Next, rank+1 {
			child.rank = rank
		}
		n.Parent.unranked = false
	}
	return n.rank
}

// A scope says what each prefix means, while a tree is read or written.
type scope struct {
	spaces map[string]string
	hidden []binding // what declarations have replaced
}

type binding struct{ prefix, space string }

func newScope() scope { return scope{spaces: map[string]string{"xml": xmlNamespace}} }

func (s *scope) bind(prefix, space string) {
	s.hidden = append(s.hidden, binding{prefix, s.spaces[prefix]})
	s.spaces[prefix] = space
}

// enter binds what an element declares, and returns a mark for leave.
func (s *scope) enter(n *Node) (mark int) {
	mark = len(s.hidden)
	for _, a := range n.Attributes {
		if prefix, ok := a.Declares(); ok {
			s.bind(prefix, a.text)
		}
	}
	return mark
}

func (s *scope) leave(mark int) {
	for _, old := range slices.Backward(s.hidden[mark:]) {
		if s.spaces[old.prefix] = old.space; old.space == "" {
			delete(s.spaces, old.prefix)
		}
	}
	s.hidden = s.hidden[:mark]
}
