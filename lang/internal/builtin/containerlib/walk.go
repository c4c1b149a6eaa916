package containerlib

import "github.com/athanor-nlp/athanor/lang/internal/vm"

// A walker is a vm.Iterable that may be too large to hold, such as the rows of a
// query. An iterator that goes forward reads it a value at a time.
type walker interface {
	// Walk starts from the first value. Stop may be called twice, or never.
	Walk(c *vm.Call) (next func(*vm.Call) (vm.Value, bool), stop func())
}

// A walk is an iterator's place in a walker.
type walk struct {
	next  func(*vm.Call) (vm.Value, bool)
	stop  func()
	value vm.Value
	found bool
}

// walking returns the iterator's walk, which it starts if need be, or nil if the source is no walker.
func (it *iterator) walking(c *vm.Call) *walk {
	if it.walk == nil && it.walks() {
		w := new(walk)
		w.next, w.stop = it.source.Data().(walker).Walk(c)
		w.value, w.found = w.next(c)
		it.walk, it.at = w, 0
	}
	return it.walk
}

func (it *iterator) walks() bool {
	_, ok := it.source.Data().(walker)
	return ok && it.direction > 0
}

func (it *iterator) endWalk() {
	if it.walk != nil {
		it.walk.stop()
		it.walk = nil
	}
}
