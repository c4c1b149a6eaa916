package dom

import (
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// An Event is the start or the end of an element.
type Event struct {
	Node    *Node
	Closing bool
}

// A Reader builds a document a little at a time. Between events the tree may be
// searched and changed; [Node.Complete] and its like read ahead where they must.
type Reader struct {
	Document *Node

	name     string
	tokens   *tokenizer
	entities entities
	scope    scope
	open     []openElement // the document comes first
	floor    int           // how many of them the current entity may not close
	text     []byte        // not yet in the tree, since more may follow
	textLine int
	elements int
	names    map[string]string // so that a tree holds each name once
	events   []Event
	given    int // how many of the events Next has returned
	err      error

	streams bool
	records []string
	told    []*Node // the open elements, as far as Next has told
	record  *Node   // the outermost of them that is kept whole
}

type openElement struct {
	node *Node
	name xml.Name // as it was read
	mark int      // in the scope
}

// NewReader reads UTF-8 from source, whose own errors must name it.
// The entities of HTML need no declaration.
func NewReader(source io.Reader, name string) *Reader {
	r := &Reader{
		name: name, tokens: newTokenizer(&versionless{source: source}, xml.HTMLEntity), entities: entities{table: xml.HTMLEntity},
		scope: newScope(), names: map[string]string{},
	}
	r.Document = &Node{Kind: Document, reading: r}
	r.open = []openElement{{node: r.Document}}
	return r
}

// Stream has each element dropped once Next has told of its end, with what came
// before it, unless it is within an element that has one of the given names.
func (r *Reader) Stream(records []string) { r.streams, r.records = true, records }

// Stop ends the reading, and leaves the tree as it is.
func (r *Reader) Stop() {
	for _, e := range r.open {
		e.node.reading = nil
	}
	r.open = nil
}

// Next returns the next event, or io.EOF.
func (r *Reader) Next() (Event, error) {
	if r.streams && r.given > 0 {
		r.thin(r.events[r.given-1])
	}
	if r.given == len(r.events) {
		clear(r.events)
		r.events, r.given = r.events[:0], 0
	}
	for len(r.events) == 0 {
		if err := r.step(); err != nil {
			return Event{}, err
		}
	}
	r.given++
	return r.events[r.given-1], nil
}

// thin acts on an event that the caller has dealt with.
func (r *Reader) thin(e Event) {
	n := e.Node
	if !e.Closing {
		r.told = append(r.told, n)
		if r.record == nil && (slices.Contains(r.records, n.Local) || slices.Contains(r.records, n.Name())) {
			r.record = n
		}
		return
	}
	if r.told = r.told[:len(r.told)-1]; r.record == n {
		r.record = nil
	}
	// One that has been moved elsewhere is there to stay.
	if parent := n.Parent; r.record == nil && len(r.told) > 0 && parent == r.told[len(r.told)-1] {
		for n.Parent != nil {
			parent.First.Remove()
		}
		for ; parent != nil && !parent.thinned; parent = parent.Parent {
			parent.thinned = true
		}
	}
}

// Complete reads on to the end of n, if that is still to come.
func (n *Node) Complete() error {
	if n.thinned && n.Kind == Document {
		return errors.New("the stream has dropped some of the document")
	} else if n.thinned {
		return fmt.Errorf("the stream has dropped some of <%s>; to keep it whole, name it in stream(path, names…)", n.Name())
	}
	return n.readUntil(func() bool { return false })
}

// FirstChild returns n.First, and reads on if that is still to come.
func (n *Node) FirstChild() (*Node, error) {
	if n.thinned {
		return nil, n.Complete()
	}
	err := n.readUntil(func() bool { return n.First != nil })
	return n.First, err
}

// NextSibling returns n.Next, and reads on if that is still to come.
func (n *Node) NextSibling() (*Node, error) {
	if n.Parent == nil || n.Kind == Attribute {
		return nil, nil
	}
	err := n.Parent.readUntil(func() bool { return n.Next != nil })
	return n.Next, err
}

func (n *Node) readUntil(found func() bool) error {
	for n.reading != nil && !found() {
		if err := n.reading.step(); err != nil && !errors.Is(err, io.EOF) {
			return err
		}
	}
	return nil
}

// step reads one token.
func (r *Reader) step() error {
	if r.err != nil {
		return r.err
	}
	token, err := r.tokens.next()
	if errors.Is(err, io.EOF) {
		err = r.end()
	} else if err == nil {
		err = r.take(token)
	}
	if r.err = err; err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, r.tokens.err) {
		r.err = fmt.Errorf("%s:%d: %w", r.name, r.tokens.line, err)
	}
	return r.err
}

func (r *Reader) end() error {
	if e := r.open[len(r.open)-1]; len(r.open) > 1 {
		return fmt.Errorf("the XML ends before <%s> of line %d is closed", qualified(e.name), e.node.Line)
	} else if r.elements == 0 {
		return errors.New("there is no XML element")
	}
	r.Stop()
	return io.EOF
}

