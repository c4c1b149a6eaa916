package compile

import (
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
	"github.com/athanor-nlp/athanor/lang/syntax"
)

// A place is something that can be assigned to. Once its prepare statements
// have run, it can be read and written any number of times.
type place struct {
	prepare []stmt
	value   operand
	// assign returns the statement "place = x".
	assign func(x operand) stmt
	// increase, if set, returns a quicker "place += x", or nil.
	increase func(x operand) stmt
}

func isAssignable(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Name, *syntax.Index, *syntax.Slice, *syntax.Member:
		return true
	case *syntax.Paren:
		return isAssignable(e.X)
	}
	return false
}

// isPlace is isAssignable, and also checks that a name is that of a variable.
func (c *compiler) isPlace(e syntax.Expr) bool {
	if name, ok := e.(*syntax.Name); ok {
		return c.lookup(name.Name).typ() != nil
	}
	_, paren := e.(*syntax.Paren)
	return !paren && isAssignable(e)
}

func (c *compiler) place(e syntax.Expr) place {
	if c.descend(e) {
		defer c.ascend(e)
		switch e := e.(type) {
		case *syntax.Paren:
			return c.place(e.X)
		case *syntax.Name:
			if b := c.lookup(e.Name); b.typ() != nil {
				return c.variablePlace(c.name(e, vm.AnyType), b.variable)
			}
			c.errorf(e, "%q is not a declared variable%s", e.Name, c.suggest(e.Name))
		case *syntax.Member:
			return c.memberPlace(e)
		case *syntax.Index:
			return c.indexPlace(e)
		case *syntax.Slice:
			return c.slicePlace(e)
		default:
			c.errorf(e, "this cannot be assigned to")
		}
	}
	return place{value: c.dynamic(e, always(vm.Null())), assign: discard}
}

// variablePlace returns the place of a variable, or of a field if v is nil.
func (c *compiler) variablePlace(x operand, v *variable) place {
	note := func() {
		if v == nil || x.shared || x.readOnly || !vm.IsScalar(x.typ) && !vm.IsDynamic(x.typ) {
			c.changes(x)
		}
		if v != nil && !c.evaluating {
			if v.assigned = true; v.param != nil {
				v.param.Assigned = true
				c.fn.effects |= assignsSelf
			}
		}
	}
	if v != nil && v.bound != nil {
		return place{value: x, assign: func(y operand) stmt {
			note()
			return assignment(x, c.within(v.bound, y))
		}}
	}
	return place{
		value: x,
		assign: func(y operand) stmt {
			note()
			c.escapes(y, x.typ, true)
			return assignment(x, y)
		},
		increase: func(y operand) stmt {
			note()
			return increaseVariable(x, y)
		},
	}
}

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

// hold evaluates x as part of preparing p, so that it can be read many times.
func (c *compiler) hold(p *place, x operand) operand {
	if x.constant || x.slot != 0 || x.global != 0 {
		return x
	}
	typ := x.typ
	if x.v != nil && vm.IsScalar(typ) && x.i == nil && x.f == nil && x.s == nil {
		typ = vm.AnyType
	}
	held := c.temporary(x.site, typ)
	held.shared, held.own, held.fresh = x.shared, x.own, x.fresh
	p.prepare = append(p.prepare, initialize(held, x))
	return held
}

func (c *compiler) temporary(site *vm.Site, typ *vm.Type) operand {
	return c.read(site.Pos, c.fn.newVariable("", typ))
}

// base compiles the x of "x[…] = v". If x may be a string, which is replaced
// rather than changed, it also returns how to put the new one back.
func (c *compiler) base(p *place, e syntax.Expr) (x operand, putBack func(f *frame, old, changed vm.Value)) {
	ignore := func(*frame, vm.Value, vm.Value) {}
	if !c.isPlace(e) {
		return c.hold(p, c.expr(e, vm.AnyType)), ignore
	}
	outer := c.place(e)
	p.prepare = outer.prepare
	x = c.hold(p, outer.value)
	if x.kind() != vm.StringKind && !vm.IsDynamic(x.typ) {
		return x, ignore
	}
	set := c.setter(outer)
	return x, func(f *frame, old, changed vm.Value) {
		if changed != old {
			set(f, changed)
		}
	}
}

// setter returns a function that assigns a value to a prepared place.
func (c *compiler) setter(p place) func(*frame, vm.Value) {
	held := c.temporary(p.value.site, vm.AnyType)
	assign, off := p.assign(held), held.slot
	return func(f *frame, v vm.Value) {
		*vm.At[vm.Value](f, off) = v
		assign(f)
	}
}

func (c *compiler) indexPlace(e *syntax.Index) place {
	var p place
	x, putBack := c.base(&p, e.X)
	key, site := c.hold(&p, c.expr(e.Key, vm.AnyType)), c.site(e)
	p.value = c.index(e, x, key, vm.AnyType)
	p.assign = func(v operand) stmt { return c.setIndex(site, x, key, v, putBack) }
	if code := codeFor(x, key); code != nil {
		p.increase = func(v operand) stmt {
			c.changes(x)
			return code.increase(site, x, key, v)
		}
	}
	return p
}

func (c *compiler) setIndex(site *vm.Site, x, key, v operand, putBack func(f *frame, old, changed vm.Value)) stmt {
	if x.kind() != vm.StringKind {
		c.changes(x)
	}
	if code := codeFor(x, key); code != nil {
		c.escapes(v, x.typ.Elem(), false)
		return code.set(site, x, key, v)
	}
	c.escapes(v, vm.AnyType, false)
	container, index, value := x.values(), key.values(), v.values()
	return func(f *frame) vm.Value {
		old, k, item := container(f), index(f), value(f)
		putBack(f, old, f.On(site).SetIndex(old, k, item))
		return vm.Next()
	}
}

func (c *compiler) slicePlace(e *syntax.Slice) place {
	var p place
	x, putBack := c.base(&p, e.X)
	from, to := c.hold(&p, c.bound(e, e.From)), c.hold(&p, c.bound(e, e.To))
	p.value = c.slice(e, x, from, to, vm.AnyType)
	container, left, right, site := x.values(), from.values(), to.values(), c.site(e)
	p.assign = func(v operand) stmt {
		if x.kind() != vm.StringKind {
			c.changes(x)
		}
		c.escapes(v, vm.AnyType, false)
		value := v.values()
		return func(f *frame) vm.Value {
			old, i, j, item := container(f), left(f), right(f), value(f)
			putBack(f, old, vm.SetSlice(f.On(site), old, i, j, item))
			return vm.Next()
		}
	}
	return p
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
