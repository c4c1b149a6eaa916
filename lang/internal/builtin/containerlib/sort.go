package containerlib

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var sortMethods = []vm.Method{
	{Name: "sort", Params: "self order?", Mutates: true, Fn: sortAs(vm.AnyType),
		Help: "Sorts the elements upward, or downward if order is true. Order may also be a function that tells whether its " +
			"first argument goes before its second. Equal elements keep their order. Where numbers and strings mix, " +
			"the first element decides which they all count as."},
	{Name: "sortint", Params: "self order?", Mutates: true, Fn: sortAs(vm.IntType),
		Help: "Sorts as sort does, reading each element as an int."},
	{Name: "sortfloat", Params: "self order?", Mutates: true, Fn: sortAs(vm.FloatType),
		Help: "Sorts as sort does, reading each element as a float."},
	{Name: "sortstring", Params: "self order?", Mutates: true, Fn: sortAs(vm.StringType),
		Help: "Sorts as sort does, reading each element as a string."},
	{Name: "sortustring", Params: "self order?", Mutates: true, Fn: sortAs(vm.UStringType),
		Help: "Sorts as sort does, reading each element as a ustring."},
}

// sortAs makes a method that sorts by the elements as converted to a type. It
// sorts a copy: an error leaves the vector as it was, and whatever a comparison
// does to the vector is overwritten.
func sortAs(typ *vm.Type) method {
	return func(c *vm.Call) (vm.Value, error) {
		vec, order := c.Recv.Vector(), c.Arg(0)
		if order.Kind() > vm.FloatKind && order.Function() == nil {
			return vm.Null(), fmt.Errorf("the order of a sort is true, false or a function, not %s", vm.Describe(order))
		}
		asStored := typ == vm.AnyType || typ.Kind() == vec.Type().Elem().Kind()
		if asStored && order.Function() == nil && sortTyped(vec, order.Bool()) {
			return c.Recv, nil
		}
		values := elements(vec)
		keys := sortKeys(c, values, typ, order)
		positions, before := make([]int, len(values)), comparison(c, keys, order)
		for i := range positions {
			positions[i] = i
		}
		mergeSort(positions, make([]int, len(values)/2), before)
		sorted := make([]vm.Value, len(values))
		for i, from := range positions {
			sorted[i] = values[from]
		}
		return refill(c, vec, sorted), nil
	}
}

// sortTyped sorts a vector of numbers or of strings, and reports whether it is one.
func sortTyped(vec vm.Vector, downward bool) bool {
	switch vec := vec.(type) {
	case *vm.Vec[int64]:
		sortItems(vec.Items, downward)
	case *vm.Vec[float64]:
		sortItems(vec.Items, downward)
	case *vm.Vec[string]:
		sortItems(vec.Items, downward)
	default:
		return false
	}
	return true
}

func sortItems[T cmp.Ordered](items []T, downward bool) {
	if slices.Sort(items); downward {
		slices.Reverse(items)
	}
}

// sortKeys returns what is compared in the place of each value.
func sortKeys(c *vm.Call, values []vm.Value, typ *vm.Type, order vm.Value) []vm.Value {
	isComplex := func(v vm.Value) bool { return v.Kind() > vm.StringKind }
	if typ == vm.AnyType {
		if len(values) == 0 || order.Function() != nil || slices.ContainsFunc(values, isComplex) {
			return values
		}
		// The left operand decides how < compares, so a mix has no order of its own.
		if typ = vm.Numbers; values[0].Kind() == vm.StringKind {
			typ = vm.StringType
		}
	}
	keys := make([]vm.Value, len(values))
	for i, v := range values {
		keys[i] = c.Convert(v, typ)
	}
	return keys
}

// comparison returns a test of whether key i goes before key j.
func comparison(c *vm.Call, keys []vm.Value, order vm.Value) func(i, j int) bool {
	switch {
	case order.Function() != nil:
		return func(i, j int) bool { return c.Apply(order, keys[i], keys[j]).Bool() }
	case order.Bool():
		return func(i, j int) bool { return c.Compare(keys[j], keys[i]) < 0 }
	}
	return func(i, j int) bool { return c.Compare(keys[i], keys[j]) < 0 }
}

// mergeSort is stable, and makes fewer comparisons than the standard library's
// stable sort, which matters when each runs a script's function. Spare must be
// half as long as items.
func mergeSort(items, spare []int, before func(a, b int) bool) {
	if len(items) < 2 {
		return
	}
	left, right := items[:len(items)/2], items[len(items)/2:]
	mergeSort(left, spare, before)
	mergeSort(right, spare, before)
	left = spare[:copy(spare, left)]
	for i := 0; len(left) > 0; i++ {
		if len(right) > 0 && before(right[0], left[0]) {
			items[i], right = right[0], right[1:]
		} else {
			items[i], left = left[0], left[1:]
		}
	}
}
