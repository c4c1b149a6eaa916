package compile

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/builtin/logiclib"
	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// A termReader turns the expressions of one clause or query into terms.
type termReader struct {
	*compiler
	variables map[string]*logic.Var
	// evaluate returns the variable that stands for the value of a piece of script.
	evaluate func(syntax.Expr) logic.Term
}

// variable returns the logic variable that e is, or nil.
func (r *termReader) variable(e syntax.Node) *logic.Var {
	name, ok := e.(*syntax.Name)
	switch {
	case !ok:
		return nil
	case name.Name == "_" || name.Name == "?_":
		return new(logic.Var)
	case r.variables[name.Name] == nil && r.isUnbound(name):
		r.variables[name.Name] = new(logic.Var)
	}
	return r.variables[name.Name]
}

func (r *termReader) terms(list []syntax.Expr) []logic.Term {
	terms := make([]logic.Term, len(list))
	for i, e := range list {
		terms[i] = r.term(e)
	}
	return terms
}

func (r *termReader) term(e syntax.Expr) logic.Term {
	if t := r.structure(e); t != nil {
		return t
	}
	return r.evaluate(e)
}

// structure returns the term that e spells out, or nil if e is a piece of script.
func (r *termReader) structure(e syntax.Expr) logic.Term {
	switch e := e.(type) {
	case *syntax.Literal:
		return new(logiclib.Importer).Term(literalValue(e))
	case *syntax.Unary:
		return negativeNumber(e)
	case *syntax.Paren:
		return r.structure(e.X)
	case *syntax.Name:
		if v := r.variable(e); v != nil {
			return v
		}
	case *syntax.Vector:
		return logic.List(r.terms(e.Items), r.tail(e.Tail, logic.EmptyList))
	case *syntax.Map:
		var pairs []logic.Term
		for i := range e.Keys {
			pairs = append(pairs, r.term(e.Keys[i]), r.term(e.Values[i]))
		}
		return logic.Map(pairs, r.tail(e.Tail, logic.EmptyMap))
	case *syntax.Call:
		if name, args := calledName(e); r.isTerm(name, args) {
			return &logic.Compound{Name: strings.TrimPrefix(name, "?"), Args: r.terms(args)}
		}
	}
	return nil
}

func negativeNumber(e *syntax.Unary) logic.Term {
	if literal, ok := e.X.(*syntax.Literal); ok && e.Op == "-" {
		switch n := literal.Value.(type) {
		case int64:
			return logic.Int(-n)
		case float64:
			return logic.Float(-n)
		}
	}
	return nil
}

func (r *termReader) tail(e syntax.Expr, end logic.Term) logic.Term {
	if e == nil {
		return end
	}
	return r.term(e)
}

// isTerm reports whether name(args), as an argument, is a structure and not a call.
func (c *compiler) isTerm(name string, args []syntax.Expr) bool {
	if name == "" {
		return false
	}
	return name[0] == '?' || c.isDeclaredAs(name, logiclib.TermType) || c.isPredicate(name, args) ||
		!c.isFunction(name) && !c.isBuiltinGoal(name) && c.methodNamed(name) != name
}

// calledName takes name(args) apart; for any other node, the name is "".
func calledName(n syntax.Node) (name string, args []syntax.Expr) {
	if call, ok := n.(*syntax.Call); ok {
		if fun, ok := call.Fun.(*syntax.Name); ok {
			return fun.Name, call.Args
		}
	}
	return "", nil
}

func hasLogicVariable(list ...syntax.Expr) bool {
	return slices.ContainsFunc(list, func(e syntax.Expr) (found bool) {
		inspect(e, func(n syntax.Node) {
			name, ok := n.(*syntax.Name)
			found = found || ok && (name.Name == "_" || name.Name[0] == '?')
		})
		return found
	})
}

// inspect visits n and all the nodes within it, but for the names of terms such
// as ?f(x), which would pass for variables.
func inspect(n syntax.Node, visit func(syntax.Node)) {
	syntax.Walk(n, func(n syntax.Node) bool {
		visit(n)
		name, args := calledName(n)
		if !strings.HasPrefix(name, "?") {
			return true
		}
		for _, arg := range args {
			inspect(arg, visit)
		}
		return false
	})
}
