package compile

import (
	"sync/atomic"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A dispatcher finds a method by the type of its receiver, at run time.
type dispatcher struct {
	*unit
	name       string
	from       *class
	extensions []*extension
	known      atomic.Pointer[resolved]
}

// A resolved is one entry of a dispatcher's list of the types that it has met.
type resolved struct {
	typ        *vm.Type
	count      int
	extensions vm.Overloads
	native     *vm.Native
	next       *resolved
}

func (c *compiler) dispatcher(name string, recv *operand) *dispatcher {
	for _, m := range c.env.Methods(nil, name) {
		c.callsNative(m, recv)
	}
	for _, x := range c.extensions[name] {
		c.calls(x.fn)
		c.escapes(*recv, vm.AnyType, false)
	}
	for _, k := range c.classes {
		if k.methods[name] != nil {
			c.calls(k.methods[name]...)
			c.escapes(*recv, vm.AnyType, false)
		}
		if k.Field(name) != nil {
			c.callsUnknown(*recv)
		}
	}
	if c.methodNamed(name) != name || recv.typ.Dispatch != nil {
		c.fn.effects |= touchesWorld | writesGlobals
	}
	return &dispatcher{unit: c.unit, name: name, from: c.fn.class, extensions: c.extensions[name]}
}

func (d *dispatcher) resolve(t *vm.Thread, typ *vm.Type, count int) *resolved {
	first := d.known.Load()
	for r := first; r != nil; r = r.next {
		if r.typ == typ && r.count == count {
			return r
		}
	}
	r := &resolved{typ: typ, count: count, next: first}
	methods := d.env.Methods(typ, d.name)
	switch fns := extensionsFor(d.extensions, typ); {
	case fns != nil && (methods == nil || codesOf(fns).Match(1+count, anyType) != nil):
		r.extensions = codesOf(fns)
	case methods != nil:
		native, err := d.env.Choose(methods, count)
		if err != nil {
			t.Fail(err)
		}
		r.native = native
	case typ.Dispatch == nil:
		t.Failf("%s", noMethod(d.env, typ, d.name))
	}
	if vm.ClassOf(typ) == nil { // frames that eval makes are without number
		d.known.CompareAndSwap(first, r)
	}
	return r
}

// call returns the result of the method, and the receiver as it leaves it.
func (d *dispatcher) call(t *vm.Thread, recv vm.Value, args []vm.Value, want *vm.Type) (result, changed vm.Value) {
	if in := vm.InstanceOf(recv); in != nil {
		if k := in.Class(); k.Methods[d.name] != nil {
			return in.Invoke(t, visible(t, k, d.name, d.from).Choose(t, args), args), recv
		} else if k.Field(d.name) != nil {
			return vm.Invoke(t, *findField(t, recv, d.name, d.from).value, args), recv
		}
	}
	if recv.Kind() == vm.EmptyKind && d.name == "size" {
		return vm.Int(0), recv
	}
	r := d.resolve(t, recv.Type(), len(args))
	if r.native != nil {
		return r.native.Apply(t, recv, args, want)
	}
	call := vm.Begin(t, recv, want)
	if r.extensions == nil {
		call.Args = append(call.Args, args...)
		result, err := r.typ.Dispatch(call, d.name)
		return vm.End(t, result, err), recv
	}
	call.Args = append(append(call.Args, recv), args...)
	result = vm.Invoke(t, vm.Closure(vm.ModuleOf(t, d.program), r.extensions, vm.Null(), nil), call.Args)
	copy(args, call.Args[1:])
	return vm.End(t, result, nil), call.Args[0]
}

func (c *compiler) dynamicCall(e *syntax.Member, recv operand, list []syntax.Expr, want *vm.Type) operand {
	list, names := splitNames(list)
	c.review.dynamicCall(e, len(list))
	c.review.importedMember(e, recv, len(list))
	callees := len(c.fn.callees)
	d, site := c.dispatcher(e.Name, &recv), c.site(e)
	mayBeScripted := len(c.fn.callees) > callees
	var putBack func(*frame, vm.Value)
	if recv.putBack != nil {
		putBack = recv.putBack()
	} else if c.extensions[e.Name] != nil {
		putBack = c.pass(e.X, recv, vm.AnyType).putBack
	}
	var args []argument
	if mayBeScripted {
		args = c.arguments(list, nil, 0)
	} else {
		// No library's method assigns to its arguments.
		for _, item := range list {
			x := c.argument(item, vm.AnyType)
			c.escapes(x, vm.AnyType, false)
			args = append(args, argument{operand: x})
		}
	}
	for _, arg := range args {
		if arg.typ == vm.CallType {
			c.callsUnknown(arg.operand)
		}
	}
	plan := &callPlan{receiver: recv.values(), args: args}
	plan.target = func(f *frame, call *vm.Call) vm.Target { return d.target(f.On(site), call) }
	plan.invoke = func(f *frame, call *vm.Call) (result vm.Value) {
		var changed vm.Value
		if names == nil {
			result, changed = d.call(f.On(site), call.Recv, call.Args, want)
		} else {
			result, changed = d.callNamed(f.On(site), call.Recv, call.Args, names, want)
		}
		if putBack != nil && changed != call.Recv {
			putBack(f, changed)
		}
		return result
	}
	x := c.planned(e, plan)
	if x.site, x.shared = site, recv.shared; names != nil || !mayBeScripted {
		x.plan = nil
	}
	return x
}

// methodValue returns a function that calls a method on its first argument.
func (c *compiler) methodValue(at syntax.Node, name string) operand {
	d := c.dispatcher(name, &operand{typ: vm.AnyType})
	return c.nativeFunction(at, name, func(t *vm.Thread, args []vm.Value) vm.Value {
		if len(args) == 0 {
			t.Failf("the method %s needs a value to work on", name)
		}
		result, _ := d.call(t, args[0], args[1:], vm.AnyType)
		return result
	})
}
