package compile

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// An enumeration is a type like a library's, whose values are its members.
type enumeration struct {
	typ       *vm.Type
	names     []string
	positions map[string]int
	values    []vm.Value
}

// A member is the Go value behind one value of an enumeration.
type member struct {
	of       *enumeration
	position int
}

func (m member) String() string   { return m.of.names[m.position] }
func (m member) Number() vm.Value { return vm.Int(m.position) }
func (m member) Bool() bool       { return true }

// Compare orders members as they are declared. What is no member of the same
// enumeration, nor the name or position of one, is never equal.
func (m member) Compare(_ *vm.Call, other vm.Value) (int, error) {
	if other.Type().Is(vm.Numbers) {
		return cmp.Compare(float64(m.position), other.Float()), nil
	}
	if o, ok := m.of.find(other); ok {
		return cmp.Compare(m.position, o.position), nil
	}
	return cmp.Or(strings.Compare(m.of.typ.Name, other.Type().Name), 1), nil
}

// Operate joins a member's name to text. All else is done with its position.
func (m member) Operate(c *vm.Call, op vm.Op, other vm.Value, reversed bool) (vm.Value, error) {
	joins := c.Want.Kind() == vm.StringKind || other.Kind() == vm.StringKind && !c.Want.Is(vm.Numbers)
	if op != vm.Add || reversed || !joins {
		return vm.Null(), errors.ErrUnsupported
	}
	return vm.String(vm.Concat(c.Thread, m.String(), vm.Addend(c.Thread, other))), nil
}

// find returns the member that v is, names or numbers.
func (e *enumeration) find(v vm.Value) (member, bool) {
	switch {
	case v.Kind() == vm.StringKind:
		position, ok := e.positions[v.String()]
		return member{e, position}, ok
	case v.Type().Is(vm.Numbers):
		return member{e, int(v.Int())}, v.Int() >= 0 && v.Int() < int64(len(e.names)) && float64(v.Int()) == v.Float()
	}
	m, ok := v.Data().(member)
	return m, ok && m.of == e
}

func (e *enumeration) convert(v vm.Value) (any, error) {
	m, ok := e.find(v)
	if !ok {
		return nil, fmt.Errorf("%s is no member of %s%s", vm.Describe(v), e.typ, vm.Suggest(v.String(), e.names))
	}
	return m, nil
}

func (c *compiler) declareEnums(list []syntax.Stmt) {
	for _, s := range list {
		if s, ok := s.(*syntax.Enum); ok {
			if c.enumNamed(s.Name) != nil && !c.evaluating && c.console == nil {
				c.errorf(s, "the enumeration %s is already declared", s.Name)
			}
			c.enums = append(slices.Clip(c.enums), c.newEnumeration(s))
		}
	}
}

func (c *compiler) newEnumeration(s *syntax.Enum) *enumeration {
	e := &enumeration{positions: map[string]int{}}
	e.typ = &vm.Type{
		Name: s.Name, Params: "self member?", Concurrent: true,
		New: func(call *vm.Call) (any, error) {
			if len(call.Args) == 0 {
				return member{e, 0}, nil
			}
			return e.convert(call.Args[0])
		},
		From: func(_ *vm.Call, v vm.Value) (any, error) { return e.convert(v) },
	}
	for i, name := range s.Members {
		if _, twice := e.positions[name.Name]; twice {
			c.errorf(name, "%q is already declared in this enumeration", name.Name)
		}
		e.names, e.positions[name.Name], e.values = append(e.names, name.Name), i, append(e.values, e.typ.Wrap(member{e, i}))
	}
	return e
}

func (c *compiler) enumNamed(name string) *enumeration {
	for _, e := range slices.Backward(c.enums) {
		if e.typ.Name == name {
			return e
		}
	}
	return nil
}

// enumOf returns the enumeration that typ is, or nil.
func (c *compiler) enumOf(typ *vm.Type) *enumeration {
	if e := c.enumNamed(typ.Name); e != nil && e.typ == typ {
		return e
	}
	return nil
}

// enumsWith returns the enumerations that have a member of that name.
func (c *compiler) enumsWith(name string) (found []*enumeration) {
	for _, e := range c.enums {
		if _, ok := e.positions[name]; ok && c.enumOf(e.typ) != nil {
			found = append(found, e)
		}
	}
	return found
}

func (c *compiler) memberValue(at syntax.Node, e *enumeration, name string) operand {
	position, ok := e.positions[name]
	if !ok {
		return c.errorf(at, "%s has no member %q%s", e.typ, name, vm.Suggest(name, e.names))
	}
	return operand{typ: e.typ, site: c.site(at), v: always(e.values[position])}
}

// enumName compiles the name of a member, or that of an enumeration, which
// stands for the vector of its members or, as a function, converts to one.
func (c *compiler) enumName(name *syntax.Name, want *vm.Type) (operand, bool) {
	switch found, wanted := c.enumsWith(name.Name), c.enumOf(want); {
	case slices.Contains(found, wanted):
		return c.memberValue(name, wanted, name.Name), true
	case len(found) == 1:
		return c.memberValue(name, found[0], name.Name), true
	case found != nil:
		return c.errorf(name, "this may be %[2]s.%[1]s or %[3]s.%[1]s; say which", name.Name, found[0].typ, found[1].typ), true
	}
	e := c.enumNamed(name.Name)
	if e == nil {
		return operand{}, false
	}
	if want == vm.CallType {
		return c.nativeFunction(name, name.Name, func(t *vm.Thread, args []vm.Value) vm.Value {
			if len(args) != 1 {
				t.Failf("%s takes 1 argument, not %d", e.typ, len(args))
			}
			return t.Convert(args[0], e.typ)
		}), true
	}
	return operand{typ: vm.VectorType, site: c.site(name), fresh: true, v: func(*frame) vm.Value {
		return vm.VectorFrom(slices.Clone(e.values))
	}}, true
}

// qualifiedMember compiles Enumeration.Member.
func (c *compiler) qualifiedMember(e *syntax.Member) (operand, bool) {
	name, ok := e.X.(*syntax.Name)
	if !ok || c.enumNamed(name.Name) == nil || c.isPlace(name) {
		return operand{}, false
	}
	return c.memberValue(e, c.enumNamed(name.Name), e.Name), true
}

// memberPattern matches a member of that name, in whichever enumeration, or the name itself.
func memberPattern(name *syntax.Name) matcher {
	return func(_ *frame, v vm.Value) bool {
		_, isMember := v.Data().(member)
		return (isMember || v.Kind() == vm.StringKind) && v.String() == name.Name
	}
}
