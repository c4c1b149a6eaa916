package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// element compiles a value that is put in a container.
func (c *compiler) element(e syntax.Expr, typ *vm.Type) valueFn {
	x := c.argument(e, typ)
	c.escapes(x, typ, false)
	return x.values()
}

func (c *compiler) vectorLiteral(e *syntax.Vector, want *vm.Type) operand {
	typ := vm.VectorType
	if want.Kind() == vm.VectorKind {
		typ = want
	}
	elements := make([]valueFn, len(e.Items))
	for i, item := range e.Items {
		elements[i] = c.element(item, typ.Elem())
	}
	var tail valueFn
	if e.Tail != nil {
		tail = c.element(e.Tail, typ)
	}
	site := c.site(e)
	return operand{typ: typ, site: site, fresh: true, v: func(f *frame) vm.Value {
		vec := vm.NewVector(typ)
		vec.Resize(f.T, len(elements))
		for i, element := range elements {
			v := element(f)
			vec.Set(f.On(site), i, v)
		}
		if tail != nil {
			v := tail(f)
			return vm.Merge(f.On(site), vec.Value(), v)
		}
		return vec.Value()
	}}
}

func (c *compiler) mapLiteral(e *syntax.Map, want *vm.Type) operand {
	typ := vm.MapType
	if want.Kind() == vm.MapKind {
		typ = want
	}
	keys, values := make([]valueFn, len(e.Keys)), make([]valueFn, len(e.Keys))
	for i := range e.Keys {
		keys[i], values[i] = c.argument(e.Keys[i], typ.Key()).values(), c.element(e.Values[i], typ.Elem())
	}
	var tail valueFn
	if e.Tail != nil {
		tail = c.element(e.Tail, typ)
	}
	site := c.site(e)
	return operand{typ: typ, site: site, fresh: true, v: func(f *frame) vm.Value {
		m := vm.NewMap(typ)
		for i := range keys {
			key, v := keys[i](f), values[i](f)
			m.Set(f.On(site), key, v)
		}
		if tail != nil {
			v := tail(f)
			return vm.Merge(f.On(site), m.Value(), f.T.Convert(v, typ))
		}
		return m.Value()
	}}
}

// progression compiles the bounds of a range.
func (c *compiler) progression(e *syntax.Range) func(*frame) vm.Range {
	part := func(x syntax.Expr) valueFn {
		if x == nil {
			return always(vm.Null())
		}
		fn := c.expr(x, vm.AnyType).values()
		return func(f *frame) vm.Value {
			if v := fn(f); !v.IsNull() {
				return v
			}
			return vm.Int(0)
		}
	}
	first, second, last, step, site := part(e.First), part(e.Second), part(e.Last), part(e.Step), c.site(e)
	return func(f *frame) vm.Range {
		a, b, z, by := first(f), second(f), last(f), step(f)
		if e.Downward && b.IsNull() {
			if by.IsNull() {
				by = vm.Int(1)
			}
			if by.Float() > 0 {
				by = vm.Negate(f.On(site), by)
			}
		}
		return vm.NewRange(f.On(site), a, b, z, by, !e.Open)
	}
}

func (c *compiler) rangeLiteral(e *syntax.Range, want *vm.Type) operand {
	typ, bounds, site := vm.VectorType, c.progression(e), c.site(e)
	if want.Kind() == vm.VectorKind {
		typ = want
	}
	x := operand{typ: typ, site: site, fresh: true, v: func(f *frame) vm.Value { return bounds(f).Value(f.On(site), typ) }}
	if e.Last == nil {
		x.typ = vm.AnyType
	}
	return x
}
