package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// hoist declares the frames and functions of a block, so that they can be used
// before they are written. They are global wherever they stand, except that
// one written <f(x) : …> within a block belongs to it and sees its variables.
// Calling the result compiles those, once the variables are declared.
func (c *compiler) hoist(list []syntax.Stmt) (compileLocals func()) {
	c.declareEnums(list)
	opened := c.openClasses(list, nil)
	c.noteSignatures(list)
	for _, s := range list {
		switch s := s.(type) {
		case *syntax.Function:
			if s.Body != nil {
				c.functions[s.Name] = c.overload(c.functions[s.Name], c.declareFunction(s, nil, nil))
			}
		case *syntax.Frame:
			if s.Extension {
				c.declareExtension(s)
			}
		}
	}
	c.layOut(opened)
	if c.scope != c.globals {
		return c.declareLocalClauses(list)
	}
	for _, group := range groupClauses(list) {
		fn := c.declareClauses(group, nil, nil)
		c.functions[fn.code.Name] = c.overload(c.functions[fn.code.Name], fn)
		c.pending = append(c.pending, func() { c.compileClauses(fn, group, c.globals) })
	}
	return func() {}
}

func sameParams(a, b *function) bool {
	return slices.EqualFunc(a.code.Params, b.code.Params, func(p, q vm.Param) bool { return p.Type == q.Type })
}

// overload adds fn to the functions of its name.
func (c *compiler) overload(others []*function, fn *function) []*function {
	others = c.supersede(others, fn)
	if slices.ContainsFunc(others, func(other *function) bool { return sameParams(fn, other) }) {
		c.errorf(fn.code.Site.Pos, "%s is already declared", fn.code.Signature())
	}
	return append(slices.Clip(others), fn)
}

func codesOf(fns []*function) vm.Overloads {
	codes := make(vm.Overloads, len(fns))
	for i, fn := range fns {
		codes[i] = fn.code
	}
	return codes
}

// newMethod returns a function of a frame, or a global one if k is nil.
func (c *compiler) newMethod(name string, pos syntax.Pos, k *class) *function {
	fn := c.newFunction(name, pos, nil)
	if k != nil {
		fn.class, fn.code.Receiver = k, 1
		fn.this = fn.newVariable("this", k.Type)
		fn.code.Site.Function = k.Type.Name + "." + name
	}
	return fn
}

// declareFunction declares a function and queues its body. The method of an
// extension takes its receiver as a first parameter.
func (c *compiler) declareFunction(s *syntax.Function, k *class, receiver *syntax.Param) *function {
	fn := c.newMethod(s.Name, s.Pos, k)
	code, params := fn.code, s.Params
	if receiver != nil {
		params = slices.Insert(slices.Clone(params), 0, receiver)
	}
	code.Strict, code.Private, code.Variadic, fn.thread = s.Strict, s.Private, s.Variadic, s.Keyword == "thread"
	for i, p := range params {
		code.Params = append(code.Params, vm.Param{Name: p.Name, Type: c.typeNamed(p.Type)})
		if p.Default == nil {
			if code.Required < i {
				c.errorf(p, "only the last parameters can have default values")
			}
			code.Required = i + 1
		}
	}
	if s.Result != nil {
		if fn.result = c.typeNamed(s.Result); vm.IsDynamic(fn.result) {
			fn.result = vm.AnyType
		}
	}
	c.declared[s] = fn
	c.pending = append(c.pending, func() { c.compileFunction(fn, s, params) })
	return fn
}

func (c *compiler) compileFunction(fn *function, s *syntax.Function, params []*syntax.Param) {
	code := fn.code
	c.inFunction(fn, c.globals, func() {
		variables := make([]*variable, len(params))
		for i, p := range code.Params {
			variables[i] = fn.newVariable(p.Name, p.Type)
		}
		if fn.this != nil && c.lookup("this").typ() == nil {
			c.bind(s, "this", fn.this)
			c.openScope()
		}
		for i, p := range params {
			param := &code.Params[i]
			if p.Default != nil {
				param.Default = c.copied(c.argument(p.Default, param.Type), param.Type).values()
			}
			if param.Type == vm.AnyType {
				variables[i].param = param
			}
			c.bind(p, p.Name, variables[i])
		}
		if s.Protected || s.Exclusive {
			defer c.pin()()
		}
		var start, end []stmt
		for _, v := range variables {
			if c.allowEdits(v); v.claim != nil { // whose slot holds leftovers
				start = append(start, initialize(c.read(s, v.claim), c.constant(s, vm.Null())))
			}
		}
		c.openScope()
		if n := len(s.Body.Stmts); n == 0 || !isReturn(s.Body.Stmts[n-1]) {
			end = []stmt{c.result(c.constant(s.Body.End, vm.Null()))}
		}
		code.Body = c.timed(c.releasing(sequence(append(start, c.contents(s.Body.Stmts, end...)))))
		if s.Protected || s.Exclusive {
			fn.effects |= touchesWorld
			code.Body = locking(code.Body, code, s.Exclusive)
		}
		if body, joined := code.Body, s.Joined; fn.thread {
			fn.effects |= touchesWorld
			code.Body = func(f *frame) vm.Value { return vm.Launch(f, code, body, joined) }
		}
	})
}

func isReturn(s syntax.Stmt) bool {
	jump, ok := s.(*syntax.Jump)
	return ok && jump.Keyword == "return"
}

// releasing has a function let go of its containers when it returns. Its frame
// is kept for the next call, and would keep them alive.
func (c *compiler) releasing(body stmt) stmt {
	var slots []vm.Offset
	for _, v := range c.fn.variables {
		if v.own && v.typ.Elem() != nil {
			slots = append(slots, v.offset())
		}
	}
	if slots == nil || c.fn.captured {
		return body
	}
	return func(f *frame) vm.Value {
		result := body(f)
		for _, off := range slots {
			*vm.At[vm.Value](f, off) = vm.Null()
		}
		return result
	}
}

// locking runs body under the lock of its function or, if exclusive, of its instance.
func locking(body stmt, code *vm.Code, exclusive bool) stmt {
	type exclusiveFunctions struct{}
	return func(f *frame) vm.Value {
		var key any = code
		if exclusive && code.Receiver == 1 {
			key = vm.InstanceOf(f.Slots(1)[0])
		} else if exclusive {
			key = exclusiveFunctions{}
		}
		vm.Lock(f.On(&code.Site), key)
		defer vm.Unlock(f.T, key)
		return body(f)
	}
}

// autorun compiles what a function's declaration does when it is reached.
func (c *compiler) autorun(s *syntax.Function) stmt {
	fn := c.declared[s]
	if s.Keyword != "autorun" || fn == nil || c.loaded {
		return nil
	}
	return discard(c.callFunctions(s, []*function{fn}, nil, nil))
}
