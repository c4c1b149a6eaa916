package xpath

import (
	"context"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/lazy"
	"github.com/athanor-nlp/athanor/lang/lib/xml/internal/dom"
)

const (
	maxTokens = 100_000 // which bounds the depth of recursion too
	word      = `[\pL_][\pL\pN\pM_.·-]*`
)

var tokenPattern = lazy.Regexp(`"[^"]*"|'[^']*'|\d+\.?\d*|\.\d+|\$?` + word + `(?::` + word + `|:\*)?|//|\.\.|::|[!<>]=|\S`)

// levels has the binary operators, the loosest first.
var levels = [...][]string{{"or"}, {"and"}, {"=", "!="}, {"<", "<=", ">", ">="}, {"+", "-"}, {"*", "div", "mod"}}

// A parser makes closures, for one evaluation.
type parser struct {
	tokens []string
	names  map[string]any
	start  *dom.Node
	ctx    context.Context
	visits int
}

// peek returns "" past the end.
func (p *parser) peek(ahead int) string {
	if ahead < len(p.tokens) {
		return p.tokens[ahead]
	}
	return ""
}

func (p *parser) next() string {
	token := p.peek(0)
	p.tokens = p.tokens[min(1, len(p.tokens)):]
	return token
}

func (p *parser) accept(token string) bool { return p.peek(0) == token && p.next() == token }

func (p *parser) expect(token string) {
	if !p.accept(token) {
		unexpected(p.peek(0))
	}
}

func unexpected(token string) {
	if token == "" {
		failf("it ends too early")
	}
	failf("%.40s is unexpected", token)
}

func (p *parser) expression() expression {
	if len(p.tokens) > maxTokens {
		failf("it has more than %d parts", maxTokens)
	}
	return p.binary(0)
}

func (p *parser) binary(level int) expression {
	if level == len(levels) {
		return p.unary()
	}
	e := p.binary(level + 1)
	for slices.Contains(levels[level], p.peek(0)) {
		e = operate(p.next(), e, p.binary(level+1))
	}
	return e
}

func (p *parser) unary() expression {
	if p.accept("-") {
		return operate("*", constant(-1.0), p.unary())
	}
	e := p.path()
	for p.accept("|") {
		e = operate("|", e, p.path())
	}
	return e
}

func constant(v any) expression { return func(focus) any { return v } }

func isName(token string) bool {
	c, _ := utf8.DecodeRuneInString(token)
	return c == '_' || unicode.IsLetter(c)
}

func isLiteral(token string) bool { return len(token) > 1 && (token[0] == '"' || token[0] == '\'') }

func isNumber(token string) bool {
	return !isLiteral(token) && strings.IndexAny(strings.TrimPrefix(token, "."), "0123456789") == 0
}

func (p *parser) path() expression {
	e := p.primary()
	switch {
	case e != nil:
		if tests, from := p.predicates(), e; tests != nil {
			e = func(f focus) any { return filter(slices.Clone(nodesOf(from(f))), tests) }
		}
	case p.peek(0) == "/" || p.peek(0) == "//":
		e = func(f focus) any { return nodes{f.node.Root()} }
		if after := p.peek(1); p.peek(0) == "/" && !isName(after) && !slices.Contains([]string{"*", "@", ".", ".."}, after) {
			p.next()
		}
	default:
		e = p.follow(func(f focus) any { return nodes{f.node} }, p.step())
	}
	for p.peek(0) == "/" || p.peek(0) == "//" {
		deep, s := p.next() == "//", p.step()
		if deep && s.axis == "child" && s.tests == nil {
			s.axis = "descendant"
		} else if deep {
			e = p.follow(e, step{axis: "descendant-or-self", matches: anyNode})
		}
		e = p.follow(e, s)
	}
	return e
}

