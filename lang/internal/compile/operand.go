package compile

import (
	"strconv"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// An operand is a compiled expression. It has at least one way to be read; the
// methods ints, floats, strings, bools and values derive the others.
type operand struct {
	typ  *vm.Type // AnyType if it is known only at run time
	site *vm.Site

	i intFn
	f floatFn
	s stringFn
	b boolFn
	v valueFn // with one of the above, it tells a missing element from a zero

	address      func(*frame) *vm.Value // of a variable or a field
	slot, global vm.Offset              // of a local or a global variable
	constant     bool
	value        vm.Value   // of a constant
	parts        []stringFn // of a concatenation
	// near is set if the value is a local integer plus a constant.
	near nearby
	// when, on a comparison, builds "if (x) then" in one closure, or returns nil.
	when func(then stmt) stmt
	// into, on a sum, builds "local = x" in one closure.
	into func(payload vm.Offset) stmt
	// putBack, on a receiver, compiles the storing of a new value in its place.
	putBack func() func(*frame, vm.Value)
	// plan is set on a call that may reach a function of a script.
	plan *callPlan

	readOnly bool // it is declared const
	fresh    bool // nothing else refers to it
	own      bool // only the current function's variable does
	shared   bool // it may be, or lie within, what a global holds
}

func (c *compiler) dynamic(at syntax.Node, v valueFn) operand {
	return operand{typ: vm.AnyType, site: c.site(at), v: v}
}

func (c *compiler) constant(at syntax.Node, v vm.Value) operand {
	return operand{typ: v.Type(), site: c.site(at), constant: true, value: v}
}

func (c *compiler) boolean(at syntax.Node, b boolFn) operand {
	return operand{typ: vm.BoolType, site: c.site(at), b: b}
}

// typed returns an operand that is read as a T.
func typed[T vm.Element](typ *vm.Type, site *vm.Site, fn func(*frame) T) operand {
	x := operand{typ: typ, site: site}
	switch fn := any(fn).(type) {
	case intFn:
		x.i = fn
	case floatFn:
		x.f = fn
	case stringFn:
		x.s = fn
	case valueFn:
		x.v = fn
	}
	return x
}

// as returns x converted to typ, whose values are held as a T.
func as[T vm.Element](x operand, typ *vm.Type) (fn func(*frame) T) {
	switch p := any(&fn).(type) {
	case *intFn:
		*p = x.wrapped(typ)
	case *floatFn:
		*p = x.floats()
	case *stringFn:
		*p = x.strings()
	case *valueFn:
		*p = x.stored()
	}
	return fn
}

func (x operand) kind() vm.Kind { return x.typ.Kind() }

func (x operand) isInteger() bool { return x.kind() == vm.IntKind || x.kind() == vm.BoolKind }
func (x operand) isNumber() bool  { return x.isInteger() || x.kind() == vm.FloatKind }

// load reads a variable or a field that holds a T.
func load[T vm.Element](x operand) func(*frame) T {
	payload := vm.Offset(vm.PayloadOffset[T]())
	switch address := x.address; {
	case x.slot != 0:
		off := x.slot + payload
		return func(f *frame) T { return *vm.At[T](f, off) }
	case x.global != 0:
		off := x.global + payload
		return func(f *frame) T { return *vm.At[T](f.Globals(), off) }
	default:
		return func(f *frame) T { return *vm.Payload[T](address(f)) }
	}
}

func always[T any](k T) func(*frame) T { return func(*frame) T { return k } }

func (x operand) ints() intFn {
	switch {
	case x.i != nil:
		return x.i
	case x.constant:
		return always(x.value.Int())
	case x.address != nil && x.isInteger():
		return load[int64](x)
	case x.kind() == vm.FloatKind:
		fn := x.floats()
		return func(f *frame) int64 { return vm.Truncate(fn(f)) }
	}
	fn, site := x.values(), x.site
	return func(f *frame) int64 {
		v := fn(f)
		if n, ok := vm.IntOf(v); ok {
			return n
		}
		return f.On(site).Convert(v, vm.IntType).Int()
	}
}

// wrapped is ints within the range of typ.
func (x operand) wrapped(typ *vm.Type) intFn {
	if typ == vm.BoolType {
		b := x.bools()
		return func(f *frame) int64 { return vm.Bool(b(f)).Int() }
	}
	if typ != vm.IntType && x.kind() == vm.InstanceKind {
		// A frame may convert itself to each type in its own way.
		fn := x.values()
		return func(f *frame) int64 { v := fn(f); return f.On(x.site).Convert(v, typ).Int() }
	}
	fn := x.ints()
	if typ != vm.ShortType && typ != vm.ByteType {
		return fn
	}
	return func(f *frame) int64 { return vm.Wrap(fn(f), typ) }
}

func (x operand) floats() floatFn {
	switch {
	case x.f != nil:
		return x.f
	case x.constant:
		return always(x.value.Float())
	case x.address != nil && x.kind() == vm.FloatKind:
		return load[float64](x)
	case x.isInteger() && x.slot != 0:
		off := x.slot + vm.Offset(vm.PayloadOffset[int64]())
		return func(f *frame) float64 { return float64(*vm.At[int64](f, off)) }
	case x.isInteger():
		fn := x.ints()
		return func(f *frame) float64 { return float64(fn(f)) }
	}
	fn, site := x.values(), x.site
	return func(f *frame) float64 {
		v := fn(f)
		if n, ok := vm.FloatOf(v); ok {
			return n
		}
		return f.On(site).Convert(v, vm.FloatType).Float()
	}
}

func (x operand) strings() stringFn {
	switch {
	case x.s != nil:
		return x.s
	case x.constant && x.value.IsNull():
		return always("")
	case x.constant:
		return always(x.value.String())
	case x.address != nil && x.kind() == vm.StringKind:
		return load[string](x)
	case x.kind() == vm.IntKind && x.v == nil:
		fn := x.ints()
		return func(f *frame) string { return strconv.FormatInt(fn(f), 10) }
	}
	fn, site := x.values(), x.site
	return func(f *frame) string {
		v := fn(f)
		if s, ok := vm.StringOf(v); ok {
			return s
		}
		return f.On(site).Convert(v, vm.StringType).String()
	}
}

func (x operand) bools() boolFn {
	switch {
	case x.b != nil:
		return x.b
	case x.constant:
		return always(x.value.Bool())
	case x.kind() == vm.IntKind || x.kind() == vm.BoolKind && x.address != nil:
		fn := x.ints()
		return func(f *frame) bool { return fn(f) != 0 }
	}
	fn, site := x.values(), x.site
	return func(f *frame) bool {
		v := fn(f)
		if v.Kind() >= vm.InstanceKind {
			v = f.On(site).Convert(v, vm.BoolType)
		}
		return v.Bool()
	}
}

func (x operand) values() valueFn {
	switch {
	case x.v != nil:
		return x.v
	case x.constant:
		return always(x.value)
	case !vm.IsScalar(x.typ):
		return load[vm.Value](x)
	}
	zero, number := vm.Zero(x.typ), x.slot+vm.Offset(vm.PayloadOffset[int64]())
	switch {
	case x.b != nil:
		fn := x.b
		return func(f *frame) vm.Value { return vm.Bool(fn(f)) }
	case x.isNumber() && x.slot != 0:
		return func(f *frame) vm.Value { return vm.WithInt(zero, *vm.At[int64](f, number)) }
	case x.isInteger():
		fn := x.ints()
		return func(f *frame) vm.Value { return vm.WithInt(zero, fn(f)) }
	case x.isNumber():
		fn := x.floats()
		return func(f *frame) vm.Value { return vm.WithFloat(zero, fn(f)) }
	default:
		fn := x.strings()
		return func(f *frame) vm.Value { return vm.WithString(zero, fn(f)) }
	}
}

// stored is values for a value that is kept in a container or under another name.
func (x operand) stored() valueFn {
	fn := x.values()
	if kind := x.kind(); kind > vm.EmptyKind && kind < vm.InstanceKind {
		return fn
	}
	return func(f *frame) vm.Value { return vm.Stored(fn(f)) }
}

// converted returns x as a value of typ; a container of that type is not copied.
func (x operand) converted(typ *vm.Type) operand {
	y := operand{typ: typ, site: x.site, shared: x.shared, own: x.own, fresh: x.fresh}
	switch typ.Kind() {
	case vm.BoolKind:
		y.b = x.bools()
	case vm.IntKind:
		y.i = x.wrapped(typ)
	case vm.FloatKind:
		y.f = x.floats()
	case vm.StringKind:
		y.s = x.strings()
	default:
		if y.v = x.values(); typ == vm.Numbers {
			y.typ = vm.AnyType
		}
		if typ != vm.AnyType && (!x.typ.Is(typ) || typ == vm.Numbers || typ.Kind() == vm.ObjectKind) {
			fn, site := y.v, x.site
			y.v = func(f *frame) vm.Value {
				v := fn(f)
				if in := vm.InstanceOf(v); in != nil && in.Type() == typ {
					return v
				}
				return vm.Pass(f.On(site), v, typ)
			}
		}
	}
	if x.typ == typ && x.v == nil && vm.IsScalar(typ) {
		return x
	}
	return y
}

// copied returns x as the first value of a variable of type typ.
func (c *compiler) copied(x operand, typ *vm.Type) operand {
	c.escapes(x, typ, true)
	if vm.IsScalar(typ) || x.fresh && x.typ == typ {
		return x.converted(typ)
	}
	fn, site := x.values(), x.site
	return operand{typ: typ, site: site, v: func(f *frame) vm.Value {
		v := fn(f)
		return vm.Copy(f.On(site), v, typ)
	}}
}

// discard returns a statement that evaluates x.
//
//go:noinline
func discard(x operand) stmt {
	fn := x.values()
	return func(f *frame) vm.Value {
		fn(f)
		return vm.Next()
	}
}
