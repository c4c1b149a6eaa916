package vm

import (
	"math"
	"slices"
	"strings"
	"unsafe"
)

// Code is a compiled function. It does not change while it runs.
type Code struct {
	Name string
	Site Site
	// Params fill the first slots, after the receiver if there is one.
	Params   []Param
	Required int
	// Variadic code accepts more arguments, and ignores them.
	Variadic bool
	// Receiver is 1 for a method of a frame or an extension, and otherwise 0.
	Receiver        int
	Strict, Private bool
	Body            func(*Frame) Value
	Effects         Effects
	// TailResult is the type of the result if the code has tail calls, or else nil.
	TailResult *Type

	slots, room int
}

// A Param is a parameter of a script's function.
type Param struct {
	Name    string
	Type    *Type
	Default func(*Frame) Value // evaluated in the new frame
	// Assigned marks a "self" parameter that the function assigns to. The
	// caller then copies its last value back to the variable that it passed.
	Assigned bool
}

// Effects says what a function may do, the functions that it calls included.
type Effects uint8

// The things that a function may do.
const (
	ReadsGlobals Effects = 1 << iota
	WritesGlobals
	TouchesWorld
)

// SetFrame says how many slots the code uses, and whether a closure or an
// endless list may keep its frame alive after it returns.
func (c *Code) SetFrame(slots int, captured bool) {
	c.slots, c.room = slots, slots
	if captured {
		c.room = math.MaxInt
	}
}

// Takes reports whether c can be called with so many arguments.
func (c *Code) Takes(count int) bool {
	return count >= c.Required && (count <= len(c.Params) || c.Variadic)
}

// Signature returns the name and parameters, as they were declared.
func (c *Code) Signature() string {
	params := make([]string, len(c.Params))
	for i, p := range c.Params {
		params[i] = strings.TrimSpace(p.Type.Name + " " + p.Name)
	}
	return c.Name + "(" + strings.Join(params, ", ") + ")"
}

// Invoke calls c. What it leaves in its "self" parameters is put back in args.
func (c *Code) Invoke(t *Thread, recv Value, outer *Frame, args []Value) Value {
	site := t.at
	f := Push(t, c)
	f.From, f.Outer = nil, outer
	slots := f.Slots(c.Receiver + len(c.Params))
	if c.Receiver == 1 {
		slots[0], slots = recv, slots[1:]
	}
	for i, p := range c.Params {
		if i < len(args) && args[i].tag != tagOmitted {
			slots[i] = Pass(t, args[i], p.Type)
		} else {
			slots[i] = p.Default(f)
		}
	}
	f.From = site
	result := c.Body(f)
	for i := range min(len(args), len(c.Params)) {
		if c.Params[i].Assigned {
			args[i] = slots[i]
		}
	}
	Pop(t)
	t.at = site
	return result
}

// Overloads are the functions that share a name.
type Overloads []*Code

// Match returns the function that suits arguments of the given types best, or
// nil. A lone function that is not strict takes anything that it can convert.
func (o Overloads) Match(count int, typeOf func(i int) *Type) *Code {
	var best *Code
	lowest, candidates := math.MaxInt, 0
	for _, c := range o {
		if c.Takes(count) {
			candidates++
		}
	}
	for _, c := range o {
		if !c.Takes(count) {
			continue
		}
		if candidates == 1 && !c.Strict {
			return c
		}
		cost := 0
		for i := range min(count, len(c.Params)) {
			if typ := typeOf(i); typ != omittedType || i < c.Required {
				cost += mismatch(typ, c.Params[i].Type)
			}
		}
		if cost < min(lowest, unrelated) {
			best, lowest = c, cost
		}
	}
	return best
}

const unrelated = 1 << 24

func mismatch(arg, param *Type) int {
	switch {
	case arg == omittedType:
		return unrelated
	case arg == param:
		return 0
	case IsDynamic(param):
		return 1 << 12
	case arg.class != nil && arg.Is(param):
		return 1 + mismatch(arg.base, param)
	case arg.core && arg.class == nil && arg.Kind() == param.Kind():
		return 1
	case arg.base == Numbers && param.base == Numbers:
		return 1 << 6
	}
	return unrelated
}

// Choose is Match for arguments at hand; it fails if nothing suits them.
func (o Overloads) Choose(t *Thread, args []Value) *Code {
	if c := o[0]; len(o) == 1 && !c.Strict && c.Takes(len(args)) {
		return c
	}
	c := o.Match(len(args), func(i int) *Type { return args[i].Type() })
	if c == nil {
		types := make([]string, len(args))
		for i, arg := range args {
			types[i] = arg.Type().Name
		}
		t.Failf("%s cannot take (%s); it is %s", o[0].Name, strings.Join(types, ", "), o.Signatures())
	}
	return c
}

