package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func (c *compiler) statements(list []syntax.Stmt) []stmt {
	var compiled []stmt
	for _, s := range list {
		if fn := c.watched(s, c.statement); fn != nil {
			compiled = append(compiled, fn)
		}
	}
	return compiled
}

// block compiles a statement in a scope of its own.
func (c *compiler) block(s syntax.Stmt) stmt {
	defer c.openScope()()
	if b, ok := s.(*syntax.Block); ok {
		return c.contents(b.Stmts)
	}
	return c.contents([]syntax.Stmt{s})
}

// contents compiles all that stands in the current scope.
func (c *compiler) contents(list []syntax.Stmt, last ...stmt) stmt {
	compileLocals := c.hoist(list)
	body := sequence(append(c.statements(list), last...))
	compileLocals()
	return c.finalizing(body)
}

// finalizing has the scope's instances finalized when body ends, however it does.
func (c *compiler) finalizing(body stmt) stmt {
	finals := c.scope.finals
	if finals == nil {
		return body
	}
	return func(f *frame) (result vm.Value) {
		for _, v := range finals {
			*vm.At[vm.Value](f, v.offset()) = vm.Null()
		}
		failure := vm.Try(f.T, func() { result = body(f) })
		if failure == nil || vm.Catchable(failure) {
			if vm.InstanceOf(result) != nil {
				vm.Stored(result)
			}
			for _, v := range finals {
				vm.Finalize(f.T, *vm.At[vm.Value](f, v.offset()))
			}
		}
		if failure != nil {
			f.T.Fail(failure)
		}
		return result
	}
}

// statement returns nil for a declaration that does nothing when it is reached.
func (c *compiler) statement(s syntax.Stmt) stmt {
	if !c.descend(s) {
		return nil
	}
	defer c.ascend(s)
	switch s := s.(type) {
	case *syntax.Block:
		return c.block(s)
	case *syntax.Declaration:
		return c.declaration(s)
	case *syntax.Assign:
		return c.writing(s.Target, c.assign(s))
	case *syntax.Step:
		p := c.place(s.X)
		return c.writing(s.X, sequence(append(p.prepare, c.step(s, p))))
	case *syntax.If:
		return c.ifStatement(s)
	case *syntax.Loop:
		return c.loop(s)
	case *syntax.ForIn:
		return c.forIn(s)
	case *syntax.Switch:
		return c.switchStatement(s)
	case *syntax.Try:
		return c.try(s)
	case *syntax.Jump:
		return c.jump(s)
	case *syntax.Function:
		return c.autorun(s)
	case *syntax.Frame:
		return c.commons(s)
	case *syntax.Rule:
		return c.rule(s)
	case *syntax.Clause:
		return c.logicClause(s)
	case *syntax.Definition, *syntax.Signature, *syntax.Data, *syntax.Enum:
		return nil
	default:
		return discard(c.expr(s, vm.AnyType))
	}
}

func (c *compiler) ifStatement(s *syntax.If) stmt {
	first := c.expr(s.Conds[0], vm.BoolType)
	cond, then := first.bools(), c.block(s.Thens[0])
	conds, thens := []boolFn{cond}, []stmt{then}
	for i := 1; i < len(s.Conds); i++ {
		conds, thens = append(conds, c.condition(s.Conds[i])), append(thens, c.block(s.Thens[i]))
	}
	if len(conds) == 1 && s.Else == nil {
		if first.when != nil && first.when(then) != nil {
			return first.when(then)
		}
		return func(f *frame) vm.Value {
			if cond(f) {
				return then(f)
			}
			return vm.Next()
		}
	}
	otherwise := sequence(nil)
	if s.Else != nil {
		otherwise = c.block(s.Else)
	}
	if len(conds) == 1 {
		return func(f *frame) vm.Value {
			if cond(f) {
				return then(f)
			}
			return otherwise(f)
		}
	}
	return firstThatHolds(conds, thens, otherwise)
}

