package compile

import "github.com/athanor-nlp/athanor/lang/internal/vm"

// Calling a closure costs more than the arithmetic within it. So the common
// operators come in several shapes, which read local variables and constants
// directly instead of calling a closure for them.

type number interface{ int64 | float64 }

// A term is an operand that is read as a T.
type term[T number] struct {
	fn       func(*frame) T
	slot     vm.Offset // of the payload, if it is a local variable that holds a T
	constant bool
	k        T
}

func termOf[T number](x operand, typ *vm.Type) term[T] {
	t := term[T]{fn: as[T](x, typ), constant: x.constant}
	if x.constant {
		t.k = t.fn(nil)
	} else if x.slot != 0 && x.kind() == typ.Kind() {
		t.slot = x.slot + vm.Offset(vm.PayloadOffset[T]())
	}
	return t
}

func constantTerm[T number](k T) term[T] { return term[T]{fn: always(k), constant: true, k: k} }

// A nearby is an index such as i, i+1 or i-2, for a local i.
type nearby struct {
	slot vm.Offset // of the payload; 0 if the index is not of this form
	plus int64
}

func (x operand) nearby() nearby {
	if slot := termOf[int64](x, vm.IntType).slot; slot != 0 {
		return nearby{slot: slot}
	}
	return x.near
}

func (n nearby) at(f *frame) int64 { return *vm.At[int64](f, n.slot) + n.plus }

type shape uint8

const (
	anyAny shape = iota
	anySlot
	anyConst
	slotAny
	slotSlot
	slotConst
)

func shapeOf[T number](x, y term[T]) shape {
	s := anyAny
	if x.slot != 0 {
		s = slotAny
	}
	switch {
	case y.slot != 0:
		return s + anySlot
	case y.constant:
		return s + anyConst
	}
	return s
}

func add[T number](x, y term[T]) func(*frame) T {
	if x.constant {
		x, y = y, x
	}
	l, r, a, b, k := x.fn, y.fn, x.slot, y.slot, y.k
	switch shapeOf(x, y) {
	case slotConst:
		return func(f *frame) T { return *vm.At[T](f, a) + k }
	case slotSlot:
		return func(f *frame) T { return *vm.At[T](f, a) + *vm.At[T](f, b) }
	case slotAny:
		return func(f *frame) T { n := *vm.At[T](f, a); return n + r(f) }
	case anyConst:
		return func(f *frame) T { return l(f) + k }
	case anySlot:
		return func(f *frame) T { n := l(f); return n + *vm.At[T](f, b) }
	default:
		return func(f *frame) T { return l(f) + r(f) }
	}
}

func subtract[T number](x, y term[T]) func(*frame) T {
	l, r, a, b := x.fn, y.fn, x.slot, y.slot
	switch shapeOf(x, y) {
	case slotConst, anyConst:
		return add(x, constantTerm(-y.k))
	case slotSlot:
		return func(f *frame) T { return *vm.At[T](f, a) - *vm.At[T](f, b) }
	case anySlot:
		return func(f *frame) T { n := l(f); return n - *vm.At[T](f, b) }
	default:
		return func(f *frame) T { return l(f) - r(f) }
	}
}

func multiply[T number](x, y term[T]) func(*frame) T {
	if x.constant {
		x, y = y, x
	}
	l, r, a, b, k := x.fn, y.fn, x.slot, y.slot, y.k
	switch shapeOf(x, y) {
	case slotConst:
		return func(f *frame) T { return *vm.At[T](f, a) * k }
	case slotSlot:
		return func(f *frame) T { return *vm.At[T](f, a) * *vm.At[T](f, b) }
	case anyConst:
		return func(f *frame) T { return l(f) * k }
	case anySlot:
		return func(f *frame) T { n := l(f); return n * *vm.At[T](f, b) }
	default:
		return func(f *frame) T { return l(f) * r(f) }
	}
}

func sumOrProduct[T number](typ *vm.Type, site *vm.Site, op vm.Op, x, y term[T]) operand {
	switch op {
	case vm.Subtract:
		return typed(typ, site, subtract(x, y))
	case vm.Multiply:
		return typed(typ, site, multiply(x, y))
	}
	z := typed(typ, site, add(x, y))
	z.into = func(to vm.Offset) stmt { return addInto(to, x, y) }
	return z
}