func (r *Reader) take(token xml.Token) error {
	switch token := token.(type) {
	case xml.StartElement:
		return r.start(token)
	case xml.EndElement:
		return r.close(token.Name)
	case xml.CharData:
		if len(r.open) == 1 {
			return r.outside(string(token))
		}
		return r.entities.expand(string(token), r.tokens.consumed, r.addText, r.addEntity)
	case cdata:
		if len(r.open) == 1 {
			return r.outside("<![CDATA[")
		}
		r.add(&Node{Kind: CDATA, text: string(token)})
	case xml.Comment:
		r.add(&Node{Kind: Comment, text: unixLines(string(token))})
	case xml.ProcInst:
		if !strings.EqualFold(token.Target, "xml") {
			r.add(&Node{Kind: Instruction, Local: token.Target, text: unixLines(string(token.Inst))})
		}
	case xml.Directive:
		text := unixLines(string(token))
		if r.elements > 0 || !strings.HasPrefix(strings.ToUpper(text), "DOCTYPE") {
			return fmt.Errorf("the XML is not well-formed: <!%.20s cannot stand here", text)
		}
		r.add(&Node{Kind: Doctype, text: text})
		r.entities.declare(text)
		r.tokens.decoder.Entity = r.entities.table
	}
	return nil
}

func (r *Reader) outside(text string) error {
	stray := strings.TrimLeft(text, " \t\n\uFEFF")
	if stray == "" {
		return nil
	}
	r.tokens.line += strings.Count(text[:len(text)-len(stray)], "\n")
	return fmt.Errorf("this is not XML: the text %.20q is in no element", stray)
}

func (r *Reader) addText(text string) error {
	if len(r.text) == 0 {
		r.textLine = r.tokens.line
	}
	if r.text = append(r.text, text...); len(r.text) > maxToken {
		return errTooLarge
	}
	return nil
}

func (r *Reader) addEntity(source string) error {
	if !strings.ContainsAny(source, "<&") {
		return errors.Join(checkText(source), r.addText(source))
	}
	floor := r.floor
	r.floor = len(r.open)
	defer func() { r.floor = floor }()
	for tokens := newTokenizer(strings.NewReader(source), r.entities.table); ; {
		token, err := tokens.next()
		if err == nil {
			err = r.take(token)
		}
		switch {
		case errors.Is(err, io.EOF) && len(r.open) > r.floor:
			return errors.New("an entity opens an element that it does not close")
		case errors.Is(err, io.EOF):
			return nil
		case err != nil:
			return err
		}
	}
}

func (r *Reader) flushText() {
	if len(r.text) == 0 {
		return
	}
	parent, text := r.open[len(r.open)-1].node, string(r.text)
	r.text = r.text[:0]
	// Blanks meet only where a node was removed. They would pile up in a long file.
	if last := parent.Last; last == nil || last.Kind != Text || !isBlank(text) || !isBlank(last.text) {
		parent.link(&Node{Kind: Text, text: text, Line: r.textLine}, nil)
	}
}

func (r *Reader) add(n *Node) {
	r.flushText()
	n.Line = r.tokens.line
	r.open[len(r.open)-1].node.link(n, nil)
}

func (r *Reader) start(tag xml.StartElement) error {
	if len(r.open) > MaxDepth {
		return errTooDeep
	} else if len(r.open) == 1 && r.elements > 0 {
		return fmt.Errorf("<%s> is a second top element; wrap them all in one", qualified(tag.Name))
	}
	r.elements++
	n := &Node{Kind: Element, Prefix: r.shared(tag.Name.Space), Local: r.shared(tag.Name.Local), Number: r.elements, reading: r}
	if err := r.readAttributes(n, tag.Attr); err != nil {
		return err
	}
	r.add(n)
	r.open = append(r.open, openElement{n, tag.Name, r.scope.enter(n)})
	n.space = r.scope.spaces[n.Prefix]
	for _, a := range n.Attributes {
		if a.Prefix != "" {
			a.space = r.scope.spaces[a.Prefix]
		}
	}
	r.events = append(r.events, Event{Node: n})
	return nil
}

func (r *Reader) readAttributes(n *Node, attributes []xml.Attr) error {
	nodes, seen := make([]Node, len(attributes)), map[xml.Name]bool{}
	n.Attributes = make([]*Node, len(attributes))
	for i, a := range attributes {
		value, err := r.entities.attribute(a.Value, r.tokens.consumed)
		if err != nil {
			return err
		} else if seen[a.Name] {
			return fmt.Errorf("<%s> has the attribute %s twice", n.Name(), qualified(a.Name))
		}
		nodes[i] = Node{Kind: Attribute, Parent: n, Prefix: r.shared(a.Name.Space), Local: r.shared(a.Name.Local), Line: r.tokens.line, text: value}
		n.Attributes[i], seen[a.Name] = &nodes[i], true
	}
	return nil
}

func (r *Reader) shared(name string) string {
	if known, ok := r.names[name]; ok {
		return known
	} else if len(r.names) < 1000 && len(name) < 100 {
		r.names[name] = name
	}
	return name
}

func (r *Reader) close(name xml.Name) error {
	e := r.open[len(r.open)-1]
	if len(r.open) <= max(r.floor, 1) {
		return fmt.Errorf("</%s> closes no element", qualified(name))
	} else if name != e.name {
		return fmt.Errorf("</%s> does not close <%s> of line %d", qualified(name), qualified(e.name), e.node.Line)
	}
	r.flushText()
	r.scope.leave(e.mark)
	r.open, e.node.reading = r.open[:len(r.open)-1], nil
	r.events = append(r.events, Event{e.node, true})
	return nil
}
