package compile

import (
	"fmt"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/builtin/logiclib"
	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A compiledRule is a rule of the inference engine with the pieces of script in it.
type compiledRule struct {
	rule      *logic.Rule
	functions closures
}

// closures are functions nested in the one that is being compiled.
type closures []vm.Overloads

func (codes closures) in(f *frame) []vm.Value {
	if len(codes) == 0 {
		return nil
	}
	values := make([]vm.Value, len(codes))
	for i, code := range codes {
		values[i] = vm.Closure(vm.CurrentModule(f.T), code, vm.Null(), f)
	}
	return values
}

func (r *compiledRule) statement(add func(*vm.Thread, *logic.Rule, []vm.Value)) stmt {
	return func(f *frame) vm.Value {
		add(f.T, r.rule, r.functions.in(f))
		return vm.Next()
	}
}

// nestedFunction compiles a function that sees the variables around it.
func (c *compiler) nestedFunction(name string, at syntax.Node, params []string, body func() stmt) vm.Overloads {
	fn := c.newFunction(name, at.Start(), c.fn)
	fn.code.Required = len(params)
	c.inFunction(fn, c.scope, func() {
		for _, param := range params {
			fn.code.Params = append(fn.code.Params, vm.Param{Name: param, Type: vm.AnyType})
			c.declare(at, param, vm.AnyType)
		}
		fn.code.Body = body()
	})
	return vm.Overloads{fn.code}
}

// A ruleReader compiles one rule. A piece of script among the arguments of a
// goal becomes a goal of its own, which runs before that one.
type ruleReader struct {
	termReader
	name          string
	functions     closures
	before, after []logic.Goal // of the goal, or the body, whose arguments are being read
	inHead        bool
}

func (c *compiler) newRuleReader(name string) *ruleReader {
	r := &ruleReader{name: name}
	r.termReader = termReader{compiler: c, variables: map[string]*logic.Var{}, evaluate: r.computed}
	return r
}

func (c *compiler) logicRule(s *syntax.Clause) compiledRule {
	r := c.newRuleReader(s.Name)
	head := &logic.Compound{Name: s.Name}
	body := r.around(func() logic.Goal {
		r.inHead = true
		head.Args = r.terms(s.Args)
		r.inHead = false
		switch {
		case s.Grammar:
			input, rest, goal := r.grammarBody(s.Body)
			head.Args = slices.Insert(head.Args, 0, input, rest)
			return goal
		case s.Body == nil:
			return logic.And()
		}
		return r.goal(s.Body)
	})
	return compiledRule{logic.NewRule(head, body), r.functions}
}

// ruleOver compiles a goal as a rule whose arguments are the named variables.
func (c *compiler) ruleOver(label string, names []string, goal syntax.Node) compiledRule {
	r, head := c.newRuleReader(label), &logic.Compound{Name: label}
	for _, name := range names {
		r.variables[name] = new(logic.Var)
		head.Args = append(head.Args, r.variables[name])
	}
	body := r.goal(goal)
	return compiledRule{logic.NewRule(head, body), r.functions}
}

// builtinRule returns the rule by which a built-in goal is run as a query.
func (c *compiler) builtinRule(e *syntax.Call) compiledRule {
	goal, names := &syntax.Call{Pos: e.Pos, Fun: e.Fun}, make([]string, len(e.Args))
	for i, arg := range e.Args {
		names[i] = fmt.Sprintf("argument %d", i+1)
		goal.Args = append(goal.Args, &syntax.Name{Pos: arg.Start(), Name: names[i]})
	}
	label, _ := calledName(e)
	return c.ruleOver(label, names, goal)
}

// foreignGoal is vm.RuleSite.Goal.
func (p *ruleParts) foreignGoal(offset int, code string, params []vm.RuleParam) (int, error) {
	const head = "g:-" // fits before any condition, as "If(" does
	names := make([]string, len(params))
	for i, param := range params {
		names[i] = param.Name
	}
	return p.add(offset-len(head), head+code+" .", func(s syntax.Stmt) valueFn {
		r := p.ruleOver("a rule", names, s.(*syntax.Clause).Body)
		return func(f *frame) vm.Value { return logiclib.GoalValue(r.rule, r.functions.in(f)) }
	})
}

// around puts a goal between those that compute its arguments.
func (r *ruleReader) around(read func() logic.Goal) logic.Goal {
	before, after := r.before, r.after
	r.before, r.after = nil, nil
	goal := read()
	goal = logic.And(logic.And(r.before...), goal, logic.And(r.after...))
	r.before, r.after = before, after
	return goal
}

// computed returns a variable for the value of e. In a head, what depends on
// logic variables waits until the body has bound them.
func (r *ruleReader) computed(e syntax.Expr) logic.Term {
	result := new(logic.Var)
	if name, args := calledName(e); name == "succ" && len(args) == 1 && r.isBuiltinGoal(name) {
		// Either side may be the one that is known, and only afterwards.
		step := logic.Do(logic.SuccIfKnown, r.term(args[0]), result)
		r.before, r.after = append(r.before, step), slices.Insert(r.after, 0, step)
		return result
	}
	script, args := r.expression(e)
	goal := logic.Do(script.Evaluate, append(args, result)...)
	if r.inHead && len(args) > 0 {
		r.after = append(r.after, goal)
	} else {
		r.before = append(r.before, goal)
	}
	return result
}

func (r *ruleReader) expression(e syntax.Expr) (*logiclib.Script, []logic.Term) {
	return r.script(e, func() stmt { return r.result(r.expr(e, vm.AnyType)) })
}

// script compiles a piece of script, and returns the logic variables that it takes.
func (r *ruleReader) script(n syntax.Node, body func() stmt) (*logiclib.Script, []logic.Term) {
	s := &logiclib.Script{Function: len(r.functions)}
	var args []logic.Term
	inspect(n, func(n syntax.Node) {
		if name, ok := n.(*syntax.Name); ok && name.Name != "_" && !slices.Contains(s.Needs, name.Name) {
			if v := r.variable(name); v != nil {
				s.Needs, args = append(s.Needs, name.Name), append(args, v)
			}
		}
	})
	r.functions = append(r.functions, r.nestedFunction(r.name, n, s.Needs, body))
	s.Site = &vm.Site{Source: r.source, Pos: n.Start(), Function: r.name}
	return s, args
}
