package compile

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// methodNamed returns the name, in lower case if need be, if any type has such
// a method, and otherwise "".
func (c *compiler) methodNamed(name string) string {
	for _, spelling := range []string{name, strings.ToLower(name)} {
		if c.env.Methods(nil, spelling) != nil || c.extensions[spelling] != nil {
			return spelling
		}
		for _, k := range c.classes {
			if k.methods[spelling] != nil {
				return spelling
			}
		}
	}
	return ""
}

func (c *compiler) methodCall(e *syntax.Member, args []syntax.Expr, want *vm.Type) operand {
	switch v := c.variableNamed(e.X); {
	case v == nil || c.extensions[e.Name] != nil:
	case v.claim != nil && e.Name == "size":
		return c.callOn(e, c.peek(e.X, v), args, want)
	case v.bound != nil && e.Name == "resize" && len(args) == 1:
		return c.rebound(e, v, args[0])
	}
	if !c.mayMutate(nil, e.Name) || e.X == nil || !c.isPlace(e.X) {
		return c.callOn(e, c.receiver(e), args, want)
	}
	// A method that changes a string or a number gives back a new one.
	p := c.place(e.X)
	if typ := p.value.typ; vm.IsScalar(typ) || vm.IsDynamic(typ) {
		if e.Name == "getstd" || e.Name == "geterr" {
			return c.capture(e, p, args)
		}
		p.value.putBack = func() func(*frame, vm.Value) { return c.setter(p) }
	}
	x := c.callOn(e, p.value, args, want)
	if vm.IsDynamic(p.value.typ) || c.mayMutate(p.value.typ, e.Name) {
		x = c.changing(e.X, x)
	}
	if p.prepare != nil {
		return c.after(sequence(p.prepare), x)
	}
	return x
}

// mayMutate reports whether a method of typ, or of any type if that is nil, changes its receiver.
func (c *compiler) mayMutate(typ *vm.Type, name string) bool {
	return slices.ContainsFunc(c.env.Methods(typ, name), func(m *vm.Method) bool { return m.Mutates })
}

// callOn compiles recv.name(args).
func (c *compiler) callOn(e *syntax.Member, recv operand, args []syntax.Expr, want *vm.Type) operand {
	k := c.classOf(recv)
	if e.Frame != "" {
		if k = c.classes[e.Frame]; k == nil || k.methods[e.Name] == nil {
			return c.errorf(e, "the frame %s has no function %q", e.Frame, e.Name)
		}
		return c.callMethod(e, k, recv.converted(k.Type), args)
	}
	if k != nil {
		own := k.methods[e.Name]
		replaced := k.anyBelow(func(sub *class) bool { return !slices.Equal(sub.methods[e.Name], own) })
		switch {
		case own != nil && !replaced:
			return c.callMethod(e, k, recv, args)
		case replaced || k.Field(e.Name) != nil:
			return c.dynamicCall(e, recv, args, want)
		}
	}
	if vm.IsDynamic(recv.typ) {
		return c.dynamicCall(e, recv, args, want)
	}
	methods := c.env.Methods(recv.typ, e.Name)
	if fns := extensionsFor(c.extensions[e.Name], recv.typ); fns != nil && (methods == nil || codesOf(fns).Match(1+len(args), anyType) != nil) {
		first := c.pass(e.X, recv, vm.AnyType)
		fns, args = c.byName(fns, 1, args)
		return c.callFunctions(e, fns, nil, append([]argument{first}, c.arguments(args, fns, 1)...))
	}
	switch {
	case methods != nil:
		return c.callTable(e, methods, recv, args, want)
	case recv.typ.Dispatch != nil:
		return c.dynamicCall(e, recv, args, want)
	}
	values, _ := splitNames(args)
	c.arguments(values, nil, 0)
	return c.errorf(e, "%s", noMethod(c.env, recv.typ, e.Name))
}

func anyType(int) *vm.Type { return vm.AnyType }