//go:noinline
func addInto[T number](to vm.Offset, x, y term[T]) stmt {
	l, r, a, b, k := x.fn, y.fn, x.slot, y.slot, y.k
	switch shapeOf(x, y) {
	case slotConst:
		return func(f *frame) vm.Value { *vm.At[T](f, to) = *vm.At[T](f, a) + k; return vm.Next() }
	case anyConst:
		return func(f *frame) vm.Value { *vm.At[T](f, to) = l(f) + k; return vm.Next() }
	case anySlot, slotSlot:
		return func(f *frame) vm.Value { n := l(f); *vm.At[T](f, to) = n + *vm.At[T](f, b); return vm.Next() }
	default:
		return func(f *frame) vm.Value { *vm.At[T](f, to) = l(f) + r(f); return vm.Next() }
	}
}

// divide returns x / y; for integers it truncates.
func divide[T number](x, y term[T], site *vm.Site) func(*frame) T {
	l, r, a, k := x.fn, y.fn, x.slot, y.k
	switch {
	case x.constant:
		n := x.k
		return func(f *frame) T {
			d := r(f)
			if d == 0 {
				f.On(site).Fail(vm.ErrDivideByZero)
			}
			return n / d
		}
	case k != 0 && a != 0:
		return func(f *frame) T { return *vm.At[T](f, a) / k }
	case k != 0:
		return func(f *frame) T { return l(f) / k }
	}
	return func(f *frame) T {
		n, d := l(f), r(f)
		if d == 0 {
			f.On(site).Fail(vm.ErrDivideByZero)
		}
		return n / d
	}
}

// integerOp returns x op y for the operators that take only integers.
func integerOp(op vm.Op, x, y term[int64], site *vm.Site) intFn {
	l, r, k := x.fn, y.fn, y.k
	switch {
	case op == vm.Modulo && k != 0:
		return func(f *frame) int64 { return l(f) % k }
	case op == vm.Modulo:
		return func(f *frame) int64 {
			n, d := l(f), r(f)
			if d == 0 {
				f.On(site).Fail(vm.ErrDivideByZero)
			}
			return n % d
		}
	case op == vm.And:
		return func(f *frame) int64 { return l(f) & r(f) }
	case op == vm.Or:
		return func(f *frame) int64 { return l(f) | r(f) }
	case op == vm.Xor:
		return func(f *frame) int64 { return l(f) ^ r(f) }
	}
	return func(f *frame) int64 {
		a, b := l(f), r(f)
		return vm.IntegerOp(f.On(site), op, a, b)
	}
}

// An outcome is a set of ways in which two numbers may compare.
type outcome uint8

const (
	unordered outcome = 1 << iota // one is nan
	less
	equal
	greater
)

func outcomeOf(op string) outcome {
	return map[string]outcome{
		"<": less, "<=": less | equal, "==": equal, "!=": less | greater | unordered, ">=": greater | equal, ">": greater,
	}[op]
}

// holds compares without a branch, so one closure serves all six comparisons.
func holds[T number](wanted outcome, a, b T) bool {
	return wanted>>(bit(a < b)+2*bit(a == b)+3*bit(a > b))&1 != 0
}

func bit(b bool) uint8 {
	if b {
		return 1
	}
	return 0
}

func compare[T number](op string, x, y term[T]) boolFn {
	l, r, a, b, k, wanted := x.fn, y.fn, x.slot, y.slot, y.k, outcomeOf(op)
	switch s := shapeOf(x, y); {
	case s == slotConst && op == "<":
		return func(f *frame) bool { return *vm.At[T](f, a) < k }
	case s == slotConst:
		return func(f *frame) bool { return holds(wanted, *vm.At[T](f, a), k) }
	case s == slotSlot && (op == "<" || op == ">"):
		if op == ">" {
			a, b = b, a
		}
		return func(f *frame) bool { return *vm.At[T](f, a) < *vm.At[T](f, b) }
	case s == slotSlot:
		return func(f *frame) bool { return holds(wanted, *vm.At[T](f, a), *vm.At[T](f, b)) }
	case s == slotAny:
		return func(f *frame) bool { n := *vm.At[T](f, a); return holds(wanted, n, r(f)) }
	case s == anyConst:
		return func(f *frame) bool { return holds(wanted, l(f), k) }
	case s == anySlot:
		return func(f *frame) bool { n := l(f); return holds(wanted, n, *vm.At[T](f, b)) }
	default:
		return func(f *frame) bool { return holds(wanted, l(f), r(f)) }
	}
}

