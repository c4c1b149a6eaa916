// Package grammars gives scripts the type grammar.
package grammars

import (
	"cmp"
	"errors"
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/grammar"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/pipeline"
)

// A grammar may call any function of the script, so it is not Concurrent.
var grammarType = &lang.Type{
	Name:   "grammar",
	Help:   "Rules that give the structure of a string or of a vector of tokens. A function after `with` is called with the head, the structure and the end of each rule that matches.",
	Params: "self rules?, int skipblanks?",
	New: func(c *lang.Call) (any, error) {
		g := &scriptGrammar{callback: c.With}
		if len(c.Args) == 0 {
			return g, nil
		}
		return g, g.load(c)
	},
}

// Library returns the library.
func Library() *lang.Library {
	return &lang.Library{Types: []*lang.Type{grammarType}, Tables: []lang.Table{{On: grammarType, Methods: []lang.Method{
		{
			Name: "load", Params: "self rules, int skipblanks?", Result: "bool", Mutates: true,
			Help: "Compiles rules, given as a string or a vector. Skipblanks is 1 to pass over spaces and tabs, and 2 for line breaks too.",
			Fn:   func(c *lang.Call) (lang.Value, error) { return lang.Bool(true), receiver(c).load(c) },
		},
		{
			Name: "apply", Params: "self input", Result: "self", Fn: apply,
			Help: "Returns the tree of a whole string or vector of tokens, as a vector or a map; it is empty if they do not match.",
		},
		{
			Name: "scan", Params: "self input", Result: "self", Fn: scan,
			Help: "Returns the matches within the input, as maps of text, start, end and tree. An svector receives the texts.",
		},
		{
			Name: "explain", Params: "self input", Result: "self", Fn: explain,
			Help: `Says how far a failed match got and what it expected; "" if the input matches. A map receives offset, line, column, expected and found.`,
		},
	}}}}
}

type scriptGrammar struct {
	compiled  *grammar.Grammar
	callback  lang.Value
	functions map[string]lang.Value // that the rules call
}

func receiver(c *lang.Call) *scriptGrammar { return c.Recv.Data().(*scriptGrammar) }

var errNotLoaded = errors.New("the grammar has no rules; give them in its declaration or to load")

func (g *scriptGrammar) load(c *lang.Call) error {
	skip := grammar.Skip(c.Arg(1).Int())
	if skip < grammar.SkipNothing || skip > grammar.SkipWhiteSpace {
		return fmt.Errorf("skipblanks is 0, 1 or 2, not %d", skip)
	}
	functions := map[string]lang.Value{}
	compiled, err := grammar.Compile(source(c, c.Args[0]), grammar.Options{Skip: skip, IsFunction: func(name string) bool {
		functions[name], _ = c.Lookup(name)
		return functions[name].Function() != nil
	}})
	if err != nil {
		return fmt.Errorf("in the grammar, %w", err)
	}
	g.compiled, g.functions = compiled, functions
	return nil
}

// source puts each rule of a vector on a line, where it may lack its full stop.
func source(c *lang.Call, rules lang.Value) string {
	if rules.Vector() == nil {
		return c.Text(rules)
	}
	lines := texts(c.Thread, rules.Vector())
	for i, line := range lines {
		next := ""
		if i+1 < len(lines) {
			next = lines[i+1]
		}
		line = strings.TrimRight(line, " \t\r\n")
		if strings.Contains(line, ":=") && !strings.HasSuffix(line, ".") && (next == "" || strings.Contains(next, ":=")) {
			line += "."
		}
		lines[i] = line
	}
	return strings.Join(lines, "\n")
}

func texts(t *lang.Thread, v lang.Vector) []string {
	all := make([]string, v.Len())
	for i := range all {
		all[i] = t.Text(v.At(i))
	}
	return all
}

// start prepares to match an input, with trees in the form of a map or a vector.
func (g *scriptGrammar) start(c *lang.Call, input lang.Value, asMap bool) (*grammar.Matcher, *match) {
	if g.compiled == nil {
		c.Fail(errNotLoaded)
	}
	m := &match{grammar: *g, thread: c.Thread, asMap: asMap}
	matcher := g.compiled.NewMatcher(m.hooks())
	if tokens := input.Vector(); tokens != nil {
		m.tokens = texts(c.Thread, tokens)
		matcher.ResetTokens(m.tokens)
	} else {
		m.text = c.Text(input)
		matcher.Reset(m.text)
	}
	return matcher, m
}

func isMismatch(err error) bool { return errors.As(err, new(*grammar.MatchError)) }

func apply(c *lang.Call) (lang.Value, error) {
	matcher, m := receiver(c).start(c, c.Args[0], c.Want.Kind() == lang.MapKind)
	switch tree, err := matcher.Parse(); {
	case err == nil:
		return m.value(tree), nil
	case !isMismatch(err):
		return lang.Null(), err
	case m.asMap:
		return lang.NewMap(mapType).Value(), nil
	}
	return lang.VectorOf[lang.Value](nil), nil
}

// Contains is "input in g".
func (g *scriptGrammar) Contains(c *lang.Call, input lang.Value) (lang.Value, error) {
	matcher, _ := g.start(c, input, false)
	err := matcher.Match()
	if isMismatch(err) {
		return lang.Bool(false), nil
	}
	return lang.Bool(true), err
}

func scan(c *lang.Call) (lang.Value, error) {
	matcher, m := receiver(c).start(c, c.Args[0], false)
	trees, err := matcher.Scan()
	found := make([]lang.Value, len(trees))
	for i, tree := range trees {
		if found[i] = lang.String(m.covered(tree)); c.Want.Elem() == nil || c.Want.Elem().Kind() != lang.StringKind {
			found[i] = record(c, field{"text", found[i]}, field{"start", m.offset(tree.Start)}, field{"end", m.offset(tree.End)}, field{"tree", m.value(tree)})
		}
	}
	return lang.VectorOf(found), err
}

func explain(c *lang.Call) (lang.Value, error) {
	matcher, m := receiver(c).start(c, c.Args[0], false)
	err := matcher.Match()
	e, mismatch := errors.AsType[*grammar.MatchError](err)
	switch asMap := c.Want.Kind() == lang.MapKind; {
	case asMap && mismatch:
		return record(c, field{"offset", m.offset(e.Offset)}, field{"line", lang.Int(e.Line)}, field{"column", lang.Int(e.Column)},
			field{"expected", lang.VectorOf(e.Expected)}, field{"found", lang.String(e.Found)}), nil
	case asMap:
		return record(c), err
	case mismatch:
		return lang.String(e.Error()), nil
	}
	return lang.String(""), err
}

type field struct {
	name  string
	value lang.Value
}

func record(c *lang.Call, fields ...field) lang.Value {
	m := lang.NewMap(mapType)
	for _, f := range fields {
		m.Set(c.Thread, lang.String(f.name), f.value)
	}
	return m.Value()
}

// Stage is what nlp.add makes of a grammar.
func (g *scriptGrammar) Stage(c *lang.Call, label string) (pipeline.Stage, error) {
	if g.compiled == nil {
		return nil, errNotLoaded
	}
	label = cmp.Or(label, g.compiled.Start())
	if g.callback.IsNull() && len(g.functions) == 0 {
		return pipeline.GrammarSpans(g.compiled, label, nil), nil
	}
	loaded, thread := *g, c.Thread
	return pipeline.GrammarSpans(g.compiled, label, func(text string) grammar.Hooks {
		return (&match{grammar: loaded, thread: thread.Fork(), text: text}).hooks()
	}), nil
}
