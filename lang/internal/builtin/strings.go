package builtin

import (
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var stringLibrary = &vm.Library{Tables: []vm.Table{{On: vm.Strings, Methods: []vm.Method{
	{
		Name: "size", Result: "int", Help: "Returns the number of characters.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Int(c.CharCount(c.Recv.String())), nil },
	},
	{
		Name: "isdigit", Result: "bool", Help: "Tells whether the string is all digits.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Bool(c.Recv.Bool() && strings.Trim(c.Recv.String(), "0123456789") == ""), nil
		},
	},
}}}}
