package containerlib

import "github.com/athanor-nlp/athanor/lang/internal/vm"

// The compiler has a twin of size and of test, for when it knows the type.
var mapMethods = []vm.Method{
	{
		Name: "size", Result: "int", Help: "Returns the number of keys.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Int(c.Recv.Map().Len()), nil },
	},
	{
		Name: "test", Params: "self key", Result: "bool", Help: "Tells whether the map has that key.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			_, ok := c.Recv.Map().Get(c.Thread, c.Args[0])
			return vm.Bool(ok), nil
		},
	},
}
