package compile

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A loop is a loop whose body is being compiled.
type loop struct {
	names []string  // of its variable and its container, for inkey
	key   *variable // holds the position, if inkey asks for it
}

func (c *compiler) loopBody(l *loop, s syntax.Stmt) stmt {
	fn := c.fn
	fn.loops = append(fn.loops, l)
	defer func() { fn.loops = fn.loops[:len(fn.loops)-1] }()
	return c.block(s)
}

func (c *compiler) loop(s *syntax.Loop) stmt {
	defer c.openScope()()
	init, cond := c.statements(s.Init), always(true)
	if s.Cond != nil {
		cond = c.condition(s.Cond)
	}
	post, body := sequence(c.statements(s.Post)), c.loopBody(&loop{}, s.Body)
	skipTest := s.Keyword == "do"
	run := func(f *frame) vm.Value {
		for more := skipTest || cond(f); more; more = cond(f) {
			if v := body(f); vm.EndsLoop(v) {
				return vm.AfterLoop(v)
			}
			vm.Safepoint(f)
		}
		return vm.Next()
	}
	if s.Post != nil {
		run = func(f *frame) vm.Value {
			for ; cond(f); post(f) {
				if v := body(f); vm.EndsLoop(v) {
					return vm.AfterLoop(v)
				}
				vm.Safepoint(f)
			}
			return vm.Next()
		}
	}
	return c.finalizing(sequence(append(init, run)))
}

func (c *compiler) forIn(s *syntax.ForIn) stmt {
	defer c.openScope()()
	l := &loop{}
	for _, e := range []syntax.Expr{s.Target, s.Source} {
		if name, ok := e.(*syntax.Name); ok {
			l.names = append(l.names, name.Name)
		}
	}
	switch s.Target.(type) {
	case *syntax.Vector, *syntax.Map:
		return c.forPattern(s, l)
	}

	// The source is compiled before the variable is declared, which may shadow a part of it.
	typ, name := c.loopVariableType(s)
	var bounds [3]operand
	var source operand
	r, counts := s.Source.(*syntax.Range)
	if counts = counts && r.Open && (typ == vm.IntType || typ == vm.LongType); counts {
		bounds = [3]operand{c.expr(r.First, vm.AnyType), c.expr(r.Last, vm.AnyType), c.constant(r, vm.Int(1))}
		if r.Step != nil {
			bounds[2] = c.expr(r.Step, vm.AnyType)
		}
	} else {
		source = c.looped(s.Source)
		if elem := source.typ.Elem(); source.kind() != vm.MapKind && (elem == nil || !vm.IsScalar(elem)) && source.kind() != vm.StringKind {
			c.escapes(source, typ, true)
		}
	}
	var declared *variable
	var p place
	if name != nil {
		declared = c.declare(name, name.Name, typ)
		declared.own = typ.Elem() != nil
		p = c.variablePlace(c.read(name, declared), nil)
		p.assign = func(x operand) stmt { return initialize(p.value, c.copied(x, typ)) }
	} else {
		p = c.place(s.Target)
	}
	if kind := typ.Kind(); p.value.address != nil && (kind == vm.InstanceKind || kind == vm.ObjectKind && typ.Assign == nil) {
		// The variable is the element itself, not a copy.
		if v := c.variableNamed(s.Target); v != nil && !c.evaluating {
			v.own = false
		}
		if p.value.shared {
			c.changes(p.value)
		}
		p.assign = func(x operand) stmt { return initialize(p.value, x.converted(typ)) }
	}
	set := c.setter(p)
	unpin := c.pin()
	body := sequence(append(c.notices(s.Target), c.loopBody(l, s.Body)))
	unpin()

	direct := p.value.address != nil && l.key == nil && (declared == nil || !declared.assigned || typ != vm.AnyType)
	var run stmt
	switch {
	case counts:
		run = c.writing(s.Target, countingLoop(c.site(r), bounds, p.value.address, l.key, body))
	case direct && source.kind() == vm.VectorKind && source.typ.Elem() == p.value.typ:
		run = vectorCode(source.typ).each(source, p.value, body)
	default:
		if declared != nil && declared.assigned && typ == vm.AnyType {
			c.changes(source)
			source, body = c.writingBack(&p, l, source, body)
		}
		feeds := typ.Kind() == vm.VectorKind && direct && source.kind() == vm.ObjectKind
		if feeds {
			source = c.hold(&p, source)
		}
		run = eachLoop(source, typ, l.key, body, func(f *frame, key, v vm.Value, isMap bool) bool {
			if isMap {
				v = key
			}
			set(f, v)
			return true
		})
		if feeds {
			run = feedingLoop(source, p.value, declared != nil, body, run)
		}
	}
	return sequence(append(p.prepare, run))
}

// looped compiles what a for…in runs over, and lets a method know that it may stream.
func (c *compiler) looped(e syntax.Expr) operand {
	source := c.list(e)
	if _, ok := e.(*syntax.Call); ok && source.site != nil {
		source.site.Looped = true
	}
	return source
}

// feedingLoop pushes the items of a vm.Feeder on a vector; any other source is
// left to the usual loop.
func feedingLoop(source, vector operand, declared bool, body, usual stmt) stmt {
	list := source.values()
	return func(f *frame) vm.Value {
		feeder, ok := list(f).Data().(vm.Feeder)
		if !ok {
			return usual(f)
		}
		if declared {
			*vector.address(f) = vm.Zero(vector.typ)
		}
		for vm.Feed(f.On(source.site), feeder, vector.address(f), vector.typ) {
			if v := body(f); vm.EndsLoop(v) {
				return vm.AfterLoop(v)
			}
			vm.Safepoint(f)
		}
		return vm.Next()
	}
}

