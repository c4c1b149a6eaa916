package containerlib

import (
	"fmt"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// totalMethods belong to vectors and to maps.
var totalMethods = []vm.Method{
	{Name: "sum", Result: "self",
		Fn:   func(c *vm.Call) (vm.Value, error) { return total(c, vm.Add, c.Recv), nil },
		Help: "Returns the sum of the values, nested ones too. A container typed for strings joins them."},
	{Name: "product", Result: "self",
		Fn:   func(c *vm.Call) (vm.Value, error) { return total(c, vm.Multiply, c.Recv), nil },
		Help: "Returns the product of the values, nested ones too."},
	{Name: "min", Result: "self", Fn: extreme(-1),
		Help: "Returns the smallest value, or empty if there is none."},
	{Name: "max", Result: "self", Fn: extreme(1),
		Help: "Returns the greatest value, or empty if there is none."},
}

var totalFunctions = []vm.Method{
	{Name: "∑", Params: "self v, int from?, int to?", Result: "self", Fn: totalOfPart(vm.Add),
		Help: "Returns the sum of the values of v, or of v[from:to]."},
	{Name: "∏", Params: "self v, int from?, int to?", Result: "self", Fn: totalOfPart(vm.Multiply),
		Help: "Returns the product of the values of v, or of v[from:to]."},
	{Name: "prod", Params: "self v, int from?, int to?", Result: "self", Fn: totalOfPart(vm.Multiply),
		Help: "The same as ∏."},
}

func totalOfPart(op vm.Op) method {
	return func(c *vm.Call) (vm.Value, error) {
		v := c.Args[0]
		if !isContainer(v) {
			return vm.Null(), fmt.Errorf("a sum or product needs a vector or a map, not %s", vm.Describe(v))
		}
		if len(c.Args) > 1 {
			v = c.Slice(v, c.Arg(1), c.Arg(2))
		}
		return total(c, op, v), nil
	}
}

// total adds up or multiplies the values of a container.
func total(c *vm.Call, op vm.Op, container vm.Value) vm.Value {
	if op == vm.Add && container.Type().Elem().Kind() == vm.StringKind {
		var joined []byte
		for _, v := range c.Items(container) {
			joined = appendText(c, joined, v)
		}
		return vm.String(string(joined))
	}
	return numericTotal(c, op, container)
}

func numericTotal(c *vm.Call, op vm.Op, container vm.Value) vm.Value {
	result, first := vm.Int(0), true
	if op == vm.Multiply {
		result = vm.Int(1)
	}
	for _, v := range c.Items(container) {
		if isContainer(v) {
			c.Nest(func() { v = numericTotal(c, op, v) })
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
