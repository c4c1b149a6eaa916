package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A place is something that can be assigned to. Once its prepare statements
// have run, it can be read and written any number of times.
type place struct {
	prepare []stmt
	value   operand
	// assign returns the statement "place = x".
	assign func(x operand) stmt
	// increase, if set, returns a quicker "place += x", or nil.
	increase func(x operand) stmt
}

func isAssignable(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Name, *syntax.Index, *syntax.Slice, *syntax.Member:
		return true
	case *syntax.Paren:
		return isAssignable(e.X)
	}
	return false
}

// isPlace is isAssignable, and also checks that a name is that of a variable.
func (c *compiler) isPlace(e syntax.Expr) bool {
	if name, ok := e.(*syntax.Name); ok {
		return c.lookup(name.Name).typ() != nil
	}
	_, paren := e.(*syntax.Paren)
	return !paren && isAssignable(e)
}

func (c *compiler) place(e syntax.Expr) place {
	if c.descend(e) {
		defer c.ascend(e)
		switch e := e.(type) {
		case *syntax.Paren:
			return c.place(e.X)
		case *syntax.Name:
			if b := c.lookup(e.Name); b.typ() != nil {
				return c.monitoredPlace(c.variablePlace(c.name(e, vm.AnyType), b.variable), b.variable)
			}
			c.errorf(e, "%q is not a declared variable%s", e.Name, c.suggest(e.Name))
		case *syntax.Member:
			return c.memberPlace(e)
		case *syntax.Index:
			return c.indexPlace(e)
		case *syntax.Slice:
			return c.slicePlace(e)
		default:
			c.errorf(e, "this cannot be assigned to")
		}
	}
	return place{value: c.dynamic(e, always(vm.Null())), assign: discard}
}

// variablePlace returns the place of a variable, or of a field if v is nil.
func (c *compiler) variablePlace(x operand, v *variable) place {
	note := func() {
		if v == nil || x.shared || x.readOnly || !vm.IsScalar(x.typ) && !vm.IsDynamic(x.typ) {
			c.changes(x)
		}
		if v != nil && !c.evaluating {
			if v.assigned = true; v.param != nil {
				v.param.Assigned = true
				c.fn.effects |= assignsSelf
			}
		}
	}
	if v != nil && v.bound != nil {
		return place{value: x, assign: func(y operand) stmt {
			note()
			return assignment(x, c.within(v.bound, y))
		}}
	}
	return place{
		value: x,
		assign: func(y operand) stmt {
			note()
			c.escapes(y, x.typ, true)
			return assignment(x, y)
		},
		increase: func(y operand) stmt {
			note()
			return increaseVariable(x, y)
		},
	}
}

// hold evaluates x as part of preparing p, so that it can be read many times.
func (c *compiler) hold(p *place, x operand) operand {
	if x.constant || x.slot != 0 || x.global != 0 {
		return x
	}
	typ := x.typ
	if x.v != nil && vm.IsScalar(typ) && x.i == nil && x.f == nil && x.s == nil {
		typ = vm.AnyType
	}
	held := c.temporary(x.site, typ)
	held.shared, held.own, held.fresh = x.shared, x.own, x.fresh
	p.prepare = append(p.prepare, initialize(held, x))
	return held
}

func (c *compiler) temporary(site *vm.Site, typ *vm.Type) operand {
	return c.read(site.Pos, c.fn.newVariable("", typ))
}

// base compiles the x of "x[…] = v". If x may be a string, which is replaced
// rather than changed, it also returns how to put the new one back.
func (c *compiler) base(p *place, e syntax.Expr) (x operand, putBack func(f *frame, old, changed vm.Value)) {
	ignore := func(*frame, vm.Value, vm.Value) {}
	if !c.isPlace(e) {
		return c.hold(p, c.expr(e, vm.AnyType)), ignore
	}
	outer := c.place(e)
	p.prepare = outer.prepare
	x = c.hold(p, outer.value)
	if x.kind() != vm.StringKind && !vm.IsDynamic(x.typ) {
		return x, ignore
	}
	set := c.setter(outer)
	return x, func(f *frame, old, changed vm.Value) {
		if changed != old {
			set(f, changed)
		}
	}
}

// setter returns a function that assigns a value to a prepared place.
func (c *compiler) setter(p place) func(*frame, vm.Value) {
	held := c.temporary(p.value.site, vm.AnyType)
	assign, off := p.assign(held), held.slot
	return func(f *frame, v vm.Value) {
		*vm.At[vm.Value](f, off) = v
		assign(f)
	}
}

func (c *compiler) indexPlace(e *syntax.Index) place {
	var p place
	x, putBack := c.base(&p, e.X)
	key, site := c.hold(&p, c.expr(e.Key, vm.AnyType)), c.site(e)
	p.value = c.index(e, x, key, vm.AnyType)
	p.assign = func(v operand) stmt { return c.setIndex(site, x, key, v, putBack) }
	if code := codeFor(x, key); code != nil {
		p.increase = func(v operand) stmt {
			c.changes(x)
			return code.increase(site, x, key, v)
		}
	}
	return p
}

func (c *compiler) setIndex(site *vm.Site, x, key, v operand, putBack func(f *frame, old, changed vm.Value)) stmt {
	if x.kind() != vm.StringKind {
		c.changes(x)
	}
	if code := codeFor(x, key); code != nil {
		c.escapes(v, x.typ.Elem(), false)
		return code.set(site, x, key, v)
	}
	c.escapes(v, vm.AnyType, false)
	container, index, value := x.values(), key.values(), v.values()
	return func(f *frame) vm.Value {
		old, k, item := container(f), index(f), value(f)
		putBack(f, old, f.On(site).SetIndex(old, k, item))
		return vm.Next()
	}
}

func (c *compiler) slicePlace(e *syntax.Slice) place {
	var p place
	x, putBack := c.base(&p, e.X)
	from, to := c.hold(&p, c.bound(e, e.From)), c.hold(&p, c.bound(e, e.To))
	p.value = c.slice(e, x, from, to, vm.AnyType)
	container, left, right, site := x.values(), from.values(), to.values(), c.site(e)
	p.assign = func(v operand) stmt {
		if x.kind() != vm.StringKind {
			c.changes(x)
		}
		c.escapes(v, vm.AnyType, false)
		value := v.values()
		return func(f *frame) vm.Value {
			old, i, j, item := container(f), left(f), right(f), value(f)
			putBack(f, old, vm.SetSlice(f.On(site), old, i, j, item))
			return vm.Next()
		}
	}
	return p
}
