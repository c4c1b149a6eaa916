// Package containerlib holds the methods of vectors, lists, tables and maps,
// and the matrix and iterator types.
//
// A method that runs script code, such as a comparison or a conversion, must
// expect that code to change the container. It therefore works on a copy, or
// checks the length at every step.
package containerlib

import (
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library returns the types and methods.
func Library() *vm.Library {
	return &vm.Library{
		Types:     []*vm.Type{fmatrixType, imatrixType, iteratorType, riteratorType},
		Functions: totalFunctions,
		Tables: []vm.Table{
			{On: vm.Vectors, Methods: vectorMethods},
			{On: vm.Vectors, Methods: editMethods},
			{On: vm.Vectors, Methods: sortMethods},
			{On: vm.Vectors, Methods: totalMethods},
			{On: vm.Vectors, Methods: geometryMethods},
			{On: vm.Maps, Methods: mapMethods},
			{On: vm.Maps, Methods: totalMethods},
			{On: vm.Maps, Methods: rankingMethods},
			{On: fmatrixType, Methods: matrixMethods},
			{On: imatrixType, Methods: matrixMethods},
			{On: iteratorType, Methods: iteratorMethods},
			{On: riteratorType, Methods: iteratorMethods},
		},
	}
}

type method = func(*vm.Call) (vm.Value, error)

func isContainer(v vm.Value) bool { return v.Kind() == vm.VectorKind || v.Kind() == vm.MapKind }

// elements returns a copy of what a vector holds.
func elements(vec vm.Vector) []vm.Value {
	if plain, ok := vec.(*vm.Vec[vm.Value]); ok {
		return slices.Clone(plain.Items)
	}
	values := make([]vm.Value, vec.Len())
	for i := range values {
		values[i] = vec.At(i)
	}
	return values
}

// refill makes values the contents of a vector.
func refill(c *vm.Call, vec vm.Vector, values []vm.Value) vm.Value {
	vec.Splice(c.Thread, 0, vec.Len(), vm.VectorFrom(values).Vector())
	return vec.Value()
}

// appendText adds v to the text that a join is building.
func appendText(c *vm.Call, text []byte, v vm.Value) []byte {
	c.CheckSize(int64(len(text)), 1)
	if s, ok := vm.StringOf(v); ok {
		return append(text, s...)
	}
	return vm.AppendDisplay(c.Thread, text, v)
}
