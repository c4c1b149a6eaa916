package collectionlib

import (
	"iter"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var queueType = &vm.Type{
	Name: "queue", Concurrent: true,
	New: func(*vm.Call) (any, error) { return &queue{vm.ValuesOf(vm.Zero(vm.VectorType))}, nil },
	Assign: func(c *vm.Call, v vm.Value) error {
		receiver[*queue](c).items.Items = valuesOf(c, v)
		return nil
	},
	Help: "Values that leave in the order in which they came, in constant time. A vector converts to it.",
}

var queueMethods = []vm.Method{
	{Name: "push", Params: "self x", Mutates: true, Help: "Adds x at the end.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			receiver[*queue](c).items.Append(c.Thread, c.Args[0])
			return vm.Null(), nil
		}},
	{Name: "first", Result: "self", Help: "Returns the oldest element, or empty if there is none.",
		Fn: func(c *vm.Call) (vm.Value, error) { return receiver[*queue](c).first(), nil }},
	{Name: "pop", Result: "self", Mutates: true, Help: "Removes the oldest element and returns it; empty if there is none.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			q := receiver[*queue](c)
			first := q.first()
			q.items.Delete(0, min(1, q.items.Len()))
			return first, nil
		}},
}

type queue struct{ items *vm.Vec[vm.Value] }

func (q *queue) first() vm.Value {
	if q.items.Len() == 0 {
		return vm.Empty()
	}
	return q.items.At(0)
}

func (q *queue) Contains(c *vm.Call, x vm.Value) (vm.Value, error) {
	return vm.Search(c.Thread, x, q.Contents(), c.Want), nil
}

func (q *queue) Compare(c *vm.Call, other vm.Value) (int, error) {
	return compareInOrder(c, q.Contents(), other), nil
}

func (q *queue) Restore(_ *vm.Call, parts []vm.Value) bool {
	q.items.Items = parts
	return true
}

func (q *queue) Iterate(*vm.Call) iter.Seq[vm.Value] { return snapshot(q) }
func (q *queue) Saved() []vm.Value                   { return q.items.Items }
func (q *queue) Contents() vm.Value                  { return q.items.Value() }
func (q *queue) Number() vm.Value                    { return vm.Int(q.items.Len()) }
func (q *queue) clear()                              { q.items.Items = nil }
