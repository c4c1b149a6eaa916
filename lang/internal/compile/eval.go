package compile

import (
	"maps"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// evaluated holds the functions that a script has declared with eval in one run.
type evaluated map[string][]*function

type evaluatedKey struct{ *vm.Module }

// eval compiles its code at run time, as a function nested in the current one.
func (c *compiler) eval(e *syntax.Call) operand {
	code, site := c.expr(e.Args[0], vm.StringType).strings(), c.site(e)
	c.fn.effects |= readsGlobals | writesGlobals
	c.fn.captured = true
	around, scope := c.fn, c.scope
	return c.dynamic(e, func(f *frame) vm.Value {
		text := code(f)
		earlier, _ := f.T.State(evaluatedKey{vm.CurrentModule(f.T)}, func() any { return evaluated{} }).(evaluated)
		compiled, nesting, err := c.fragment(syntax.NewSource("eval", text), around, scope, earlier)
		if err != nil {
			f.On(site).Fail(err)
		}
		vm.NoteNesting(f.T, nesting)
		return compiled.Invoke(f.On(site), vm.Null(), f, nil)
	})
}

// fragment compiles code for eval, and puts its functions among the earlier
// ones, in place of any namesakes. It leaves c as it is, since other runs share it.
func (c *compiler) fragment(source *syntax.Source, around *function, outer *scope, earlier evaluated) (code *vm.Code, nesting int, err error) {
	file, err := syntax.ParseFragment(source)
	if err != nil {
		return nil, 0, err
	}
	sub := &compiler{
		unit: c.unit, source: file.Source, edited: file.Edited, evaluating: true, hasOperators: c.hasOperators, enums: c.enums,
		functions: maps.Clone(c.functions), signatures: maps.Clone(c.signatures),
		classes: maps.Clone(c.classes), extensions: maps.Clone(c.extensions), predicates: maps.Clone(c.predicates),
		declared: map[syntax.Node]*function{}, fn: &function{},
	}
	stmts := slices.Clone(file.Stmts)
	if last := len(stmts) - 1; last >= 0 && isExpression(stmts[last]) {
		stmts[last] = &syntax.Jump{Pos: stmts[last].Start(), Keyword: "return", X: stmts[last]}
	}
	names, onlyDeclares := functionNames(stmts)
	for name, fns := range earlier {
		if !slices.Contains(names, name) {
			sub.functions[name] = fns
		}
	}
	sub.notePredicates(file)
	fn := sub.newFunction("eval", 0, around)
	sub.inFunction(fn, outer, func() {
		if onlyDeclares { // then <f(x) : …> is for later, and so global
			sub.scope = sub.globals
		}
		fn.code.Body = sub.contents(stmts, always(vm.Null()))
	})
	if err := sub.finish(); err != nil {
		return nil, 0, err
	}
	for _, name := range names {
		if fns := sub.functions[name]; fns != nil {
			earlier[name] = fns
		}
	}
	return fn.code, sub.deepest, nil
}

// functionNames returns the names of the functions that a list declares, and
// whether it does nothing else.
func functionNames(list []syntax.Stmt) (names []string, only bool) {
	only = true
	for _, s := range list {
		switch s := s.(type) {
		case *syntax.Function:
			names = append(names, s.Name)
		case *syntax.Definition:
			names = append(names, s.Name)
		case *syntax.Signature:
		default:
			only = false
		}
	}
	return names, only
}

func isExpression(s syntax.Stmt) bool {
	switch s.(type) {
	case *syntax.Block, *syntax.Declaration, *syntax.Function, *syntax.Frame, *syntax.If, *syntax.Loop, *syntax.ForIn,
		*syntax.Switch, *syntax.Try, *syntax.Jump, *syntax.Rule, *syntax.Clause, *syntax.Assign,
		*syntax.Definition, *syntax.Signature, *syntax.Data, *syntax.Enum:
		return false
	}
	return true
}
