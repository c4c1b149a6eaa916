package vm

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
		if v.Type() != dst.Type() || isData(dst) { // which may be a part of others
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
