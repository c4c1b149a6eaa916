package compile

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A matcher reports whether a value fits a pattern, and sets its variables.
type matcher = func(f *frame, v vm.Value) bool

// A namer compiles a variable of a pattern.
type namer = func(e syntax.Expr) matcher

// declareName makes each name a new variable; anything else is a value to equal.
func (c *compiler) declareName(e syntax.Expr) matcher {
	name, ok := e.(*syntax.Name)
	if !ok {
		return c.valuePattern(e)
	}
	v := c.fn.newVariable(name.Name, vm.AnyType)
	delete(c.scope.variables, name.Name) // a later let may shadow an earlier one
	c.bind(name, name.Name, v)
	off := v.offset()
	return func(f *frame, value vm.Value) bool {
		*vm.At[vm.Value](f, off) = value
		return true
	}
}

// assignOrDeclare assigns to the variables that exist, and declares the others.
func (c *compiler) assignOrDeclare(e syntax.Expr) matcher {
	if !c.isPlace(e) {
		return c.declareName(e)
	}
	p := c.place(e)
	prepare, set := sequence(p.prepare), c.setter(p)
	return func(f *frame, v vm.Value) bool {
		prepare(f)
		set(f, v)
		return true
	}
}

func (c *compiler) valuePattern(e syntax.Expr) matcher {
	value, site := c.expr(e, vm.AnyType).values(), c.site(e)
	return func(f *frame, v vm.Value) bool {
		wanted := value(f)
		return v == wanted || f.On(site).Same(v, wanted)
	}
}

// isVariablePattern reports whether a name binds a value, rather than names one.
func (c *compiler) isVariablePattern(name string) bool {
	return name != "null" && name != "empty" && c.classes[name] == nil && c.enumsWith(name) == nil
}

func (c *compiler) pattern(e syntax.Expr, variable namer) matcher {
	switch e := e.(type) {
	case *syntax.Paren:
		return c.pattern(e.X, variable)
	case *syntax.Formula:
		return c.pattern(e.Body, variable)
	case *syntax.Vector:
		return c.vectorPattern(e, variable)
	case *syntax.Map:
		return c.mapPattern(e, variable)
	case *syntax.Apply:
		return c.dataPattern(e.Fun, e.Args, variable)
	case *syntax.Name:
		switch {
		case e.Name == "_":
			return func(*frame, vm.Value) bool { return true }
		case c.enumsWith(e.Name) != nil && !c.isPlace(e):
			return memberPattern(e)
		case c.classes[e.Name] != nil && c.lookup(e.Name).typ() == nil:
			return c.dataPattern(e, nil, variable)
		case e.Name == "null" || e.Name == "empty":
			return c.valuePattern(e)
		}
	}
	return variable(e)
}

func (c *compiler) patterns(list []syntax.Expr, variable namer) []matcher {
	matchers := make([]matcher, len(list))
	for i, e := range list {
		matchers[i] = c.pattern(e, variable)
	}
	return matchers
}

func (c *compiler) vectorPattern(e *syntax.Vector, variable namer) matcher {
	heads, site := c.patterns(e.Items, variable), c.site(e)
	var tail matcher
	if e.Tail != nil {
		tail = c.pattern(e.Tail, variable)
	}
	n := len(heads)
	return func(f *frame, v vm.Value) bool {
		front := v.Vector()
		if kind := v.Kind(); kind == vm.StringKind || kind == vm.StreamKind {
			front = vm.Take(f.On(site), v, int64(n+1)).Vector()
		}
		if front == nil || front.Len() < n || tail == nil && front.Len() > n {
			return false
		}
		for i, head := range heads {
			if i >= front.Len() || !head(f, front.At(i)) {
				return false
			}
		}
		return tail == nil || tail(f, f.On(site).Slice(v, vm.Int(n), vm.Null()))
	}
}

