package vm

import "strings"

// length returns the size of a string: in bytes if it is a rawstring.
func (t *Thread) length(s Value) int {
	if s.tag == tagRaw {
		return int(s.n)
	}
	return t.CharCount(s.str())
}

// offset returns the byte at which position i of a string starts, clipped.
func (t *Thread) offset(s Value, i int64) int {
	if i < 0 {
		i = max(i+int64(t.length(s)), 0)
	}
	if i = min(i, s.n); s.tag == tagRaw {
		return int(i)
	}
	return t.CharOffset(s.str(), int(i))
}

// Missing returns the value of a key that x lacks, unless that is an error.
func Missing(t *Thread, x, key Value) Value {
	if t.run.ErrorOnKey {
		t.Failf("the %s has no key or index %s", x.Type(), strings.Trim(VectorFrom([]Value{key}).String(), "[]"))
	}
	if x.Kind() == StringKind {
		return Value{tag: x.tag}
	}
	return Empty()
}

// Index returns x[key].
func (t *Thread) Index(x, key Value) Value { return IndexFor(t, x, key, AnyType) }

// IndexFor is Index for a result that a variable of type want receives.
func IndexFor(t *Thread, x, key Value, want *Type) Value {
	switch x.Kind() {
	case VectorKind:
		vec := x.Vector()
		if i := t.position(vec, key); i >= 0 && i < vec.Len() {
			return vec.At(i)
		}
	case MapKind:
		if v, ok := x.Map().Get(t, key); ok {
			return v
		}
	case StringKind:
		if from, to := t.charSpan(x, key); from < to {
			return Box(x.Type(), x.str()[from:to])
		}
	case StreamKind:
		return t.Index(t.Slice(x, key, Int(key.Int()+1)), Int(0))
	case EmptyKind:
	default:
		if result, ok := t.special(x, "[]", key); ok {
			return result
		}
		indexer, ok := x.Data().(Indexer)
		if !ok {
			t.Failf("cannot index %s", Describe(x))
		}
		result, err := indexer.Index(Begin(t, x, want), key)
		return End(t, result, err)
	}
	return Missing(t, x, key)
}

func (t *Thread) position(vec Vector, key Value) int {
	i := key.n
	if key.tag != tagInt {
		i = t.Convert(key, IntType).n
	}
	if i < 0 {
		i += int64(vec.Len())
	}
	return int(i)
}

// charSpan returns the bytes that s[key] stands for; none if it is not there.
func (t *Thread) charSpan(s, key Value) (from, to int) {
	if key.Kind() == StringKind {
		if from = strings.Index(s.str(), key.str()); from < 0 {
			return 0, 0
		}
		return from, from + int(key.n)
	}
	i := t.Convert(key, IntType).n
	if i < 0 {
		if i += int64(t.length(s)); i < 0 {
			return 0, 0
		}
	}
	return t.offset(s, i), t.offset(s, min(i, s.n)+1)
}

// SetIndex carries out x[key] = v. It returns x, which is new if it is a string.
func (t *Thread) SetIndex(x, key, v Value) Value {
	switch x.Kind() {
	case VectorKind:
		vec := x.Vector()
		i := t.position(vec, key)
		if i < 0 || i >= vec.Len() && x.Type() == TableType {
			t.Failf("index %s is outside %s of size %d", key, WithArticle(x.Type()), vec.Len())
		}
		if i >= vec.Len() {
			t.CheckSize(int64(i), 1)
			vec.Resize(t, i+1)
		}
		vec.Set(t, i, v)
	case MapKind:
		x.Map().Set(t, key, v)
	case StringKind:
		if x.tag == tagRaw && key.Kind() == IntKind && key.n >= x.n {
			t.CheckSize(key.n, 1)
			return WithString(x, Append(t, x.str(), strings.Repeat("\x00", int(key.n-x.n))+t.Text(v)))
		}
		from, to := t.charSpan(x, key)
		if from == to {
			if key.Kind() != StringKind {
				t.Failf("index %s is outside a string of size %d", key, t.length(x))
			}
			Missing(t, x, key)
			return x
		}
		return t.spliceString(x, from, to, v)
	default:
		if _, ok := t.special(x, "[]", key, v); ok {
			return x
		}
		setter, ok := x.Data().(IndexSetter)
		if !ok {
			t.Failf("cannot set an element of %s", Describe(x))
		}
		End(t, x, setter.SetIndex(Begin(t, x, AnyType), key, v))
	}
	return x
}

func (t *Thread) spliceString(s Value, from, to int, v Value) Value {
	middle := t.Text(v)
	t.CheckSize(s.n+int64(len(middle)), 1)
	return Box(s.Type(), s.str()[:from]+middle+s.str()[to:])
}

