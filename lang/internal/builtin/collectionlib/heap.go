package collectionlib

import (
	"cmp"
	stdheap "container/heap"
	"iter"
	"math"
	"slices"
	"strings"
	"unsafe"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var heapType = &vm.Type{
	Name: "heap", Params: "self greatest?", Concurrent: true, Assign: assignHeap,
	New: func(c *vm.Call) (any, error) {
		if len(c.Args) > 0 && c.Args[0].Kind() != vm.BoolKind {
			c.Failf("the argument of a heap is true or false; to fill one, assign it a vector")
		}
		return &heap{greatest: c.Arg(0).Bool()}, nil
	},
	Help: "A priority queue: the element of the smallest priority leaves first, or that of the greatest, and the oldest among equals. " +
		"A vector converts to it, and a map with its values as the priorities of its keys. A loop sees the elements in order.",
}

var heapMethods = []vm.Method{
	{Name: "push", Params: "self x, self priority?", Mutates: true,
		Help: "Adds x. The priority, or else x, is a number, a string, a member of an enumeration, or a vector of up to 16 of these that are compared in turn.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			receiver[*heap](c).add(c, c.Args[0], c.Args[len(c.Args)-1])
			return vm.Null(), nil
		}},
	{Name: "first", Result: "self", Help: "Returns the element that is next to leave, or empty if there is none.",
		Fn: func(c *vm.Call) (vm.Value, error) { return receiver[*heap](c).top().item, nil }},
	{Name: "priority", Result: "self", Help: "Returns the priority of that element, or empty.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			priority := receiver[*heap](c).top().priority
			return vm.Copy(c.Thread, priority, priority.Type()), nil
		}},
	{Name: "pop", Result: "self", Mutates: true, Help: "Removes that element and returns it; empty if there is none.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			h := receiver[*heap](c)
			top := h.top()
			if h.Len() > 0 {
				stdheap.Pop(h)
			}
			return top.item, nil
		}},
}

// A heap compares its priorities itself, so no script code runs while it is out of order.
type heap struct {
	entries  []entry
	pushed   int
	greatest bool
}

type entry struct {
	item, priority vm.Value
	age            int
}

const maxPriorityParts = 16

func assignHeap(c *vm.Call, v vm.Value) error {
	h := receiver[*heap](c)
	if other, ok := v.Data().(*heap); ok {
		*h = heap{slices.Clone(other.entries), other.pushed, other.greatest}
		return nil
	}
	filled := heap{greatest: h.greatest}
	for _, item := range valuesOf(c, v) {
		priority := item
		if m := v.Map(); m != nil {
			priority, _ = m.Get(c.Thread, item)
		}
		filled.add(c, item, priority)
	}
	*h = filled
	return nil
}

func (h *heap) add(c *vm.Call, item, priority vm.Value) {
	check := func(v vm.Value) {
		if !vm.IsScalar(v.Type()) && !vm.IsMember(v) || v.Kind() == vm.FloatKind && math.IsNaN(v.Float()) {
			c.Failf("%s cannot be a priority; push(x, priority) takes a number, a string or a short vector of these", vm.Describe(v))
		}
	}
	priority = vm.Stored(priority)
	if vec := priority.Vector(); vec != nil && vec.Len() <= maxPriorityParts {
		for i := range vec.Len() {
			check(vec.At(i))
		}
		priority = vec.Slice(0, vec.Len()).Value()
	} else {
		check(priority)
	}
	c.CheckSize(int64(len(h.entries)), int(unsafe.Sizeof(entry{})))
	h.pushed++
	h.entries = append(h.entries, entry{vm.Stored(item), priority, h.pushed})
	stdheap.Fix(h, len(h.entries)-1)
}

// comparePriorities puts numbers before strings, and those before vectors.
func comparePriorities(a, b vm.Value) int {
	switch {
	case a.Kind() == vm.IntKind && b.Kind() == vm.IntKind:
		return cmp.Compare(a.Int(), b.Int())
	case isNumeric(a) && isNumeric(b):
		return cmp.Compare(a.Float(), b.Float())
	case isNumeric(a):
		return -1
	case isNumeric(b):
		return 1
	case a.Kind() != b.Kind():
		return cmp.Compare(a.Kind(), b.Kind())
	case a.Kind() == vm.StringKind:
		return strings.Compare(a.String(), b.String())
	}
	x, y := a.Vector(), b.Vector()
	for i := range min(x.Len(), y.Len()) {
		if order := comparePriorities(x.At(i), y.At(i)); order != 0 {
			return order
		}
	}
	return cmp.Compare(x.Len(), y.Len())
}

func isNumeric(v vm.Value) bool { return v.Kind() < vm.StringKind || vm.IsMember(v) }

func (h *heap) order(a, b entry) int {
	order := comparePriorities(a.priority, b.priority)
	if h.greatest {
		order = -order
	}
	return cmp.Or(order, cmp.Compare(a.age, b.age))
}

func (h *heap) Len() int           { return len(h.entries) }
func (h *heap) Less(i, j int) bool { return h.order(h.entries[i], h.entries[j]) < 0 }
func (h *heap) Swap(i, j int)      { h.entries[i], h.entries[j] = h.entries[j], h.entries[i] }
func (h *heap) Push(x any)         { h.entries = append(h.entries, x.(entry)) }

// Pop returns nothing, which saves an allocation: its caller has read the top.
func (h *heap) Pop() any {
	h.entries = slices.Delete(h.entries, len(h.entries)-1, len(h.entries))
	return nil
}

func (h *heap) top() entry {
	if len(h.entries) == 0 {
		return entry{item: vm.Empty(), priority: vm.Empty()}
	}
	return h.entries[0]
}

func (h *heap) sorted() []entry { return slices.SortedFunc(slices.Values(h.entries), h.order) }

func (h *heap) Contents() vm.Value {
	items := make([]vm.Value, len(h.entries))
	for i, e := range h.sorted() {
		items[i] = e.item
	}
	return vm.VectorFrom(items)
}

// Saved gives the direction, and then each element and its priority, in order.
func (h *heap) Saved() []vm.Value {
	parts := []vm.Value{vm.Bool(h.greatest)}
	for _, e := range h.sorted() {
		parts = append(parts, e.item, e.priority)
	}
	return parts
}

func (h *heap) Restore(c *vm.Call, parts []vm.Value) bool {
	if len(parts)%2 != 1 {
		return false
	}
	h.greatest = parts[0].Bool()
	for pair := range slices.Chunk(parts[1:], 2) {
		h.add(c, pair[0], pair[1])
	}
	return true
}

func (h *heap) Contains(c *vm.Call, x vm.Value) (vm.Value, error) {
	return vm.Bool(slices.ContainsFunc(h.entries, func(e entry) bool { return c.Same(x, e.item) })), nil
}

func (h *heap) Compare(c *vm.Call, other vm.Value) (int, error) {
	if other.Type().Is(vm.Numbers) {
		return compareSizes(h.Number(), other), nil // without sorting
	}
	return compareInOrder(c, h.Contents(), other), nil
}

func (h *heap) Iterate(*vm.Call) iter.Seq[vm.Value] { return snapshot(h) }
func (h *heap) Number() vm.Value                    { return vm.Int(len(h.entries)) }
func (h *heap) clear()                              { h.entries = nil }
