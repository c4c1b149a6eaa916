package vm

import (
	"iter"
	"math"
	"unicode/utf8"
	"unsafe"
)

// Items yields the positions or keys of x with its values: the characters of a
// string, the elements of a container, or what a library's value yields.
func (t *Thread) Items(x Value) iter.Seq2[Value, Value] {
	return func(yield func(Value, Value) bool) { Each(t, x, AnyType, yield) }
}

// Values yields what a loop over x gives a variable of type want: the values,
// but of a map the keys.
func (t *Thread) Values(x Value, want *Type) iter.Seq[Value] {
	return func(yield func(Value) bool) {
		Each(t, x, want, func(key, v Value) bool {
			if x.tag == tagMap {
				v = key
			}
			return yield(v)
		})
	}
}

// Each calls yield as Items does, until it returns false.
func Each(t *Thread, x Value, want *Type, yield func(key, v Value) bool) {
	switch x.Kind() {
	case NullKind, EmptyKind:
	case VectorKind:
		for vec, i := x.Vector(), 0; i < vec.Len() && yield(Int(i), vec.At(i)); i++ {
			t.Poll()
		}
	case MapKind:
		x.Map().All()(yield)
	case StringKind:
		for s, i := x.str(), 0; s != ""; i++ {
			size := 1
			if s[0] >= utf8.RuneSelf && x.tag != tagRaw {
				_, size = utf8.DecodeRuneInString(s)
			}
			if !yield(Int(i), Value{p: String(s).p, n: int64(size), tag: x.tag}) {
				return
			}
			s = s[size:]
		}
	default:
		i := -1
		t.produce(x, want, func(v Value) bool {
			t.Poll()
			i++
			return yield(Int(i), v)
		})
	}
}

func (t *Thread) produce(x Value, want *Type, yield func(Value) bool) {
	if x.tag == tagStream {
		t.Nest(func() { (*stream)(x.p).run(t, yield) })
		return
	}
	iterable, ok := x.Data().(Iterable)
	if !ok {
		t.Failf("cannot loop over %s", Describe(x))
	}
	site := t.at
	iterable.Iterate(Begin(t, x, want))(func(v Value) bool {
		more := yield(v)
		t.at = site
		return more
	})
	End(t, x, nil)
}

// Feed reads the next item into a variable, and reports whether there was one.
func Feed(t *Thread, from Feeder, to *Value, typ *Type) bool {
	want := typ
	if typ.Kind() == VectorKind {
		want = StringType
	}
	v, ok, err := from.Feed(Begin(t, Value{}, want))
	switch v = End(t, v, err); {
	case ok && want != typ:
		to.Vector().Append(t, v)
	case ok:
		Assign(t, to, typ, v)
	}
	return ok
}

// Separately is Items for iter.Pull2. An endless list makes calls that stay
// open between its elements, so it is given a call stack of its own.
func Separately(t *Thread, list Value) iter.Seq2[Value, Value] {
	if list.tag != tagStream && list.tag != tagObject {
		return t.Items(list)
	}
	side := t.run.newThread(t.ctx, t.module)
	side.at, side.nesting, side.signal, side.task = t.at, t.nesting+MaxNesting/100, t.signal, t.task
	return side.Items(list)
}

// A stream is a list whose elements are computed anew for each reader.
type stream struct {
	run func(t *Thread, yield func(Value) bool)
}

// Stream returns an endless list. Run is given the thread that reads it.
func Stream(run func(t *Thread, yield func(Value) bool)) Value {
	return Value{p: unsafe.Pointer(&stream{run}), tag: tagStream}
}

// Take returns the first n elements of a list, as a vector.
func Take(t *Thread, list Value, n int64) Value {
	out := &Vec[Value]{typ: VectorType}
	if n <= 0 {
		return out.Value()
	}
	if list.tag == tagStream {
		t.CheckSize(n, int(unsafe.Sizeof(list)))
	}
	for v := range t.Values(list, AnyType) {
		if out.Append(t, v); int64(out.Len()) == n {
			break
		}
	}
	return out.Value()
}

// Drop returns a stream of all but the first n elements of a list.
func Drop(list Value, n int64) Value {
	return Stream(func(t *Thread, yield func(Value) bool) {
		left := n
		for v := range t.Values(list, AnyType) {
			if left--; left < 0 && !yield(v) {
				return
			}
		}
	})
}

// A Range is an arithmetic progression of ints, floats or characters.
type Range struct {
	first, step Value
	count       int64 // negative if it is endless
	chars       bool
}

// NewRange returns the range from first to last. Its step is given, or else
// follows from the second element, or else is 1 or -1; what is not given is null.
func NewRange(t *Thread, first, second, last, step Value, inclusive bool) Range {
	r := Range{chars: first.Kind() == StringKind, count: -1}
	number := func(v Value) Value {
		if !r.chars || v.Kind() != StringKind {
			return t.Convert(v, Numbers)
		}
		c, size := utf8.DecodeRuneInString(v.str())
		if size != int(v.n) || size == 0 {
			t.Failf("a range needs numbers or single characters, not %s", Describe(v))
		}
		return Int(c)
	}
	r.first = number(first)
	switch {
	case !step.IsNull():
		r.step = t.Convert(step, Numbers)
	case !second.IsNull():
		r.step = t.Operate(Subtract, number(second), r.first)
	case inclusive && !last.IsNull() && t.Compare(number(last), r.first) < 0:
		r.step = Int(-1)
	default:
		r.step = Int(1)
	}
	if !r.step.Bool() {
		t.Failf("the step of a range cannot be zero")
	}
	if !last.IsNull() {
		r.count = r.countTo(number(last), inclusive)
	}
	return r
}

func (r Range) countTo(last Value, inclusive bool) int64 {
	span := last.Float() - r.first.Float()
	tolerance := 1e-9 // so that [0,0.1..1] ends on 1
	if r.first.tag == tagInt && r.step.tag == tagInt && last.tag == tagInt {
		if tolerance = 0; math.Abs(span) < 1<<53 {
			span = float64(last.n - r.first.n)
		}
	}
	steps := span / r.step.Float()
	if inclusive {
		return max(Truncate(math.Floor(steps+tolerance)+1), 0)
	}
	return max(Truncate(math.Ceil(steps-tolerance)), 0)
}

func (r Range) at(i int64) Value {
	switch {
	case r.chars:
		return String(string(rune(r.first.Int() + i*r.step.Int())))
	case r.first.tag == tagInt && r.step.tag == tagInt:
		return Int(r.first.n + i*r.step.n)
	}
	return Float(r.first.Float() + float64(float64(i)*r.step.Float()))
}

// Stream returns the range without storing its elements.
func (r Range) Stream() Value {
	return Stream(func(_ *Thread, yield func(Value) bool) {
		for i := int64(0); i != r.count; i++ {
			if !yield(r.at(i)) {
				return
			}
		}
	})
}

// Value returns the range as a vector of the given type, unless it is endless.
func (r Range) Value(t *Thread, typ *Type) Value {
	if r.count < 0 {
		return r.Stream()
	}
	out := NewVector(typ)
	out.Resize(t, int(r.count))
	for i := range r.count {
		out.Set(t, int(i), r.at(i))
	}
	return out.Value()
}
