package compile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/builtin/logiclib"
	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func (r *ruleReader) goal(n syntax.Node) logic.Goal {
	return r.around(func() logic.Goal {
		switch n := n.(type) {
		case *syntax.Goals:
			return r.control(n)
		case *syntax.Paren:
			return r.goal(n.X)
		case *syntax.Vector: // (a, b) as an argument of findall
			return r.control(&syntax.Goals{Op: ",", Parts: n.Items})
		case *syntax.Unary:
			if n.Op == "not" {
				return logic.Not(r.goal(n.X))
			}
		case *syntax.Binary:
			return r.binaryGoal(n)
		case *syntax.Assign:
			return r.assignGoal(n)
		case *syntax.Step:
			return r.action(n, n.X)
		case *syntax.Literal:
			if literalValue(n).Bool() {
				return logic.And()
			}
			return logic.Fail()
		case *syntax.Name:
			return r.nameGoal(n)
		case *syntax.Call:
			return r.callGoal(n)
		}
		return r.test(n)
	})
}

func (r *ruleReader) control(n *syntax.Goals) logic.Goal {
	switch n.Op {
	case "!":
		return logic.Cut()
	case ";", "->":
		return branches(n, func(cond, then syntax.Expr) (logic.Goal, logic.Goal) {
			if cond == nil {
				return logic.And(), r.goal(then)
			}
			return r.goal(cond), r.goal(then)
		})
	}
	goals := make([]logic.Goal, len(n.Parts))
	for i, part := range n.Parts {
		goals[i] = r.goal(part)
	}
	return logic.And(goals...)
}

// branches compiles "a ; b -> c ; d". It has read compile each branch, whose
// condition is nil if it has none.
func branches(n *syntax.Goals, read func(cond, then syntax.Expr) (logic.Goal, logic.Goal)) logic.Goal {
	parts := n.Parts
	if n.Op == "->" {
		parts = []syntax.Expr{n}
	}
	var rest *logic.Goal
	for _, part := range slices.Backward(parts) {
		var goal logic.Goal
		if arrow, ok := part.(*syntax.Goals); ok && arrow.Op == "->" {
			cond, then := read(arrow.Parts[0], arrow.Parts[1])
			goal = logic.If(cond, then, *cmp.Or(rest, new(logic.Fail())))
		} else if _, goal = read(nil, part); rest != nil {
			goal = logic.Or(goal, *rest)
		}
		rest = &goal
	}
	return *rest
}

func (r *ruleReader) binaryGoal(e *syntax.Binary) logic.Goal {
	switch e.Op {
	case "==":
		return logic.Do(logiclib.Same, r.term(e.X), r.term(e.Y))
	case "!=":
		return logic.Do(logiclib.Different, r.term(e.X), r.term(e.Y))
	case "&&", "||":
		if !r.hasGoal(e) {
			break
		}
		if e.Op == "&&" {
			return logic.And(r.goal(e.X), r.goal(e.Y))
		}
		return logic.Or(r.goal(e.X), r.goal(e.Y))
	}
	return r.test(e)
}

// hasGoal reports whether a condition calls a predicate, which may bind variables.
func (r *ruleReader) hasGoal(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Binary:
		return (e.Op == "&&" || e.Op == "||") && (r.hasGoal(e.Y) || r.hasGoal(e.X))
	case *syntax.Paren:
		return r.hasGoal(e.X)
	}
	name, args := calledName(e)
	return name != "" && (r.isPredicate(name, args) || r.isBuiltinGoal(name))
}

// assignGoal unifies, unless the left side is a place of the script's.
func (r *ruleReader) assignGoal(e *syntax.Assign) logic.Goal {
	if e.Op != "is" && e.Op != "=" {
		return r.action(e, e.Target)
	}
	if r.variable(e.Target) == nil && isAssignable(e.Target) {
		return r.action(&syntax.Assign{Pos: e.Pos, Op: "=", Target: e.Target, Value: e.Value}, e.Target)
	}
	target := r.term(e.Target)
	if value := r.structure(e.Value); value != nil {
		return logic.Equal(target, value)
	}
	if name, _ := calledName(e.Value); name == "succ" {
		return logic.Equal(target, r.term(e.Value))
	}
	script, args := r.expression(e.Value)
	return logic.Do(script.Evaluate, append(args, target)...)
}

// action compiles a statement, which always succeeds. It may change target.
func (r *ruleReader) action(s syntax.Stmt, target syntax.Expr) logic.Goal {
	if r.variable(target) != nil {
		r.errorf(s, "a logic variable cannot change; give the result to another, as in `?M is ?N+1`")
	}
	script, args := r.script(s, func() stmt { return r.contents([]syntax.Stmt{s}, always(vm.Bool(true))) })
	allowFree(script, s)
	return logic.Do(script.Test, args...)
}

func (r *ruleReader) test(e syntax.Expr) logic.Goal {
	script, args := r.script(e, func() stmt { return r.boolean(e, r.condition(e)).values() })
	allowFree(script, e)
	return logic.Do(script.Test, args...)
}

