package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// functional compiles an expression of the functional sublanguage.
func (c *compiler) functional(e syntax.Expr, want *vm.Type) operand {
	saved := c.methodNames
	c.methodNames = true
	defer func() { c.methodNames = saved }()
	switch e := e.(type) {
	case *syntax.Formula:
		return c.formula(e, want)
	case *syntax.Apply:
		return c.tailCall(e, c.apply(e, want))
	case *syntax.Lambda:
		return c.lambda(&syntax.Definition{Pos: e.Pos, Params: e.Params, Body: &syntax.Formula{Pos: e.Pos, Body: e.Body}})
	case *syntax.Definition:
		return c.lambda(e)
	case *syntax.Section:
		return c.section(e)
	case *syntax.Case:
		return c.caseOf(e, want)
	case *syntax.Record:
		return c.record(e)
	case *syntax.Block:
		body := c.isolated(e)
		return c.dynamic(e, func(f *frame) vm.Value {
			if v := body(f); !vm.IsNext(v) {
				return v
			}
			return vm.Null()
		})
	case *syntax.Jump:
		if c.tail == e {
			return c.dynamic(e, always(vm.Break()))
		}
		return c.errorf(e, "break can only be the result of a function's clause")
	}
	return c.errorf(e, "this declaration cannot stand within an expression")
}

// isolated compiles a block within an expression, which cannot leave a loop around it.
func (c *compiler) isolated(b *syntax.Block) stmt {
	loops, names := c.fn.loops, c.methodNames
	c.fn.loops, c.methodNames = nil, false
	defer func() { c.fn.loops, c.methodNames = loops, names }()
	if !c.fn.tails[b] {
		defer c.pin()()
	}
	return c.block(b)
}

// failure is the value of e when no condition or pattern in it holds: a clause
// then gives way to the next one.
func (c *compiler) failure(e syntax.Expr) vm.Value {
	if c.tail == e {
		return vm.Break()
	}
	return vm.Null()
}

func (c *compiler) formula(e *syntax.Formula, want *vm.Type) operand {
	if e.Result != nil {
		plain, typ := *e, c.typeNamed(e.Result)
		plain.Result = nil
		return c.formula(&plain, typ).converted(typ)
	}
	if e.Qualifiers == nil && e.Where == nil {
		return c.inTail(e, e.Body, want)
	}
	defer c.openScope()()
	where := make([]syntax.Stmt, len(e.Where))
	for i, item := range e.Where {
		where[i] = item
	}
	c.noteSignatures(where)
	compileLocals := c.declareLocalClauses(where)
	steps := c.qualifiers(e.Where)
	compileLocals()

	n := slices.IndexFunc(e.Qualifiers, isGenerator)
	if n < 0 {
		n = len(e.Qualifiers)
	}
	steps = append(steps, c.qualifiers(e.Qualifiers[:n])...)
	var x operand
	failure := c.failure(e)
	if n < len(e.Qualifiers) {
		x = c.comprehension(e, e.Qualifiers[n:], want)
	} else {
		x = c.inTail(e, e.Body, want)
	}
	value, list := x.values(), n < len(e.Qualifiers)
	z := c.dynamic(e, func(f *frame) vm.Value {
		for _, step := range steps {
			if step(f) {
				continue
			}
			if list {
				return vm.Zero(vm.VectorType)
			}
			return failure
		}
		return value(f)
	})
	z.shared = x.shared
	return z
}

func isGenerator(n syntax.Node) bool {
	_, ok := n.(*syntax.Generators)
	return ok
}

// qualifiers compiles lets, blocks and conditions as tests that must all hold.
func (c *compiler) qualifiers(list []syntax.Node) (steps []boolFn) {
	run := func(s stmt) { steps = append(steps, func(f *frame) bool { s(f); return true }) }
	for _, q := range list {
		switch q := q.(type) {
		case *syntax.Let:
			run(c.mustMatch(q.Pattern, c.expr(q.Value, vm.AnyType), c.declareName))
		case *syntax.Block:
			run(c.isolated(q))
		case *syntax.Definition, *syntax.Signature:
		default:
			steps = append(steps, c.condition(q))
		}
	}
	return steps
}

func (c *compiler) caseOf(e *syntax.Case, want *vm.Type) operand {
	var first place
	var subject operand
	if e.X != nil {
		subject = c.hold(&first, c.expr(e.X, vm.AnyType))
		c.escapes(subject, vm.AnyType, false)
		c.review.caseOf(e, subject.typ)
	}
	conds, results := make([]boolFn, len(e.Patterns)), make([]stmt, len(e.Patterns))
	result := func(part syntax.Expr) valueFn {
		x := c.inTail(e, part, want)
		c.escapes(x, vm.AnyType, false)
		return x.values()
	}
	for i, pattern := range e.Patterns {
		closeScope := c.openScope()
		if e.X == nil || isCondition(pattern) {
			conds[i] = c.condition(pattern)
		} else {
			match, value := c.pattern(pattern, c.declareName), subject.values()
			conds[i] = func(f *frame) bool { return match(f, value(f)) }
		}
		results[i] = result(e.Results[i])
		closeScope()
	}
	otherwise := always(c.failure(e))
	if e.Otherwise != nil {
		otherwise = result(e.Otherwise)
	}
	return c.dynamic(e, sequence(append(first.prepare, firstThatHolds(conds, results, otherwise))))
}

func isCondition(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Paren:
		return isCondition(e.X)
	case *syntax.Unary:
		return e.Op == "not"
	case *syntax.Binary:
		return !isArithmetic(e.Op) && e.Op != "&&&" && e.Op != "::"
	}
	return false
}

func (c *compiler) record(e *syntax.Record) operand {
	k := c.classes[e.Type.Name]
	if k == nil {
		return c.errorf(e, "unknown data constructor %q%s", e.Type.Name, c.suggest(e.Type.Name))
	}
	held := c.temporary(c.site(e), k.Type)
	held.own = true
	list := []stmt{initialize(held, c.construct(e, k.Type, nil, nil))}
	for i, name := range e.Fields {
		if field := c.member(&syntax.Member{Pos: name.Pos, Name: name.Name}, held); field.address != nil {
			list = append(list, c.variablePlace(field, nil).assign(c.argument(e.Values[i], field.typ)))
		}
	}
	return c.after(sequence(list), held)
}
