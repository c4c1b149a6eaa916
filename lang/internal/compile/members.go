package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// receiver compiles the x of x.name, which is the current instance in frame::name.
func (c *compiler) receiver(e *syntax.Member) operand {
	switch {
	case e.X != nil:
		return c.expr(e.X, vm.AnyType)
	case c.fn.this == nil:
		return c.errorf(e, "%s::%s needs an instance, as in x.%[1]s::%[2]s()", e.Frame, e.Name)
	}
	return c.read(e, c.fn.this)
}

// classOf returns the frame that x is known to be an instance of, or nil.
func (c *compiler) classOf(x operand) *class {
	if k := c.classes[x.typ.Name]; k != nil && k.Type == x.typ {
		return k
	}
	return nil
}

// mayAccess reports whether code in one frame sees the private members of another.
func mayAccess(from *class, to *vm.Class) bool {
	return from != nil && (to.Type.Is(from.Type) || from.Type.Is(to.Type))
}

func (c *compiler) member(e *syntax.Member, x operand) operand {
	if k := c.classOf(x); k != nil {
		field, common := k.Field(e.Name), k.common(e.Name)
		switch {
		case (field != nil && field.Private || common != nil && common.private) && !mayAccess(c.fn.class, k.Class):
			return c.errorf(e, "%q is private to the frame %s", e.Name, k.Type)
		case field != nil:
			return c.field(e, x, field)
		case common != nil:
			return c.read(e, common)
		case k.methods[e.Name] == nil && !k.anyBelow(func(sub *class) bool { return sub.Field(e.Name) != nil }):
			return c.errorf(e, "the frame %s has no field %q%s", k.Type, e.Name, vm.Suggest(e.Name, k.memberNames()))
		}
	} else if !vm.IsDynamic(x.typ) && x.typ.Dispatch == nil {
		if c.env.Methods(x.typ, e.Name) != nil {
			return c.errorf(e, "%s is a method: write %[1]s()", e.Name)
		}
		return c.errorf(e, "%s has no fields", vm.WithArticle(x.typ))
	}
	c.review.importedMember(e, x, -1)
	receiver, site, from := x.values(), c.site(e), c.fn.class
	c.mayBeCommon(e.Name, readsGlobals|leaksGlobals)
	for _, k := range c.classes {
		c.calls(k.methods[e.Name]...)
	}
	z := c.dynamic(e, func(f *frame) vm.Value {
		v := receiver(f)
		if in := vm.InstanceOf(v); in != nil && in.Class().Field(e.Name) == nil && in.Class().Methods[e.Name] != nil {
			return vm.Closure(vm.ModuleOf(f.T, in.Class().Program), visible(f.On(site), in.Class(), e.Name, from), v, nil)
		}
		if reader, ok := v.Data().(vm.FieldReader); ok {
			return reader.ReadField(f.On(site), e.Name)
		}
		slot := findField(f.On(site), v, e.Name, from)
		return vm.Load(slot.value, slot.typ)
	})
	z.shared = x.shared
	return z
}

// mayBeCommon notes effects for a field that is looked up at run time, if it may be a global.
func (c *compiler) mayBeCommon(name string, e effects) {
	for _, k := range c.classes {
		if k.commons[name] != nil {
			c.fn.effects |= e
		}
	}
}

// field returns the operand for a field of the instance x.
func (c *compiler) field(at syntax.Node, x operand, field *vm.Field) operand {
	instance, slot, index, name, site := x.values(), x.slot, field.Index, field.Name, c.site(at)
	k := vm.ClassOf(x.typ)
	copied := !vm.IsDynamic(field.Type) && (k == nil || !k.Data || vm.ClassOf(field.Type) == nil)
	z := operand{typ: field.Type, site: site, readOnly: field.Const, shared: x.shared, own: x.own && copied}
	z.address = func(f *frame) *vm.Value {
		var v vm.Value
		if slot != 0 {
			v = *vm.At[vm.Value](f, slot)
		} else {
			v = instance(f)
		}
		in := vm.InstanceOf(v)
		if in == nil {
			f.On(site).Failf("%v has no field %q", v, name)
		}
		return &in.Fields[index]
	}
	c.touch(z)
	return z
}

type typedSlot struct {
	value *vm.Value
	typ   *vm.Type
}

// findField looks a field up at run time.
func findField(t *vm.Thread, v vm.Value, name string, from *class) typedSlot {
	if module, ok := v.Data().(*loadedScript); ok {
		return module.variable(t, name)
	}
	if _, ok := v.Data().(vm.FieldReader); ok {
		t.Failf("the fields of %s can only be read", vm.Describe(v))
	}
	in := vm.InstanceOf(v)
	if in == nil {
		t.Failf("%s has no field %q", vm.Describe(v), name)
	}
	k := in.Class()
	field := k.Field(name)
	common, isCommon := k.Commons[name]
	switch {
	case field == nil && !isCommon:
		t.Failf("the frame %s has no field %q%s", k.Type, name, vm.Suggest(name, memberNames(k)))
	case (field != nil && field.Private || common.Private) && !mayAccess(from, k):
		t.Failf("%q is private to the frame %s", name, k.Type)
	case field != nil:
		return typedSlot{&in.Fields[field.Index], field.Type}
	}
	return typedSlot{vm.At[vm.Value](vm.ModuleOf(t, k.Program).Globals(), vm.SlotOffset(common.Index)), common.Type}
}

// visible returns the methods of that name that code in a frame may call.
func visible(t *vm.Thread, k *vm.Class, name string, from *class) vm.Overloads {
	codes := k.Methods[name]
	if codes[0].Private && !mayAccess(from, k) {
		t.Failf("%q is private to the frame %s", name, k.Type)
	}
	return codes
}

func (c *compiler) memberPlace(e *syntax.Member) place {
	var p place
	x := c.hold(&p, c.receiver(e))
	if p.value = c.member(e, x); p.value.address != nil {
		field := c.variablePlace(p.value, nil)
		field.prepare = p.prepare
		return field
	}
	receiver, site, from := x.values(), c.site(e), c.fn.class
	p.assign = func(y operand) stmt {
		c.changes(x)
		c.escapes(y, vm.AnyType, false)
		c.mayBeCommon(e.Name, writesGlobals)
		value := y.values()
		return func(f *frame) vm.Value {
			v := value(f)
			slot := findField(f.On(site), receiver(f), e.Name, from)
			vm.Assign(f.T, slot.value, slot.typ, v)
			return vm.Next()
		}
	}
	return p
}
