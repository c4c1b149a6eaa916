package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// apply compiles <f a b>.
func (c *compiler) apply(e *syntax.Apply, want *vm.Type) operand {
	if name, ok := e.Fun.(*syntax.Name); ok && !c.holdsFunction(name.Name) {
		fns, natives := c.lookupFunctions(name.Name), c.env.Functions(name.Name)
		call := &syntax.Call{Pos: e.Pos, Fun: name, Args: e.Args}
		partial := fns != nil && !slices.ContainsFunc(fns, func(fn *function) bool { return len(e.Args) >= fn.code.Required })
		switch {
		case partial:
		case fns == nil && natives != nil && c.classes[name.Name] == nil:
			return c.callLibrary(call, name, natives, want)
		default:
			if x, ok := c.callName(call, name, want); ok {
				return x
			}
		}
	}
	callee := c.expr(e.Fun, vm.CallType)
	if callee.isNumber() {
		for _, factor := range e.Args {
			callee = c.operate(e, "*", callee, c.expr(factor, vm.AnyType), vm.AnyType)
		}
		return callee
	}
	return c.callValue(e, callee, c.arguments(e.Args, nil, 0), applyOrMultiply)
}

// applyOrMultiply gives <a b> its meaning, by what a turns out to be.
func applyOrMultiply(t *vm.Thread, callee vm.Value, args []vm.Value) vm.Value {
	if !callee.Type().Is(vm.Numbers) {
		return vm.Apply(t, callee, args)
	}
	for _, factor := range args {
		callee = t.Operate(vm.Multiply, callee, factor)
	}
	return callee
}

// pointFree rewrites an application that stands where a function is wanted.
// (f . g) is \x -> f (g x); (split " ") is \x -> split x " "; and an operation
// that lacks its list, such as (take 2), is \x -> take 2 x.
func (c *compiler) pointFree(e *syntax.Apply) syntax.Expr {
	name, ok := e.Fun.(*syntax.Name)
	if declared := !ok || c.holdsFunction(name.Name) || c.lookupFunctions(name.Name) != nil; declared && !e.Composed {
		return e
	}
	x := &syntax.Name{Pos: e.Pos, Name: "the argument"}
	return &syntax.Lambda{Pos: e.Pos, Params: []syntax.Expr{x}, Body: c.appliedTo(e, x)}
}

func (c *compiler) appliedTo(fun, x syntax.Expr) syntax.Expr {
	e, ok := fun.(*syntax.Apply)
	if !ok {
		return &syntax.Apply{Pos: fun.Start(), Fun: fun, Args: []syntax.Expr{x}}
	}
	args := slices.Clone(e.Args)
	if e.Composed {
		args, x = args[:len(args)-1], c.appliedTo(args[len(args)-1], x)
	}
	at := len(args)
	if name, ok := e.Fun.(*syntax.Name); ok && c.isOnlyMethod(name.Name) {
		at = 0
	}
	return &syntax.Apply{Pos: e.Pos, Fun: e.Fun, Args: slices.Insert(args, at, x)}
}

func (c *compiler) isOnlyMethod(name string) bool {
	return !c.holdsFunction(name) && c.lookupFunctions(name) == nil && c.env.Functions(name) == nil && c.classes[name] == nil
}

// section compiles (op), (x op) or (op x). Given one argument, (op) applies the
// operator to it twice over; given more than two, it folds them.
func (c *compiler) section(e *syntax.Section) operand {
	op := binaryOperator(e.Op)
	if e.Op == "::" {
		c.fn.effects |= changesForeign
	}
	given := e.Left
	if given == nil {
		given = e.Right
	}
	if given == nil {
		return c.nativeFunction(e, e.Op, func(t *vm.Thread, args []vm.Value) vm.Value {
			switch len(args) {
			case 0:
				t.Failf("the operator %s needs operands", e.Op)
			case 1:
				return op(t, args[0], args[0])
			}
			result := args[0]
			for _, arg := range args[1:] {
				result = op(t, result, arg)
			}
			return result
		})
	}
	x := c.expr(given, vm.AnyType)
	if e.Op != "in" && outcomeOf(e.Op) == 0 {
		c.escapes(x, vm.AnyType, false)
	}
	value := x.values()
	return operand{typ: vm.CallType, site: c.site(e), fresh: true, v: func(f *frame) vm.Value {
		fixed := value(f)
		return vm.NativeFunction(e.Op, func(t *vm.Thread, args []vm.Value) vm.Value {
			if len(args) != 1 {
				t.Failf("this section of %s takes 1 argument, not %d", e.Op, len(args))
			}
			if e.Left != nil {
				return op(t, fixed, args[0])
			}
			return op(t, args[0], fixed)
		})
	}}
}

func binaryOperator(op string) func(t *vm.Thread, a, b vm.Value) vm.Value {
	switch {
	case isArithmetic(op):
		return func(t *vm.Thread, a, b vm.Value) vm.Value { return t.Operate(vm.Op(op), a, b) }
	case op == "&&&":
		return vm.Merge
	case op == "::":
		return func(t *vm.Thread, a, b vm.Value) vm.Value { return vm.ConsAll(t, []vm.Value{a, b}) }
	case op == "&&":
		return func(_ *vm.Thread, a, b vm.Value) vm.Value { return vm.Bool(a.Bool() && b.Bool()) }
	case op == "||":
		return func(_ *vm.Thread, a, b vm.Value) vm.Value { return vm.Bool(a.Bool() || b.Bool()) }
	case op == "in" || op == "not in":
		return func(t *vm.Thread, a, b vm.Value) vm.Value {
			return vm.Bool(vm.Search(t, a, b, vm.BoolType).Bool() == (op == "in"))
		}
	}
	return func(t *vm.Thread, a, b vm.Value) vm.Value { return vm.Bool(vm.Holds(t, vm.Op(op), a, b)) }
}
