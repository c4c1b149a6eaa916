package vm

import (
	"errors"
	"fmt"
	"strconv"
	"strings"
)

// Convert returns v as a value of typ. A container or instance that has the
// type already is returned itself, not a copy.
func (t *Thread) Convert(v Value, typ *Type) Value {
	if typ == AnyType || typ == LetType || v.Type() == typ {
		return v
	}
	if v.tag == tagInstance || v.tag == tagObject {
		if v = t.selfConverted(v, typ); v.Type().Is(typ) && typ != Numbers {
			return v
		}
	}
	switch typ.Kind() {
	case NullKind:
		return v.Number()
	case BoolKind:
		return Bool(v.Bool())
	case IntKind:
		return Value{n: Wrap(v.Int(), typ), tag: typ.tag}
	case FloatKind:
		return Box(typ, v.Float())
	case StringKind:
		return Box(typ, t.Text(v))
	case VectorKind:
		return t.toVector(v, typ)
	case MapKind:
		return t.toMap(v, typ)
	case ObjectKind:
		if typ.Assign != nil && typ.New != nil {
			obj := Construct(t, typ, nil, Value{})
			t.assignObject(obj, v)
			return obj
		}
		if typ.From != nil && !v.IsNull() {
			data, err := typ.From(Begin(t, Value{}, typ), v)
			return End(t, typ.Wrap(data), err)
		}
	}
	if !v.IsNull() {
		t.cannotConvert(v, typ)
	}
	return Value{}
}

func (t *Thread) cannotConvert(v Value, typ *Type) {
	t.Failf("cannot use %s as %s", Describe(v), WithArticle(typ))
}

// selfConverted lets a frame or a library's value convert itself.
func (t *Thread) selfConverted(v Value, typ *Type) Value {
	if converter, ok := v.Data().(Converter); ok {
		result, err := converter.Convert(Begin(t, v, typ))
		if errors.Is(err, errors.ErrUnsupported) {
			result, err = v, nil
		}
		return End(t, result, err)
	}
	in := InstanceOf(v)
	if in == nil || typ.class != nil {
		return v
	}
	if result, ok := t.special(v, typ.Name); ok {
		return result
	}
	if number := in.Class().Number; typ.Is(Numbers) && number != nil {
		return in.Invoke(t, number[0], nil)
	}
	if typ.base != nil {
		if result, ok := t.special(v, typ.base.Name); ok {
			return result
		}
	}
	return v
}

// Wrap brings n into the range of an integer type.
func Wrap(n int64, typ *Type) int64 {
	switch typ.tag {
	case tagShort:
		return int64(int16(n))
	case tagByte:
		return int64(uint8(n))
	}
	return n
}

func (t *Thread) toVector(v Value, typ *Type) Value {
	out := NewVector(typ)
	switch _, iterable := v.Data().(Iterable); {
	case v.IsNull():
	case v.Kind() == VectorKind:
		out.Splice(t, 0, 0, v.Vector())
	case v.Kind() == MapKind:
		for _, item := range v.Map().All() {
			out.Append(t, item)
		}
	case v.Kind() == StringKind && typ == BVectorType:
		for _, b := range []byte(v.str()) {
			out.Append(t, Int(int(b)))
		}
	case v.Kind() == StreamKind:
		t.Failf("an endless list cannot be stored in %s; take a part of it first", WithArticle(typ))
	case iterable:
		for item := range t.Values(v, typ.elem) {
			out.Append(t, item)
		}
	default:
		t.cannotConvert(v, typ)
	}
	return out.Value()
}

// toMap merges a vector of maps, and keys any other element by its position.
func (t *Thread) toMap(v Value, typ *Type) Value {
	out := NewMap(typ)
	merge := func(m Map) {
		for key, item := range m.All() {
			out.Set(t, key, item)
		}
	}
	switch v.Kind() {
	case NullKind, EmptyKind:
	case MapKind:
		merge(v.Map())
	case VectorKind:
		for i, item := range t.Items(v) {
			if m := item.Map(); m != nil {
				merge(m)
			} else {
				out.Set(t, i, item)
			}
		}
	default:
		t.cannotConvert(v, typ)
	}
	return out.Value()
}

// Pass converts an argument for a parameter of the given type.
func Pass(t *Thread, v Value, typ *Type) Value {
	if v.tag == tagObject && v.Type() == typ {
		return cloned(v)
	}
	return t.Convert(v, typ)
}

// Copy returns the first value of a variable declared as "typ x = v".
func Copy(t *Thread, v Value, typ *Type) Value {
	if IsDynamic(typ) {
		return Stored(v)
	}
	if converted := t.Convert(v, typ); converted != v {
		return converted
	}
	switch v.Kind() {
	case VectorKind:
		return v.Vector().Slice(0, v.Vector().Len()).Value()
	case MapKind:
		return v.Map().Clone().Value()
	case InstanceKind:
		return InstanceOf(v).clone(t)
	case ObjectKind:
		if _, ok := v.Data().(Cloner); !ok && typ.Assign != nil && typ.New != nil {
			obj := Construct(t, typ, nil, Value{})
			t.assignObject(obj, v)
			return obj
		}
		return cloned(v)
	default:
		return v
	}
}

