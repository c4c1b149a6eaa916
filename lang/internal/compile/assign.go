package compile

import (
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// initialize returns a statement that puts x in a variable, with no copy.
func initialize(variable, x operand) stmt {
	switch variable.kind() {
	case vm.BoolKind, vm.IntKind:
		return store[int64](variable, x)
	case vm.FloatKind:
		return store[float64](variable, x)
	case vm.StringKind:
		return store[string](variable, x)
	}
	fn, address := x.values(), variable.address
	return func(f *frame) vm.Value {
		v := fn(f)
		*address(f) = v
		return vm.Next()
	}
}

func assignment(variable, x operand) stmt {
	if vm.IsScalar(variable.typ) {
		return initialize(variable, x)
	}
	if variable.typ == vm.AnyType {
		return store[vm.Value](variable, x)
	}
	fn, address, typ, site := x.values(), variable.address, variable.typ, x.site
	return func(f *frame) vm.Value {
		v := fn(f)
		to := address(f)
		vm.Assign(f.On(site), to, typ, v)
		return vm.Next()
	}
}

func increaseVariable(variable, x operand) stmt {
	address, site := variable.address, x.site
	whole := variable.typ == vm.IntType || variable.typ == vm.LongType
	switch {
	case whole && x.isInteger():
		return increase(variable, termOf[int64](x, vm.IntType))
	case whole && x.typ == vm.AnyType:
		fn := x.values()
		return func(f *frame) vm.Value {
			v := fn(f)
			to := vm.Payload[int64](address(f))
			if n, ok := vm.IntOf(v); ok {
				*to += n
			} else {
				*to = vm.OperateFor(f.On(site), vm.Add, vm.Int(*to), v, vm.IntType).Int()
			}
			return vm.Next()
		}
	case variable.kind() == vm.FloatKind:
		return increase(variable, termOf[float64](x, vm.FloatType))
	case variable.kind() == vm.StringKind:
		fn := addend(x)
		return func(f *frame) vm.Value {
			more := fn(f)
			to := vm.Payload[string](address(f))
			*to = vm.Append(f.On(site), *to, more)
			return vm.Next()
		}
	}
	return nil
}

// containerVariable returns the variable x of x[…], if it is a container.
func (c *compiler) containerVariable(target syntax.Expr) (*syntax.Index, bool) {
	index, ok := target.(*syntax.Index)
	if !ok {
		return nil, false
	}
	name, ok := index.X.(*syntax.Name)
	if !ok {
		return nil, false
	}
	typ := c.lookup(name.Name).typ()
	return index, typ != nil && typ.Elem() != nil
}

func (c *compiler) assign(e *syntax.Assign) stmt {
	switch e.Target.(type) {
	case *syntax.Vector, *syntax.Map:
		return c.unpack(e)
	}
	if e.Op == "<<<" {
		return c.stream(e)
	}
	if index, ok := e.Target.(*syntax.Index); ok && e.Op == "=" && c.editable(index.X) != nil {
		return c.edit(index, c.editable(index.X), e.Value)
	}
	if index, ok := c.containerVariable(e.Target); ok && e.Op == "=" {
		// The key is read once, so it need not be held.
		x, key := c.expr(index.X, vm.AnyType), c.expr(index.Key, vm.AnyType)
		return c.setIndex(c.site(index), x, key, c.expr(e.Value, x.typ.Elem()), func(*frame, vm.Value, vm.Value) {})
	}
	p := c.place(e.Target)
	var s stmt
	switch more := appended(e); {
	case e.Op == ":=" && p.value.typ == vm.LetType:
		x := c.expr(e.Value, vm.AnyType)
		p.assign(x)
		s = store[vm.Value](p.value, x)
	case more != nil && p.value.kind() == vm.StringKind && p.value.slot != 0:
		s = c.update(e, "+", p, c.expr(more, p.value.typ))
	case more != nil && (p.value.kind() == vm.StringKind || vm.IsDynamic(p.value.typ)):
		s = c.extend(e, p)
	case e.Op == "=" || e.Op == ":=":
		s = p.assign(c.expr(e.Value, p.value.typ))
	case e.Op == "+=":
		s = c.update(e, "+", p, c.expr(e.Value, scalarOrAny(p.value.typ)))
	default:
		s = c.update(e, strings.TrimSuffix(e.Op, "="), p, c.expr(e.Value, vm.AnyType))
	}
	return sequence(append(p.prepare, s))
}

func scalarOrAny(typ *vm.Type) *vm.Type {
	if vm.IsScalar(typ) {
		return typ
	}
	return vm.AnyType
}

// addends returns the a, b… of "s = s + a + b…", or nil.
func addends(e *syntax.Assign) []*syntax.Binary {
	target, ok := e.Target.(*syntax.Name)
	var sums []*syntax.Binary
	for x := e.Value; ok && e.Op == "="; {
		if name, isName := x.(*syntax.Name); isName && name.Name == target.Name {
			return sums
		}
		var sum *syntax.Binary
		if sum, ok = x.(*syntax.Binary); ok && sum.Op == "+" {
			sums, x = append(sums, sum), sum.X
		} else {
			break
		}
	}
	return nil
}

// appended returns ""+a+b… for "s = s + a + b…", and otherwise nil.
func appended(e *syntax.Assign) syntax.Expr {
	sums := addends(e)
	if sums == nil {
		return nil
	}
	var more syntax.Expr = &syntax.Literal{Pos: e.Pos, Value: ""}
	for i := len(sums) - 1; i >= 0; i-- {
		more = &syntax.Binary{Pos: sums[i].Pos, Op: "+", X: more, Y: sums[i].Y}
	}
	return more
}

// extend compiles "s = s + a + b…" so that a string s grows in place.
func (c *compiler) extend(e *syntax.Assign, p place) stmt {
	x, sums := p.value, addends(e)
	for i := len(sums) - 1; i >= 0; i-- {
		y := c.expr(sums[i].Y, vm.AnyType)
		shared := x.shared || y.shared
		x = generic(c.site(sums[i]), x, y, vm.Extend)
		x.shared = shared
	}
	return p.assign(x)
}

// update compiles "place op= y".
func (c *compiler) update(at syntax.Node, op string, p place, y operand) stmt {
	if op == "+" && p.increase != nil {
		if s := p.increase(y); s != nil {
			return s
		}
	}
	x := p.value
	if x.isNumber() || x.kind() == vm.StringKind && op != "+" {
		want := vm.AnyType
		if x.isNumber() {
			want = x.typ
		}
		return p.assign(c.operate(at, op, x, y, want))
	}
	// y goes first, so that no other thread runs between reading and writing.
	var first place
	y = c.hold(&first, y)
	c.escapes(y, vm.AnyType, false)
	if vm.IsDynamic(x.typ) && !vm.IsScalar(y.typ) || x.address != nil {
		c.changes(x)
	}
	left, right, site, set := x.values(), y.values(), c.site(at), c.setter(p)
	_, isInterval := at.(*syntax.Assign).Target.(*syntax.Slice)
	return sequence(append(first.prepare, func(f *frame) vm.Value {
		old, operand := left(f), right(f)
		result, inPlace := vm.Update(f.On(site), vm.Op(op), old, operand)
		if !inPlace || isInterval {
			set(f, result)
		}
		return vm.Next()
	}))
}

// step compiles ++ or -- on a prepared place.
func (c *compiler) step(e *syntax.Step, p place) stmt {
	if p.value.isNumber() {
		return c.update(e, "+", p, c.constant(e, vm.Int(e.By)))
	}
	c.changes(p.value)
	value, site, set := p.value.values(), c.site(e), c.setter(p)
	return func(f *frame) vm.Value {
		old := value(f)
		if v := vm.Step(f.On(site), old, e.By); v != old {
			set(f, v)
		}
		return vm.Next()
	}
}

// stream compiles "target <<< thread(…)": the target is fixed at once, and
// gets its value when the thread ends.
func (c *compiler) stream(e *syntax.Assign) stmt {
	var aim func(*frame) func(*vm.Thread, vm.Value)
	site := c.site(e)
	if c.notices(e.Target) != nil {
		c.errorf(e, "<<< cannot write to a variable that has a monitor; assign it the result of a task")
	}
	if index, ok := e.Target.(*syntax.Index); ok {
		x := c.expr(index.X, vm.AnyType)
		c.changes(x)
		container, key := x.values(), c.expr(index.Key, vm.AnyType).values()
		aim = func(f *frame) func(*vm.Thread, vm.Value) {
			to, k := container(f), key(f)
			return func(t *vm.Thread, v vm.Value) { t.SetIndex(to, k, v) }
		}
	} else {
		p := c.place(e.Target)
		address, typ, prepare := p.value.address, p.value.typ, sequence(p.prepare)
		if address == nil {
			return discard(c.errorf(e, "<<< needs a variable or an element on its left"))
		}
		p.assign(c.constant(e, vm.Null()))
		c.fn.captured = true
		aim = func(f *frame) func(*vm.Thread, vm.Value) {
			prepare(f)
			to := address(f)
			return func(t *vm.Thread, v vm.Value) {
				if typ.Kind() == vm.VectorKind && v.Kind() != vm.VectorKind {
					to.Vector().Append(t, v)
				} else {
					vm.Assign(t, to, typ, v)
				}
			}
		}
	}
	launch := c.expr(e.Value, vm.AnyType).values()
	return func(f *frame) vm.Value {
		outer := vm.SetSink(f.T, aim(f))
		defer func() { vm.SetSink(f.T, outer) }()
		v := launch(f)
		if unused := vm.SetSink(f.T, nil); unused != nil {
			unused(f.On(site), v)
		}
		return vm.Next()
	}
}
