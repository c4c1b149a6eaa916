// Package vm holds what a running script is made of: values, types, method
// tables, call frames and threads.
//
// Package lang makes some of these types public under the same names, with all
// their methods. What only the compiler may use is therefore a function, or a
// method of a type that lang does not name.
package vm

import (
	"math"
	"unsafe"
)

// A Kind is a family of values that share one representation.
type Kind uint8

// The kinds of value.
const (
	NullKind Kind = iota
	EmptyKind
	BoolKind
	IntKind    // int, long, short, byte
	FloatKind  // float, decimal
	StringKind // string, ustring, rawstring
	VectorKind // every vector, list and table
	MapKind
	FunctionKind
	StreamKind   // an endless list
	InstanceKind // an instance of a frame
	ObjectKind   // a value of a library's type
	flowKind
)

// A tag is a Kind in its low four bits and a variant of it in the others.
type tag uint8

const (
	variant tag = 1 << 4

	tagOmitted  = tag(NullKind) + variant
	tagEmpty    = tag(EmptyKind)
	tagBool     = tag(BoolKind)
	tagInt      = tag(IntKind)
	tagLong     = tagInt + variant
	tagShort    = tagInt + 2*variant
	tagByte     = tagInt + 3*variant
	tagFloat    = tag(FloatKind)
	tagDecimal  = tagFloat + variant
	tagString   = tag(StringKind)
	tagUString  = tagString + variant
	tagRaw      = tagString + 2*variant
	tagValues   = tag(VectorKind)
	tagInts     = tagValues + variant
	tagFloats   = tagValues + 2*variant
	tagStrings  = tagValues + 3*variant
	tagMap      = tag(MapKind)
	tagFunction = tag(FunctionKind)
	tagStream   = tag(StreamKind)
	tagInstance = tag(InstanceKind)
	tagObject   = tag(ObjectKind)
	tagNext     = tag(flowKind)
	tagBreak    = tagNext + variant
	tagContinue = tagNext + 2*variant
	tagTailCall = tagNext + 3*variant
)

// A Value is any value of a script. The zero Value is null. Numbers and
// strings are held directly; containers and objects are shared by reference.
type Value struct {
	// p and n are laid out as a Go string, so that a slot can be used as one.
	// A number is in n. Every other p points at a struct that begins with its *Type.
	p   unsafe.Pointer
	n   int64
	tag tag
}

// Null returns the value of nothing at all.
func Null() Value { return Value{} }

// Empty returns the value of a missing key.
func Empty() Value { return Value{tag: tagEmpty} }

// Bool returns b as a script value.
func Bool(b bool) Value {
	if b {
		return Value{n: 1, tag: tagBool}
	}
	return Value{tag: tagBool}
}

// Int returns n as a script value.
func Int[N ~int | ~int32 | ~int64](n N) Value { return Value{n: int64(n), tag: tagInt} }

// Float returns x as a script value.
func Float(x float64) Value {
	return Value{n: int64(math.Float64bits(x)), tag: tagFloat}
}

// String returns s as a script value.
func String(s string) Value {
	return Value{p: unsafe.Pointer(unsafe.StringData(s)), n: int64(len(s)), tag: tagString}
}

// Kind returns the family of v's type.
func (v Value) Kind() Kind { return Kind(v.tag % variant) }

// Type returns the type of v.
func (v Value) Type() *Type {
	switch v.Kind() {
	case VectorKind, MapKind, InstanceKind, ObjectKind:
		return *(**Type)(v.p)
	default:
		return simpleTypes[v.tag]
	}
}

// IsNull reports whether v is null or empty.
func (v Value) IsNull() bool { return v.tag <= tagEmpty }

func (v Value) float() float64 { return math.Float64frombits(uint64(v.n)) }
func (v Value) str() string    { return unsafe.String((*byte)(v.p), int(v.n)) }

// Int returns v as an integer: a float is truncated, a string is read, and a
// container gives its size.
func (v Value) Int() int64 {
	if v.tag == tagInt {
		return v.n
	}
	return v.convertToInt()
}

func (v Value) convertToInt() int64 {
	if v = v.Number(); v.tag == tagFloat {
		return Truncate(v.float())
	}
	return v.n
}

// Float returns v as a float, by the rules of Int.
func (v Value) Float() float64 {
	if v = v.Number(); v.tag == tagFloat {
		return v.float()
	}
	return float64(v.n)
}

// Number returns v as an int or a float, whichever loses nothing.
func (v Value) Number() Value {
	switch v.Kind() {
	case BoolKind, IntKind:
		return Int(v.n)
	case FloatKind:
		return Value{n: v.n, tag: tagFloat}
	case StringKind:
		return parseNumber(v.str())
	case VectorKind:
		return Int(v.Vector().Len())
	case MapKind:
		return Int(v.Map().Len())
	case ObjectKind:
		if n, ok := v.Data().(Numeric); ok {
			return n.Number()
		}
	}
	return Int(0)
}

// Bool returns the truth of v. Zero, "", an empty container, null and empty are false.
func (v Value) Bool() bool {
	switch v.Kind() {
	case NullKind, EmptyKind:
		return false
	case BoolKind, IntKind, StringKind:
		return v.n != 0
	case FloatKind, VectorKind, MapKind:
		return v.Float() != 0
	case InstanceKind:
		return !InstanceOf(v).Class().False
	case ObjectKind:
		switch data := v.Data().(type) {
		case Condition:
			return data.Bool()
		case Numeric:
			return data.Number().Bool()
		}
	}
	return true
}

// String returns v as print shows it, except that it calls no function of a
// frame: Thread.Text does.
func (v Value) String() string {
	if v.Kind() == StringKind {
		return v.str()
	}
	return display(nil, v)
}

// Vector returns the vector, list or table that v is, or nil.
func (v Value) Vector() Vector {
	switch v.tag {
	case tagValues:
		return (*Vec[Value])(v.p)
	case tagInts:
		return (*Vec[int64])(v.p)
	case tagFloats:
		return (*Vec[float64])(v.p)
	case tagStrings:
		return (*Vec[string])(v.p)
	}
	return nil
}

// Map returns the map that v is, or nil.
func (v Value) Map() Map {
	if v.tag != tagMap {
		return nil
	}
	return v.Type().maps.view(v.p)
}

// Function returns the function that v is, or nil.
func (v Value) Function() *Function {
	if v.tag != tagFunction {
		return nil
	}
	return (*Function)(v.p)
}

// Data returns the Go value behind a value of a library's type, or nil.
func (v Value) Data() any {
	if v.tag != tagObject {
		return nil
	}
	return (*object)(v.p).data
}

// Truncate rounds x toward zero, alike on every processor: NaN gives 0, and
// what is out of range gives the nearest integer.
func Truncate(x float64) int64 {
	switch {
	case x > -(1<<63) && x < 1<<63:
		return int64(x)
	case x > 0:
		return math.MaxInt64
	case x < 0:
		return math.MinInt64
	}
	return 0
}
