package system

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var commonMethods = []vm.Method{
	{
		Name: "type", Result: "string", Help: "Returns the name of the value's type.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.String(c.Recv.Type().Name), nil },
	},
	{Name: "isa", Params: "string type", Result: "bool", Help: "Tells whether the value is of that type, or of a sub-frame of it.", Fn: isa},
	{
		Name: "methods", Result: "svector", Help: "Returns the names of the value's methods, sorted.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.VectorFrom(methodNames(c)), nil },
	},
	{Name: "info", Params: "string method", Result: "string", Help: "Returns how to call a method and what it does.", Fn: info},
	{
		Name: "json", Result: "string", Help: "Returns the value as compact JSON, with every digit of its numbers.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.String(c.JSON(c.Recv)), nil },
	},
	conversion(vm.StringType), conversion(vm.UStringType), conversion(vm.IntType), conversion(vm.FloatType), conversion(vm.BoolType),
}

func conversion(typ *vm.Type) vm.Method {
	return vm.Method{
		Name: typ.Name, Result: typ.Name, Help: "Returns the value as " + vm.WithArticle(typ) + " variable would receive it.",
		Fn: func(c *vm.Call) (vm.Value, error) { return c.Convert(c.Recv, typ), nil },
	}
}

func isa(c *vm.Call) (vm.Value, error) {
	typ, name := c.Recv.Type(), c.Args[0].String()
	for k := vm.ClassOf(typ); k != nil; k = k.Parent {
		if k.Type.Name == name {
			return vm.Bool(true), nil
		}
	}
	return vm.Bool(typ.Name == name || typ == vm.EnvOf(c.Thread).Type(name)), nil
}

// frameMethods returns the public functions of the receiver's frame, if it has one.
func frameMethods(c *vm.Call) map[string]vm.Overloads {
	k := vm.ClassOf(c.Recv.Type())
	if k == nil {
		return nil
	}
	public := maps.Clone(k.Methods)
	maps.DeleteFunc(public, func(_ string, codes vm.Overloads) bool { return codes[0].Private })
	return public
}

func methodNames(c *vm.Call) []string {
	names := slices.Collect(maps.Keys(frameMethods(c)))
	for _, m := range vm.EnvOf(c.Thread).Methods(c.Recv.Type(), "") {
		names = append(names, m.Name)
	}
	slices.Sort(names)
	return slices.Compact(names)
}

func info(c *vm.Call) (vm.Value, error) {
	name := c.Args[0].String()
	if codes := frameMethods(c)[name]; codes != nil {
		return vm.String(codes.Signatures()), nil
	}
	var lines []string
	for _, m := range vm.EnvOf(c.Thread).Methods(c.Recv.Type(), name) {
		lines = append(lines, fmt.Sprintf("%s(%s): %s", m.Name, m.Params, m.Help))
	}
	if lines == nil {
		return vm.Null(), fmt.Errorf("%s has no method %q%s", vm.WithArticle(c.Recv.Type()), name, vm.Suggest(name, methodNames(c)))
	}
	return vm.String(strings.Join(lines, "\n")), nil
}
