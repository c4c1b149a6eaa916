package containerlib

import (
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// The compiler has a twin of size and of push, for when it knows the type.
var vectorMethods = []vm.Method{
	{
		Name: "size", Result: "int", Help: "Returns the number of elements.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Int(c.Recv.Vector().Len()), nil },
	},
	{
		Name: "push", Params: "self x", Mutates: true, Help: "Adds x at the end.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			c.Recv.Vector().Append(c.Thread, c.Args[0])
			return c.Recv, nil
		},
	},
	{
		Name: "clear", Mutates: true, Help: "Removes all elements.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			c.Recv.Vector().Resize(c.Thread, 0)
			return c.Recv, nil
		},
	},
	{
		Name: "join", Params: "string separator", Result: "string", Help: "Returns the elements as text, with a separator between them.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			var texts []string
			for _, v := range c.Items(c.Recv) {
				texts = append(texts, c.Display(v))
			}
			return vm.String(strings.Join(texts, c.Args[0].String())), nil
		},
	},
}
