package compile

import (
	"math"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// expr compiles an expression whose result a variable of type want receives.
// The operand need not have that type.
func (c *compiler) expr(e syntax.Expr, want *vm.Type) operand {
	if !c.descend(e) {
		return c.constant(e, vm.Null())
	}
	defer c.ascend(e)
	if vm.IsDynamic(want) {
		want = vm.AnyType
	}
	switch e := e.(type) {
	case *syntax.Literal:
		return c.constant(e, literalValue(e))
	case *syntax.Name:
		return c.name(e, want)
	case *syntax.Paren:
		return c.inTail(e, e.X, want)
	case *syntax.Unary:
		return c.unary(e)
	case *syntax.Binary:
		return c.binary(e, want)
	case *syntax.Step:
		p := c.place(e.X)
		return c.after(c.writing(e.X, sequence(append(p.prepare, c.step(e, p)))), p.value)
	case *syntax.Index:
		if v := c.editable(e.X); v != nil {
			return c.editedCharacter(e, v)
		}
		return c.index(e, c.expr(e.X, vm.AnyType), c.expr(e.Key, vm.AnyType), want)
	case *syntax.Slice:
		return c.slice(e, c.expr(e.X, vm.AnyType), c.bound(e, e.From), c.bound(e, e.To), want)
	case *syntax.Member:
		if x, ok := c.qualifiedMember(e); ok {
			return x
		}
		return c.member(e, c.receiver(e))
	case *syntax.Call:
		return c.tailCall(e, c.call(e, want))
	case *syntax.NamedArg:
		return c.errorf(e, "an argument cannot be given by name here; to compare, write ==")
	case omitted:
		return c.dynamic(e, always(vm.Omitted()))
	case *syntax.Vector:
		return c.vectorLiteral(e, want)
	case *syntax.Map:
		return c.mapLiteral(e, want)
	case *syntax.Range:
		return c.rangeLiteral(e, want)
	case *syntax.Conditional:
		return c.conditional(e, want)
	default:
		return c.functional(e, want)
	}
}

// argument is expr for an argument or a parenthesis. There the wanted type
// steers methods and literals, but the left operand decides what + means.
func (c *compiler) argument(e syntax.Expr, want *vm.Type) operand {
	if b, ok := e.(*syntax.Binary); ok && isArithmetic(b.Op) && vm.IsScalar(want) {
		want = vm.AnyType
	}
	if apply, ok := e.(*syntax.Apply); ok && want == vm.CallType {
		e = c.pointFree(apply)
	}
	return c.expr(e, want)
}

// inTail compiles a part of e whose value is that of e.
func (c *compiler) inTail(e, part syntax.Expr, want *vm.Type) operand {
	if c.tail == e {
		c.tail = part
		defer func() { c.tail = e }()
	}
	return c.argument(part, want)
}

func (c *compiler) condition(e syntax.Expr) boolFn { return c.expr(e, vm.BoolType).bools() }

// after returns an operand that runs a statement and then reads x.
func (c *compiler) after(first stmt, x operand) operand {
	value := x.values()
	return operand{typ: x.typ, site: x.site, shared: x.shared, v: func(f *frame) vm.Value {
		first(f)
		return value(f)
	}}
}

func literalValue(e *syntax.Literal) vm.Value {
	switch v := e.Value.(type) {
	case int64:
		return vm.Int(v)
	case float64:
		return vm.Float(v)
	case string:
		return vm.String(v)
	default:
		return vm.Bool(v == true)
	}
}

func predefined(name string) (vm.Value, bool) {
	switch name {
	case "null":
		return vm.Null(), true
	case "empty":
		return vm.Empty(), true
	case "π":
		return vm.Float(math.Pi), true
	case "φ":
		return vm.Float(math.Phi), true
	case "e":
		return vm.Float(math.E), true
	}
	return vm.Value{}, false
}

func (c *compiler) name(e *syntax.Name, want *vm.Type) operand {
	switch b := c.lookup(e.Name); {
	case b.variable != nil:
		return c.read(e, b.variable)
	case b.field != nil:
		return c.field(e, c.read(e, c.fn.this), b.field)
	case b.functions != nil:
		return c.functionValue(e, b.functions)
	}
	if x, ok := c.enumName(e, want); ok {
		return x
	}
	if k := c.classes[e.Name]; k != nil {
		if want == vm.CallType {
			return c.constructorValue(e, k)
		}
		return c.construct(e, k.Type, nil, nil)
	}
	if v, ok := predefined(e.Name); ok {
		return c.constant(e, v)
	}
	if v := c.env.Variable(e.Name); v != nil {
		return c.libraryVariable(e, v)
	}
	if methods := c.env.Functions(e.Name); methods != nil {
		if e.Name == "alert" {
			return c.bareAlert(e)
		}
		return c.nativeValue(e, methods)
	}
	if x, ok := c.logicName(e); ok {
		return x
	}
	if name := c.methodNamed(e.Name); name != "" && (want == vm.CallType || c.methodNames) {
		return c.methodValue(e, name)
	}
	return c.errorf(e, "unknown name %q%s", e.Name, c.suggest(e.Name))
}

func (c *compiler) libraryVariable(at syntax.Node, v *vm.Variable) operand {
	type key struct {
		*vm.Variable
		*vm.Module
	}
	site := c.site(at)
	x := operand{typ: v.Type, site: site, shared: true, v: func(f *frame) vm.Value {
		t, k := f.On(site), key{Variable: v}
		if v.Volatile {
			return v.Init(t)
		}
		if v.PerScript {
			k.Module = vm.CurrentModule(t)
		}
		value, _ := t.State(k, func() any { return v.Init(t) }).(vm.Value)
		return value
	}}
	if v.Type == nil {
		x.typ = vm.AnyType
	}
	c.fn.effects |= readsGlobals
	c.touch(x)
	return x
}

func (c *compiler) index(at syntax.Node, x, key operand, want *vm.Type) operand {
	z := indexed(c.site(at), x, key, want)
	z.shared = x.shared
	return z
}

func indexed(site *vm.Site, x, key operand, want *vm.Type) operand {
	if code := codeFor(x, key); code != nil {
		return code.get(site, x, key)
	}
	if x.kind() == vm.StringKind && x.typ != vm.RawStringType && key.isInteger() {
		return typed(x.typ, site, character(site, x, key))
	}
	container, index := x.values(), key.values()
	z := operand{typ: vm.AnyType, site: site, v: func(f *frame) vm.Value {
		v, k := container(f), index(f)
		if i, ok := vm.IntOf(k); ok {
			if vec := vm.ValuesOf(v); vec != nil && uint64(i) < uint64(len(vec.Items)) {
				return vec.Items[i]
			}
		}
		return vm.IndexFor(f.On(site), v, k, want)
	}}
	if x.kind() == vm.StringKind {
		z.typ = x.typ
	}
	return z
}

func character(site *vm.Site, x, key operand) stringFn {
	text, index, slot, near := x.strings(), key.ints(), x.slot, key.nearby()
	return func(f *frame) string {
		var s string
		var i int64
		if slot != 0 && near.slot != 0 {
			s, i = *vm.At[string](f, slot), near.at(f)
		} else {
			s, i = text(f), index(f)
		}
		char := vm.CharAt(f.T, s, i)
		if char == "" {
			vm.Missing(f.On(site), vm.String(s), vm.Int(i))
		}
		return char
	}
}

// bound compiles a bound of an interval, where -"a" seeks "a" from the end.
func (c *compiler) bound(at syntax.Node, e syntax.Expr) operand {
	if e == nil {
		return c.constant(at, vm.Null())
	}
	minus, ok := e.(*syntax.Unary)
	if !ok || minus.Op != "-" {
		return c.expr(e, vm.AnyType)
	}
	fn, site := c.expr(minus.X, vm.AnyType).values(), c.site(e)
	return c.dynamic(e, func(f *frame) vm.Value {
		v := fn(f)
		if v.Kind() == vm.StringKind {
			return vm.Backward(v)
		}
		return vm.Negate(f.On(site), v)
	})
}

func (c *compiler) slice(at syntax.Node, x, from, to operand, want *vm.Type) operand {
	container, left, right, site := x.values(), from.values(), to.values(), c.site(at)
	z := operand{typ: vm.AnyType, site: site, shared: x.shared, v: func(f *frame) vm.Value {
		v, i, j := container(f), left(f), right(f)
		return vm.SliceFor(f.On(site), v, i, j, want)
	}}
	if x.kind() == vm.StringKind || x.kind() == vm.VectorKind {
		z.typ, z.fresh = x.typ, true
	}
	return z
}

// list compiles what a loop runs over. A range there is never stored.
func (c *compiler) list(e syntax.Expr) operand {
	if r, ok := e.(*syntax.Range); ok {
		bounds := c.progression(r)
		return c.dynamic(e, func(f *frame) vm.Value { return bounds(f).Stream() })
	}
	want := vm.AnyType
	if _, ok := e.(*syntax.Call); ok {
		want = vm.VectorType
	}
	x := c.expr(e, want)
	if x.shared && x.typ == vm.AnyType {
		c.changes(x) // it may be a file, which a loop reads on
	}
	return x
}

func (c *compiler) conditional(e *syntax.Conditional, want *vm.Type) operand {
	cond, yes, no := c.condition(e.Cond), c.inTail(e, e.Then, want), c.constant(e, vm.Null())
	if e.Else != nil {
		no = c.inTail(e, e.Else, want)
	}
	then, otherwise := yes.values(), no.values()
	z := c.dynamic(e, func(f *frame) vm.Value {
		if cond(f) {
			return then(f)
		}
		return otherwise(f)
	})
	z.shared = yes.shared || no.shared
	return z
}