// Backward marks a substring that an interval seeks from the end: s[-"a":].
func Backward(s Value) Value { return Value{p: s.p, n: s.n, tag: tagBackward} }

const tagBackward = tagString + 3*variant

// Slice returns x[from:to]. A bound that is left out is null.
func (t *Thread) Slice(x, from, to Value) Value { return SliceFor(t, x, from, to, AnyType) }

// SliceFor is Slice for a result that a variable of type want receives.
func SliceFor(t *Thread, x, from, to Value, want *Type) Value {
	if x.Kind() == StringKind {
		i, j, ok := t.stringInterval(x, from, to)
		if !ok {
			return Missing(t, x, forward(from))
		}
		return Box(x.Type(), x.str()[i:j])
	}
	from, to = forward(from), forward(to)
	switch x.Kind() {
	case VectorKind:
		return x.Vector().Slice(t.vectorInterval(x.Vector(), from, to)).Value()
	case StreamKind:
		if to.IsNull() {
			return Drop(x, from.Int())
		}
		return Take(t, Drop(x, from.Int()), to.Int()-from.Int())
	case EmptyKind:
		return x
	case InstanceKind:
		if result, ok := t.special(x, "[:]", from, t.rightBound(x, to)); ok {
			return result
		}
	}
	slicer, ok := x.Data().(Slicer)
	if !ok {
		t.Failf("cannot take an interval of %s", Describe(x))
	}
	result, err := slicer.Slice(Begin(t, x, want), from, to)
	return End(t, result, err)
}

// rightBound returns what a frame's [:] function is given for x[from:]: null if
// it takes any value, and otherwise the frame's size() or a bound past any end.
func (t *Thread) rightBound(x, to Value) Value {
	codes := InstanceOf(x).Class().Methods["[:]"]
	if !to.IsNull() || codes == nil || len(codes[0].Params) < 2 || !codes[0].Params[1].Type.Is(Numbers) {
		return to
	}
	if size, ok := t.special(x, "size"); ok {
		return size
	}
	return Int(MaxBytes)
}

func forward(bound Value) Value {
	if bound.tag == tagBackward {
		bound.tag = tagString
	}
	return bound
}

// SetSlice carries out x[from:to] = v, and returns x as SetIndex does.
func SetSlice(t *Thread, x, from, to, v Value) Value {
	if x.Kind() == StringKind {
		i, j, ok := t.stringInterval(x, from, to)
		if !ok {
			Missing(t, x, forward(from))
			return x
		}
		return t.spliceString(x, i, j, v)
	}
	from, to = forward(from), forward(to)
	if vec := x.Vector(); vec != nil {
		if v.Kind() != VectorKind {
			v = VectorFrom([]Value{Stored(v)})
		}
		i, j := t.vectorInterval(vec, from, to)
		if v.Vector().Len() != j-i {
			CheckResizable(t, vec)
		}
		vec.Splice(t, i, j, v.Vector())
		return x
	}
	if _, ok := t.special(x, "[:]", from, to, v); ok {
		return x
	}
	setter, ok := x.Data().(SliceSetter)
	if !ok {
		t.Failf("cannot set an interval of %s", Describe(x))
	}
	return End(t, x, setter.SetSlice(Begin(t, x, AnyType), from, to, v))
}

func (t *Thread) vectorInterval(vec Vector, from, to Value) (i, j int) {
	i, j = t.position(vec, from), vec.Len()
	if !to.IsNull() {
		j = min(t.position(vec, to), vec.Len())
	}
	i = min(max(i, 0), vec.Len())
	return i, max(i, j)
}

// stringInterval returns the bytes of s[from:to], unless a bound is a
// substring that is not there.
func (t *Thread) stringInterval(s, from, to Value) (i, j int, ok bool) {
	search := func(within string, sub Value) int {
		if sub.tag == tagBackward {
			return strings.LastIndex(within, sub.str())
		}
		return strings.Index(within, sub.str())
	}
	var after int // where the search for the right bound starts
	if from.Kind() == StringKind {
		if i = search(s.str(), from); i < 0 {
			return 0, 0, false
		}
		after = i + int(from.n)
	} else {
		i = t.offset(s, t.Convert(from, IntType).n)
		after = i
	}
	switch rest := s.str()[after:]; {
	case to.IsNull():
		j = int(s.n)
	case to.Kind() == StringKind:
		if j = search(rest, to); j < 0 {
			return 0, 0, false
		}
		j += after + int(to.n)
	case from.Kind() == StringKind && to.Int() >= 0:
		j = after + t.offset(Box(s.Type(), rest), to.Int())
	default:
		j = t.offset(s, t.Convert(to, IntType).n)
	}
	return i, max(i, j), true
}
