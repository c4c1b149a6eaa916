package compile

import (
	"maps"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/builtin/logiclib"
	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// anyEffect is what a query may do, since its rules may call any function.
const anyEffect = readsGlobals | writesGlobals | touchesWorld

// heads is what the clauses of a script say about one name.
type heads struct {
	arities  uint64 // a bit for each number of arguments
	hasRules bool
}

func arityBit(arity int) uint64 { return 1 << min(arity, 63) }

// notePredicates finds the names that have clauses, or that rules assert, so
// that they need no declaration.
func (c *compiler) notePredicates(file *syntax.File) {
	note := func(name string, arity int, rule bool) {
		if c.predicates == nil {
			c.predicates = map[string]heads{}
		}
		old := c.predicates[name]
		c.predicates[name] = heads{old.arities | arityBit(arity), old.hasRules || rule}
	}
	for _, s := range file.Clauses {
		if s.Grammar {
			note(s.Name, len(s.Args)+2, true)
		} else {
			note(s.Name, len(s.Args), isLogicRule(s, true))
		}
		inspect(s.Body, func(n syntax.Node) {
			if command, args := calledName(n); strings.HasPrefix(command, "assert") && logiclib.Command(command, len(args)) != nil {
				if name, args := calledName(args[0]); name != "" && !c.isFunction(name) {
					note(strings.TrimPrefix(name, "?"), len(args), false)
				}
			}
		})
	}
}

// truthOf returns the body of a clause if that is just true or false, or left out.
func truthOf(s *syntax.Clause) (truth, ok bool) {
	if literal, isLiteral := s.Body.(*syntax.Literal); isLiteral && !s.Grammar {
		truth, ok = literal.Value.(bool)
		return truth, ok
	}
	return true, s.Body == nil
}

// isLogicRule tells a rule from a fact, which is stored each time it is reached.
func isLogicRule(s *syntax.Clause, topLevel bool) bool {
	truth, plain := truthOf(s)
	return !plain || truth && topLevel && hasLogicVariable(s.Args...)
}

// announceRules lets the rules of the top level be used before they are written.
func (c *compiler) announceRules(list []syntax.Stmt) (announcements []stmt) {
	c.announced = map[*syntax.Clause]stmt{}
	for _, s := range list {
		clause, ok := s.(*syntax.Clause)
		if !ok || !isLogicRule(clause, true) {
			continue
		}
		rule := new(compiledRule)
		c.pending = append(c.pending, func() { *rule = c.logicRule(clause) }) // by then all globals are known
		announcements, c.announced[clause] = append(announcements, rule.statement(logiclib.Announce)), rule.statement(logiclib.Define)
	}
	return announcements
}

func (c *compiler) logicClause(s *syntax.Clause) stmt {
	c.fn.effects |= touchesWorld
	if !c.isDeclaredAs(s.Name, logiclib.PredicateType) && (c.functions[s.Name] != nil || strings.HasPrefix(s.Name, "print") && c.env.Functions(s.Name) != nil) {
		c.errorf(s, "%s is a function, and a statement ends with `;`; for a clause, choose another name", s.Name)
	}
	if define := c.announced[s]; define != nil {
		return define
	}
	if isLogicRule(s, false) {
		rule := c.logicRule(s)
		return rule.statement(logiclib.Define)
	}
	change, fact, site := logiclib.State, c.template(s, s.Name, s.Args), c.site(s)
	if truth, _ := truthOf(s); !truth {
		change = logiclib.Deny
	}
	return func(f *frame) vm.Value {
		stated := fact(f)
		change(f.On(site), stated)
		return vm.Next()
	}
}

// logicDeclaration compiles the first value of "term t" and "predicate p(x) with f".
func (c *compiler) logicDeclaration(v *syntax.Variable, typ *vm.Type) (operand, bool) {
	if typ != logiclib.PredicateType && typ != logiclib.TermType || v.Value != nil {
		return operand{}, false
	}
	named := logiclib.Named(typ, v.Name)
	x := operand{typ: typ, site: c.site(v), v: always(named)}
	switch {
	case typ == logiclib.TermType && (v.With != nil || v.Args != nil):
		return c.errorf(v, "a term is declared by its name alone"), true
	case v.With == nil && len(v.Args) > 0:
		return c.errorf(v, "the argument of a predicate is for a callback, which `with` names"), true
	case v.With == nil:
		return x, true
	}
	callback, arguments := c.expr(v.With, vm.CallType).values(), make(closures, len(v.Args))
	for i, arg := range v.Args {
		arguments[i] = c.nestedFunction(v.Name, arg, nil, func() stmt { return c.result(c.expr(arg, vm.AnyType)) })
	}
	c.fn.effects |= touchesWorld
	x.v = func(f *frame) vm.Value {
		logiclib.Declare(f.T, v.Name, callback(f), arguments.in(f))
		return named
	}
	return x, true
}

// logicName compiles a ?X outside any clause, or the name of a predicate that
// has clauses but no declaration.
func (c *compiler) logicName(e *syntax.Name) (operand, bool) {
	if strings.HasPrefix(e.Name, "?") {
		return c.dynamic(e, always(logiclib.Variable(e.Name))), true
	}
	if _, known := c.predicates[e.Name]; !known {
		return operand{}, false
	}
	return operand{typ: logiclib.PredicateType, site: c.site(e), v: always(logiclib.Named(logiclib.PredicateType, e.Name))}, true
}

func (c *compiler) isDeclaredAs(name string, typ *vm.Type) bool { return c.lookup(name).typ() == typ }

// isFunction reports whether name(…) calls a function or makes a value of a type.
func (c *compiler) isFunction(name string) bool {
	return c.lookupFunctions(name) != nil || c.holdsFunction(name) || c.env.Functions(name) != nil || c.lookupType(name) != nil
}

// isPredicate reports whether name(args) is a goal for the script's clauses.
func (c *compiler) isPredicate(name string, args []syntax.Expr) bool {
	known, hasClauses := c.predicates[name]
	fits := known.arities&arityBit(len(args)) != 0
	switch {
	case c.isDeclaredAs(name, logiclib.PredicateType):
		return fits || c.lookupFunctions(name) == nil
	case !hasClauses:
		return false
	case c.holdsFunction(name):
		return hasLogicVariable(args...)
	}
	return fits || !c.isFunction(name)
}

// isBuiltinGoal reports whether name is that of a goal which needs no clauses.
func (c *compiler) isBuiltinGoal(name string) bool {
	method, mapped := strings.CutPrefix(name, "p_")
	return (name == "between" || name == "succ" || mapped && method != "" && c.methodNamed(method) != "") && !c.isFunction(name)
}

// isInferred is vm.RuleSite.IsPredicate.
func (c *compiler) isInferred(name string) bool {
	return c.predicates[name].hasRules || c.isDeclaredAs(name, logiclib.PredicateType) || c.isBuiltinGoal(name)
}

// predicateHint ends the message about an unknown predicate.
func (c *compiler) predicateHint(name string) string {
	if hint := vm.Suggest(name, slices.Concat(slices.Collect(maps.Keys(c.predicates)), slices.Collect(maps.Keys(c.functions)))); hint != "" {
		return hint
	}
	return "; if it may have no facts, declare it with `predicate " + name + ";`"
}

// logicCall compiles name(args) if that is a query, a term, or a command on facts.
func (c *compiler) logicCall(e *syntax.Call, fun *syntax.Name, want *vm.Type) (operand, bool) {
	switch name := fun.Name; {
	case c.isPredicate(name, e.Args):
		return c.query(e, name, want, compiledRule{}, false), true
	case strings.HasPrefix(name, "?") || c.isDeclaredAs(name, logiclib.TermType) && c.lookupFunctions(name) == nil:
		structure := c.template(e, strings.TrimPrefix(name, "?"), e.Args)
		return c.dynamic(e, func(f *frame) vm.Value { return logiclib.TermValue(structure(f)) }), true
	case name == "assert" && len(e.Args) == 1 && c.lookupFunctions(name) == nil:
		return c.assert(e, fun)
	case logiclib.TakesFact(name) && len(e.Args) == 1 && c.lookupFunctions(name) == nil:
		return c.callName(&syntax.Call{Pos: e.Pos, Fun: fun, Args: []syntax.Expr{c.quoted(e.Args[0])}}, fun, want)
	case c.isBuiltinGoal(name):
		return c.query(e, name, want, c.builtinRule(e), false), true
	case slices.ContainsFunc(e.Args, c.isUnbound) && !c.isFunction(name):
		return c.query(e, name, want, compiledRule{}, true), true
	}
	return operand{}, false
}

// isUnbound reports whether e is a ?X that no enclosing clause gives a value.
func (c *compiler) isUnbound(e syntax.Expr) bool {
	name, ok := e.(*syntax.Name)
	return ok && strings.HasPrefix(name.Name, "?") && c.lookup(name.Name).variable == nil
}

// quoted returns p(args) as the term ?p(args), unless p is a function.
func (c *compiler) quoted(e syntax.Expr) syntax.Expr {
	name, args := calledName(e)
	if name == "" || name[0] == '?' || c.isFunction(name) && !c.isPredicate(name, args) {
		return e
	}
	return &syntax.Call{Pos: e.Start(), Fun: &syntax.Name{Pos: e.Start(), Name: "?" + name}, Args: args}
}

// query compiles a query on the script's clauses, or on one rule alone.
func (c *compiler) query(e *syntax.Call, name string, want *vm.Type, only compiledRule, undeclared bool) operand {
	c.fn.effects |= anyEffect
	goal, site, hint := c.template(e, name, e.Args), c.site(e), ""
	if undeclared {
		hint = c.predicateHint(name)
	}
	held := always(vm.Null())
	if c.isDeclaredAs(name, logiclib.PredicateType) {
		held = c.expr(e.Fun, vm.AnyType).values() // a parameter, say, has another name than its value
	}
	return c.dynamic(e, func(f *frame) vm.Value {
		asked := goal(f)
		if actual := logiclib.NameOf(held(f)); actual != "" && actual != name {
			asked = &logic.Compound{Name: actual, Args: asked.Args}
		}
		if undeclared {
			logiclib.Require(f.On(site), name, hint)
		}
		return logiclib.Query(f.On(site), asked, want, only.rule, only.functions.in(f))
	})
}

// template compiles name(args) as a term, whose script expressions are evaluated
// on the spot.
func (c *compiler) template(at syntax.Node, name string, args []syntax.Expr) func(*frame) *logic.Compound {
	var holes []*logic.Var
	var values []valueFn
	r := termReader{compiler: c, variables: map[string]*logic.Var{}}
	r.evaluate = func(e syntax.Expr) logic.Term {
		if name, args := calledName(e); name == "succ" && len(args) == 1 && c.isBuiltinGoal(name) {
			e = &syntax.Binary{Pos: e.Start(), Op: "+", X: args[0], Y: &syntax.Literal{Pos: e.Start(), Value: int64(1)}}
		}
		if b, ok := e.(*syntax.Binary); ok && (c.isUnbound(b.X) || c.isUnbound(b.Y)) {
			c.errorf(e, "only a rule can compute with a logic variable")
		}
		holes, values = append(holes, new(logic.Var)), append(values, c.element(e, vm.AnyType))
		return holes[len(holes)-1]
	}
	written := &logic.Compound{Name: name, Args: r.terms(args)}
	template, site := logic.NewTemplate(written, holes), c.site(at)
	return func(f *frame) *logic.Compound {
		im, terms := logiclib.Importer{T: f.T}, make([]logic.Term, len(values), template.Slots())
		for i, value := range values {
			v := value(f)
			f.On(site)
			terms[i] = im.Term(v)
		}
		return template.Fill(terms).(*logic.Compound)
	}
}
