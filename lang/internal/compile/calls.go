package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// An argument is an operand that is passed to a function.
type argument struct {
	operand
	// putBack assigns to the variable that was passed, for a "self" parameter.
	putBack  func(*frame, vm.Value)
	variable *variable // the one that was passed, if putBack is set
	omitted  bool
}

// arguments compiles the arguments for whichever of the functions gets them,
// after its first skip parameters. No functions means that they are not known.
func (c *compiler) arguments(list []syntax.Expr, fns []*function, skip int) []argument {
	args := make([]argument, len(list))
	for i, e := range list {
		var want *vm.Type
		for _, fn := range fns {
			if !fn.code.Takes(skip+len(list)) || skip+i >= len(fn.code.Params) {
				continue
			}
			if typ := fn.code.Params[skip+i].Type; want == nil && !fn.code.Strict {
				want = typ
			} else if want != typ {
				want = vm.AnyType
			}
		}
		if want == nil {
			want = vm.AnyType
		}
		saved := c.methodNames
		_, bare := e.(*syntax.Name)
		c.methodNames = saved || bare && fns != nil && want == vm.AnyType
		args[i] = c.pass(e, c.argument(e, want), want)
		_, args[i].omitted = e.(omitted)
		c.methodNames = saved
	}
	return args
}

// pass returns the argument for e, compiled as x, for a parameter of type want.
func (c *compiler) pass(e syntax.Expr, x operand, want *vm.Type) argument {
	c.escapes(x, want, false)
	arg := argument{operand: x}
	if want != vm.AnyType || x.readOnly || !c.isPlainPlace(e) {
		return arg
	}
	if x.shared || x.slot == 0 && !x.own {
		c.fn.effects |= passesGlobal
	}
	address, typ, site := x.address, x.typ, x.site
	switch e := e.(type) {
	case *syntax.Name:
		arg.variable = c.lookup(e.Name).variable
		switch v := arg.variable; {
		case v == nil:
		case v.bound != nil || v.monitor != nil:
			arg.putBack = c.setter(c.place(e))
			return arg
		case v.param != nil && !c.evaluating:
			v.param.Assigned = true // it may be, further down
		}
	case *syntax.Index:
		container, key := c.expr(e.X, vm.AnyType).values(), c.expr(e.Key, vm.AnyType).values()
		arg.putBack = func(f *frame, v vm.Value) {
			if to := container(f); to.Type().Elem() != nil {
				f.On(site).SetIndex(to, key(f), v)
			}
		}
	}
	if address != nil {
		arg.putBack = func(f *frame, v vm.Value) { vm.Assign(f.On(site), address(f), typ, v) }
	}
	return arg
}

// isPlainPlace reports whether e is x, x.field or x[key] for a variable x, and
// can be evaluated again with no effect.
func (c *compiler) isPlainPlace(e syntax.Expr) bool {
	isVariable := func(e syntax.Expr) bool {
		name, ok := e.(*syntax.Name)
		return ok && c.isPlace(name)
	}
	switch e := e.(type) {
	case *syntax.Member:
		return isVariable(e.X)
	case *syntax.Index:
		_, literal := e.Key.(*syntax.Literal)
		return isVariable(e.X) && (literal || isVariable(e.Key))
	}
	return isVariable(e)
}

func valuesOf(args []argument) []valueFn {
	values := make([]valueFn, len(args))
	for i, arg := range args {
		values[i] = arg.values()
	}
	return values
}

// evaluate begins a vm.Call with the values of the arguments.
func evaluate(f *frame, recv vm.Value, args []valueFn) *vm.Call {
	call := vm.Begin(f.T, recv, vm.AnyType)
	for _, arg := range args {
		call.Args = append(call.Args, arg(f))
	}
	return call
}

