package containerlib

import (
	"fmt"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// totalMethods belong to vectors and to maps.
var totalMethods = []vm.Method{
	{Name: "sum", Params: "int from?, int to?", Result: "self", Fn: totalMethod(vm.Add),
		Help: "Returns the sum of the values, nested ones too, or of a vector's [from:to]. A container typed for strings joins them."},
	{Name: "product", Params: "int from?, int to?", Result: "self", Fn: totalMethod(vm.Multiply),
		Help: "Returns the product of the values, nested ones too, or of a vector's [from:to]."},
	{Name: "prod", Params: "int from?, int to?", Result: "self", Fn: totalMethod(vm.Multiply),
		Help: "The same as product."},
	{Name: "min", Result: "self", Fn: extreme(-1),
		Help: "Returns the smallest value, or empty if there is none."},
	{Name: "max", Result: "self", Fn: extreme(1),
		Help: "Returns the greatest value, or empty if there is none."},
}

var totalFunctions = []vm.Method{
	{Name: "∑", Params: "self v, int from?, int to?", Result: "self", Fn: totalFunction(vm.Add),
		Help: "Returns the sum of the values of v, or of v[from:to]."},
	{Name: "∏", Params: "self v, int from?, int to?", Result: "self", Fn: totalFunction(vm.Multiply),
		Help: "Returns the product of the values of v, or of v[from:to]."},
	{Name: "prod", Params: "self v, int from?, int to?", Result: "self", Fn: totalFunction(vm.Multiply),
		Help: "The same as ∏."},
}

func totalMethod(op vm.Op) method {
	return func(c *vm.Call) (vm.Value, error) { return total(c, op, c.Recv, c.Args), nil }
}

func totalFunction(op vm.Op) method {
	return func(c *vm.Call) (vm.Value, error) {
		if !isContainer(c.Args[0]) {
			return vm.Null(), fmt.Errorf("a sum or product needs a vector or a map, not %s", vm.Describe(c.Args[0]))
		}
		return total(c, op, c.Args[0], c.Args[1:]), nil
	}
}

// total adds up or multiplies the values of a container, within the bounds if there are any.
func total(c *vm.Call, op vm.Op, container vm.Value, bounds []vm.Value) vm.Value {
	if len(bounds) > 0 {
		var interval [2]vm.Value
		copy(interval[:], bounds)
		container = c.Slice(container, interval[0], interval[1])
	}
	if op == vm.Add && container.Type().Elem().Kind() == vm.StringKind {
		var joined []byte
		for _, v := range c.Items(container) {
			joined = appendText(c, joined, v)
		}
		return vm.String(string(joined))
	}
	return numericTotal(c, op, container, map[vm.Value]vm.Value{})
}

// numericTotal notes the totals of nested containers in known, since one may be held many times.
func numericTotal(c *vm.Call, op vm.Op, container vm.Value, known map[vm.Value]vm.Value) vm.Value {
	result, first := vm.Int(0), true
	if op == vm.Multiply {
		result = vm.Int(1)
	}
	for _, v := range c.Items(container) {
		if isContainer(v) {
			if _, ok := known[v]; !ok {
				c.Nest(func() { known[v] = numericTotal(c, op, v, known) })
			}
			v = known[v]
		}
		if in := vm.InstanceOf(v); first && in != nil && in.Class().Methods[string(op)] != nil {
			result = v // a frame's operator cannot take a number on its left
		} else {
			result = c.Operate(op, result, v)
		}
		first = false
	}
	return result
}

func extreme(sign int) method {
	return func(c *vm.Call) (vm.Value, error) {
		best := vm.Empty()
		for _, v := range c.Items(c.Recv) {
			if !v.IsNull() && (best.IsNull() || sign*c.Compare(best, v) < 0) {
				best = v
			}
		}
		return best, nil
	}
}
