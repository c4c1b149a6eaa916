package compile

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func (c *compiler) nativeFunction(at syntax.Node, name string, fn func(*vm.Thread, []vm.Value) vm.Value) operand {
	return operand{typ: vm.CallType, site: c.site(at), fresh: true, v: always(vm.NativeFunction(name, fn))}
}

// nativeValue returns a library's function as a value.
func (c *compiler) nativeValue(at syntax.Node, methods []*vm.Method) operand {
	for _, m := range methods {
		c.callsNative(m, nil)
	}
	choose := c.chooser(methods)
	return c.nativeFunction(at, methods[0].Name, func(t *vm.Thread, args []vm.Value) vm.Value {
		result, _ := choose(t, len(args)).Apply(t, vm.Null(), args, vm.AnyType)
		return result
	})
}

// chooser returns a function that picks among methods by the number of arguments.
func (c *compiler) chooser(methods []*vm.Method) func(t *vm.Thread, count int) *vm.Native {
	var usual [4]*vm.Native
	env := c.env
	for count := range usual {
		usual[count], _ = env.Choose(methods, count) // an error is reported if it is met
	}
	return func(t *vm.Thread, count int) *vm.Native {
		if count < len(usual) && usual[count] != nil {
			return usual[count]
		}
		native, err := env.Choose(methods, count)
		if err != nil {
			t.Fail(err)
		}
		return native
	}
}

func (c *compiler) callLibrary(e *syntax.Call, name *syntax.Name, methods []*vm.Method, want *vm.Type) operand {
	native, err := c.env.Choose(methods, len(e.Args))
	if err != nil {
		c.lookInto(e.Args)
		return c.errorf(name, "%v", err)
	}
	c.callsNative(native.Method, nil)
	e = &syntax.Call{Pos: e.Pos, Fun: e.Fun, Args: c.arranged(e.Args, native.Arrange)}
	if x, ok := c.special(e, native); ok {
		return x
	}
	args := c.nativeArguments(native, e.Args)
	if math := vm.MathFunction(native.Name); math != nil && len(args) == 1 && args[0].isNumber() && (native.Name != "abs" || args[0].kind() == vm.FloatKind) {
		fn := args[0].floats()
		return typed(vm.FloatType, c.site(name), func(f *frame) float64 { return math(fn(f)) })
	}
	x := callNative(c.site(name), native, always(vm.Null()), args, want, nil)
	x.shared = slices.ContainsFunc(args, func(a argument) bool { return a.shared && !vm.IsScalar(a.typ) })
	return x
}

// nativeArguments compiles arguments and converts them for a library's function.
func (c *compiler) nativeArguments(native *vm.Native, list []syntax.Expr) []argument {
	args := make([]argument, len(list))
	for i, e := range list {
		typ := native.Param(i)
		x := c.argument(e, typ)
		switch {
		case typ == vm.CallType || x.typ == vm.CallType:
			c.callsUnknown(x)
		case native.Mutates || strings.Contains(native.Params, "call ") || native.Name == "raise":
			c.escapes(x, typ, false)
		}
		if typ != vm.AnyType {
			x = x.converted(typ)
		}
		args[i].operand = x
	}
	return args
}

// callNative calls a method or function of a library. If it has changed its
// receiver, putBack gets the new one.
func callNative(site *vm.Site, native *vm.Native, receiver valueFn, args []argument, want *vm.Type, putBack func(*frame, vm.Value)) operand {
	values := valuesOf(args)
	x := operand{typ: vm.AnyType, site: site, v: func(f *frame) vm.Value {
		recv := receiver(f)
		call := evaluate(f, recv, values)
		call.Want = want
		result := native.Run(call, site)
		if putBack != nil && call.Recv != recv {
			putBack(f, call.Recv)
		}
		return result
	}}
	if vm.IsScalar(native.Returns) {
		x.typ = native.Returns
	}
	return x
}