// when returns "if (x op y) then" for the shapes that loops test most, or nil.
//
//go:noinline
func when[T number](op string, x, y term[T], then stmt) stmt {
	l, a, b, k, wanted := x.fn, x.slot, y.slot, y.k, outcomeOf(op)
	switch s := shapeOf(x, y); {
	case s == slotSlot && (op == "<" || op == ">"):
		if op == ">" {
			a, b = b, a
		}
		return func(f *frame) vm.Value {
			if *vm.At[T](f, a) < *vm.At[T](f, b) {
				return then(f)
			}
			return vm.Next()
		}
	case s == slotConst:
		return func(f *frame) vm.Value {
			if holds(wanted, *vm.At[T](f, a), k) {
				return then(f)
			}
			return vm.Next()
		}
	case s == anyConst:
		return func(f *frame) vm.Value {
			if holds(wanted, l(f), k) {
				return then(f)
			}
			return vm.Next()
		}
	case s == anySlot:
		return func(f *frame) vm.Value {
			if n := l(f); holds(wanted, n, *vm.At[T](f, b)) {
				return then(f)
			}
			return vm.Next()
		}
	}
	return nil
}

func compareNumbers[T number](site *vm.Site, op string, x, y term[T]) operand {
	return operand{typ: vm.BoolType, site: site, b: compare(op, x, y), when: func(then stmt) stmt { return when(op, x, y, then) }}
}

// store returns the statement "variable = x" for a variable that holds a T.
func store[T vm.Element](variable, x operand) stmt {
	fn, payload := as[T](x, variable.typ), vm.Offset(vm.PayloadOffset[T]())
	to, address := variable.slot+payload, variable.address
	switch {
	case variable.slot != 0 && x.slot != 0 && x.typ == variable.typ && vm.IsScalar(x.typ):
		from := x.slot + payload
		return func(f *frame) vm.Value { *vm.At[T](f, to) = *vm.At[T](f, from); return vm.Next() }
	case variable.slot != 0 && x.constant:
		k := fn(nil)
		return func(f *frame) vm.Value { *vm.At[T](f, to) = k; return vm.Next() }
	case variable.slot != 0 && x.into != nil && x.typ == variable.typ:
		return x.into(to)
	case variable.slot != 0:
		return func(f *frame) vm.Value { *vm.At[T](f, to) = fn(f); return vm.Next() }
	case variable.global != 0:
		to = variable.global + payload
		return func(f *frame) vm.Value { v := fn(f); *vm.At[T](f.Globals(), to) = v; return vm.Next() }
	}
	return func(f *frame) vm.Value { v := fn(f); *vm.Payload[T](address(f)) = v; return vm.Next() }
}

// increase returns the statement "variable += x". It reads the variable after
// x, so that no other thread can run between the reading and the writing.
func increase[T number](variable operand, x term[T]) stmt {
	fn, k, from := x.fn, x.k, x.slot
	to, address := variable.slot+vm.Offset(vm.PayloadOffset[T]()), variable.address
	switch {
	case variable.slot == 0:
		return func(f *frame) vm.Value { n := fn(f); *vm.Payload[T](address(f)) += n; return vm.Next() }
	case x.constant:
		return func(f *frame) vm.Value { *vm.At[T](f, to) += k; return vm.Next() }
	case from != 0:
		return func(f *frame) vm.Value { *vm.At[T](f, to) += *vm.At[T](f, from); return vm.Next() }
	}
	return func(f *frame) vm.Value { n := fn(f); *vm.At[T](f, to) += n; return vm.Next() }
}

// sequence returns a statement that runs the given ones in turn.
func sequence(list []stmt) stmt {
	switch len(list) {
	case 0:
		return always(vm.Next())
	case 1:
		return list[0]
	case 2:
		a, b := list[0], list[1]
		return func(f *frame) vm.Value {
			if v := a(f); !vm.IsNext(v) {
				return v
			}
			return b(f)
		}
	case 3:
		a, b, c := list[0], list[1], list[2]
		return func(f *frame) vm.Value {
			if v := a(f); !vm.IsNext(v) {
				return v
			}
			if v := b(f); !vm.IsNext(v) {
				return v
			}
			return c(f)
		}
	}
	// Each call has a place of its own, where the processor predicts its target.
	a, b, c, d, rest := list[0], list[1], list[2], list[3], list[4:]
	if len(rest) > 1 && len(rest) <= 8 {
		rest = []stmt{sequence(rest)}
	}
	return func(f *frame) vm.Value {
		if v := a(f); !vm.IsNext(v) {
			return v
		}
		if v := b(f); !vm.IsNext(v) {
			return v
		}
		if v := c(f); !vm.IsNext(v) {
			return v
		}
		if v := d(f); !vm.IsNext(v) {
			return v
		}
		for _, s := range rest {
			if v := s(f); !vm.IsNext(v) {
				return v
			}
		}
		return vm.Next()
	}
}
