package htmllib

import (
	"net/url"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// An attribute's value is already escaped.
type attribute struct{ name, value string }

var (
	// codeAttributes hold code, or give one to another attribute; so do those that start with "on".
	codeAttributes = []string{"srcdoc", "http-equiv", "attributename"}
	urlAttributes  = []string{
		"action", "background", "cite", "codebase", "data", "formaction", "href", "icon", "longdesc", "manifest", "ping",
		"poster", "src", "usemap", "xlink:href", "xml:base",
	}
	safeSchemes = []string{"http", "https", "mailto", "ftp", "tel"}
)

func isName(s string) bool {
	for i, r := range s {
		if letter := 'a' <= r && r <= 'z' || 'A' <= r && r <= 'Z'; !letter && (i == 0 || !strings.ContainsRune("0123456789-_:.", r)) {
			return false
		}
	}
	return s != ""
}

// set gives an attribute a value, or with false or null takes it away.
func (n *node) set(c *vm.Call, name string, v vm.Value) {
	lower := strings.ToLower(name)
	switch {
	case n.tag == "":
		c.Failf("an htmlnode without a tag cannot have attributes")
	case !isName(name):
		c.Failf("%.40q cannot be the name of an attribute", name)
	case strings.HasPrefix(lower, "on") || slices.Contains(codeAttributes, lower):
		c.Failf("the attribute %.40s would make code of its value; write that with raw", name)
	}
	var value string
	switch {
	case v.Kind() == vm.BoolKind:
	case slices.Contains(urlAttributes, lower):
		value = address(c, v)
	case lower == "style":
		value = style(c, v)
	case v.Kind() == vm.VectorKind:
		value = strings.Join(c.Convert(v, vm.SVectorType).Vector().(*vm.Vec[string]).Items, " ")
	default:
		value = c.Text(v)
	}
	n.attributes = slices.DeleteFunc(n.attributes, func(a attribute) bool { return strings.EqualFold(a.name, name) })
	if !v.IsNull() && (v.Kind() != vm.BoolKind || v.Bool()) {
		n.attributes = append(n.attributes, attribute{name, escape(value)})
	}
}

// address makes a URL of a string, or of a vector: a start, and then steps of
// a path and maps for the query.
func address(c *vm.Call, v vm.Value) string {
	if v.Kind() != vm.VectorKind {
		return harmless(c.Text(v))
	}
	var b strings.Builder
	for i, part := range c.Items(v) {
		switch {
		case part.Kind() == vm.MapKind:
			for key, value := range c.Items(part) {
				separator := "?"
				if strings.Contains(b.String(), "?") {
					separator = "&"
				}
				b.WriteString(separator + url.QueryEscape(c.Text(key)) + "=" + url.QueryEscape(c.Text(value)))
			}
		case i.Int() == 0:
			b.WriteString(c.Text(part))
		default:
			b.WriteString(strings.ReplaceAll(url.QueryEscape(c.Text(part)), "+", "%20"))
		}
	}
	return harmless(b.String())
}

// harmless turns a URL whose scheme may run code into a relative one. It need
// not see through the blanks that browsers ignore: with them, no scheme is known.
func harmless(address string) string {
	address = strings.TrimSpace(address)
	start := address[:strings.IndexAny(address+"/", "/?#")]
	if scheme, _, ok := strings.Cut(start, ":"); !ok || slices.Contains(safeSchemes, strings.ToLower(scheme)) {
		return address
	}
	return strings.ReplaceAll(start, ":", "%3A") + address[len(start):]
}

// style takes a map of properties. Their values are words, numbers and colours.
func style(c *vm.Call, v vm.Value) string {
	if v.Kind() != vm.MapKind && !v.IsNull() {
		c.Failf(`a style is a map such as {"color":"red"}, not %s`, vm.Describe(v))
	}
	var declarations []string
	for key, item := range c.Items(v) {
		name, value := c.Text(key), c.Text(item)
		if !isName(strings.TrimLeft(name, "-")) || strings.Contains(name, ":") || !isPlainStyle(value) {
			c.Failf("%.40q: %.40q is not a plain style; put it in a style element with raw", name, value)
		}
		declarations = append(declarations, name+":"+value)
	}
	return strings.Join(declarations, ";")
}

func isPlainStyle(value string) bool {
	for _, function := range []string{"rgb(", "rgba(", "hsl(", "hsla("} {
		if inner, ok := strings.CutPrefix(value, function); ok && strings.HasSuffix(inner, ")") {
			value = strings.TrimSuffix(inner, ")")
		}
	}
	return !strings.ContainsFunc(value, func(r rune) bool { return !isName("a"+string(r)) && !strings.ContainsRune(" #%,+", r) || r == ':' })
}
