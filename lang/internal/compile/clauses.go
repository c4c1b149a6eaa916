package compile

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func (c *compiler) noteSignatures(list []syntax.Stmt) {
	for _, s := range list {
		if signature, ok := s.(*syntax.Signature); ok {
			c.signatures[signature.Name] = c.erasedSignature(signature)
		}
	}
}

// groupClauses gathers the clauses that have the same name and number of parameters.
func groupClauses(list []syntax.Stmt) (groups [][]*syntax.Definition) {
	type key struct {
		name  string
		arity int
	}
	places := map[key]int{}
	for _, s := range list {
		if d, ok := s.(*syntax.Definition); ok {
			k := key{d.Name, len(d.Params)}
			if _, ok := places[k]; !ok {
				places[k], groups = len(groups), append(groups, nil)
			}
			groups[places[k]] = append(groups[places[k]], d)
		}
	}
	return groups
}

// declareClauses declares a function written <f(x) : …>: a method of k, or
// nested in parent, or global if both are nil.
func (c *compiler) declareClauses(clauses []*syntax.Definition, k *class, parent *function) *function {
	d := clauses[0]
	var fn *function
	if parent != nil {
		fn = c.newFunction(d.Name, d.Pos, parent)
	} else {
		fn = c.newMethod(d.Name, d.Pos, k)
	}
	types := d.Types
	if types == nil {
		types = c.signatures[d.Name]
	}
	for i, pattern := range d.Params {
		param := vm.Param{Type: vm.AnyType}
		if name, ok := pattern.(*syntax.Name); ok {
			param.Name = name.Name
		}
		if len(types) == len(d.Params)+1 {
			param.Type = c.typeNamed(types[i])
		}
		fn.code.Params = append(fn.code.Params, param)
	}
	if fn.code.Required = len(d.Params); types != nil {
		if typ := c.typeNamed(types[len(types)-1]); !vm.IsDynamic(typ) {
			fn.result = typ
		}
	}
	return fn
}

// declareLocalClauses declares the functions of the current scope. Calling its
// result compiles them.
func (c *compiler) declareLocalClauses(list []syntax.Stmt) func() {
	groups, scope := groupClauses(list), c.scope
	fns := make([]*function, len(groups))
	for i, group := range groups {
		if scope.functions == nil {
			scope.functions = map[string][]*function{}
		}
		fns[i] = c.declareClauses(group, nil, c.fn)
		scope.functions[group[0].Name] = append(scope.functions[group[0].Name], fns[i])
	}
	return func() {
		for i, group := range groups {
			c.compileClauses(fns[i], group, scope)
		}
	}
}

// lambda compiles a function that is written within an expression.
func (c *compiler) lambda(d *syntax.Definition) operand {
	defer c.openScope()()
	c.declareLocalClauses([]syntax.Stmt{d})()
	return c.functionValue(d, c.scope.functions[d.Name])
}

// compileClauses compiles a function that tries its clauses in turn.
func (c *compiler) compileClauses(fn *function, clauses []*syntax.Definition, outer *scope) {
	c.review.function(fn, clauses)
	c.inFunction(fn, outer, func() {
		params := make([]*variable, len(fn.code.Params))
		for i, p := range fn.code.Params {
			params[i] = fn.newVariable(p.Name, p.Type)
		}
		bodies := make([]valueFn, len(clauses))
		for i, d := range clauses {
			bodies[i] = c.clause(d, params)
		}
		site := &fn.code.Site
		fn.code.Body = c.timed(func(f *frame) vm.Value {
			for _, body := range bodies {
				if v := body(f); !vm.IsBreak(v) {
					if fn.result != vm.AnyType && !vm.IsTailCall(v) {
						v = f.On(site).Convert(v, fn.result)
					}
					return v
				}
			}
			var given []string
			for _, p := range params {
				given = append(given, vm.Describe(vm.Load(vm.At[vm.Value](f, p.offset()), p.typ)))
			}
			f.On(site).Failf("no clause of %s fits (%s)", fn.code.Name, strings.Join(given, ", "))
			return vm.Null()
		})
	})
}

// clause returns the clause's result, or Break if it does not apply.
func (c *compiler) clause(d *syntax.Definition, params []*variable) valueFn {
	defer c.openScope()()
	var tests []boolFn
	for i, pattern := range d.Params {
		if name, ok := pattern.(*syntax.Name); ok && c.isVariablePattern(name.Name) {
			c.bind(name, name.Name, params[i])
			continue
		}
		match, value := c.pattern(pattern, c.declareName), c.read(pattern, params[i]).values()
		tests = append(tests, func(f *frame) bool { return match(f, value(f)) })
	}
	c.tail = d.Body
	c.fn.markTails(d.Body)
	body := c.watched(d, func(syntax.Stmt) stmt {
		x := c.expr(d.Body, c.fn.result)
		c.escapes(x, c.fn.result, false)
		return x.values()
	})
	if tests == nil {
		return body
	}
	return func(f *frame) vm.Value {
		if slices.ContainsFunc(tests, func(test boolFn) bool { return !test(f) }) {
			return vm.Break()
		}
		return body(f)
	}
}
