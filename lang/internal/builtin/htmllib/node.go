// Package htmllib holds the type htmlnode, which builds HTML in which a
// script's values stay text wherever they are put.
//
// A node keeps its content already escaped, so it cannot hold itself, and
// printing it cannot fail.
package htmllib

import (
	"errors"
	"fmt"
	"html"
	"slices"
	"strings"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library holds the type and its methods.
var Library = &vm.Library{Types: []*vm.Type{nodeType}, Tables: []vm.Table{{On: nodeType, Methods: methods}}}

var nodeType = &vm.Type{
	Name: "htmlnode", Params: "string tag?, self content...", New: newNode, Concurrent: true,
	Help: "An element of HTML, or without a tag just its content. It prints as HTML. Variables share it.",
}

var methods = []vm.Method{
	{Name: "add", Params: "self content...", Result: "htmlnode", Mutates: true,
		Help: "Adds finished nodes, maps of attributes, other values as escaped text, and vectors of all these; returns the node. " +
			"Within a script element, any value, a map too, is written as JSON, and within a style element as a CSS string.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			unfinished(c).add(c, c.Args)
			return c.Recv, nil
		}},
	{Name: "raw", Params: "string source", Result: "htmlnode", Mutates: true, Fn: raw,
		Help: "Adds HTML, JavaScript or CSS as it is, and returns the node. It is for the script's own source, never for its input."},
	{Name: "page", Params: "string title, htmlnode head?", Result: "string", Fn: page,
		Help: "Returns a whole document in UTF-8 with the node as its body, and perhaps more in its head."},
}

type node struct {
	tag        string
	attributes []attribute
	content    []byte
	// placed is set once the node is copied into another. Parallel stages may share a node.
	placed atomic.Bool
}

func newNode(c *vm.Call) (any, error) {
	n := &node{tag: c.Text(c.Arg(0))}
	if n.tag != "" && (!isName(n.tag) || n.is("plaintext")) {
		return nil, fmt.Errorf("%.40q cannot be the name of an HTML element", n.tag)
	}
	n.add(c, c.Args[min(1, len(c.Args)):])
	return n, nil
}

func (n *node) is(tags ...string) bool {
	return slices.ContainsFunc(tags, func(tag string) bool { return strings.EqualFold(tag, n.tag) })
}

func (n *node) isVoid() bool {
	return n.is("area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr")
}

func unfinished(c *vm.Call) *node {
	n := c.Recv.Data().(*node)
	if n.placed.Load() {
		c.Failf("this htmlnode has been added to another, which would not show the change; fill a node before adding it")
	}
	return n
}

func (n *node) write(c *vm.Call, text string) {
	if n.isVoid() && text != "" {
		c.Failf("the element %s cannot have content", n.tag)
	}
	c.CheckSize(int64(len(n.content)+len(text)), 1)
	n.content = append(n.content, text...)
}

func (n *node) add(c *vm.Call, content []vm.Value) {
	for _, v := range content {
		child, isNode := v.Data().(*node)
		switch {
		case isNode && n.is("script", "style"):
			c.Failf("the element %s cannot hold other elements", n.tag)
		case isNode:
			n.write(c, child.String())
			child.placed.Store(true)
		case v.Kind() == vm.MapKind && (!n.is("script") || c.Recv.IsNull()):
			for name, value := range c.Items(v) {
				n.set(c, c.Text(name), value)
			}
		case n.is("script"):
			n.write(c, scriptData(c.JSON(v)))
		case v.Kind() == vm.VectorKind:
			c.Nest(func() { n.add(c, slices.Collect(c.Values(v, vm.AnyType))) })
		case n.is("style"):
			n.write(c, cssString(c.Text(v)))
		default:
			n.write(c, escape(c.Text(v)))
		}
	}
}

func raw(c *vm.Call) (vm.Value, error) {
	n, source := unfinished(c), c.Args[0].String()
	if n.is("script", "style") && strings.Contains(strings.ToLower(source), "</"+strings.ToLower(n.tag)) {
		return vm.Null(), errors.New("this source would end its " + n.tag + " element")
	}
	n.write(c, source)
	return c.Recv, nil
}

func page(c *vm.Call) (vm.Value, error) {
	n, head := c.Recv.Data().(*node), c.Text(c.Arg(1))
	body := n.String()
	if !n.is("body") {
		body = "<body>" + body + "</body>"
	}
	return vm.String("<!DOCTYPE html>\n<html><head><meta charset=\"utf-8\"><title>" + escape(c.Args[0].String()) + "</title>" +
		head + "</head>\n" + body + "</html>\n"), nil
}

func (n *node) String() string {
	if n.tag == "" {
		return string(n.content)
	}
	var b strings.Builder
	b.WriteString("<" + n.tag)
	for _, a := range n.attributes {
		b.WriteString(" " + a.name + `="` + a.value + `"`)
	}
	b.WriteByte('>')
	if n.is("pre", "textarea") && len(n.content) > 0 && n.content[0] == '\n' {
		b.WriteByte('\n') // a browser drops the first one
	}
	if !n.isVoid() {
		b.Write(n.content)
		b.WriteString("</" + n.tag + ">")
	}
	return b.String()
}

// escape serves for text and for an attribute in quotes.
func escape(text string) string {
	return html.EscapeString(strings.ReplaceAll(strings.ToValidUTF8(text, "\uFFFD"), "\x00", "\uFFFD"))
}

// scriptData hides from the HTML parser and from old JavaScript the signs that
// they would act on. In JSON, they occur only within strings.
func scriptData(json string) string {
	return escapeWhere(json, `\u%04x`, func(r rune) bool { return strings.ContainsRune("<>&'`$/\u2028\u2029", r) })
}

func cssString(text string) string {
	return `"` + escapeWhere(text, `\%06x `, func(r rune) bool { return r < ' ' || strings.ContainsRune(`"'\<>&(){};/`, r) }) + `"`
}

func escapeWhere(text, format string, special func(rune) bool) string {
	var b strings.Builder
	for _, r := range text {
		if special(r) {
			fmt.Fprintf(&b, format, r)
		} else {
			b.WriteRune(r)
		}
	}
	return b.String()
}