// mapPattern gives each pair of the pattern the first entry left that fits it.
func (c *compiler) mapPattern(e *syntax.Map, variable namer) matcher {
	keys, values, site := c.patterns(e.Keys, variable), c.patterns(e.Values, variable), c.site(e)
	var tail matcher
	if e.Tail != nil {
		tail = c.pattern(e.Tail, variable)
	}
	take := func(f *frame, from vm.Map, i int) bool {
		for key, v := range from.All() {
			if keys[i](f, key) && values[i](f, v) {
				return from.Delete(f.On(site), key)
			}
		}
		return false
	}
	return func(f *frame, v vm.Value) bool {
		m := v.Map()
		if m == nil || m.Len() < len(keys) || tail == nil && m.Len() > len(keys) {
			return false
		}
		m = m.Clone()
		for i := range keys {
			if !take(f, m, i) {
				return false
			}
		}
		return tail == nil || tail(f, m.Value())
	}
}

func (c *compiler) dataPattern(head syntax.Expr, args []syntax.Expr, variable namer) matcher {
	fields := c.patterns(args, variable)
	name, _ := head.(*syntax.Name)
	if name == nil || c.classes[name.Name] == nil {
		c.errorf(head, "a pattern with several parts must start with a data constructor")
		return c.valuePattern(&syntax.Literal{Pos: head.Start(), Value: false})
	}
	k := c.classes[name.Name]
	if len(args) > 0 && len(args) != len(k.Fields) {
		c.errorf(head, "%s has %s, not %d", k.Type, vm.Count(len(k.Fields), "field"), len(args))
	}
	return func(f *frame, v vm.Value) bool {
		in := vm.InstanceOf(v)
		if in == nil || !in.Type().Is(k.Type) {
			return false
		}
		for i, field := range fields {
			if !field(f, in.Fields[i]) {
				return false
			}
		}
		return true
	}
}

// loopPattern is pattern for a loop, where {key:value} takes each entry of a map.
func (c *compiler) loopPattern(e syntax.Expr, variable namer) binder {
	pair, ok := e.(*syntax.Map)
	if !ok || len(pair.Keys) != 1 || pair.Tail != nil {
		match := c.pattern(e, variable)
		return func(f *frame, key, v vm.Value, isMap bool) bool {
			if isMap {
				v = key
			}
			return match(f, v)
		}
	}
	matchKey, matchValue := c.pattern(pair.Keys[0], variable), c.pattern(pair.Values[0], variable)
	return func(f *frame, key, v vm.Value, isMap bool) bool {
		if m := v.Map(); !isMap && m != nil && m.Len() == 1 {
			m.All()(func(k, item vm.Value) bool { key, v = k, item; return false })
		}
		return matchKey(f, key) && matchValue(f, v)
	}
}

// hasLiteral reports whether a pattern asks for certain values.
func hasLiteral(e syntax.Expr) bool {
	switch e := e.(type) {
	case *syntax.Vector:
		return slices.ContainsFunc(e.Items, hasLiteral)
	case *syntax.Map:
		return slices.ContainsFunc(e.Keys, hasLiteral) || slices.ContainsFunc(e.Values, hasLiteral)
	}
	return !isAssignable(e)
}

// unpack compiles "[a,b|rest] = v".
func (c *compiler) unpack(e *syntax.Assign) stmt {
	if e.Op != "=" {
		c.errorf(e, "a pattern can only be assigned with =")
	}
	return c.mustMatch(e.Target, c.expr(e.Value, vm.AnyType), c.assignOrDeclare)
}

func (c *compiler) mustMatch(pattern syntax.Expr, x operand, variable namer) stmt {
	c.escapes(x, vm.AnyType, false)
	value, match, site := x.values(), c.pattern(pattern, variable), c.site(pattern)
	return func(f *frame) vm.Value {
		if v := value(f); !match(f, v) {
			f.On(site).Failf("%.60s does not fit this pattern", v)
		}
		return vm.Next()
	}
}