// Signatures lists the ways to call the function.
func (o Overloads) Signatures() string {
	forms := make([]string, len(o))
	for i, c := range o {
		forms[i] = c.Signature()
	}
	return strings.Join(forms, " or ")
}

// A Function is a function as a value: see Thread.Call.
type Function struct {
	name   string
	codes  Overloads
	recv   Value
	outer  *Frame
	module *Module
	native func(t *Thread, args []Value) Value
}

// Closure returns a script's function as a value.
func Closure(module *Module, codes Overloads, recv Value, outer *Frame) Value {
	return (&Function{name: codes[0].Name, codes: codes, recv: recv, outer: outer, module: module}).Value()
}

// NativeFunction returns a Go function as a value.
func NativeFunction(name string, fn func(t *Thread, args []Value) Value) Value {
	return (&Function{name: name, native: fn}).Value()
}

// Value returns fn as a script value.
func (fn *Function) Value() Value { return Value{p: unsafe.Pointer(fn), tag: tagFunction} }

// Name returns the name under which fn was declared.
func (fn *Function) Name() string { return fn.name }

// Params returns the types of the parameters of a script's function; of the
// first one, if several share the name.
func (fn *Function) Params() []*Type {
	if fn.codes == nil {
		return nil
	}
	types := make([]*Type, len(fn.codes[0].Params))
	for i, p := range fn.codes[0].Params {
		types[i] = p.Type
	}
	return types
}

func (fn *Function) may(e Effects) bool {
	return fn.native != nil || fn.outer != nil || !fn.recv.IsNull() ||
		slices.ContainsFunc(fn.codes, func(c *Code) bool { return c.Effects&e != 0 })
}

// Pure reports whether fn, with all that it calls, provably changes nothing
// but its arguments: no global, nothing that a global holds, no file or output.
func (fn *Function) Pure() bool { return !fn.may(WritesGlobals | TouchesWorld) }

// ReadsGlobals reports whether fn may read a global variable.
func (fn *Function) ReadsGlobals() bool { return fn.may(ReadsGlobals) }

// WritesGlobals reports whether fn may change a global or what it holds.
func (fn *Function) WritesGlobals() bool { return fn.may(WritesGlobals) }

// Invoke calls a function value; like Code.Invoke, it may write to args.
func Invoke(t *Thread, callee Value, args []Value) Value {
	fn := callee.Function()
	if fn == nil {
		t.Failf("cannot call %s: it is not a function", Describe(callee))
	}
	if fn.native != nil {
		return fn.native(t, args)
	}
	code := fn.codes.Choose(t, args)
	if t.forbids(code) {
		t.Failf("%s changes globals or prints, so a function that runs in parallel must call it by name", code.Name)
	}
	caller := t.enter(fn.module)
	result := code.Invoke(t, fn.recv, fn.outer, args)
	t.enter(caller)
	return result
}

// forbids reports whether t runs in parallel, and so cannot run code. That came
// to it as data, which the proof of purity cannot follow.
func (t *Thread) forbids(code *Code) bool {
	return t.parallel && code.Effects&(WritesGlobals|TouchesWorld) != 0
}

// Apply is Invoke for the functional sublanguage: given too few arguments, it
// returns a function that awaits the others.
func Apply(t *Thread, callee Value, args []Value) Value {
	fn := callee.Function()
	if fn == nil || fn.native != nil || slices.ContainsFunc(fn.codes, func(c *Code) bool { return len(args) >= c.Required }) {
		return Invoke(t, callee, args)
	}
	given := slices.Clone(args)
	return NativeFunction(fn.name, func(t *Thread, rest []Value) (result Value) {
		t.Nest(func() { result = Apply(t, callee, slices.Concat(given, rest)) })
		return result
	})
}

// Apply calls a function value from within a method or hook, and abandons that
// if the function fails.
func (t *Thread) Apply(fn Value, args ...Value) Value {
	c := Begin(t, Value{}, AnyType)
	c.Args = append(c.Args, args...)
	return End(t, Invoke(t, fn, c.Args), nil)
}

// ApplyPartly is Apply, except that too few arguments give a function that
// awaits the others.
func ApplyPartly(t *Thread, fn Value, args ...Value) Value {
	c := Begin(t, Value{}, AnyType)
	c.Args = append(c.Args, args...)
	return End(t, Apply(t, fn, c.Args), nil)
}
