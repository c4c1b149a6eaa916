// Package numberlib holds the methods of numbers.
package numberlib

import (
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library returns the methods.
func Library() *vm.Library {
	var real []vm.Method
	for _, f := range vm.RealFunctions {
		real = append(real, vm.Method{
			Name: f.Name, Result: "self", Help: "Returns " + f.Help + ".",
			Fn: func(c *vm.Call) (vm.Value, error) { return f.Of(c.Thread, c.Recv), nil },
		})
	}
	return &vm.Library{Tables: []vm.Table{
		{On: vm.Numbers, Methods: methods}, {On: vm.Numbers, Methods: real}, {On: vm.Vectors, Methods: real},
	}}
}

var methods = []vm.Method{
	{
		Name: "bit", Params: "int i", Result: "bool", Help: "Tells whether bit i is 1.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(c.Recv.Int()>>uint64(c.Args[0].Int())&1 == 1), nil },
	},
	{
		Name: "chr", Result: "string", Help: "Returns the character with this code.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.String(string(rune(c.Recv.Int()))), nil },
	},
	{
		Name: "even", Result: "bool", Help: "Tells whether the number is even.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(c.Recv.Int()%2 == 0), nil },
	},
	{
		Name: "odd", Result: "bool", Help: "Tells whether the number is odd.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(c.Recv.Int()%2 != 0), nil },
	},
	{
		Name: "format", Params: "string pattern", Result: "string", Help: "Returns the number written by a pattern such as %.2f or %05d.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			pattern := c.Args[0].String()
			if strings.ContainsAny(pattern, "dxXo") {
				return vm.String(fmt.Sprintf(pattern, c.Recv.Int())), nil
			}
			return vm.String(fmt.Sprintf(pattern, c.Recv.Float())), nil
		},
	},
}