// Assign carries out "x = v" for a variable of the given type. A container or
// an instance is changed in place, so that all who share it see the change.
func Assign(t *Thread, x *Value, typ *Type, v Value) {
	switch {
	case typ == LetType && !x.IsNull() && x.tag != tagInstance:
		*x = Copy(t, v, x.Type())
	case IsDynamic(typ) || IsScalar(typ) || x.IsNull():
		*x = Copy(t, v, typ)
	case !Overwrite(t, *x, typ, v):
		*x = Copy(t, v, typ)
	}
}

// Overwrite gives dst the contents of v, if that can be done in place.
func Overwrite(t *Thread, dst Value, typ *Type, v Value) bool {
	switch dst.Kind() {
	case VectorKind:
		if v.Kind() != VectorKind {
			v = t.Convert(v, typ)
		}
		vec := dst.Vector()
		size := vec.Len()
		if size > 0 && v.Vector().Len() > size { // an empty table has yet to get its size
			CheckResizable(t, vec)
		}
		if vec.Splice(t, 0, size, v.Vector()); dst.Type() == TableType && vec.Len() < size {
			vec.Resize(t, size)
		}
	case MapKind:
		dst.Map().copyFrom(t.Convert(v, typ).Map())
	case InstanceKind:
		if v.Type() != dst.Type() {
			return false
		}
		// The source may be a part of dst, so it is copied before dst changes.
		copy(InstanceOf(dst).Fields, InstanceOf(InstanceOf(v).clone(t)).Fields)
	case ObjectKind:
		if typ.Assign == nil {
			return false
		}
		t.assignObject(dst, v)
	default:
		return false
	}
	return true
}

func (t *Thread) assignObject(obj, v Value) {
	End(t, Value{}, obj.Type().Assign(Begin(t, obj, AnyType), v))
}

// Zero returns the first value of a variable, for the types that need no
// constructor, and null for the others.
func Zero(typ *Type) Value {
	switch typ.Kind() {
	case EmptyKind, BoolKind, IntKind, FloatKind, StringKind:
		return Value{tag: typ.tag}
	case VectorKind:
		if typ.tag == tagValues {
			return (&Vec[Value]{typ: typ}).Value()
		}
		return NewVector(typ).Value()
	case MapKind:
		return NewMap(typ).Value()
	default:
		return Value{}
	}
}

// Construct returns the first value of a variable declared as "typ x(args)
// with fn". Arguments for a library's type are already converted.
func Construct(t *Thread, typ *Type, args []Value, with Value) Value {
	switch {
	case typ.class != nil:
		return typ.class.New(t, args)
	case typ.New != nil:
		site := t.at
		c := Begin(t, Value{}, typ)
		c.Args, c.With = append(c.Args, args...), with
		data, err := typ.New(c)
		c.With, t.at = Value{}, site
		return End(t, typ.Wrap(data), err)
	case len(args) == 0:
		return Zero(typ)
	case len(args) == 1 && typ == RawStringType && args[0].Type().Is(Numbers):
		t.CheckSize(args[0].Int(), 1)
		return Zero(typ)
	case len(args) <= 2 && typ.Kind() == VectorKind && args[0].Type().Is(Numbers):
		vec := NewVector(typ)
		vec.Resize(t, int(args[0].Int()))
		for i := 0; len(args) == 2 && i < vec.Len(); i++ {
			vec.Set(t, i, args[1])
		}
		return vec.Value()
	case len(args) > 1:
		t.Failf("%s cannot be made from %d arguments", WithArticle(typ), len(args))
	}
	return Copy(t, args[0], typ)
}

// parseNumber reads a string that is wholly a number, blanks aside, or gives 0.
func parseNumber(s string) Value {
	s = strings.TrimSpace(s)
	digits := strings.TrimLeft(s, "+-")
	if digits == "" || (digits[0] < '0' || digits[0] > '9') && digits[0] != '.' || strings.Contains(s, "_") {
		return Int(0)
	}
	base := 10
	if strings.HasPrefix(digits, "0x") || strings.HasPrefix(digits, "0X") {
		base = 0
	}
	if !strings.Contains(s, ".") {
		if n, err := strconv.ParseInt(s, base, 64); err == nil {
			return Int(n)
		}
	}
	if x, err := strconv.ParseFloat(s, 64); base == 10 && (err == nil || errors.Is(err, strconv.ErrRange)) {
		return Float(x)
	}
	return Int(0)
}

// WithArticle returns a phrase such as "an int" or "a vector".
func WithArticle(typ *Type) string {
	if strings.ContainsAny(typ.Name[:1], "aeioAEIO") {
		return "an " + typ.Name
	}
	return "a " + typ.Name
}

// Describe names a value in a message.
func Describe(v Value) string {
	switch v.Kind() {
	case NullKind:
		return "null"
	case EmptyKind:
		return "empty (the value of a missing key or index)"
	case StringKind:
		return fmt.Sprintf("the string %.40q", v.str())
	case BoolKind, IntKind, FloatKind:
		return fmt.Sprintf("the %s %s", v.Type(), v)
	case StreamKind:
		return "an endless list"
	default:
		return WithArticle(v.Type())
	}
}