// allowFree lets a call be given a variable that has no value, to print it, say.
func allowFree(script *logiclib.Script, n syntax.Node) {
	_, args := calledName(n)
	for _, arg := range args {
		if name, ok := arg.(*syntax.Name); ok {
			if i := slices.Index(script.Needs, name.Name); i >= 0 {
				script.Needs[i] = ""
			}
		}
	}
}

func (r *ruleReader) nameGoal(e *syntax.Name) logic.Goal {
	switch v := r.variable(e); {
	case v != nil:
		return logic.Do(logiclib.Indirect, v)
	case e.Name == "fail":
		return logic.Fail()
	case e.Name == "stop":
		return logic.Do(logic.Stop)
	case r.isDeclaredAs(e.Name, logiclib.PredicateType), r.lookup(e.Name).typ() == nil && r.isPredicate(e.Name, nil):
		return logic.Call(e.Name)
	}
	return r.test(e)
}

func (r *ruleReader) callGoal(e *syntax.Call) logic.Goal {
	name, args := calledName(e)
	own := r.lookupFunctions(name) != nil
	switch command := logiclib.Command(name, len(args)); {
	case name == "":
	case r.isPredicate(name, args):
		return logic.Call(name, r.terms(args)...)
	case command != nil && !own:
		var terms []logic.Term
		for _, arg := range args {
			terms = append(terms, r.term(r.quoted(arg)))
		}
		return logic.Do(command, terms...)
	case name == "findall" && len(args) == 3 && !own:
		item := new(logic.Var)
		compute := r.around(func() logic.Goal { return logic.Equal(item, r.term(args[0])) })
		return logic.FindAll(item, logic.And(r.goal(args[1]), compute), r.term(args[2]))
	case r.isBuiltinGoal(name):
		return r.builtinGoal(e, name)
	case !r.isFunction(name):
		return r.undeclared(e, name, r.terms(args))
	}
	if r.isProcedure(e) {
		return r.action(e, nil)
	}
	return r.test(e)
}

// undeclared is the goal for a name whose facts can only come while running.
func (r *ruleReader) undeclared(at syntax.Node, name string, args []logic.Term) logic.Goal {
	return logic.And(logic.Do(logiclib.Required(r.site(at), name, r.predicateHint(name))), logic.Call(name, args...))
}

// isProcedure reports whether a library's function or method is called for what
// it does, like println and push, so that its result does not count.
func (r *ruleReader) isProcedure(e *syntax.Call) bool {
	var methods []*vm.Method
	switch fun := e.Fun.(type) {
	case *syntax.Name:
		if r.lookupFunctions(fun.Name) == nil && !r.holdsFunction(fun.Name) {
			methods = r.env.Functions(fun.Name)
		}
	case *syntax.Member:
		if methods = r.env.Methods(nil, fun.Name); r.extensions[fun.Name] != nil {
			return false
		}
		for _, k := range r.classes {
			if k.methods[fun.Name] != nil {
				return false
			}
		}
	}
	return methods != nil && !slices.ContainsFunc(methods, func(m *vm.Method) bool { return m.Result == "bool" }) &&
		slices.ContainsFunc(methods, func(m *vm.Method) bool { return m.Result == "" || m.Mutates })
}

func (r *ruleReader) builtinGoal(e *syntax.Call, name string) logic.Goal {
	method, mapped := strings.CutPrefix(name, "p_")
	switch n := len(e.Args); {
	case name == "between" && n == 3:
		return logic.Do(logic.Between, r.terms(e.Args)...)
	case name == "succ" && n == 2:
		return logic.Do(logic.Succ, r.terms(e.Args)...)
	case mapped && n > 0:
		return r.methodGoal(e, r.methodNamed(method))
	}
	r.errorf(e, "%s does not take %s; the built-in goals are between(?X,low,high), succ(?X,?Y) and p_method(value,argument…,?Result)", name, vm.Count(len(e.Args), "argument"))
	return logic.Fail()
}

// methodGoal compiles p_method(x, args…, result). If the method needs all the
// arguments, the goal tests its result instead.
func (r *ruleReader) methodGoal(e *syntax.Call, method string) logic.Goal {
	call := func(args []syntax.Expr) *syntax.Call {
		return &syntax.Call{Pos: e.Pos, Fun: &syntax.Member{Pos: e.Pos, X: args[0], Name: method}, Args: args[1:]}
	}
	last := len(e.Args) - 1
	if last == 0 || r.needsArguments(method, last) {
		return r.callGoal(call(e.Args))
	}
	script, args := r.expression(call(e.Args[:last]))
	return logic.Do(script.Find, append(args, r.term(e.Args[last]))...)
}

// needsArguments reports whether some library's method of that name takes count
// arguments, and none takes one fewer.
func (c *compiler) needsArguments(method string, count int) bool {
	methods := c.env.Methods(nil, method)
	if methods == nil {
		return false
	}
	_, fewer := c.env.Choose(methods, count-1)
	_, all := c.env.Choose(methods, count)
	return fewer != nil && all == nil
}
