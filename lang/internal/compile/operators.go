package compile

import (
	"math"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func isArithmetic(op string) bool {
	switch vm.Op(op) {
	case vm.Add, vm.Subtract, vm.Multiply, vm.Divide, vm.Modulo, vm.Power, vm.ShiftLeft, vm.ShiftRight, vm.And, vm.Or, vm.Xor:
		return true
	}
	return false
}

func (c *compiler) binary(e *syntax.Binary, want *vm.Type) operand {
	switch {
	case e.Op == "&&" || e.Op == "||":
		x, y := c.condition(e.X), c.condition(e.Y)
		if e.Op == "&&" {
			return c.boolean(e, func(f *frame) bool { return x(f) && y(f) })
		}
		return c.boolean(e, func(f *frame) bool { return x(f) || y(f) })
	case e.Op == "::":
		return c.cons(e)
	case e.Op == "in":
		return c.in(e, want)
	case !isArithmetic(e.Op):
		return c.operate(e, e.Op, c.expr(e.X, vm.AnyType), c.expr(e.Y, vm.AnyType), want)
	}
	// The receiver decides along a run of + and -; a product starts afresh.
	adds := e.Op == "+" || e.Op == "-"
	var x operand
	switch inner, ok := e.X.(*syntax.Binary); {
	case ok && isArithmetic(inner.Op) && (adds || want.Elem() != nil):
		x = c.expr(e.X, want)
	case adds:
		x = c.argument(e.X, addendType(want))
	default:
		x = c.expr(e.X, vm.AnyType)
	}
	right := vm.AnyType
	if adds {
		if right = addendType(want); right == vm.AnyType && want.Elem() == nil {
			right = addendType(x.typ)
		}
	}
	return c.operate(e, e.Op, x, c.argument(e.Y, right), want)
}

// addendType returns what the terms of a sum are wanted for, given what decides it.
func addendType(typ *vm.Type) *vm.Type {
	if typ.Is(vm.Numbers) || typ.Is(vm.Strings) {
		return typ
	}
	return vm.AnyType
}

// operate applies any binary operator that evaluates both its operands.
func (c *compiler) operate(at syntax.Node, op string, x, y operand, want *vm.Type) operand {
	site := c.site(at)
	var z operand
	switch {
	case isArithmetic(op):
		z = c.arithmetic(site, vm.Op(op), x, y, want)
	case op == "in" || op == "not in":
		return search(site, x, y, want, op == "not in")
	case op == "&&&":
		z = generic(site, x, y, vm.Merge)
	case x.isInteger() && y.isInteger():
		return compareNumbers(site, op, termOf[int64](x, vm.IntType), termOf[int64](y, vm.IntType))
	case x.isNumber() && y.isNumber():
		return compareNumbers(site, op, termOf[float64](x, vm.FloatType), termOf[float64](y, vm.FloatType))
	default:
		return operand{typ: vm.BoolType, site: site, b: comparison(site, op, x, y)}
	}
	z.shared = !vm.IsScalar(z.typ) && (x.shared && !vm.IsScalar(x.typ) || y.shared && !vm.IsScalar(y.typ))
	return z
}

func generic(site *vm.Site, x, y operand, op func(t *vm.Thread, a, b vm.Value) vm.Value) operand {
	l, r := x.values(), y.values()
	return operand{typ: vm.AnyType, site: site, v: func(f *frame) vm.Value {
		a, b := l(f), r(f)
		return op(f.On(site), a, b)
	}}
}

// cons compiles a::b. In a::b::v, which adds both to v, v must be the last.
func (c *compiler) cons(e *syntax.Binary) operand {
	var items []valueFn
	shared := false
	for next := syntax.Expr(e); next != nil; {
		item := next
		if b, ok := next.(*syntax.Binary); ok && b.Op == "::" {
			item, next = b.Y, b.X
		} else {
			next = nil
		}
		x := c.expr(item, vm.AnyType)
		if !vm.IsScalar(x.typ) {
			c.changes(x)
			shared = shared || x.shared
		}
		items = append(items, x.values())
	}
	site := c.site(e)
	return operand{typ: vm.AnyType, site: site, shared: shared, v: func(f *frame) vm.Value {
		values := make([]vm.Value, len(items))
		for i := range values {
			values[i] = items[len(items)-1-i](f)
		}
		return vm.ConsAll(f.On(site), values)
	}}
}

// in compiles "x in y", which reads into the variable x if y is a vm.Feeder.
func (c *compiler) in(e *syntax.Binary, want *vm.Type) operand {
	x, y := c.expr(e.X, vm.AnyType), c.expr(e.Y, vm.AnyType)
	if x.address == nil || y.kind() != vm.ObjectKind && y.typ != vm.AnyType {
		return c.operate(e, e.Op, x, y, want)
	}
	var first place
	y = c.hold(&first, y)
	hold, source, searched, site := sequence(first.prepare), y.values(), c.operate(e, e.Op, x, y, want).values(), c.site(e)
	address, typ := x.address, x.typ
	z := c.dynamic(e, func(f *frame) vm.Value {
		hold(f)
		if feeder, ok := source(f).Data().(vm.Feeder); ok {
			return vm.Bool(vm.Feed(f.On(site), feeder, address(f), typ))
		}
		return searched(f)
	})
	if _, whole := e.X.(*syntax.Name); whole && vm.IsScalar(typ) {
		return c.changing(e.X, z)
	}
	return z
}

func search(site *vm.Site, x, y operand, want *vm.Type, negated bool) operand {
	if negated || want.Kind() != vm.VectorKind && !want.Is(vm.Numbers) {
		want = vm.BoolType
	}
	z := generic(site, x, y, func(t *vm.Thread, a, b vm.Value) vm.Value { return vm.Search(t, a, b, want) })
	if want != vm.BoolType {
		return z
	}
	found := z.bools()
	if y.kind() == vm.MapKind {
		found = mapCode(y.typ).test(y, x)
	}
	if negated {
		return operand{typ: vm.BoolType, site: site, b: func(f *frame) bool { return !found(f) }}
	}
	return operand{typ: vm.BoolType, site: site, b: found}
}

func (c *compiler) arithmetic(site *vm.Site, op vm.Op, x, y operand, want *vm.Type) operand {
	forNumber := want.Is(vm.Numbers)
	// With a number for a receiver, an operand of unknown type can only count
	// as a number, unless a frame gives the operator a meaning.
	numeric := func(z operand) bool { return z.isNumber() || forNumber && !c.hasOperators && z.typ == vm.AnyType }
	text := x.kind() == vm.StringKind && !forNumber && want.Elem() == nil || want.Kind() == vm.StringKind && vm.IsScalar(x.typ)
	switch {
	case op == vm.Add && text:
		return concatenation(site, x, y)
	case op == vm.Power:
		if x.isNumber() && y.constant && y.value == vm.Int(2) && x.slot != 0 {
			return c.arithmetic(site, vm.Multiply, x, x, vm.AnyType)
		}
	case x.isInteger() && y.isInteger():
		return integerArithmetic(site, op, x, y)
	case numeric(x) && numeric(y) && (x.kind() == vm.FloatKind || y.kind() == vm.FloatKind):
		return floatArithmetic(site, op, x, y)
	}
	return operand{typ: vm.AnyType, site: site, v: dynamicArithmetic(site, op, x, y, want)}
}

func integerArithmetic(site *vm.Site, op vm.Op, x, y operand) operand {
	a, b := termOf[int64](x, vm.IntType), termOf[int64](y, vm.IntType)
	switch op {
	case vm.Add, vm.Subtract, vm.Multiply:
		z := sumOrProduct(vm.IntType, site, op, a, b)
		if op == vm.Add && b.constant {
			z.near = nearby{a.slot, b.k}
		} else if op == vm.Subtract && b.constant {
			z.near = nearby{a.slot, -b.k}
		}
		return z
	case vm.Divide:
		// Division is real, but an integer receiver gets the exact quotient.
		z := floatArithmetic(site, op, x, y)
		z.i = divide(a, b, site)
		return z
	default:
		return typed(vm.IntType, site, integerOp(op, a, b, site))
	}
}

func floatArithmetic(site *vm.Site, op vm.Op, x, y operand) operand {
	a, b := termOf[float64](x, vm.FloatType), termOf[float64](y, vm.FloatType)
	switch op {
	case vm.Add, vm.Subtract, vm.Multiply:
		return sumOrProduct(vm.FloatType, site, op, a, b)
	case vm.Divide:
		// Dividing by a power of two is exactly multiplying by its inverse.
		if fraction, exponent := math.Frexp(b.k); fraction == 0.5 && max(exponent, -exponent) < 64 {
			return typed(vm.FloatType, site, multiply(a, constantTerm(1/b.k)))
		}
		return typed(vm.FloatType, site, divide(a, b, site))
	default:
		return integerArithmetic(site, op, x, y)
	}
}

// dynamicArithmetic tries two ints before it falls back on the general rules.
func dynamicArithmetic(site *vm.Site, op vm.Op, x, y operand, want *vm.Type) valueFn {
	l, r := x.values(), y.values()
	sign := map[vm.Op]int64{vm.Add: 1, vm.Subtract: -1}[op]
	switch k, isInt := vm.IntOf(y.value); {
	case want.Kind() == vm.StringKind:
	case sign != 0 && isInt:
		return func(f *frame) vm.Value {
			a := l(f)
			if m, ok := vm.IntOf(a); ok {
				return vm.Int(m + sign*k)
			}
			return vm.OperateFor(f.On(site), op, a, vm.Int(k), want)
		}
	case sign != 0:
		return func(f *frame) vm.Value {
			a, b := l(f), r(f)
			m, ok := vm.IntOf(a)
			if n, both := vm.IntOf(b); ok && both {
				return vm.Int(m + sign*n)
			}
			return vm.OperateFor(f.On(site), op, a, b, want)
		}
	}
	return func(f *frame) vm.Value {
		a, b := l(f), r(f)
		return vm.OperateFor(f.On(site), op, a, b, want)
	}
}

// addend returns the text that x adds to a string.
func addend(x operand) stringFn {
	if vm.IsScalar(x.typ) {
		return x.converted(x.typ).strings()
	}
	fn, site := x.values(), x.site
	return func(f *frame) string {
		v := fn(f)
		return vm.Addend(f.On(site), v)
	}
}

// concatenation joins a run of + in one allocation.
func concatenation(site *vm.Site, x, y operand) operand {
	const most = 8
	parts := x.parts
	if parts == nil || len(parts) == most {
		parts = []stringFn{addend(x)}
	}
	parts = append(parts[:len(parts):len(parts)], addend(y))
	z := operand{typ: vm.StringType, site: site, parts: parts}
	if x.kind() == vm.StringKind {
		z.typ = x.typ
	}
	z.s = func(f *frame) string {
		var texts [most]string
		size := 0
		for i, part := range parts {
			texts[i] = part(f)
			size += len(texts[i])
		}
		if size > vm.MaxBytes {
			f.On(site).CheckSize(int64(size), 1)
		}
		return vm.Join(texts[:len(parts)], size)
	}
	return z
}

func comparison(site *vm.Site, op string, x, y operand) boolFn {
	wanted := outcomeOf(op)
	switch {
	case x.kind() == vm.StringKind && vm.IsScalar(y.typ):
		return compareStrings(op, x.strings(), y.strings())
	case (op == "==" || op == "!=") && (x.constant && x.value.IsNull() || y.constant && y.value.IsNull()):
		l, r := x.values(), y.values()
		if x.kind() == vm.ObjectKind || y.kind() == vm.ObjectKind {
			return func(f *frame) bool {
				a, b := l(f), r(f)
				return (a.Kind() == b.Kind() || vm.IsVacant(a) || vm.IsVacant(b)) == (wanted == equal)
			}
		}
		return func(f *frame) bool { return (l(f).Kind() == r(f).Kind()) == (wanted == equal) }
	}
	l, r := x.values(), y.values()
	return func(f *frame) bool {
		a, b := l(f), r(f)
		m, ok := vm.IntOf(a)
		if n, both := vm.IntOf(b); ok && both {
			return holds(wanted, m, n)
		}
		return vm.Holds(f.On(site), vm.Op(op), a, b)
	}
}

//go:noinline
func compareStrings(op string, l, r stringFn) boolFn {
	if wanted := outcomeOf(op); op != "==" && op != "!=" {
		return func(f *frame) bool { return holds(wanted, int64(strings.Compare(l(f), r(f))), 0) }
	}
	negated := op == "!="
	return func(f *frame) bool {
		a, b := l(f), r(f)
		if len(a) == 1 && len(b) == 1 {
			return a[0] == b[0] != negated
		}
		return a == b != negated
	}
}

func (c *compiler) unary(e *syntax.Unary) operand {
	if e.Op == "not" {
		cond := c.condition(e.X)
		return c.boolean(e, func(f *frame) bool { return !cond(f) })
	}
	x, site := c.expr(e.X, vm.AnyType), c.site(e)
	switch {
	case e.Op != "-":
		root, fn := math.Sqrt, x.floats()
		if e.Op == "∛" {
			root = math.Cbrt
		}
		return typed(vm.FloatType, site, func(f *frame) float64 { return root(fn(f)) })
	case x.constant && x.isInteger():
		return c.constant(e, vm.Int(-x.value.Int()))
	case x.constant && x.isNumber():
		return c.constant(e, vm.Float(-x.value.Float()))
	case x.isNumber():
		return c.arithmetic(site, vm.Multiply, x, c.constant(e, vm.Int(-1)), vm.AnyType)
	}
	fn := x.values()
	return c.dynamic(e, func(f *frame) vm.Value {
		v := fn(f)
		return vm.Negate(f.On(site), v)
	})
}
