package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// An omitted stands for an argument that a call with names skips.
type omitted struct{ syntax.Pos }

// splitNames returns the values of arguments, and their names if any has one.
func splitNames(list []syntax.Expr) (values []syntax.Expr, names []string) {
	values = list
	for i, e := range list {
		if named, ok := e.(*syntax.NamedArg); ok {
			if names == nil {
				values, names = slices.Clone(list), make([]string, len(list))
			}
			values[i], names[i] = named.Value, named.Name
		}
	}
	return values, names
}

// arranged returns arguments in the order that arrange finds for their names.
func (c *compiler) arranged(list []syntax.Expr, arrange func(names []string) ([]int, error)) []syntax.Expr {
	values, names := splitNames(list)
	if names == nil {
		return list
	}
	first := list[slices.IndexFunc(names, func(name string) bool { return name != "" })]
	order, err := arrange(names)
	if err != nil {
		c.errorf(first, "%v", err)
		return values
	}
	return vm.InOrder[syntax.Expr](values, order, omitted{first.Start()})
}

// byName returns those of the functions that suit the names of the arguments,
// and the arguments in order. Their first skip parameters are given otherwise.
func (c *compiler) byName(fns []*function, skip int, list []syntax.Expr) ([]*function, []syntax.Expr) {
	list = c.arranged(append(make([]syntax.Expr, skip), list...), func(names []string) ([]int, error) {
		fitting, order, err := codesOf(fns).Arrange(names)
		if err == nil {
			fns = slices.DeleteFunc(slices.Clone(fns), func(fn *function) bool { return !slices.Contains(fitting, fn.code) })
		}
		return order, err
	})
	return fns, list[skip:]
}

// constructorArguments puts in order the arguments for a new instance of k.
func (c *compiler) constructorArguments(k *class, list []syntax.Expr) []syntax.Expr {
	if initial := k.methods["_initial"]; initial != nil && (!k.Data || len(list) != len(k.Fields)) {
		_, list = c.byName(initial, 0, list)
		return list
	}
	return c.arranged(list, func(names []string) ([]int, error) {
		var fields []string
		for i := 0; k.Data && i < len(k.Fields); i++ {
			fields = append(fields, k.Fields[i].Name)
		}
		return vm.Arrange(k.Type.Name, fields, len(fields), names)
	})
}

// callValueNamed calls whatever function callee holds, with some arguments named.
func (c *compiler) callValueNamed(at syntax.Node, callee operand, list []syntax.Expr, names []string) operand {
	x := c.callValue(at, callee, c.arguments(list, nil, 0), func(t *vm.Thread, fn vm.Value, args []vm.Value) vm.Value {
		return vm.InvokeNamed(t, fn, args, names)
	})
	x.plan = nil
	return x
}

// callNamed is call with some arguments named.
func (d *dispatcher) callNamed(t *vm.Thread, recv vm.Value, args []vm.Value, names []string, want *vm.Type) (result, changed vm.Value) {
	if fn, ok := d.ownFunction(t, recv); ok {
		return vm.InvokeNamed(t, fn, args, names), recv
	}
	r := d.resolve(t, recv.Type(), len(args))
	if r.extensions != nil {
		all := slices.Concat([]vm.Value{recv}, args)
		result = vm.InvokeNamed(t, vm.Closure(vm.ModuleOf(t, d.program), r.extensions, vm.Null(), nil), all, slices.Concat([]string{""}, names))
		copy(args, all[1:])
		return result, all[0]
	}
	if r.native == nil {
		t.Failf("%s has no method %q that takes named arguments", vm.Describe(recv), d.name)
	}
	order, err := r.native.Arrange(names)
	if err != nil {
		t.Fail(err)
	}
	return r.native.Apply(t, recv, vm.InOrder(args, order, vm.Null()), want)
}

// ownFunction returns the method if recv is an instance or a script that has it.
func (d *dispatcher) ownFunction(t *vm.Thread, recv vm.Value) (vm.Value, bool) {
	if script, ok := recv.Data().(*loadedScript); ok {
		return script.module.Lookup(d.name, false)
	}
	switch in := vm.InstanceOf(recv); {
	case in == nil:
	case in.Class().Methods[d.name] != nil:
		return vm.Closure(vm.ModuleOf(t, in.Class().Program), visible(t, in.Class(), d.name, d.from), recv, nil), true
	case in.Class().Field(d.name) != nil:
		return *findField(t, recv, d.name, d.from).value, true
	}
	return vm.Null(), false
}
