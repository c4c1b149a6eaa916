package vm

import "unsafe"

// This file is the compiler's view of a Value. Where it knows the type of a
// variable, it reads and writes the payload alone and never looks at the tag.

// An Element is a Go type in which containers and variables keep values.
type Element interface {
	int64 | float64 | string | Value
}

// IntOf returns the payload of v, and whether v is an int.
func IntOf(v Value) (int64, bool) { return v.n, v.tag == tagInt }

// FloatOf returns the payload of v, and whether v is a float.
func FloatOf(v Value) (float64, bool) { return v.float(), v.tag == tagFloat }

// StringOf returns the text of v, and whether v is a string of any type.
func StringOf(v Value) (string, bool) {
	if v.Kind() != StringKind {
		return "", false
	}
	return v.str(), true
}

// ValuesOf returns v if it is a container of values of any type, or nil.
func ValuesOf(v Value) *Vec[Value] {
	if v.tag != tagValues {
		return nil
	}
	return (*Vec[Value])(v.p)
}

// Pointee returns what v refers to, which the caller knows to be a T.
func Pointee[T any](v Value) *T { return (*T)(v.p) }

// Payload returns the part of *v that holds a T.
func Payload[T Element](v *Value) *T {
	return (*T)(unsafe.Add(unsafe.Pointer(v), PayloadOffset[T]()))
}

// PayloadOffset returns where in a Value a T is held.
func PayloadOffset[T Element]() uintptr {
	var x T
	if unsafe.Sizeof(x) == unsafe.Sizeof(Value{}.n) {
		return unsafe.Offsetof(Value{}.n)
	}
	return 0
}

// Box makes a value of the given type from its payload.
func Box[T Element](typ *Type, x T) Value {
	v := Value{tag: typ.tag}
	*Payload[T](&v) = x
	return v
}

// WithInt returns an integer or a bool of the same type as v.
func WithInt(v Value, n int64) Value { return Value{n: n, tag: v.tag} }

// WithFloat returns a float of the same type as v.
func WithFloat(v Value, x float64) Value { return Value{n: Float(x).n, tag: v.tag} }

// WithString returns a string of the same type as v.
func WithString(v Value, s string) Value { return Value{p: String(s).p, n: int64(len(s)), tag: v.tag} }

// Load reads a variable of the given type.
func Load(slot *Value, typ *Type) Value {
	switch typ.Kind() {
	case BoolKind, IntKind, FloatKind:
		return Value{n: slot.n, tag: typ.tag}
	case StringKind:
		return Value{p: slot.p, n: slot.n, tag: typ.tag}
	default:
		return *slot
	}
}

// A statement yields the value that it returns, or else one of three signals.

// Next is the signal to go on with the next statement.
func Next() Value { return Value{tag: tagNext} }

// Break is the signal to leave a loop, or to try a function's next clause.
func Break() Value { return Value{tag: tagBreak} }

// Continue is the signal to start a loop's next pass.
func Continue() Value { return Value{tag: tagContinue} }

// IsNext reports whether v is the signal Next.
func IsNext(v Value) bool { return v.tag == tagNext }

// IsBreak reports whether v is the signal Break.
func IsBreak(v Value) bool { return v.tag == tagBreak }

// EndsLoop reports whether v, from the body of a loop, is a break or a result.
func EndsLoop(v Value) bool { return v.tag != tagNext && v.tag != tagContinue }

// AfterLoop returns what a loop that v ended yields in its turn.
func AfterLoop(v Value) Value {
	if v.tag == tagBreak {
		return Next()
	}
	return v
}

// The layout above needs a 64-bit processor; this fails to compile on others.
var _ [unsafe.Sizeof(uintptr(0)) - 8]struct{}
