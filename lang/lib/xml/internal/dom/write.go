package dom

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// Write writes n and all within it. It adds no blanks to an element, since they
// would become text, but declares the namespaces that a part of a tree needs.
func (n *Node) Write(out io.Writer, encoding string) error {
	encoder, err := textfile.NewEncoder(encoding)
	if err != nil {
		return err
	}
	encoded := encoder.NewWriter(out)
	w := &writer{Writer: bufio.NewWriter(encoded), encoder: encoder, scope: newScope(), first: n}
	w.node(n, 0)
	return cmp.Or(w.err, w.Flush(), encoded.Close())
}

// A writer leaves the errors of its output for Flush to report.
type writer struct {
	*bufio.Writer
	encoder *textfile.Encoder
	scope   scope
	first   *Node
	err     error
}

func (w *writer) node(n *Node, depth int) {
	switch n.Kind {
	case Document:
		w.verbatim(`<?xml version="1.0" encoding="`, w.encoder.Name, "\"?>\n")
		for child := n.First; child != nil; child = child.Next {
			w.node(child, depth)
			w.verbatim("\n")
		}
	case Element:
		w.element(n, depth+1)
	case Attribute:
		w.attribute(n.Name(), n.text)
	case CDATA:
		if !strings.Contains(n.text, "]]>") && !strings.ContainsFunc(n.text, func(c rune) bool { return c == '\r' || w.lacks(c) }) {
			w.verbatim("<![CDATA[", n.text, "]]>")
			break
		}
		fallthrough
	case Text:
		w.escaped(n.text, "&<>\r")
	case Comment:
		w.verbatim("<!--", n.text, "-->")
	case Instruction:
		w.verbatim("<?", strings.TrimSuffix(n.Local+" "+n.text, " "), "?>")
	case Doctype:
		w.verbatim("<!", n.text, ">")
	}
}

func (w *writer) element(n *Node, depth int) {
	if depth > MaxDepth {
		w.err = errTooDeep
	}
	if w.err = cmp.Or(w.err, n.Complete()); w.err != nil {
		return
	}
	defer w.scope.leave(w.scope.enter(n))
	w.verbatim("<", n.Name())
	w.declare(n)
	for _, a := range n.Attributes {
		w.declare(a)
		w.verbatim(" ")
		w.attribute(a.Name(), a.text)
	}
	if n.First == nil {
		w.verbatim("/>")
		return
	}
	w.verbatim(">")
	for child := n.First; child != nil; child = child.Next {
		w.node(child, depth)
	}
	w.verbatim("</", n.Name(), ">")
}

// declare declares the namespace of an element or an attribute, unless the output has.
func (w *writer) declare(n *Node) {
	space, bound := n.space, w.scope.spaces[n.Prefix]
	if space == "" && bound == "" && (n == w.first || n.Prefix != "" && n.Prefix != "xmlns") {
		space = n.Namespace()
	}
	element := n
	if n.Kind == Attribute {
		element = n.Parent
	}
	if name := strings.TrimSuffix("xmlns:"+n.Prefix, ":"); space != "" && space != bound && element.Attribute(name) == nil {
		w.scope.bind(n.Prefix, space)
		w.verbatim(" ")
		w.attribute(name, space)
	}
}

func (w *writer) attribute(name, value string) {
	w.verbatim(name, `="`)
	w.escaped(value, "&<>\"\t\n\r")
	w.verbatim(`"`)
}

func (w *writer) lacks(c rune) bool { return c >= utf8.RuneSelf && !w.encoder.Has(c) }

// verbatim writes where XML has no escapes.
func (w *writer) verbatim(parts ...string) {
	for _, part := range parts {
		if i := strings.IndexFunc(part, w.lacks); i >= 0 && w.err == nil {
			w.err = fmt.Errorf("%s cannot write %.20q, which is in a name, a comment or a declaration; save as UTF-8", w.encoder.Name, part[i:])
		}
		_, _ = w.WriteString(part)
	}
}

func (w *writer) escaped(text, special string) {
	done := 0
	for i, c := range text {
		if c > '>' && !w.lacks(c) || c <= '>' && strings.IndexByte(special, byte(c)) < 0 {
			continue
		}
		_, _ = w.WriteString(text[done:i])
		_, _ = w.WriteString(reference(c))
		done = i + utf8.RuneLen(c)
	}
	_, _ = w.WriteString(text[done:])
}

func reference(c rune) string {
	switch c {
	case '&':
		return "&amp;"
	case '<':
		return "&lt;"
	case '>':
		return "&gt;"
	case '"':
		return "&quot;"
	}
	return fmt.Sprintf("&#%d;", c)
}
