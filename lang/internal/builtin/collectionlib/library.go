// Package collectionlib holds the types set, queue, heap, bitset and buffer.
//
// They behave as the language's own containers do: assignment copies, passing
// and storing share, a number receives the size, and an empty one is false.
package collectionlib

import (
	"cmp"
	"iter"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library holds the types and their methods.
var Library = &vm.Library{
	Types: []*vm.Type{setType, queueType, heapType, bitsetType, bufferType},
	Tables: []vm.Table{
		{On: setType, Methods: setMethods}, {On: setType, Methods: commonMethods},
		{On: queueType, Methods: queueMethods}, {On: queueType, Methods: commonMethods},
		{On: heapType, Methods: heapMethods}, {On: heapType, Methods: commonMethods},
		{On: bitsetType, Methods: bitsetMethods}, {On: bitsetType, Methods: commonMethods},
		{On: bufferType, Methods: bufferMethods}, {On: bufferType, Methods: commonMethods},
	},
}

type collection interface {
	vm.Numeric
	clear()
}

var commonMethods = []vm.Method{
	{Name: "size", Result: "int", Help: "Returns the number of elements.",
		Fn: func(c *vm.Call) (vm.Value, error) { return receiver[collection](c).Number(), nil }},
	{Name: "clear", Mutates: true, Help: "Removes all elements.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			receiver[collection](c).clear()
			return vm.Null(), nil
		}},
}

func receiver[T any](c *vm.Call) T { return c.Recv.Data().(T) }

// valuesOf returns a copy of what a loop over v would give: the keys of a map.
// Unlike a loop, it refuses a string, which is seldom meant as its characters.
func valuesOf(c *vm.Call, v vm.Value) []vm.Value {
	if v.Kind() != vm.MapKind {
		v = c.Convert(v, vm.VectorType)
	}
	values := make([]vm.Value, 0, v.Int())
	for item := range c.Values(v, vm.AnyType) {
		values = append(values, vm.Stored(item))
	}
	return values
}

// snapshot yields what a collection held when the loop began.
func snapshot(of vm.Collection) iter.Seq[vm.Value] {
	return slices.Values(slices.Clone(vm.ValuesOf(of.Contents()).Items))
}

// compareInOrder compares with a vector or another collection element by
// element, and with anything else by size.
func compareInOrder(c *vm.Call, contents, other vm.Value) int {
	if collection, ok := other.Data().(vm.Collection); ok {
		other = collection.Contents()
	}
	if other.Kind() != vm.VectorKind {
		return compareSizes(contents, other)
	}
	if c.Equal(contents, other) {
		return 0
	}
	return cmp.Or(c.Compare(contents, other), 1)
}

// compareSizes never finds a collection equal to what is not a number.
func compareSizes(size, other vm.Value) int {
	order := cmp.Compare(size.Float(), other.Float())
	if other.Type().Is(vm.Numbers) {
		return order
	}
	return cmp.Or(order, 1)
}
