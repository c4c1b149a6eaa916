package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// grammarBody compiles the body of a DCG rule, which consumes the list input
// and leaves rest. Terminals that come first go into input itself, so that the
// choice of a clause can depend on them.
func (r *ruleReader) grammarBody(body syntax.Expr) (input, rest logic.Term, goal logic.Goal) {
	parts := []syntax.Expr{body}
	if sequence, ok := body.(*syntax.Goals); ok && sequence.Op == "," {
		parts = sequence.Parts
	}
	from := logic.Term(new(logic.Var))
	if input = from; isTerminal(parts[0]) {
		input, parts = r.terminals(parts[0], from), parts[1:]
	}
	if len(parts) == 0 {
		return input, from, logic.And()
	}
	rest = new(logic.Var)
	return input, rest, r.phrases(parts, from, rest)
}

func isTerminal(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Vector:
		return e.Tail == nil
	case *syntax.Literal:
		_, isBool := e.Value.(bool)
		return !isBool
	}
	return false
}

// terminals returns the list that starts with those of e, and goes on with rest.
func (r *ruleReader) terminals(e syntax.Expr, rest logic.Term) logic.Term {
	if list, ok := e.(*syntax.Vector); ok {
		return logic.List(r.terms(list.Items), rest)
	}
	return &logic.Cons{r.term(e), rest}
}

func (r *ruleReader) phrases(parts []syntax.Expr, from, to logic.Term) logic.Goal {
	goals := make([]logic.Goal, len(parts))
	for i, part := range parts {
		next := to
		if i < len(parts)-1 {
			next = new(logic.Var)
		}
		goals[i], from = r.phrase(part, from, next), next
	}
	return logic.And(goals...)
}

// phrase compiles a part of a DCG rule that spans from one list to a tail of it.
func (r *ruleReader) phrase(e syntax.Expr, from, to logic.Term) logic.Goal {
	empty := func(goal logic.Goal) logic.Goal { return logic.And(goal, logic.Equal(to, from)) }
	return r.around(func() logic.Goal {
		if isTerminal(e) {
			return logic.Equal(from, r.terminals(e, to))
		}
		switch e := e.(type) {
		case *syntax.Goals:
			switch e.Op {
			case ",":
				return r.phrases(e.Parts, from, to)
			case ";", "->":
				return branches(e, func(cond, then syntax.Expr) (logic.Goal, logic.Goal) {
					if cond == nil {
						return logic.And(), r.phrase(then, from, to)
					}
					middle := new(logic.Var)
					return r.phrase(cond, from, middle), r.phrase(then, middle, to)
				})
			}
			return empty(r.goal(e))
		case *syntax.Unary:
			return empty(logic.Not(r.phrase(e.X, from, new(logic.Var))))
		case *syntax.Literal:
			return empty(r.goal(e))
		case *syntax.Name:
			if e.Name == "fail" {
				return logic.Fail()
			}
			return r.nonterminal(e, e.Name, []logic.Term{from, to})
		}
		name, args := calledName(e)
		return r.nonterminal(e, name, append([]logic.Term{from, to}, r.terms(args)...))
	})
}

func (r *ruleReader) nonterminal(at syntax.Node, name string, args []logic.Term) logic.Goal {
	if name == "" || name[0] == '?' {
		r.errorf(at, "a grammar rule is made of names, terminals in […] and goals in {…}")
	}
	if r.isPredicate(name, make([]syntax.Expr, len(args))) || r.predicates[name].hasRules {
		return logic.Call(name, args...)
	}
	return r.undeclared(at, name, args)
}
