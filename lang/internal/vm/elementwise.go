package vm

import "slices"

// operateOnContainer returns a op b for a vector or map a. The result has the
// type of a, except that whole numbers give way to the floats they turn into.
func (t *Thread) operateOnContainer(op Op, a, b Value) Value {
	logical := op == And || op == Or || op == Xor
	if logical && a.Kind() == VectorKind && b.Kind() == StringKind && !a.Type().elem.Is(Numbers) {
		b = VectorFrom([]string{b.str()})
	}
	if logical && a.Kind() == b.Kind() {
		if a.Kind() == MapKind {
			return t.combineMaps(op, a.Map(), b.Map())
		}
		if !a.Type().elem.Is(Numbers) {
			return t.combineSets(op, a.Vector(), b.Vector())
		}
	}
	if a.Kind() != b.Kind() && isContainer(b) {
		b = t.Convert(b, a.Type())
	}
	return t.mapElements(a, func(key, x Value) Value {
		y, found := b, true
		if m := b.Map(); m != nil {
			y, found = m.Get(t, key)
		} else if vec := b.Vector(); vec != nil {
			if found = int(key.n) < vec.Len(); found {
				y = vec.At(int(key.n))
			}
		}
		if !found {
			return x
		}
		return t.Operate(op, x, y)
	})
}

// mapElements returns a container like v, of what fn makes of its values.
func (t *Thread) mapElements(v Value, fn func(key, x Value) Value) Value {
	typ := v.Type()
	var keys, results []Value
	t.Nest(func() {
		for key, x := range t.Items(v) {
			result := fn(key, x)
			if result.tag == tagFloat && typ.elem.Kind() == IntKind {
				typ = withFloats(typ)
			}
			if results = append(results, result); typ.key != nil {
				keys = append(keys, key)
			}
		}
	})
	if typ.key == nil {
		return t.Convert(VectorFrom(results), typ)
	}
	out := NewMap(typ)
	for i, key := range keys {
		out.Set(t, key, results[i])
	}
	return out.Value()
}

func withFloats(typ *Type) *Type {
	if typ.key == nil {
		return FVectorType
	}
	return MapOf(OrderOf(typ), typ.key, FloatType)
}

// combineMaps keeps equal pairs for &, all keys for |, and unshared keys for ^.
func (t *Thread) combineMaps(op Op, a, b Map) Value {
	out := NewMap(a.Type())
	addRight := func() {
		for key, y := range b.All() {
			if _, shared := a.Get(t, key); !shared {
				out.Set(t, key, y)
			}
		}
	}
	if op == Xor {
		addRight()
	}
	for key, x := range a.All() {
		y, shared := b.Get(t, key)
		if op == Or || op == Xor && !shared || op == And && shared && t.Equal(x, y) {
			out.Set(t, key, x)
		}
	}
	if op == Or {
		addRight()
	}
	return out.Value()
}

// combineSets treats two vectors as sets, whose members differ if their text does.
func (t *Thread) combineSets(op Op, a, b Vector) Value {
	const inA, inB, taken = 1, 2, 4
	member := map[string]int{}
	textOf := func(x Value) string {
		if x.Kind() == FloatKind {
			return t.JSON(x) // with every digit
		}
		return t.Display(x)
	}
	for side, vec := range []Vector{a, b} {
		for _, x := range t.Items(vec.Value()) {
			member[textOf(x)] |= 1 << side
		}
	}
	out := NewVector(a.Type())
	take := func(vec Vector, sides int) {
		for _, x := range t.Items(vec.Value()) {
			if text := textOf(x); member[text] == sides || sides == 0 && member[text] != taken {
				member[text] = taken
				out.Append(t, x)
			}
		}
	}
	switch op {
	case And:
		take(a, inA|inB)
	case Or:
		take(a, 0)
		take(b, 0)
	default:
		take(b, inB)
		take(a, inA)
	}
	return out.Value()
}

// Merge returns a &&& b: a new vector or map with the contents of both.
func Merge(t *Thread, a, b Value) Value {
	if a.Kind() == MapKind && b.Kind() == MapKind {
		out := a.Map().Clone()
		for key, x := range b.Map().All() {
			out.Set(t, key, x)
		}
		return out.Value()
	}
	typ := VectorType
	if a.Kind() == VectorKind {
		typ = a.Type()
	}
	out := NewVector(typ)
	for _, v := range []Value{a, b} {
		if vec := v.Vector(); vec != nil {
			out.Splice(t, out.Len(), out.Len(), vec)
		} else {
			out.Append(t, v)
		}
	}
	return out.Value()
}

// ConsAll carries out a :: b :: …, which adds the other operands to a vector:
// to the last operand if that is one, and otherwise to the first that is.
func ConsAll(t *Thread, operands []Value) Value {
	at := len(operands) - 1
	if operands[at].Kind() != VectorKind {
		at = slices.IndexFunc(operands, func(v Value) bool { return v.Kind() == VectorKind })
	}
	vec := NewVector(VectorType)
	if at >= 0 {
		vec = operands[at].Vector()
		CheckResizable(t, vec)
	}
	for i, v := range operands {
		if i < at {
			vec.Insert(t, i, v)
		} else if i > at {
			vec.Append(t, v)
		}
	}
	return vec.Value()
}
