package vm

import (
	"slices"
	"unsafe"
)

// A Class describes one of a script's frames. ("Frame" here is a call frame.)
type Class struct {
	Type   *Type
	Parent *Class
	// Fields begin with those of the parent, at the same positions.
	Fields []Field
	// Methods include the inherited ones.
	Methods map[string]Overloads
	// Commons are the fields that all instances share; Index is a global's slot.
	Commons map[string]Field
	// Before and After initialise fields on either side of _initial.
	Before, After []*Code
	// Initial, Final and Number are _initial, _final and the default conversion to a number.
	Initial, Final, Number Overloads
	// Data marks a constructor of a "data" declaration.
	Data bool
	// False marks one whose instances count as false.
	False bool
	// Program is the script that declares the frame.
	Program *Program
}

// A Field is a variable of a frame.
type Field struct {
	Name           string
	Type           *Type
	Index          int
	Claim          int // the slot of a global string's claim, or 0; see Edit
	Private, Const bool
}

// NewClass returns a frame with no members yet.
func NewClass(name string, parent *Class, program *Program) *Class {
	c := &Class{Parent: parent, Program: program, Methods: map[string]Overloads{}, Commons: map[string]Field{}}
	c.Type = coreType(name, tagInstance, AnyType)
	c.Type.class = c
	if parent != nil {
		c.Type.base = parent.Type
	}
	return c
}

// ClassOf returns the frame that typ is, or nil.
func ClassOf(typ *Type) *Class { return typ.class }

// Field returns the field of that name, or nil.
func (c *Class) Field(name string) *Field {
	for i := range slices.Backward(c.Fields) {
		if c.Fields[i].Name == name {
			return &c.Fields[i]
		}
	}
	return nil
}

// An Instance is a value of a frame.
type Instance struct {
	typ    *Type
	Fields []Value
	// owned is set while only the variable that declared it can reach it.
	owned bool
}

// InstanceOf returns the instance that v is, or nil.
func InstanceOf(v Value) *Instance {
	if v.tag != tagInstance {
		return nil
	}
	return (*Instance)(v.p)
}

// Type returns the type of the instance.
func (in *Instance) Type() *Type { return in.typ }

// Class returns the instance's frame.
func (in *Instance) Class() *Class { return in.typ.class }

// Value returns the instance as a script value.
func (in *Instance) Value() Value { return Value{p: unsafe.Pointer(in), tag: tagInstance} }

// allocate returns an instance with null fields; a small one in one piece.
func (c *Class) allocate() *Instance {
	switch n := len(c.Fields); {
	case n <= 2:
		both := new(struct {
			Instance
			fields [2]Value
		})
		both.typ, both.Fields = c.Type, both.fields[:n]
		return &both.Instance
	case n <= 4:
		both := new(struct {
			Instance
			fields [4]Value
		})
		both.typ, both.Fields = c.Type, both.fields[:n]
		return &both.Instance
	default:
		return &Instance{typ: c.Type, Fields: make([]Value, n)}
	}
}

// Blank returns an instance with its plain fields set, but _initial not called.
func (c *Class) Blank(t *Thread) *Instance {
	in := c.allocate()
	for i := range c.Fields {
		in.Fields[i] = Zero(c.Fields[i].Type)
	}
	for _, code := range c.Before {
		in.Invoke(t, code, nil)
	}
	return in
}

// New constructs an instance.
func (c *Class) New(t *Thread, args []Value) Value {
	in := c.Blank(t)
	switch {
	case c.Data && len(args) == len(c.Fields):
		for i, arg := range args {
			in.Fields[i] = Copy(t, arg, c.Fields[i].Type)
		}
	case c.Initial != nil:
		in.Invoke(t, c.Initial.Choose(t, args), args)
	case len(args) > 0 && c.Data:
		t.Failf("%s has %s, not %d", c.Type, Count(len(c.Fields), "field"), len(args))
	case len(args) > 0:
		t.Failf("%s has no _initial function to take arguments", c.Type)
	}
	for _, code := range c.After {
		in.Invoke(t, code, nil)
	}
	return in.Value()
}

// Invoke calls a method, with the globals of the script that declares it.
func (in *Instance) Invoke(t *Thread, code *Code, args []Value) Value {
	caller := t.enter(ModuleOf(t, in.Class().Program))
	result := code.Invoke(t, in.Value(), nil, args)
	t.enter(caller)
	return result
}

// special calls an operator or conversion function, if v's frame has one that
// takes these arguments.
func (t *Thread) special(v Value, name string, args ...Value) (Value, bool) {
	in := InstanceOf(v)
	if in == nil {
		return Value{}, false
	}
	codes := in.Class().Methods[name]
	if !slices.ContainsFunc(codes, func(c *Code) bool { return c.Takes(len(args)) }) {
		return Value{}, false
	}
	c := Begin(t, v, AnyType)
	c.Args = append(c.Args, args...)
	return End(t, in.Invoke(t, codes.Choose(t, c.Args), c.Args), nil), true
}

func isData(v Value) bool { return v.tag == tagInstance && InstanceOf(v).Class().Data }

// clone shares the data values within a data value, or else building a list or
// a tree of them would copy all of it at each step.
func (in *Instance) clone(t *Thread) Value {
	clone := in.Class().allocate()
	t.Nest(func() {
		for i, field := range in.Class().Fields {
			if v := in.Fields[i]; in.Class().Data && isData(v) {
				clone.Fields[i] = v
			} else {
				clone.Fields[i] = Copy(t, v, field.Type)
			}
		}
	})
	return clone.Value()
}

// Own makes the variable that holds v answer for calling its _final function.
func Own(v Value) {
	if in := InstanceOf(v); in != nil {
		in.owned = true
	}
}

// Finalize calls the _final function of v and then of its fields, unless v
// has been stored or returned since Own.
func Finalize(t *Thread, v Value) {
	in := InstanceOf(v)
	if in == nil || !in.owned {
		return
	}
	in.owned = false
	if final := in.Class().Final; final != nil {
		in.Invoke(t, final.Choose(t, nil), nil)
	}
	for i, field := range in.Class().Fields {
		if field.Type.class != nil {
			Finalize(t, in.Fields[i])
		}
	}
}
