package vm

import (
	"slices"
	"unsafe"
)

// A Vector is a vector, list or table of any type. Values put into it are
// converted to its element type. Positions must be within it.
type Vector interface {
	Type() *Type
	Value() Value
	Len() int
	At(i int) Value
	Set(t *Thread, i int, v Value)
	Append(t *Thread, v Value)
	Insert(t *Thread, i int, v Value)
	Delete(from, to int)
	// Resize cuts the vector, or pads it with zeros or nulls.
	Resize(t *Thread, n int)
	// Slice returns a copy of a part, of the same type.
	Slice(from, to int) Vector
	// Splice replaces a part with the elements of src.
	Splice(t *Thread, from, to int, src Vector)

	sealed() // so that later releases may add methods
}

// Vec is the storage of every Vector.
type Vec[T Element] struct {
	typ   *Type
	Items []T
}

func (*Vec[T]) sealed() {}

// NewVector returns an empty vector of the given type.
func NewVector(typ *Type) Vector {
	switch typ.tag {
	case tagInts:
		return &Vec[int64]{typ: typ}
	case tagFloats:
		return &Vec[float64]{typ: typ}
	case tagStrings:
		return &Vec[string]{typ: typ}
	default:
		return &Vec[Value]{typ: typ}
	}
}

// VectorFrom returns a vector, ivector, fvector or svector that owns items.
func VectorFrom[T Element](items []T) Value {
	typ := VectorType
	switch any(items).(type) {
	case []int64:
		typ = IVectorType
	case []float64:
		typ = FVectorType
	case []string:
		typ = SVectorType
	}
	return (&Vec[T]{typ, items}).Value()
}

// Type returns the vector's type.
func (v *Vec[T]) Type() *Type { return v.typ }

// Value returns the vector as a script value.
func (v *Vec[T]) Value() Value { return Value{p: unsafe.Pointer(v), tag: v.typ.tag} }

// Len returns the number of elements.
func (v *Vec[T]) Len() int { return len(v.Items) }

// At returns element i.
func (v *Vec[T]) At(i int) Value { return Box(v.typ.elem, v.Items[i]) }

// Set replaces element i.
func (v *Vec[T]) Set(t *Thread, i int, x Value) { v.Items[i] = Unbox[T](t, x, v.typ.elem) }

// Append adds x at the end.
func (v *Vec[T]) Append(t *Thread, x Value) { v.Push(t, Unbox[T](t, x, v.typ.elem)) }

// Push adds an element that needs no conversion.
func (v *Vec[T]) Push(t *Thread, x T) {
	if len(v.Items) == cap(v.Items) {
		v.grow(t, 1)
	}
	v.Items = append(v.Items, x)
}

// grow makes room for n more elements. It doubles, where append would copy a
// large vector five times as often.
func (v *Vec[T]) grow(t *Thread, n int) {
	if need := len(v.Items) + n; need > cap(v.Items) {
		size := int(unsafe.Sizeof(v.Items[0]))
		t.CheckSize(int64(need), size)
		v.Items = append(make([]T, 0, max(need, min(2*len(v.Items), MaxBytes/size), 2)), v.Items...)
	}
}

// Insert puts x before element i; at the front of a list, in constant time.
func (v *Vec[T]) Insert(t *Thread, i int, x Value) {
	if list, ok := any(v).(*Vec[Value]); ok && i == 0 && len(v.Items) >= minDeque {
		pushFront(t, list, Stored(x))
		return
	}
	item := Unbox[T](t, x, v.typ.elem)
	v.grow(t, 1)
	v.Items = slices.Insert(v.Items, i, item)
}

// Delete removes a part; at the front, in constant time.
func (v *Vec[T]) Delete(from, to int) {
	if from == 0 && to < len(v.Items) {
		clear(v.Items[:to])
		v.Items = v.Items[to:]
		return
	}
	v.Items = slices.Delete(v.Items, from, to)
}

// Resize cuts the vector, or pads it with zeros or nulls.
func (v *Vec[T]) Resize(t *Thread, n int) {
	t.CheckSize(int64(n), 1)
	old := len(v.Items)
	v.grow(t, n-old)
	clear(v.Items[min(old, n):max(old, n)])
	v.Items = v.Items[:n]
}

// Slice returns a copy of a part.
func (v *Vec[T]) Slice(from, to int) Vector {
	return &Vec[T]{v.typ, slices.Clone(v.Items[from:to])}
}

// Splice replaces a part with the elements of src.
func (v *Vec[T]) Splice(t *Thread, from, to int, src Vector) {
	var items []T
	if same, ok := src.(*Vec[T]); ok && same.typ.elem == v.typ.elem {
		items = same.Items
	} else {
		t.CheckSize(int64(src.Len()), int(unsafe.Sizeof(items[0])))
		items = make([]T, 0, src.Len())
		for i := 0; i < src.Len(); i++ {
			items = append(items, Unbox[T](t, src.At(i), v.typ.elem))
		}
	}
	v.grow(t, len(items)-(to-from))
	v.Items = slices.Replace(v.Items, from, to, items...)
}

// CheckResizable fails if vec is a table, to which no element can be added.
func CheckResizable(t *Thread, vec Vector) {
	if vec.Type() == TableType {
		t.Failf("a table has a fixed size: assign to an index, or call resize")
	}
}

// Unbox converts v for a container whose elements are of the given type.
func Unbox[T Element](t *Thread, v Value, typ *Type) T {
	if typ == AnyType {
		v = Stored(v)
	} else if v.tag != typ.tag {
		v = t.Convert(v, typ)
	}
	return *Payload[T](&v)
}

// Stored returns v as it is to be kept beyond the present statement.
func Stored(v Value) Value {
	if v.tag == tagInstance || v.tag == tagObject {
		return storedReference(v)
	}
	return v
}

func storedReference(v Value) Value {
	if in := InstanceOf(v); in != nil && in.owned {
		in.owned = false
	}
	if cursor, ok := v.Data().(Cursor); ok {
		return cursor.Current()
	}
	return cloned(v)
}

func cloned(v Value) Value {
	if c, ok := v.Data().(Cloner); ok {
		return v.Type().Wrap(c.Clone())
	}
	return v
}
