package compile

import (
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library holds the functions and types that need the compiler's help, because
// they compile code or see their arguments as they are written.
func Library() *vm.Library {
	onlyDirectly := func(c *vm.Call) (vm.Value, error) {
		c.Failf("this function can only be called by its name")
		return vm.Null(), nil
	}
	return &vm.Library{
		Types:     []*vm.Type{scriptType},
		Variables: []vm.Variable{loaderVariable},
		Functions: []vm.Method{
			{
				Name: "eval", Params: "string code", Result: "self", Effects: true, Fn: onlyDirectly,
				Help: "Runs code, which sees the variables around the call, and returns what it returns or else its last expression.",
			},
			{
				Name: "alert", Params: "string note?", Fn: onlyDirectly,
				Help: "Stands for code that is not written yet: it fails, with its place, when it is reached, and athanor check lists it. " +
					"Without a note it needs no parentheses.",
			},
			{
				Name: "syntaxtree", Params: "string code", Result: "string", Fn: syntaxTree,
				Help: "Returns the syntax tree of an expression, without running it: (+ a (* 2 b)) for a + 2b. The page on checking gives the form.",
			},
			{
				Name: "inkey", Params: "self x", Result: "self", Fn: onlyDirectly,
				Help: "Within a for…in loop over x, or whose variable is x, returns the current position or key.",
			},
			{
				Name: "waitonfalse", Params: "self condition", Effects: true, Fn: onlyDirectly,
				Help: "Waits until other threads have made a variable false, zero or empty.",
			},
		},
		Tables: []vm.Table{{On: vm.Strings, Methods: []vm.Method{
			{
				Name: "getstd", Params: "bool on?", Mutates: true, Effects: true, Fn: onlyDirectly,
				Help: "From now on adds what is printed to this variable; getstd(false) ends that.",
			},
			{
				Name: "geterr", Params: "bool on?", Mutates: true, Effects: true, Fn: onlyDirectly,
				Help: "From now on adds what is printed as an error to this variable; geterr(false) ends that.",
			},
		}}},
	}
}

// special compiles a call of one of Library's functions.
func (c *compiler) special(e *syntax.Call, native *vm.Native) (operand, bool) {
	switch native.Name {
	case "eval":
		return c.eval(e), true
	case "alert":
		return c.alert(e, e.Args), true
	case "inkey":
		return c.inkey(e), true
	case "waitonfalse":
		cond, site := c.condition(e.Args[0]), c.site(e)
		return c.dynamic(e, func(f *frame) vm.Value {
			vm.WaitUntil(f.On(site), func() bool { return !cond(f) })
			return vm.Null()
		}), true
	}
	return operand{}, false
}

// capture compiles s.getstd() and s.geterr().
func (c *compiler) capture(e *syntax.Member, p place, args []syntax.Expr) operand {
	address, typ, prepare, on := p.value.address, p.value.typ, sequence(p.prepare), always(true)
	if address == nil || len(args) > 1 {
		return c.errorf(e, "%s needs a variable, and takes at most 1 argument", e.Name)
	}
	if len(args) == 1 {
		on = c.condition(args[0])
	}
	p.assign(c.constant(e, vm.Null()))
	c.fn.effects |= touchesWorld
	c.fn.captured = true
	return c.dynamic(e, func(f *frame) vm.Value {
		output := vm.OutputOf(f.T, e.Name == "geterr")
		prepare(f)
		if output.Redirect = nil; on(f) {
			output.Redirect = &variableWriter{f.T.Fork(), typedSlot{address(f), typ}}
		}
		return vm.Null()
	})
}

// A variableWriter adds what is written to a string variable.
type variableWriter struct {
	scratch *vm.Thread
	typedSlot
}

func (w *variableWriter) Write(text []byte) (int, error) {
	old := w.scratch.Text(vm.Load(w.value, w.typ))
	vm.Assign(w.scratch, w.value, w.typ, vm.String(vm.Append(w.scratch, old, string(text))))
	return len(text), nil
}
