package vm

import (
	"errors"
	"math"
	"math/bits"
	"strings"
)

// An Op is a binary operator, as it is written.
type Op string

// The arithmetic operators.
const (
	Add        Op = "+"
	Subtract   Op = "-"
	Multiply   Op = "*"
	Divide     Op = "/"
	Modulo     Op = "%"
	Power      Op = "^^"
	ShiftLeft  Op = "<<"
	ShiftRight Op = ">>"
	And        Op = "&"
	Or         Op = "|"
	Xor        Op = "^"
)

// ErrDivideByZero is the error of / and % with a zero on the right.
var ErrDivideByZero = errors.New("division by zero")

// Operate returns a op b. The left operand decides what the operator means.
func (t *Thread) Operate(op Op, a, b Value) Value { return OperateFor(t, op, a, b, AnyType) }

// OperateFor is Operate for a result that a variable of type want receives,
// which then decides in the place of the left operand.
func OperateFor(t *Thread, op Op, a, b Value, want *Type) Value {
	if (a.tag == tagInt || a.tag == tagFloat) && (b.tag == tagInt || b.tag == tagFloat) && want.base != Strings {
		return t.arithmetic(op, a, b)
	}
	if want.base == Strings && op == Add && !hasOperator(a, op) {
		return String(Concat(t, Addend(t, a), Addend(t, b)))
	}
	if a.Kind() >= InstanceKind || b.Kind() >= InstanceKind {
		if result, ok := t.overloaded(op, a, b, want); ok {
			return result
		}
	}
	if a.tag == tagEmpty && b.Kind() == StringKind {
		a = String("")
	}
	switch {
	case want.base == Numbers:
	case isContainer(a):
		return t.operateOnContainer(op, a, b)
	case isContainer(b) && want.elem != nil:
		return t.mapElements(b, func(_, x Value) Value { return t.Operate(op, a, x) })
	case op == Add && isText(a):
		return String(Concat(t, t.Text(a), Addend(t, b)))
	case op == Subtract && a.Kind() == StringKind:
		return String(strings.Replace(a.str(), t.Text(b), "", 1))
	}
	return t.arithmetic(op, t.number(op, a), t.number(op, b))
}

// Addend returns the text that v adds to a string.
func Addend(t *Thread, v Value) string {
	if v.tag == 0 {
		return NullType.Name
	}
	return t.Text(v)
}

func isContainer(v Value) bool { return v.Kind() == VectorKind || v.Kind() == MapKind }

// isText reports whether + on v concatenates.
func isText(v Value) bool {
	if in := InstanceOf(v); in != nil {
		return in.Class().Number == nil && in.Class().Methods["string"] != nil
	}
	if _, numeric := v.Data().(Numeric); v.tag == tagObject {
		return !numeric
	}
	return v.Kind() == StringKind
}

func hasOperator(v Value, op Op) bool {
	if in := InstanceOf(v); in != nil {
		return in.Class().Methods[string(op)] != nil
	}
	_, ok := v.Data().(Operand)
	return ok
}

// overloaded lets a frame or a library's value carry out the operator.
func (t *Thread) overloaded(op Op, a, b Value, want *Type) (Value, bool) {
	if result, ok := t.special(a, string(op), b); ok {
		return result, true
	}
	if result, ok := t.special(a, string(op), a, b); ok {
		return result, true
	}
	ask := func(x, other Value, reversed bool) (Value, bool) {
		operand, ok := x.Data().(Operand)
		if !ok {
			return Value{}, false
		}
		result, err := operand.Operate(Begin(t, x, want), op, other, reversed)
		if errors.Is(err, errors.ErrUnsupported) {
			return End(t, result, nil), false
		}
		return End(t, result, err), true
	}
	if result, ok := ask(a, b, false); ok || a.Kind() == StringKind || isContainer(a) && !isCollection(b) {
		return result, ok
	}
	return ask(b, a, true)
}

func (t *Thread) number(op Op, v Value) Value {
	if v.Kind() < FunctionKind {
		return v.Number()
	}
	_, numeric := v.Data().(Numeric)
	if in := InstanceOf(v); !numeric && (in == nil || in.Class().Number == nil) {
		t.Failf("%s has no operator %s and is not a number", Describe(v), op)
	}
	return t.Convert(v, Numbers)
}

