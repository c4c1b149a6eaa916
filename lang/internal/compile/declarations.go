package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func (c *compiler) declaration(d *syntax.Declaration) stmt {
	typ := c.typeNamed(d.Type)
	var list []stmt
	for _, item := range d.Vars {
		list = append(list, c.declaredVariable(d.Flags, item, typ))
	}
	return sequence(list)
}

func (c *compiler) declaredVariable(flags syntax.Flags, item *syntax.Variable, typ *vm.Type) stmt {
	if v := c.declaredAgain(flags, item, typ); v != nil {
		c.review.redeclaration(item)
		v.assigned = true
		return initialize(c.read(item, v), c.firstValue(item, typ))
	}
	item, with := c.splitMonitor(item, typ)
	var x operand
	var v, bound *variable
	if typ == vm.RawStringType && len(item.Args) == 1 && !flags.Common {
		x, bound = c.boundedValue(item)
	} else {
		x = c.firstValue(item, typ)
	}
	if flags.Param {
		x = c.setting(item, typ, x)
	}
	if flags.Common {
		v = c.declareLasting(item, typ)
	} else {
		v = c.declare(item, item.Name, typ)
	}
	c.allowEdits(v)
	v.private, v.readOnly, v.bound, v.monitor = flags.Private, flags.Const, bound, nil
	v.own = !vm.IsDynamic(typ) && (typ.Kind() != vm.ObjectKind || typ.Assign != nil)
	if k := vm.ClassOf(typ); k != nil && c.classes[typ.Name].finalizes() && c.scope != c.globals && !flags.Common {
		c.scope.finals = append(c.scope.finals, v)
		x = owned(x)
	} else {
		v.plain = flags == syntax.Flags{} && with == nil && bound == nil
	}
	start := initialize(c.read(item, v), x)
	if with != nil {
		start = sequence([]stmt{start, c.attach(v, with)})
	}
	if flags.Common {
		return c.once(v, start)
	}
	return start
}

// declaredAgain returns the variable of this block to which "T x = value;" only
// gives a new value, or nil.
func (c *compiler) declaredAgain(flags syntax.Flags, item *syntax.Variable, typ *vm.Type) *variable {
	v := c.scope.variables[item.Name]
	if v == nil || !v.plain || v.typ != typ || vm.IsDynamic(typ) || c.console != nil && c.scope == c.globals ||
		flags != (syntax.Flags{}) || item.Value == nil || item.With != nil {
		return nil
	}
	return v
}

func owned(x operand) operand {
	fn := x.values()
	return operand{typ: x.typ, site: x.site, v: func(f *frame) vm.Value {
		v := fn(f)
		vm.Own(v)
		return v
	}}
}

// firstValue compiles what a declared variable or field starts with.
func (c *compiler) firstValue(v *syntax.Variable, typ *vm.Type) operand {
	if x, ok := c.logicDeclaration(v, typ); ok {
		return x
	}
	if v.Value == nil {
		return c.construct(v, typ, v.Args, v.With)
	}
	if v.Args == nil && v.With == nil {
		return c.copied(c.expr(v.Value, typ), typ)
	}
	held := c.temporary(c.site(v), typ)
	construct, x := initialize(held, c.construct(v, typ, v.Args, v.With)), c.expr(v.Value, typ)
	c.escapes(x, typ, true)
	return c.after(sequence([]stmt{construct, assignment(held, x)}), held)
}

// declareLasting declares a variable that is "common" to all the calls of the
// current function: a global that only this block can name.
func (c *compiler) declareLasting(item *syntax.Variable, typ *vm.Type) *variable {
	switch {
	case c.fn == c.main:
		c.errorf(item, "only a field of a frame or a variable of a function can be common")
	case c.evaluating:
		c.errorf(item, "eval cannot declare a common variable")
		return c.declare(item, item.Name, typ)
	}
	v := c.main.newVariable(item.Name, typ)
	c.bind(item, item.Name, v)
	return v
}

// once has the first value of a lasting variable set only until that has worked.
func (c *compiler) once(v *variable, start stmt) stmt {
	c.fn.effects |= writesGlobals
	done := c.address(v.owner.newVariable("", vm.AnyType))
	return func(f *frame) vm.Value {
		if done(f).IsNull() {
			start(f)
			*done(f) = vm.Bool(true)
		}
		return vm.Next()
	}
}
