package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A monitor calls a function when a variable changes. It lives in a slot beside
// the variable's, and only the code that changes that variable looks at it.
type monitor struct {
	fn      vm.Value
	last    vm.Value
	running []*vm.Thread // within fn, whose own changes do not call it again
}

var monitorType = &vm.Type{Name: "monitor"}

// holdsParts reports whether v can change while it stays the same value.
func holdsParts(v vm.Value) bool {
	return v.Kind() == vm.VectorKind || v.Kind() == vm.MapKind || v.Kind() == vm.InstanceKind
}

// notice calls the function if the variable has changed. Containers and
// instances are not compared: one has changed if it has been written to.
func (m *monitor) notice(f *frame, site *vm.Site, value valueFn, written bool) {
	t, now, before := f.On(site), value(f), m.last
	if slices.Contains(m.running, t) || holdsParts(now) && !written {
		return
	}
	if !holdsParts(now) && (now == before || now.Type() == before.Type() && t.Equal(now, before)) {
		return
	}
	args := []vm.Value{now, before}
	if params := m.fn.Function().Params(); params != nil {
		args = args[:min(len(params), len(args))]
	} else {
		args = args[:1]
	}
	m.last, m.running = now, append(m.running, t)
	defer func() {
		m.last, m.running = value(f), slices.DeleteFunc(m.running, func(other *vm.Thread) bool { return other == t })
	}()
	t.Apply(m.fn, args...)
}

// splitMonitor takes the "with f" off a variable, unless its type has a use for it.
func (c *compiler) splitMonitor(item *syntax.Variable, typ *vm.Type) (rest *syntax.Variable, with syntax.Expr) {
	if item.With == nil || typ.Kind() == vm.ObjectKind && c.enumOf(typ) == nil {
		return item, nil
	}
	plain := *item
	plain.With = nil
	return &plain, item.With
}

// attach returns the statement that starts to monitor v.
func (c *compiler) attach(v *variable, with syntax.Expr) stmt {
	v.monitor = v.owner.newVariable("", vm.AnyType)
	fn, value, slot, site := c.expr(with, vm.CallType).values(), c.read(with, v).values(), c.address(v.monitor), c.site(with)
	return func(f *frame) vm.Value {
		m := &monitor{fn: fn(f), last: value(f)}
		if m.fn.Function() == nil {
			f.On(site).Failf("a monitor is a function, not %s", vm.Describe(m.fn))
		}
		*slot(f) = monitorType.Wrap(m)
		return vm.Next()
	}
}

// noticing returns the statement that tells the monitor of v about a change.
func (c *compiler) noticing(at syntax.Node, v *variable, written bool) stmt {
	c.fn.effects |= writesGlobals | touchesWorld // as far as is known of the function
	value, slot, site := c.read(at, v).values(), c.address(v.monitor), c.site(at)
	return func(f *frame) vm.Value {
		if m, ok := slot(f).Data().(*monitor); ok {
			m.notice(f, site, value, written)
		}
		return vm.Next()
	}
}

// monitoredPlace returns p, the place of v, for all the ways of assigning to it.
func (c *compiler) monitoredPlace(p place, v *variable) place {
	if v == nil || v.monitor == nil {
		return p
	}
	return place{value: p.value, assign: func(x operand) stmt {
		return sequence([]stmt{p.assign(x), c.noticing(p.value.site.Pos, v, false)})
	}}
}

// notices returns what must follow a write to target, or to a part of it.
func (c *compiler) notices(target syntax.Expr) (list []stmt) {
	var parts []syntax.Expr
	switch e := target.(type) {
	case *syntax.Name:
		if v := c.variableNamed(e); v != nil && v.monitor != nil {
			return []stmt{c.noticing(e, v, true)}
		}
	case *syntax.Paren:
		return c.notices(e.X)
	case *syntax.Index:
		return c.notices(e.X)
	case *syntax.Slice:
		return c.notices(e.X)
	case *syntax.Member:
		return c.notices(e.X)
	case *syntax.Vector:
		parts = append(slices.Clip(e.Items), e.Tail)
	case *syntax.Map:
		parts = append(slices.Concat(e.Keys, e.Values), e.Tail)
	}
	for _, part := range parts {
		list = append(list, c.notices(part)...)
	}
	return list
}

// writing returns s, which writes to target, followed by any notices.
func (c *compiler) writing(target syntax.Expr, s stmt) stmt {
	return sequence(append([]stmt{s}, c.notices(target)...))
}

// changing is writing for an expression.
func (c *compiler) changing(target syntax.Expr, x operand) operand {
	list := c.notices(target)
	if list == nil {
		return x
	}
	value, notice := x.values(), sequence(list)
	return operand{typ: x.typ, site: x.site, shared: x.shared, v: func(f *frame) vm.Value {
		v := value(f)
		notice(f)
		return v
	}}
}
