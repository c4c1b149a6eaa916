package containerlib

import (
	"errors"
	"fmt"
	"iter"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var (
	iteratorType = &vm.Type{
		Name: "iterator", Params: "self source?", New: newIterator(1), Assign: assignIterator,
		Help: "A position in the string, vector or map that is assigned to it. It sees later changes to a container, " +
			"except for keys that are added to a map before the next begin().",
	}
	riteratorType = &vm.Type{
		Name: "riterator", Params: "self source?", New: newIterator(-1), Assign: assignIterator,
		Help: "An iterator that goes from the end to the start.",
	}
)

var iteratorMethods = []vm.Method{
	{Name: "begin", Mutates: true, Help: "Goes back to the first element.",
		Fn: func(c *vm.Call) (vm.Value, error) { iteratorOf(c).begin(c); return c.Recv, nil }},
	{Name: "next", Mutates: true, Help: "Moves on to the next element, as ++ does.",
		Fn: func(c *vm.Call) (vm.Value, error) { return c.Recv, iteratorOf(c).Step(c, 1) }},
	{Name: "end", Result: "bool", Help: "Tells whether it has passed the last element.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(!iteratorOf(c).settle(c)), nil }},
	{Name: "nend", Result: "bool", Help: "Tells whether it is still on an element.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(iteratorOf(c).settle(c)), nil }},
	{Name: "key", Result: "self", Help: "Returns the present key or position, or empty at the end.",
		Fn: func(c *vm.Call) (vm.Value, error) { key, _ := iteratorOf(c).current(c); return key, nil }},
	{Name: "value", Result: "self", Help: "Returns the present value, or empty at the end.",
		Fn: func(c *vm.Call) (vm.Value, error) { _, v := iteratorOf(c).current(c); return v, nil }},
}

type iterator struct {
	source vm.Value
	// track is the vector itself, the keys of the map, or what another source
	// yields. It is nil until it is needed.
	track         vm.Vector
	at, direction int
	walk          *walk // in place of a track
}

func iteratorOf(c *vm.Call) *iterator { return c.Recv.Data().(*iterator) }

func newIterator(direction int) func(*vm.Call) (any, error) {
	return func(c *vm.Call) (any, error) {
		it := &iterator{direction: direction}
		return it, it.attach(c.Arg(0))
	}
}

func assignIterator(c *vm.Call, v vm.Value) error { return iteratorOf(c).attach(v) }

func (it *iterator) attach(source vm.Value) error {
	it.endWalk()
	if other, ok := source.Data().(*iterator); ok {
		if other.direction == it.direction {
			*it = *other
			it.walk = nil // its place cannot be copied
			return nil
		}
		source = other.source
	}
	_, iterable := source.Data().(vm.Iterable)
	if !iterable && !isContainer(source) && !source.IsNull() && source.Kind() != vm.StringKind {
		return fmt.Errorf("cannot iterate over %s", vm.Describe(source))
	}
	it.source, it.track = source, nil
	return nil
}

func (it *iterator) begin(c *vm.Call) {
	if it.endWalk(); it.walking(c) != nil {
		return
	}
	track := it.source.Vector()
	if m := it.source.Map(); m != nil {
		track = keysOf(c, m)
	} else if track == nil {
		track = vm.NewVector(vm.VectorOf(it.source.Type()))
		for v := range c.Values(it.source, vm.AnyType) {
			track.Append(c.Thread, v)
		}
	}
	if it.track, it.at = track, 0; it.direction < 0 {
		it.at = track.Len() - 1
	}
}

// settle skips what has been removed, and reports whether an element is left.
func (it *iterator) settle(c *vm.Call) bool {
	if w := it.walking(c); w != nil {
		return w.found
	}
	if it.track == nil {
		it.begin(c)
	}
	if it.direction < 0 {
		it.at = min(it.at, it.track.Len()-1)
	}
	m := it.source.Map()
	for ; it.at >= 0 && it.at < it.track.Len(); it.at += it.direction {
		if m == nil {
			return true
		}
		if _, ok := m.Get(c.Thread, it.track.At(it.at)); ok {
			return true
		}
	}
	return false
}

func (it *iterator) current(c *vm.Call) (key, v vm.Value) {
	if !it.settle(c) {
		return vm.Empty(), vm.Empty()
	}
	if it.walk != nil {
		return vm.Int(it.at), it.walk.value
	}
	key, v = vm.Int(it.at), it.track.At(it.at)
	if m := it.source.Map(); m != nil {
		key = v
		v, _ = m.Get(c.Thread, key)
	}
	return key, v
}

// Step does not settle first: if the present key has just been removed, that
// would pass over the one after it.
func (it *iterator) Step(c *vm.Call, by int) error {
	if by < 0 {
		return errors.New("an iterator cannot step back; a riterator goes from the end")
	}
	if w := it.walking(c); w != nil {
		for ; by > 0 && w.found; by-- {
			w.value, w.found = w.next(c)
			it.at++
		}
		return nil
	}
	if it.track == nil {
		it.begin(c)
	}
	it.at = min(max(it.at+min(by, vm.MaxBytes)*it.direction, -1), it.track.Len())
	return nil
}

// Iterate yields all the values from the start, and leaves the iterator where it is.
func (it *iterator) Iterate(c *vm.Call) iter.Seq[vm.Value] {
	if it.walks() {
		return c.Values(it.source, c.Want)
	}
	return func(yield func(vm.Value) bool) {
		for walk := (iterator{source: it.source, direction: it.direction}); walk.settle(c); walk.at += walk.direction {
			if _, v := walk.current(c); !yield(v) {
				return
			}
		}
	}
}
