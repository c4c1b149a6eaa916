package compile

import (
	"iter"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// comprehension compiles <body | generators…> as a nested function, whose first
// slot takes the results: a vector, or the reader of an endless list. Its other
// parameters are the lists of the first generators.
func (c *compiler) comprehension(e *syntax.Formula, qualifiers []syntax.Node, want *vm.Type) operand {
	first, _ := qualifiers[0].(*syntax.Generators)
	sources := make([]valueFn, len(first.Sources))
	mayBeEndless := true
	for i, source := range first.Sources {
		x := c.list(source)
		c.escapes(x, vm.AnyType, true)
		sources[i] = x.values()
		if r, ok := source.(*syntax.Range); ok && r.Last != nil {
			mayBeEndless = false
		}
	}
	fn, endless := c.newFunction("", e.Pos, c.fn), slices.ContainsFunc(qualifiers[1:], isEndless)
	c.inFunction(fn, c.scope, func() {
		fn.code.Params = slices.Repeat([]vm.Param{{Type: vm.AnyType}}, 1+len(sources))
		out, lists := c.temporary(c.site(e), vm.AnyType), make([]operand, len(sources))
		for i, source := range first.Sources {
			lists[i] = c.temporary(c.site(source), vm.AnyType)
		}
		fn.code.Body = c.generate(first, lists, func() stmt { return c.yielding(e, qualifiers[1:], out, want) })
	})
	site := c.site(e)
	return c.dynamic(e, func(f *frame) vm.Value {
		args, lazy := make([]vm.Value, 1+len(sources)), mayBeEndless
		for i, source := range sources {
			args[1+i] = source(f)
			lazy = lazy && args[1+i].Kind() == vm.StreamKind
		}
		if !lazy && !endless {
			args[0] = vm.Zero(vm.VectorType)
			fn.code.Invoke(f.On(site), vm.Null(), f, args)
			return args[0]
		}
		run := vm.Closure(vm.CurrentModule(f.T), vm.Overloads{fn.code}, vm.Null(), f)
		return vm.Stream(func(t *vm.Thread, yield func(vm.Value) bool) {
			reader := vm.NativeFunction("", func(_ *vm.Thread, v []vm.Value) vm.Value { return vm.Bool(yield(v[0])) })
			vm.Invoke(t, run, append([]vm.Value{reader}, args[1:]...))
		})
	})
}

func isEndless(n syntax.Node) bool {
	g, ok := n.(*syntax.Generators)
	return ok && !slices.ContainsFunc(g.Sources, func(e syntax.Expr) bool {
		r, ok := e.(*syntax.Range)
		return !ok || r.Last != nil
	})
}

// yielding compiles the qualifiers that are left, and then the giving of one
// result. The statement returns null when no more results are wanted.
func (c *compiler) yielding(e *syntax.Formula, qualifiers []syntax.Node, out operand, want *vm.Type) stmt {
	if !c.descend(e) {
		return sequence(nil)
	}
	defer c.ascend(e)
	n := slices.IndexFunc(qualifiers, isGenerator)
	if n < 0 {
		n = len(qualifiers)
	}
	steps := c.qualifiers(qualifiers[:n])
	var rest stmt
	if n < len(qualifiers) {
		g, _ := qualifiers[n].(*syntax.Generators)
		lists := make([]operand, len(g.Sources))
		for i, source := range g.Sources {
			lists[i] = c.list(source)
			c.escapes(lists[i], vm.AnyType, true)
		}
		rest = c.generate(g, lists, func() stmt { return c.yielding(e, qualifiers[n+1:], out, want) })
	} else {
		rest = c.yield(e.Body, out, want)
	}
	return func(f *frame) vm.Value {
		for _, step := range steps {
			if !step(f) {
				return vm.Next()
			}
		}
		return rest(f)
	}
}

func (c *compiler) yield(body syntax.Expr, out operand, want *vm.Type) stmt {
	elem := vm.AnyType
	if want.Kind() == vm.VectorKind {
		elem = want.Elem()
	}
	value, to, site := c.element(body, elem), out.values(), c.site(body)
	return func(f *frame) vm.Value {
		v := value(f)
		if vec := vm.ValuesOf(to(f)); vec != nil {
			vec.Push(f.On(site), vm.Stored(v))
		} else if !f.T.Apply(to(f), v).Bool() {
			return vm.Null()
		}
		return vm.Next()
	}
}

// generate compiles generators that advance together, around the body that
// compileBody gives once their variables are declared.
func (c *compiler) generate(g *syntax.Generators, lists []operand, compileBody func() stmt) stmt {
	binders := make([]binder, len(lists))
	for i, pattern := range g.Patterns {
		binders[i] = c.loopPattern(pattern, c.declareName)
	}
	body := compileBody()
	if len(lists) == 1 {
		return eachLoop(lists[0], vm.AnyType, nil, body, binders[0])
	}
	values, site := make([]valueFn, len(lists)), c.site(g)
	for i, list := range lists {
		values[i] = list.values()
	}
	return func(f *frame) vm.Value {
		nexts, isMap := make([]func() (vm.Value, vm.Value, bool), len(values)), make([]bool, len(values))
		for i, value := range values {
			list := value(f)
			next, stop := iter.Pull2(vm.Separately(f.On(site), list))
			defer stop()
			nexts[i], isMap[i] = next, list.Kind() == vm.MapKind
		}
		for {
			matched := true
			for i, next := range nexts {
				key, v, ok := next()
				if !ok {
					return vm.Next()
				}
				matched = matched && binders[i](f, key, v, isMap[i])
			}
			if vm.Safepoint(f); matched && !vm.IsNext(body(f)) {
				return vm.Null()
			}
		}
	}
}
