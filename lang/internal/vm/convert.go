package vm

import (
	"errors"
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
