package compile

import (
	"maps"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A function is what the compiler knows of a vm.Code.
type function struct {
	code *vm.Code
	// parent is the function whose frame is this one's Outer, if it is nested.
	parent    *function
	class     *class    // of a method, or of a function nested in one
	this      *variable // likewise
	result    *vm.Type
	variables []*variable
	slots     int
	captured  bool // its frame may outlive the call
	thread    bool
	loops     []*loop

	tails           map[syntax.Node]bool // see markTails
	pins, tailCalls int

	effects effects
	callees []*function
}

// A variable has a slot in its owner's frame. Slots are never reused, so
// whatever a slot holds has that variable's type.
type variable struct {
	name     string
	typ      *vm.Type
	owner    *function
	slot     int
	private  bool
	readOnly bool
	own      bool      // it holds its own copy of any container
	plain    bool      // it may be declared again
	assigned bool      // after its declaration
	param    *vm.Param // if it is a "self" parameter
	claim    *variable // if it is a string that is edited in place
	bound    *variable // if it is a rawstring of limited size
	monitor  *variable // if it is declared "with" a function
}

func (v *variable) offset() vm.Offset { return vm.SlotOffset(v.slot) }

type scope struct {
	parent    *scope
	variables map[string]*variable
	functions map[string][]*function // those written <f(x) : …> within a block or a where
	finals    []*variable            // whose _final function runs when the scope ends
}

func (c *compiler) newFunction(name string, pos syntax.Pos, parent *function) *function {
	fn := &function{parent: parent, result: vm.AnyType}
	fn.code = &vm.Code{Name: name, Site: vm.Site{Source: c.source, Pos: pos, Function: name}}
	if parent != nil {
		fn.class, fn.this = parent.class, parent.this
		if name == "" {
			fn.code.Name, fn.code.Site.Function = "lambda", parent.code.Site.Function
		}
		if !parent.captured { // eval must not write to a finished function
			parent.captured = true
		}
		c.calls(fn)
	}
	c.all = append(c.all, fn)
	return fn
}

// inFunction runs compile with fn as the current function, in a scope within outer.
func (c *compiler) inFunction(fn *function, outer *scope, compile func()) {
	savedFn, savedScope, savedTail := c.fn, c.scope, c.tail
	c.fn, c.scope, c.tail = fn, &scope{parent: outer}, nil
	compile()
	fn.code.SetFrame(fn.slots, fn.captured)
	c.fn, c.scope, c.tail = savedFn, savedScope, savedTail
}

// openScope starts a block; calling its result ends it.
func (c *compiler) openScope() func() {
	outer := c.scope
	c.scope = &scope{parent: outer}
	return func() { c.scope = outer }
}

func (fn *function) newVariable(name string, typ *vm.Type) *variable {
	v := &variable{name: name, typ: typ, owner: fn, slot: fn.slots}
	fn.slots++
	fn.variables = append(fn.variables, v)
	return v
}

func (c *compiler) declare(at syntax.Node, name string, typ *vm.Type) *variable {
	if v := c.redeclared(name, typ); v != nil {
		return v
	}
	v := c.fn.newVariable(name, typ)
	c.bind(at, name, v)
	return v
}

func (c *compiler) bind(at syntax.Node, name string, v *variable) {
	if c.scope.variables[name] != nil && name != "_" {
		c.errorf(at, "%q is already declared in this block", name)
	}
	if c.scope.variables == nil {
		c.scope.variables = map[string]*variable{}
	}
	c.scope.variables[name] = v
	c.review.bound(at, v)
}

// A binding is what a name stands for; at most one field is set.
type binding struct {
	variable  *variable
	field     *vm.Field // of the current instance
	functions []*function
}

// lookup resolves a name that the script declares: in the enclosing blocks,
// then the current frame, then at the top level.
func (c *compiler) lookup(name string) binding {
	for s := c.scope; s != nil; s = s.parent {
		if k := c.fn.class; s == c.globals && k != nil {
			if field := k.Field(name); field != nil {
				return binding{field: field}
			}
			if v := k.common(name); v != nil {
				return binding{variable: v}
			}
		}
		if v := s.variables[name]; v != nil {
			return binding{variable: v}
		}
		if fns := s.functions[name]; fns != nil {
			return binding{functions: fns}
		}
	}
	return binding{functions: c.lookupFunctions(name)}
}

// variableNamed returns the variable that e is the name of, or nil.
func (c *compiler) variableNamed(e syntax.Expr) *variable {
	if name, ok := e.(*syntax.Name); ok {
		return c.lookup(name.Name).variable
	}
	return nil
}

// lookupFunctions is lookup for a name that is called, and skips variables.
func (c *compiler) lookupFunctions(name string) []*function {
	for s := c.scope; s != nil; s = s.parent {
		if fns := s.functions[name]; fns != nil {
			return fns
		}
	}
	if k := c.fn.class; k != nil && k.methods[name] != nil {
		return k.methods[name]
	}
	return c.functions[name]
}

func (b binding) typ() *vm.Type {
	switch {
	case b.variable != nil:
		return b.variable.typ
	case b.field != nil:
		return b.field.Type
	}
	return nil
}

// frameOf returns how to reach the frame of an enclosing function.
func (c *compiler) frameOf(owner *function) func(*frame) *frame {
	if owner == c.main {
		return (*frame).Globals
	}
	hops := 0
	for fn := c.fn; fn != owner; fn = fn.parent {
		hops++
	}
	return func(f *frame) *frame {
		for range hops {
			f = f.Outer
		}
		return f
	}
}

// address returns how to reach the slot of v.
func (c *compiler) address(v *variable) func(*frame) *vm.Value {
	off := v.offset()
	switch v.owner {
	case c.fn:
		return func(f *frame) *vm.Value { return vm.At[vm.Value](f, off) }
	case c.main:
		return func(f *frame) *vm.Value { return vm.At[vm.Value](f.Globals(), off) }
	}
	outer := c.frameOf(v.owner)
	return func(f *frame) *vm.Value { return vm.At[vm.Value](outer(f), off) }
}

// read returns the operand for the value of v.
func (c *compiler) read(at syntax.Node, v *variable) operand {
	if v.claim != nil {
		return c.sharing(c.peek(at, v), v)
	}
	return c.peek(at, v)
}

// peek is read for a use that keeps no part of the value.
func (c *compiler) peek(at syntax.Node, v *variable) operand {
	c.review.reached(at, v)
	x := operand{typ: v.typ, site: c.site(at), address: c.address(v), own: v.own, readOnly: v.readOnly}
	switch v.owner {
	case c.fn:
		x.slot = v.offset()
	case c.main:
		x.global, x.shared, x.own = v.offset(), true, false
		c.fn.effects |= readsGlobals
		c.touch(x)
	}
	return x
}

// suggest returns a hint for a misspelt name; one of the script's own, if any is near.
func (c *compiler) suggest(name string) string {
	if len(c.errors) > 100 {
		return ""
	}
	switch name {
	case "True", "False":
		return vm.Suggest(name, []string{"true", "false"})
	case "None":
		return `; did you mean "null"?`
	}
	names := slices.Concat(slices.Collect(maps.Keys(c.functions)), slices.Collect(maps.Keys(c.classes)))
	for _, e := range c.enums {
		names = append(append(names, e.typ.Name), e.names...)
	}
	for s := c.scope; s != nil; s = s.parent {
		names = slices.AppendSeq(slices.AppendSeq(names, maps.Keys(s.variables)), maps.Keys(s.functions))
	}
	if k := c.fn.class; k != nil {
		names = append(names, k.memberNames()...)
	}
	if own := vm.Suggest(name, names); own != "" {
		return own
	}
	return vm.Suggest(name, c.env.Names())
}