// primary returns nil where a path starts instead.
func (p *parser) primary() expression {
	switch token := p.peek(0); {
	case p.accept("("):
		e := p.expression()
		p.expect(")")
		return e
	case isLiteral(token):
		return constant(p.next()[1 : len(token)-1])
	case isNumber(token):
		return constant(numberOf(p.next()))
	case len(token) > 1 && token[0] == '$':
		v, ok := p.names[p.next()]
		if !ok {
			failf(`%s has no value; pass a map such as {"%[1]s":…}`, token)
		}
		return constant(v)
	case isName(token) && p.peek(1) == "(" && kindTest(token) == nil:
		p.tokens = p.tokens[2:]
		var args []expression
		for !p.accept(")") {
			if args != nil {
				p.expect(",")
			}
			args = append(args, p.expression())
		}
		return call(token, args)
	}
	return nil
}

func (p *parser) predicates() (tests []expression) {
	for p.accept("[") {
		tests = append(tests, p.expression())
		p.expect("]")
	}
	return tests
}

func (p *parser) step() step {
	s := step{axis: "child"}
	switch {
	case p.accept("."):
		return step{axis: "self", matches: anyNode}
	case p.accept(".."):
		return step{axis: "parent", matches: anyNode}
	case p.accept("@"):
		s.axis = "attribute"
	case p.peek(1) == "::":
		s.axis, p.tokens = p.peek(0), p.tokens[2:]
	}
	s.matches = p.nodeTest(s.axis)
	if p.peek(0) == "[" && p.peek(2) == "]" {
		s.enough, _ = strconv.Atoi(p.peek(1))
	}
	s.tests = p.predicates()
	return s
}

func anyNode(n *dom.Node) bool { return n.Kind != dom.Doctype }

func kindTest(name string) func(*dom.Node) bool {
	switch name {
	case "node":
		return anyNode
	case "text":
		return func(n *dom.Node) bool { return n.Kind == dom.Text || n.Kind == dom.CDATA }
	case "comment":
		return func(n *dom.Node) bool { return n.Kind == dom.Comment }
	case "processing-instruction":
		return func(n *dom.Node) bool { return n.Kind == dom.Instruction }
	}
	return nil
}

func (p *parser) nodeTest(axis string) func(*dom.Node) bool {
	name, kind := p.next(), dom.Element
	if axis == "attribute" {
		kind = dom.Attribute
	}
	if test := kindTest(name); test != nil && p.accept("(") {
		defer p.expect(")")
		if name == "processing-instruction" && isLiteral(p.peek(0)) {
			target := p.next()
			return func(n *dom.Node) bool { return test(n) && n.Local == target[1:len(target)-1] }
		}
		return test
	}
	prefix, local, prefixed := strings.Cut(name, ":")
	switch {
	case name == "*":
		return func(n *dom.Node) bool { return n.Kind == kind }
	case !isName(name):
		unexpected(name)
	case !prefixed:
		return func(n *dom.Node) bool { return n.Kind == kind && n.Local == name && n.Prefix == "" }
	}
	space := p.namespace(prefix)
	return func(n *dom.Node) bool {
		return n.Kind == kind && (local == "*" || n.Local == local) && n.Namespace() == space && (space != "" || n.Prefix == prefix)
	}
}

// namespace looks at the names, then outward from the start, then through its whole tree.
func (p *parser) namespace(prefix string) string {
	if space, ok := p.names[prefix]; ok {
		return stringOf(space)
	}
	if space := (&dom.Node{Prefix: prefix, Parent: p.start}).Namespace(); space != "" {
		return space
	}
	for n := range p.start.Root().All() {
		for _, named := range append(slices.Clip(n.Attributes), n) {
			if named.Prefix == prefix {
				return named.Namespace()
			} else if named.Prefix == "xmlns" && named.Local == prefix {
				return named.Content()
			}
		}
	}
	failf(`the document has no prefix %s; pass a map such as {"%[1]s":URI}`, prefix)
	return ""
}
