// Package containerlib holds the methods of vectors and maps.
package containerlib

import "github.com/athanor-nlp/athanor/lang/internal/vm"

// Library returns the methods.
func Library() *vm.Library {
	return &vm.Library{Tables: []vm.Table{{On: vm.Vectors, Methods: vectorMethods}, {On: vm.Maps, Methods: mapMethods}}}
}