//go:noinline
func firstThatHolds(conds []boolFn, thens []stmt, otherwise stmt) stmt {
	return func(f *frame) vm.Value {
		for i, cond := range conds {
			if cond(f) {
				return thens[i](f)
			}
		}
		return otherwise(f)
	}
}

func (c *compiler) switchStatement(s *syntax.Switch) stmt {
	var first place
	x := c.hold(&first, c.expr(s.X, vm.AnyType))
	var conds []boolFn
	var thens []stmt
	otherwise := sequence(nil)
	for i, label := range s.Labels {
		body := c.switchArm(s.Bodies[i])
		switch {
		case label == nil:
			otherwise = body
			continue
		case s.With != nil:
			test := c.callValue(label, c.expr(s.With, vm.CallType), []argument{{operand: x}, {operand: c.expr(label, vm.AnyType)}}, vm.Invoke)
			conds = append(conds, test.bools())
		default:
			conds = append(conds, c.operate(label, "==", x, c.expr(label, vm.AnyType), vm.BoolType).bools())
		}
		thens = append(thens, body)
	}
	return sequence(append(first.prepare, firstThatHolds(conds, thens, otherwise)))
}

// switchArm compiles an arm. A break in it ends the enclosing loop if there is
// one, and otherwise just the switch.
func (c *compiler) switchArm(s syntax.Stmt) stmt {
	if len(c.fn.loops) > 0 {
		return c.block(s)
	}
	body := c.loopBody(&loop{}, s)
	return func(f *frame) vm.Value {
		if v := body(f); vm.EndsLoop(v) {
			return vm.AfterLoop(v)
		}
		return vm.Next()
	}
}

func (c *compiler) try(s *syntax.Try) stmt {
	handler, note := sequence(nil), func(*frame, string) {}
	unpin := c.pin()
	body := c.block(s.Body)
	unpin()
	defer c.openScope()()
	if name, ok := s.Target.(*syntax.Name); ok && !c.isPlace(name) {
		c.declare(name, name.Name, vm.StringType)
	}
	if s.Target != nil {
		p := c.place(s.Target)
		prepare, set, typ := sequence(p.prepare), c.setter(p), p.value.typ
		note = func(f *frame, message string) {
			prepare(f)
			set(f, caught(message, typ))
		}
	}
	keep := c.catchValue(s.Value)
	if s.Handler != nil {
		handler = c.block(s.Handler)
	}
	return func(f *frame) (result vm.Value) {
		note(f, "")
		failure := vm.Try(f.T, func() { result = body(f) })
		if failure == nil {
			return result
		}
		if !vm.Catchable(failure) {
			f.T.Fail(failure)
		}
		note(f, failure.Err.Error())
		keep(f, failure)
		return handler(f)
	}
}

// caught returns what the variable of a catch receives: the message, or for a
// number the code that the message starts with, or else -1.
func caught(message string, typ *vm.Type) vm.Value {
	if message == "" {
		return vm.Null()
	}
	if !typ.Is(vm.Numbers) {
		return vm.String(message)
	}
	digits := 0
	for digits < len(message) && '0' <= message[digits] && message[digits] <= '9' {
		digits++
	}
	if digits == 0 {
		return vm.Int(-1)
	}
	return vm.String(message[:digits])
}

func (c *compiler) jump(s *syntax.Jump) stmt {
	switch {
	case s.Keyword == "return" && s.X == nil:
		return c.result(c.constant(s, vm.Null()))
	case s.Keyword == "return":
		return c.returning(s.X)
	case len(c.fn.loops) == 0:
		return discard(c.errorf(s, "%s is not within a loop", s.Keyword))
	case s.Keyword == "break":
		return always(vm.Break())
	}
	return always(vm.Continue())
}

// result returns x as the result of the current function.
func (c *compiler) result(x operand) stmt {
	c.escapes(x, c.fn.result, false)
	if c.fn.result == vm.AnyType {
		return x.values()
	}
	return x.converted(c.fn.result).values()
}