// loopVariableType returns the type of the loop's variable, and its name if
// the loop declares it. One that is declared nowhere is a "self".
func (c *compiler) loopVariableType(s *syntax.ForIn) (*vm.Type, *syntax.Name) {
	name, ok := s.Target.(*syntax.Name)
	switch {
	case !ok:
		return vm.AnyType, nil
	case s.Type != nil:
		return c.typeNamed(s.Type), name
	case c.isPlace(name):
		return c.lookup(name.Name).typ(), nil
	}
	return vm.AnyType, name
}

// writingBack makes an assignment to a "self" variable reach the vector's element.
func (c *compiler) writingBack(p *place, l *loop, source operand, body stmt) (operand, stmt) {
	source = c.hold(p, source)
	if l.key == nil {
		l.key = c.fn.newVariable("", vm.AnyType)
	}
	container, key, value := source.values(), l.key.offset(), p.value.values()
	return source, func(f *frame) vm.Value {
		before := value(f)
		result := body(f)
		vec, i := container(f).Vector(), int(vm.At[vm.Value](f, key).Int())
		if vec != nil && i < vec.Len() && value(f) != before {
			vec.Set(f.T, i, value(f))
		}
		return result
	}
}

// countingLoop is for (i in <first,limit,step>) with an integer i.
func countingLoop(site *vm.Site, bounds [3]operand, address func(*frame) *vm.Value, key *variable, body stmt) stmt {
	first, limit, step := bounds[0].ints(), bounds[1].values(), bounds[2].ints()
	if key != nil {
		inner, off := body, key.offset()
		body = func(f *frame) vm.Value {
			position := vm.At[vm.Value](f, off)
			*position = vm.Int(position.Int() + 1)
			return inner(f)
		}
	}
	return func(f *frame) vm.Value {
		i, bound, by := first(f), limit(f), step(f)
		end, whole := vm.IntOf(bound)
		if !whole || by == 0 {
			end = countingLimit(f.On(site), bound, by)
		}
		if key != nil {
			*vm.At[vm.Value](f, key.offset()) = vm.Int(-1)
		}
		to := vm.Payload[int64](address(f))
		for left := passes(i, end, by); left > 0; left-- {
			*to = i
			i += by
			if v := body(f); vm.EndsLoop(v) {
				return vm.AfterLoop(v)
			}
			vm.Safepoint(f)
		}
		*to = i
		return vm.Next()
	}
}

func countingLimit(t *vm.Thread, bound vm.Value, step int64) int64 {
	if step == 0 {
		t.Failf("the step of a range cannot be zero")
	}
	if bound = t.Convert(bound, vm.Numbers); bound.Kind() == vm.IntKind {
		return bound.Int()
	}
	if step > 0 {
		return vm.Truncate(math.Ceil(bound.Float()))
	}
	return vm.Truncate(math.Floor(bound.Float()))
}

// passes counts the steps from first to before limit, with no overflow.
func passes(first, limit, step int64) uint64 {
	switch {
	case step == 1 && first < limit:
		return uint64(limit - first)
	case step > 0 && first < limit:
		return (uint64(limit-first)-1)/uint64(step) + 1
	case step < 0 && first > limit:
		return (uint64(first-limit)-1)/uint64(-step) + 1
	}
	return 0
}

// A binder sets the variables of a loop, and reports whether the pass is to run.
type binder = func(f *frame, key, v vm.Value, isMap bool) bool

// eachLoop is a loop over anything.
func eachLoop(source operand, want *vm.Type, keyVariable *variable, body stmt, bind binder) stmt {
	list, site := source.values(), source.site
	return func(f *frame) vm.Value {
		x, result := list(f), vm.Next()
		vm.Each(f.On(site), x, want, func(key, v vm.Value) bool {
			if keyVariable != nil {
				*vm.At[vm.Value](f, keyVariable.offset()) = key
			}
			if bind(f, key, v, x.Kind() == vm.MapKind) {
				if flow := body(f); vm.EndsLoop(flow) {
					result = vm.AfterLoop(flow)
					return false
				}
			}
			vm.Safepoint(f)
			return true
		})
		return result
	}
}

func (c *compiler) forPattern(s *syntax.ForIn, l *loop) stmt {
	source := c.looped(s.Source)
	c.escapes(source, vm.AnyType, false)
	bind, site := c.loopPattern(s.Target, c.assignOrDeclare), c.site(s.Target)
	selective := hasLiteral(s.Target)
	defer c.pin()()
	body := c.loopBody(l, s.Body)
	return eachLoop(source, vm.AnyType, l.key, body, func(f *frame, key, v vm.Value, isMap bool) bool {
		matched := bind(f, key, v, isMap)
		if !matched && !selective {
			f.On(site).Failf("%.60s does not fit this pattern", v)
		}
		return matched
	})
}

// inkey compiles inkey(x): the position in the loop over x, or whose variable is x.
func (c *compiler) inkey(e *syntax.Call) operand {
	for _, l := range slices.Backward(c.fn.loops) {
		name, ok := e.Args[0].(*syntax.Name)
		if l.names != nil && (!ok || slices.Contains(l.names, name.Name)) {
			if l.key == nil {
				l.key = c.fn.newVariable("", vm.AnyType)
			}
			return c.read(e, l.key)
		}
	}
	return c.errorf(e, "inkey needs the variable or the container of an enclosing for…in loop")
}