func (c *compiler) call(e *syntax.Call, want *vm.Type) operand {
	switch fun := e.Fun.(type) {
	case *syntax.Member:
		return c.methodCall(fun, e.Args, want)
	case *syntax.Name:
		if x, ok := c.logicCall(e, fun, want); ok {
			return x
		}
		if x, ok := c.callName(e, fun, want); ok {
			return x
		}
		if c.lookup(fun.Name).typ() == nil {
			values, _ := splitNames(e.Args)
			c.arguments(values, nil, 0)
			if method := vm.ForeignNames[fun.Name]; method != "" && vm.ForeignNames[method] != fun.Name { // add and push stand for each other
				return c.errorf(fun, "unknown function %q; did you mean the method .%s()?", fun.Name, method)
			}
			return c.errorf(fun, "unknown function %q%s", fun.Name, c.suggest(fun.Name))
		}
	}
	callee := c.expr(e.Fun, vm.AnyType)
	if vm.IsScalar(callee.typ) {
		return c.errorf(e, "%s cannot be called; a product needs its *", vm.WithArticle(callee.typ))
	}
	if values, names := splitNames(e.Args); names != nil {
		return c.callValueNamed(e, callee, values, names)
	}
	return c.callValue(e, callee, c.arguments(e.Args, nil, 0), vm.Invoke)
}

// holdsFunction reports whether a name is that of a variable that may be called.
func (c *compiler) holdsFunction(name string) bool {
	typ := c.lookup(name).typ()
	return typ == vm.CallType || typ != nil && vm.IsDynamic(typ) && !c.namesFunction(name)
}

// namesFunction reports whether some function has that name.
func (c *compiler) namesFunction(name string) bool {
	return c.lookupFunctions(name) != nil && c.lookup(name).variable == nil
}

// callName compiles name(args) unless that calls the value of a variable. It
// tries the script's functions, types, the libraries' functions, and then a
// method of the first argument.
func (c *compiler) callName(e *syntax.Call, name *syntax.Name, want *vm.Type) (operand, bool) {
	if c.holdsFunction(name.Name) {
		return operand{}, false
	}
	natives := c.env.Functions(name.Name)
	fns := c.lookupFunctions(name.Name)
	fits := slices.ContainsFunc(fns, func(fn *function) bool { return fn.code.Takes(len(e.Args)) })
	switch typ := c.lookupType(name.Name); {
	case fits || fns != nil && natives == nil && typ == nil && (fns[0].class == nil || c.functions[name.Name] == nil):
		return c.callDeclared(name, fns, e.Args), true
	case fns != nil && c.functions[name.Name] != nil && fns[0].class != nil:
		return c.callDeclared(name, c.functions[name.Name], e.Args), true
	case typ != nil && (natives == nil || vm.ClassOf(typ) != nil || len(e.Args) < 2):
		return c.construct(name, typ, e.Args, nil), true
	case natives != nil:
		return c.callLibrary(e, name, natives, want), true
	case len(e.Args) > 0 && c.methodNamed(name.Name) != "":
		return c.methodCall(&syntax.Member{Pos: name.Pos, X: e.Args[0], Name: c.methodNamed(name.Name)}, e.Args[1:], want), true
	}
	return operand{}, false
}

// callDeclared calls functions of the script, or methods of the current instance.
func (c *compiler) callDeclared(name *syntax.Name, fns []*function, args []syntax.Expr) operand {
	if fns[0].code.Receiver == 1 {
		return c.callOn(&syntax.Member{Pos: name.Pos, Name: name.Name}, c.read(name, c.fn.this), args, vm.AnyType)
	}
	fns, args = c.byName(fns, 0, args)
	return c.callFunctions(name, fns, nil, c.arguments(args, fns, 0))
}

// callFunctions calls the one of fns that suits the arguments, as a method of
// recv if that is not nil.
func (c *compiler) callFunctions(at syntax.Node, fns []*function, recv *operand, args []argument) operand {
	c.calls(fns...)
	codes, site := codesOf(fns), c.site(at)
	fitting := slices.DeleteFunc(slices.Clone(codes), func(code *vm.Code) bool { return !code.Takes(len(args)) })
	if len(fitting) == 0 {
		return c.errorf(at, "%s does not take %s; it is %s", codes[0].Name, vm.Count(len(args), "argument"), codes.Signatures())
	}
	var outer func(*frame) *frame
	if parent := fns[0].parent; parent != nil {
		outer = c.frameOf(parent)
	}
	receiver := always(vm.Null())
	if recv != nil {
		receiver = instanceOf(*recv, site, codes[0].Name)
	}
	plan := declaredPlan(site, codes, receiver, outer, args)
	if slices.ContainsFunc(args, func(a argument) bool { return a.omitted }) {
		return c.planned(at, plan)
	}
	known := !slices.ContainsFunc(args, func(a argument) bool { return vm.IsDynamic(a.typ) || vm.ClassOf(a.typ) != nil })
	if known || len(fitting) == 1 && !fitting[0].Strict {
		if code := fitting.Match(len(args), func(i int) *vm.Type { return args[i].typ }); code != nil && len(args) <= len(code.Params) {
			result := fns[slices.Index(codes, code)].result
			if !vm.IsScalar(result) || fns[slices.Index(codes, code)].thread {
				result = vm.AnyType
			}
			plan.code = code
			return operand{typ: result, site: site, plan: plan, v: directCall(site, code, recv, outer, args)}
		}
	}
	// The choice, or the failure to find one, waits for the values.
	return c.planned(at, plan)
}