func noMethod(env *vm.Env, typ *vm.Type, name string) string {
	var names []string
	for _, m := range env.Methods(typ, "") {
		names = append(names, m.Name)
	}
	subject := vm.WithArticle(typ)
	if k := vm.ClassOf(typ); k != nil {
		names, subject = append(names, memberNames(k)...), "the frame "+typ.Name
	} else if vm.IsDynamic(typ) {
		subject = vm.Describe(vm.Zero(typ))
	}
	return subject + ` has no method "` + name + `"` + vm.Suggest(name, names)
}

// callMethod calls a function of the frame k, whatever a sub-frame replaces it with.
func (c *compiler) callMethod(e *syntax.Member, k *class, recv operand, args []syntax.Expr) operand {
	fns := k.methods[e.Name]
	if fns[0].code.Private && !mayAccess(c.fn.class, k.Class) {
		return c.errorf(e, "%q is private to the frame %s", e.Name, k.Type)
	}
	c.escapes(recv, vm.AnyType, false)
	fns, args = c.byName(fns, 0, args)
	return c.callFunctions(e, fns, &recv, c.arguments(args, fns, 0))
}

// callTable calls a method from the table of a type that is known now.
func (c *compiler) callTable(e *syntax.Member, methods []*vm.Method, recv operand, list []syntax.Expr, want *vm.Type) operand {
	native, err := c.env.Choose(methods, len(list))
	if err != nil {
		c.lookInto(list)
		return c.errorf(e, "%v", err)
	}
	c.callsNative(native.Method, &recv)
	list = c.arranged(list, native.Arrange)
	site := c.site(e)
	if x, ok := c.inlineMethod(site, e.Name, recv, list); ok {
		return x
	}
	var putBack func(*frame, vm.Value)
	if native.Mutates && recv.putBack != nil {
		putBack = recv.putBack()
	}
	receiver := recv.values()
	switch {
	case vm.IsScalar(recv.typ):
		receiver = recv.converted(recv.typ).values()
	case recv.kind() == vm.ObjectKind && !slices.Contains(c.env.Methods(vm.AnyType, e.Name), native.Method):
		receiver = instanceOf(recv, site, e.Name)
	}
	args := c.nativeArguments(native, list)
	x := callNative(site, native, receiver, args, want, putBack)
	if x.typ == vm.StringType && recv.kind() == vm.StringKind && !slices.Contains(c.env.Methods(vm.AnyType, e.Name), native.Method) {
		x.typ = recv.typ
	}
	x.shared = recv.shared && !vm.IsScalar(recv.typ) && (recv.typ.Elem() == nil || recv.typ.Elem() == vm.AnyType)
	return x
}

// inlineMethod compiles the few methods that loops call most, without a vm.Call.
func (c *compiler) inlineMethod(site *vm.Site, name string, recv operand, args []syntax.Expr) (operand, bool) {
	switch kind := recv.kind(); {
	case name == "size" && len(args) == 0 && kind == vm.VectorKind:
		return typed(vm.IntType, site, vectorCode(recv.typ).size(recv)), true
	case name == "size" && len(args) == 0 && kind == vm.MapKind:
		return typed(vm.IntType, site, mapCode(recv.typ).size(recv)), true
	case name == "size" && len(args) == 0 && kind == vm.StringKind && recv.typ != vm.RawStringType:
		text := recv.strings()
		return typed(vm.IntType, site, func(f *frame) int64 { return int64(f.T.CharCount(text(f))) }), true
	case name == "test" && len(args) == 1 && kind == vm.MapKind:
		return operand{typ: vm.BoolType, site: site, b: mapCode(recv.typ).test(recv, c.expr(args[0], vm.AnyType))}, true
	case name == "push" && len(args) == 1 && kind == vm.VectorKind && recv.typ != vm.TableType:
		x := c.argument(args[0], recv.typ.Elem())
		c.escapes(x, recv.typ.Elem(), false)
		return operand{typ: recv.typ, site: site, shared: recv.shared, v: vectorCode(recv.typ).push(site, recv, x)}, true
	}
	return operand{}, false
}