// arithmetic operates on two numbers.
func (t *Thread) arithmetic(op Op, a, b Value) Value {
	if a.tag == tagInt && b.tag == tagInt {
		switch op {
		case Add:
			return Int(a.n + b.n)
		case Subtract:
			return Int(a.n - b.n)
		case Multiply:
			return Int(a.n * b.n)
		case Power:
			if n, ok := intPower(a.n, b.n); ok {
				return Int(n)
			}
		}
	}
	switch op {
	case Add:
		return Float(a.Float() + b.Float())
	case Subtract:
		return Float(a.Float() - b.Float())
	case Multiply:
		return Float(a.Float() * b.Float())
	case Power:
		return Float(math.Pow(a.Float(), b.Float()))
	case Divide:
		if b.Float() == 0 {
			t.Fail(ErrDivideByZero)
		}
		return Float(a.Float() / b.Float())
	default:
		return Int(IntegerOp(t, op, a.Int(), b.Int()))
	}
}

// IntegerOp carries out one of the operators that take only integers.
func IntegerOp(t *Thread, op Op, a, b int64) int64 {
	switch op {
	case And:
		return a & b
	case Or:
		return a | b
	case Xor:
		return a ^ b
	case Modulo:
		if b == 0 {
			t.Fail(ErrDivideByZero)
		}
		return a % b
	}
	if b < 0 {
		t.Failf("cannot shift by %d bits", b)
	}
	if op == ShiftLeft {
		return a << b
	}
	return a >> b
}

// intPower returns base to the power exp, if that is an integer that fits.
func intPower(base, exp int64) (int64, bool) {
	if exp < 0 || exp > 64 {
		return 0, false
	}
	result := int64(1)
	for range exp {
		if hi, lo := bits.Mul64(uint64(max(result, -result)), uint64(max(base, -base))); hi != 0 || lo > math.MaxInt64 {
			return 0, false
		}
		result *= base
	}
	return result, true
}

// Negate returns -v.
func Negate(t *Thread, v Value) Value {
	if result, ok := t.special(v, string(Subtract)); ok {
		return result
	}
	if v.Kind() == StringKind {
		v = v.Number()
	}
	return t.Operate(Multiply, v, Int(-1))
}

// Step returns what v++ or v-- leaves in a variable.
func Step(t *Thread, v Value, by int) Value {
	name := "++"
	if by < 0 {
		name = "--"
	}
	if _, ok := t.special(v, name); ok {
		return v
	}
	if stepper, ok := v.Data().(Stepper); ok {
		return End(t, v, stepper.Step(Begin(t, v, AnyType), by))
	}
	if v.Kind() == StringKind {
		v = v.Number()
	}
	return t.Operate(Add, v, Int(by))
}

// Extend returns a + b, and expects more to be added if a is a string.
func Extend(t *Thread, a, b Value) Value {
	if a.Kind() == StringKind {
		return WithString(a, Append(t, a.str(), Addend(t, b)))
	}
	return t.Operate(Add, a, b)
}

// Update carries out x op= y for the value x of a variable or an element. A
// container is changed in place; any other result is for the caller to store.
func Update(t *Thread, op Op, x, y Value) (result Value, inPlace bool) {
	switch stepper, steps := x.Data().(Stepper); {
	case steps && y.Kind() == IntKind && op == Add:
		return End(t, x, stepper.Step(Begin(t, x, AnyType), int(y.n))), true
	case steps && y.Kind() == IntKind && op == Subtract:
		return End(t, x, stepper.Step(Begin(t, x, AnyType), -int(y.n))), true
	case x.tag == tagObject && updated(t, op, x, y):
		return x, true
	case x.IsNull() && (op == Add || op == "&&&") && (isContainer(y) || y.Kind() == StringKind):
		return Copy(t, y, y.Type()), false
	case op == "::":
		return ConsAll(t, []Value{x, y}), false
	case op == "&&&" && x.Kind() == VectorKind:
		vec := x.Vector()
		CheckResizable(t, vec)
		if more := y.Vector(); more != nil {
			vec.Splice(t, vec.Len(), vec.Len(), more)
		} else {
			vec.Append(t, y)
		}
		return x, true
	case op == "&&&":
		result = Merge(t, x, y)
	case op == Add:
		result = Extend(t, x, y)
	default:
		result = t.Operate(op, x, y)
	}
	if isContainer(x) {
		return x, Overwrite(t, x, x.Type(), result)
	}
	return result, false
}