// declaredPlan returns the plan of a call of one of codes.
func declaredPlan(site *vm.Site, codes vm.Overloads, receiver valueFn, outer func(*frame) *frame, args []argument) *callPlan {
	plan := &callPlan{receiver: receiver, args: args}
	choose := func(f *frame, call *vm.Call) (code *vm.Code, link *frame) {
		if outer != nil {
			link = outer(f)
		}
		if t := f.On(site); plan.code == nil {
			return codes.Choose(t, call.Args), link
		}
		return plan.code, link
	}
	plan.target = func(f *frame, call *vm.Call) vm.Target {
		code, link := choose(f, call)
		return vm.Target{Code: code, Recv: call.Recv, Outer: link, Module: vm.CurrentModule(f.T)}
	}
	plan.invoke = func(f *frame, call *vm.Call) vm.Value {
		code, link := choose(f, call)
		return code.Invoke(f.T, call.Recv, link, call.Args)
	}
	return plan
}

// instanceOf is x.values() for a receiver, which must not be null.
//
//go:noinline
func instanceOf(x operand, site *vm.Site, method string) valueFn {
	fn := x.values()
	return func(f *frame) vm.Value {
		v := fn(f)
		if v.IsNull() {
			f.On(site).Failf("%v has no method %q", v, method)
		}
		return v
	}
}

// withArguments evaluates a receiver and arguments for invoke, and afterwards
// puts back those that it changed.
func withArguments(receiver valueFn, args []argument, invoke func(*frame, *vm.Call) vm.Value) valueFn {
	values, n := valuesOf(args), len(args)
	if !slices.ContainsFunc(args, func(a argument) bool { return a.putBack != nil }) {
		return func(f *frame) vm.Value { return vm.End(f.T, invoke(f, evaluate(f, receiver(f), values)), nil) }
	}
	return func(f *frame) vm.Value {
		call := evaluate(f, receiver(f), values)
		both := append(call.Args, call.Args...)
		call.Args = both[:n]
		result := invoke(f, call)
		for i := range args {
			if both[i] != both[n+i] && args[i].putBack != nil {
				args[i].putBack(f, both[i])
			}
		}
		return vm.End(f.T, result, nil)
	}
}

// callValue calls whatever function callee holds.
func (c *compiler) callValue(at syntax.Node, callee operand, args []argument, invoke func(*vm.Thread, vm.Value, []vm.Value) vm.Value) operand {
	c.callsUnknown(callee)
	site := c.site(at)
	return c.planned(at, &callPlan{
		receiver: callee.values(), args: args,
		target: func(f *frame, call *vm.Call) vm.Target { return vm.TargetOf(f.T, call.Recv, call.Args) },
		invoke: func(f *frame, call *vm.Call) vm.Value { return invoke(f.On(site), call.Recv, call.Args) },
	})
}

// functionValue returns the script's functions of one name as a value.
func (c *compiler) functionValue(at syntax.Node, fns []*function) operand {
	c.calls(fns...)
	codes, receiver, outer := codesOf(fns), always(vm.Null()), always[*frame](nil)
	if codes[0].Receiver == 1 {
		receiver = c.read(at, c.fn.this).stored()
	}
	if parent := fns[0].parent; parent != nil {
		outer = c.frameOf(parent)
	}
	return operand{typ: vm.CallType, site: c.site(at), fresh: true, v: func(f *frame) vm.Value {
		return vm.Closure(vm.CurrentModule(f.T), codes, receiver(f), outer(f))
	}}
}
