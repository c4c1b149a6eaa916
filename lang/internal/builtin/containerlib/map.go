package containerlib

import "github.com/athanor-nlp/athanor/lang/internal/vm"

// The compiler has a twin of size and of test, for when it knows the type.
var mapMethods = []vm.Method{
	{Name: "size", Result: "int", Help: "Returns the number of keys.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Int(c.Recv.Map().Len()), nil }},
	{Name: "test", Params: "self key", Result: "bool", Fn: testKey,
		Help: "Tells whether the map has that key."},
	{Name: "find", Params: "self value", Result: "self", Fn: findValue,
		Help: "Tells whether some key has that value. A vector receives all such keys, and a string or a number the first."},
	{Name: "keys", Result: "self", Fn: keys,
		Help: "Returns the keys as a vector, in the map's order."},
	{Name: "values", Result: "self",
		Fn:   func(c *vm.Call) (vm.Value, error) { return c.Convert(c.Recv, vm.VectorOf(c.Recv.Type().Elem())), nil },
		Help: "Returns the values as a vector, in the map's order."},
	{Name: "items", Result: "vector", Fn: items,
		Help: "Returns a vector with a map {key:value} for each key."},
	{Name: "invert", Result: "self", Fn: invert,
		Help: "Returns a map from the values to their keys. Of keys that share a value, the last is kept."},
	{Name: "join", Params: "string within, string between", Result: "string", Fn: joinPairs,
		Help: "Returns the pairs as text, with one separator within each pair and another between pairs."},
	{Name: "merge", Params: "self other", Mutates: true, Fn: mergeMap,
		Help: "Adds the pairs of another map, whose values win where a key is in both."},
	{Name: "pop", Params: "self key", Result: "self", Mutates: true, Fn: popKey,
		Help: "Removes a key and returns its value; empty if there is none."},
	{Name: "clear", Mutates: true, Fn: clearMap,
		Help: "Removes all keys."},
}

func testKey(c *vm.Call) (vm.Value, error) {
	_, ok := c.Recv.Map().Get(c.Thread, c.Args[0])
	return vm.Bool(ok), nil
}

func findValue(c *vm.Call) (vm.Value, error) {
	all, first := c.Want.Kind() == vm.VectorKind, vm.IsScalar(c.Want) && c.Want != vm.BoolType
	found := vm.NewVector(vm.VectorOf(c.Recv.Type().Key()))
	for key, v := range c.Recv.Map().All() {
		switch {
		case !c.Same(c.Args[0], v):
		case all:
			found.Append(c.Thread, key)
		case first:
			return key, nil
		default:
			return vm.Bool(true), nil
		}
	}
	switch {
	case all:
		return found.Value(), nil
	case first:
		return vm.Empty(), nil
	}
	return vm.Bool(false), nil
}

func keys(c *vm.Call) (vm.Value, error) { return keysOf(c, c.Recv.Map()).Value(), nil }

func keysOf(c *vm.Call, m vm.Map) vm.Vector {
	out, i := vm.NewVector(vm.VectorOf(m.Type().Key())), 0
	out.Resize(c.Thread, m.Len())
	for key := range m.All() {
		out.Set(c.Thread, i, key)
		i++
	}
	return out
}

func items(c *vm.Call) (vm.Value, error) {
	out := vm.NewVector(vm.VectorType)
	for key, v := range c.Recv.Map().All() {
		pair := vm.NewMap(c.Recv.Type())
		pair.Set(c.Thread, key, v)
		out.Append(c.Thread, pair.Value())
	}
	return out.Value(), nil
}

func invert(c *vm.Call) (vm.Value, error) {
	typ := c.Recv.Type()
	order, elem := vm.OrderOf(typ), typ.Key()
	if order == vm.Binned {
		order, elem = vm.Sorted, vm.IntType
	}
	if typ.Elem() == vm.AnyType {
		elem = vm.AnyType
	}
	out := vm.NewMap(vm.MapOf(order, typ.Elem(), elem))
	for key, v := range c.Recv.Map().All() {
		out.Set(c.Thread, v, key)
	}
	return out.Value(), nil
}

func joinPairs(c *vm.Call) (vm.Value, error) {
	var joined []byte
	separator := ""
	for key, v := range c.Recv.Map().All() {
		joined = appendText(c, append(joined, separator...), key)
		joined = appendText(c, append(joined, c.Args[0].String()...), v)
		separator = c.Args[1].String()
	}
	return vm.String(string(joined)), nil
}

func mergeMap(c *vm.Call) (vm.Value, error) {
	m := c.Recv.Map()
	for key, v := range c.Convert(c.Args[0], m.Type()).Map().All() {
		m.Set(c.Thread, key, v)
	}
	return c.Recv, nil
}

func popKey(c *vm.Call) (vm.Value, error) {
	m := c.Recv.Map()
	v, ok := m.Get(c.Thread, c.Args[0])
	if !ok {
		return vm.Missing(c.Thread, c.Recv, c.Args[0]), nil
	}
	m.Delete(c.Thread, c.Args[0])
	return v, nil
}

func clearMap(c *vm.Call) (vm.Value, error) {
	c.Recv.Map().Clear()
	return c.Recv, nil
}
