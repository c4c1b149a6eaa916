package syntax

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// DumpExpression parses one expression or assignment, and writes its tree in
// parentheses. Scripts rely on the form, which docs/checking.md describes, so it
// is spelt out here and does not follow the names of Go's types.
func DumpExpression(source *Source) (tree string, err error) {
	p, d := newParser(source), dumper{source: source}
	defer p.recover(&err)
	p.start()
	x := p.assignment()
	if p.accept(";"); p.peek(0).kind != endToken {
		p.failAt(p.pos(), "expected one expression, and nothing after it")
	}
	d.node(x)
	return d.String(), d.err
}

type dumper struct {
	strings.Builder
	source *Source
	err    error
}

// list writes (head parts…), where a part is a node, a list of them, or a function that writes.
func (d *dumper) list(head string, parts ...any) {
	d.WriteString("(" + head)
	for _, part := range parts {
		switch part := part.(type) {
		case []Expr:
			for _, e := range part {
				d.item(e)
			}
		case []Node:
			for _, n := range part {
				d.item(n)
			}
		case func():
			part()
		default:
			n, _ := part.(Node)
			d.item(n)
		}
	}
	d.WriteByte(')')
}

func (d *dumper) item(n Node) {
	d.WriteByte(' ')
	d.node(n)
}

// inner is list as a part of another, if it is wanted.
func (d *dumper) inner(wanted bool, head string, parts ...any) func() {
	return func() {
		if wanted {
			d.WriteByte(' ')
			d.list(head, parts...)
		}
	}
}

func (d *dumper) pairs(head string, firsts, seconds []Expr) func() {
	return func() {
		for i := range firsts {
			d.inner(true, head, firsts[i], seconds[i])()
		}
	}
}

func (d *dumper) node(n Node) {
	switch n := n.(type) {
	case nil:
		d.WriteString("()")
	case *Name:
		d.WriteString(n.Name)
	case *Literal:
		d.WriteString(literalText(n.Value))
	case *Paren:
		d.node(n.X)
	case *Unary:
		d.list(n.Op, n.X)
	case *Binary:
		d.list(oneWord(n.Op), n.X, n.Y)
	case *Assign:
		d.list(n.Op, n.Target, n.Value)
	case *Step:
		d.list(map[int]string{1: "++", -1: "--"}[n.By], n.X)
	case *Index:
		d.list("index", n.X, n.Key)
	case *Slice:
		d.list("slice", n.X, n.From, n.To)
	case *Member:
		d.list("member", n.X, &Name{Name: strings.TrimPrefix(n.Frame+"::"+n.Name, "::")})
	case *Call:
		d.list("call", n.Fun, n.Args)
	case *NamedArg:
		d.list("named "+n.Name, n.Value)
	case *Vector:
		d.list("vector", n.Items, d.inner(n.Tail != nil, "rest", n.Tail))
	case *Map:
		d.list("map", d.pairs("pair", n.Keys, n.Values), d.inner(n.Tail != nil, "rest", n.Tail))
	case *Range:
		if n.Downward {
			d.list("downward", n.First, n.Second, n.Step)
		} else {
			d.list("range", n.First, n.Second, n.Last, n.Step)
		}
	case *Conditional:
		d.list("if", n.Cond, n.Then, n.Else)
	default:
		d.functional(n)
	}
}

func (d *dumper) functional(n Node) {
	switch n := n.(type) {
	case *Formula:
		d.list("formula", n.Body, n.Qualifiers, d.inner(n.Where != nil, "where", n.Where), d.inner(n.Result != nil, "type", n.Result))
	case *Generators:
		d.list("for", d.pairs("<-", n.Patterns, n.Sources))
	case *Let:
		d.list("let", n.Pattern, n.Value)
	case *Apply:
		d.list(map[bool]string{false: "apply", true: "compose"}[n.Composed], n.Fun, n.Args)
	case *Lambda:
		d.list("lambda", d.inner(true, "params", n.Params), n.Body)
	case *Section:
		d.list("section "+oneWord(n.Op), n.Left, n.Right)
	case *Case:
		d.list("case", n.X, d.pairs("->", n.Patterns, n.Results), d.inner(n.Otherwise != nil, "otherwise", n.Otherwise))
	case *Record:
		d.list("record", n.Type, d.pairs("named", expressions(n.Fields), n.Values))
	case *Definition:
		d.list("clause "+n.Name, d.inner(true, "params", n.Params), n.Body, d.inner(n.Types != nil, "type", expressions(n.Types)))
	case *Signature:
		d.list("signature "+n.Name, expressions(n.Types))
	case *Block:
		d.list("block", &Literal{Value: d.source.Text[n.Pos : n.End+1]})
	case *Jump:
		d.WriteString(n.Keyword)
	default:
		d.err = errors.New("a declaration is not an expression")
	}
}

func oneWord(op string) string { return strings.ReplaceAll(op, " ", "") }

func expressions(names []*Name) (list []Expr) {
	for _, name := range names {
		list = append(list, name)
	}
	return list
}

func literalText(value any) string {
	switch value := value.(type) {
	case string:
		return `"` + strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`, "\r", `\r`, "\t", `\t`).Replace(value) + `"`
	case float64:
		text := strconv.FormatFloat(value, 'g', -1, 64)
		if !strings.ContainsAny(text, ".e") {
			text += ".0"
		}
		return text
	}
	return fmt.Sprint(value)
}
