// Package functional holds the operations of the functional sublanguage, such
// as map, take and foldl. Given an endless list, one that can work lazily
// returns another endless list; given any other list, it works at once.
package functional

import (
	"iter"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library returns the operations.
func Library() *vm.Library {
	const withFunction = "call f, self list"
	operation := func(name, params, help string, fn func(*vm.Call) vm.Value) vm.Method {
		return vm.Method{
			Name: name, Params: params, Result: "self", Help: help,
			Fn: func(c *vm.Call) (vm.Value, error) { return fn(c), nil },
		}
	}
	methods := []vm.Method{
		operation("take", "int n, self list", "Returns the first n elements.", take),
		operation("drop", "int n, self list", "Returns all but the first n elements.", drop),
		operation("cycle", "self list", "Returns the endless list that goes through a list again and again.", cycle),
		operation("repeat", "self x", "Returns the endless list of one value.", repeat),
		operation("replicate", "int n, self x", "Returns a vector of n copies of a value.", replicate),
		operation("map", withFunction, "Returns what f makes of each element.", mapList),
		operation("filter", withFunction, "Returns the elements for which f is true.", filter),
		operation("takeWhile", withFunction, "Returns the elements before the first for which f is false.", takeWhile),
		operation("dropWhile", withFunction, "Returns the elements from the first for which f is false.", dropWhile),
		operation("all", withFunction, "Tells whether f is true for every element.", quantifier(true)),
		operation("and", withFunction, "Is another name for all.", quantifier(true)),
		operation("any", withFunction, "Tells whether f is true for some element.", quantifier(false)),
		operation("or", withFunction, "Is another name for any.", quantifier(false)),
		operation("zip", "self list, self others...", "Returns vectors of the lists' first elements, second elements and so on, to the end of the shortest.", zip),
		operation("zipWith", "call f, self list, self others...", "Returns what f makes of the lists' first elements, second elements and so on.", zipWith),
		operation("flip", "call f, self a, self b", "Returns f(b,a).", func(c *vm.Call) vm.Value { return c.Apply(c.Args[0], c.Args[2], c.Args[1]) }),
	}
	for _, f := range []fold{
		{}, {right: true}, {unseeded: true}, {right: true, unseeded: true},
		{scan: true}, {scan: true, right: true}, {scan: true, unseeded: true}, {scan: true, right: true, unseeded: true},
	} {
		name, params, help := f.describe()
		methods = append(methods, operation(name, params, help, f.run))
	}
	return &vm.Library{Functions: methods}
}

// A producer yields a list's elements to the thread that reads it.
type producer = func(t *vm.Thread, yield func(vm.Value) bool)

func isEndless(list vm.Value) bool { return list.Kind() == vm.StreamKind }

func values(t *vm.Thread, list vm.Value) iter.Seq[vm.Value] { return t.Values(list, vm.AnyType) }

// derive returns the list that produce makes from source: endless if that is.
func derive(c *vm.Call, source vm.Value, produce producer) vm.Value {
	if isEndless(source) {
		return vm.Stream(produce)
	}
	return collect(c, source, produce)
}

// collect returns a vector, or a string if both the source and the receiver are.
func collect(c *vm.Call, source vm.Value, produce producer) vm.Value {
	if source.Kind() == vm.StringKind && c.Want.Kind() == vm.StringKind {
		var text strings.Builder
		produce(c.Thread, func(v vm.Value) bool { text.WriteString(c.Text(v)); return true })
		return vm.String(text.String())
	}
	out := vm.NewVector(vm.VectorType)
	produce(c.Thread, func(v vm.Value) bool { out.Append(c.Thread, v); return true })
	return out.Value()
}

func take(c *vm.Call) vm.Value {
	first := vm.Take(c.Thread, c.Args[1], c.Args[0].Int())
	if c.Args[1].Kind() != vm.StringKind {
		return first
	}
	return collect(c, c.Args[1], func(t *vm.Thread, yield func(vm.Value) bool) { values(t, first)(yield) })
}

func drop(c *vm.Call) vm.Value {
	rest := vm.Drop(c.Args[1], c.Args[0].Int())
	if isEndless(c.Args[1]) {
		return rest
	}
	return collect(c, c.Args[1], func(t *vm.Thread, yield func(vm.Value) bool) { values(t, rest)(yield) })
}

func cycle(c *vm.Call) vm.Value {
	list := c.Args[0]
	return vm.Stream(func(t *vm.Thread, yield func(vm.Value) bool) {
		for more := true; more; {
			more = false
			for v := range values(t, list) {
				if more = true; !yield(v) {
					return
				}
			}
		}
	})
}

// fresh copies a container, so that changing one repetition leaves the others.
func fresh(t *vm.Thread, x vm.Value) vm.Value {
	if x.Type().Elem() == nil {
		return x
	}
	return vm.Copy(t, x, x.Type())
}

func repeat(c *vm.Call) vm.Value {
	x := c.Args[0]
	return vm.Stream(func(t *vm.Thread, yield func(vm.Value) bool) {
		for more := true; more; {
			more = yield(fresh(t, x))
		}
	})
}

func replicate(c *vm.Call) vm.Value {
	typ := vm.VectorType
	if c.Want.Kind() == vm.VectorKind {
		typ = c.Want
	}
	out := vm.NewVector(typ)
	out.Resize(c.Thread, int(max(c.Args[0].Int(), 0)))
	for i := range out.Len() {
		c.Poll()
		out.Set(c.Thread, i, fresh(c.Thread, c.Args[1]))
	}
	return out.Value()
}

func mapList(c *vm.Call) vm.Value {
	f, list := c.Args[0], c.Args[1]
	return derive(c, list, func(t *vm.Thread, yield func(vm.Value) bool) {
		values(t, list)(func(v vm.Value) bool { return yield(vm.ApplyPartly(t, f, v)) })
	})
}

func holds(t *vm.Thread, f, v vm.Value) bool { return t.Convert(t.Apply(f, v), vm.BoolType).Bool() }

func filter(c *vm.Call) vm.Value {
	f, list := c.Args[0], c.Args[1]
	return derive(c, list, func(t *vm.Thread, yield func(vm.Value) bool) {
		values(t, list)(func(v vm.Value) bool { return !holds(t, f, v) || yield(v) })
	})
}

func takeWhile(c *vm.Call) vm.Value {
	f, list := c.Args[0], c.Args[1]
	return collect(c, list, func(t *vm.Thread, yield func(vm.Value) bool) {
		values(t, list)(func(v vm.Value) bool { return holds(t, f, v) && yield(v) })
	})
}

func dropWhile(c *vm.Call) vm.Value {
	f, list := c.Args[0], c.Args[1]
	if c.Want.Elem() == nil {
		c.Want = vm.StringType // what is left of a string is a string
	}
	return derive(c, list, func(t *vm.Thread, yield func(vm.Value) bool) {
		dropping := true
		values(t, list)(func(v vm.Value) bool {
			dropping = dropping && holds(t, f, v)
			return dropping || yield(v)
		})
	})
}

func quantifier(all bool) func(*vm.Call) vm.Value {
	return func(c *vm.Call) vm.Value {
		for v := range values(c.Thread, c.Args[1]) {
			if holds(c.Thread, c.Args[0], v) != all {
				return vm.Bool(!all)
			}
		}
		return vm.Bool(all)
	}
}

func zip(c *vm.Call) vm.Value {
	return zipped(c, c.Args, func(t *vm.Thread, row []vm.Value) vm.Value {
		out := vm.NewVector(vm.VectorType)
		for _, v := range row {
			out.Append(t, v)
		}
		return out.Value()
	})
}

func zipWith(c *vm.Call) vm.Value {
	f := c.Args[0]
	return zipped(c, c.Args[1:], func(t *vm.Thread, row []vm.Value) vm.Value { return vm.ApplyPartly(t, f, row...) })
}

func zipped(c *vm.Call, lists []vm.Value, combine func(*vm.Thread, []vm.Value) vm.Value) vm.Value {
	lists = slices.Clone(lists)
	produce := func(t *vm.Thread, yield func(vm.Value) bool) {
		nexts, row := make([]func() (vm.Value, bool), len(lists)), make([]vm.Value, len(lists))
		for i, list := range lists {
			next, stop := pull(t, list)
			defer stop()
			nexts[i] = next
		}
		for more := true; more; more = yield(combine(t, row)) {
			for i, next := range nexts {
				if row[i], more = next(); !more {
					return
				}
			}
		}
	}
	if !slices.ContainsFunc(lists, func(list vm.Value) bool { return !isEndless(list) }) {
		return vm.Stream(produce)
	}
	return collect(c, vm.Null(), produce)
}

// pull is iter.Pull over a list's values; a vector needs no coroutine.
func pull(t *vm.Thread, list vm.Value) (next func() (vm.Value, bool), stop func()) {
	if vec := list.Vector(); vec != nil {
		i := -1
		return func() (vm.Value, bool) {
			if i++; i >= vec.Len() {
				return vm.Null(), false
			}
			return vec.At(i), true
		}, func() {}
	}
	pair, stop := iter.Pull2(vm.Separately(t, list))
	return func() (vm.Value, bool) {
		key, v, ok := pair()
		if list.Kind() == vm.MapKind {
			v = key
		}
		return v, ok
	}, stop
}
