package containerlib

import (
	"fmt"
	"math/rand/v2"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// editMethods change the vector. Those with nothing else to give return it, so
// that calls can be chained. The compiler has a twin of push.
var editMethods = []vm.Method{
	{Name: "push", Params: "self x", Mutates: true, Fn: resizing(push),
		Help: "Adds x at the end."},
	{Name: "pushlast", Params: "self x", Mutates: true, Fn: resizing(push),
		Help: "The same as push."},
	{Name: "pushfirst", Params: "self x", Mutates: true, Fn: resizing(pushFirst),
		Help: "Adds x at the start."},
	{Name: "insert", Params: "int i, self x", Mutates: true, Fn: resizing(insert),
		Help: "Puts x before element i, or at the end if i is beyond it. A negative i counts from the end."},
	{Name: "merge", Params: "self more", Mutates: true, Fn: resizing(merge),
		Help: "Adds the elements of another vector, or one other value, at the end."},
	{Name: "pop", Params: "int i?", Result: "self", Mutates: true, Fn: resizing(pop),
		Help: "Removes element i, or the last one, and returns it; empty if there is none."},
	{Name: "popfirst", Params: "self ignored?", Result: "self", Mutates: true,
		Fn:   resizing(func(c *vm.Call) (vm.Value, error) { return popAt(c, 0), nil }),
		Help: "Removes the first element and returns it; empty if there is none."},
	{Name: "poplast", Params: "self ignored?", Result: "self", Mutates: true,
		Fn:   resizing(func(c *vm.Call) (vm.Value, error) { return popAt(c, -1), nil }),
		Help: "Removes the last element and returns it; empty if there is none."},
	{Name: "remove", Params: "self x", Result: "bool", Mutates: true, Fn: resizing(remove),
		Help: "Removes the first element that equals x, and tells whether there was one."},
	{Name: "clear", Mutates: true, Fn: clearVector,
		Help: "Removes all elements. A table keeps its size, and is filled with null."},
	{Name: "resize", Params: "int size", Mutates: true, Fn: resize,
		Help: "Cuts it to a size, or pads it with null; a typed vector with zeros or empty strings."},
	{Name: "reserve", Params: "int size", Mutates: true, Fn: reserve,
		Help: "Makes room for so many elements, without adding any."},
	{Name: "shuffle", Mutates: true, Effects: true, Fn: shuffle,
		Help: "Puts the elements in a random order."},
}

// resizing guards a method that adds or removes elements.
func resizing(fn method) method {
	return func(c *vm.Call) (vm.Value, error) {
		vm.CheckResizable(c.Thread, c.Recv.Vector())
		return fn(c)
	}
}

func push(c *vm.Call) (vm.Value, error) {
	c.Recv.Vector().Append(c.Thread, c.Args[0])
	return c.Recv, nil
}

func pushFirst(c *vm.Call) (vm.Value, error) {
	c.Recv.Vector().Insert(c.Thread, 0, c.Args[0])
	return c.Recv, nil
}

func insert(c *vm.Call) (vm.Value, error) {
	vec, i := c.Recv.Vector(), int(c.Args[0].Int())
	x := c.Convert(c.Args[1], vec.Type().Elem())
	if i < -vec.Len() {
		return vm.Null(), fmt.Errorf("index %d is outside %s of size %d", i, vm.WithArticle(vec.Type()), vec.Len())
	}
	if i < 0 {
		i += vec.Len()
	}
	vec.Insert(c.Thread, min(i, vec.Len()), x)
	return c.Recv, nil
}

func merge(c *vm.Call) (vm.Value, error) {
	if more := c.Args[0]; !more.IsNull() {
		vm.Update(c.Thread, "&&&", c.Recv, more)
	}
	return c.Recv, nil
}

func pop(c *vm.Call) (vm.Value, error) {
	if len(c.Args) == 0 {
		return popAt(c, -1), nil
	}
	return popAt(c, int(c.Args[0].Int())), nil
}

func popAt(c *vm.Call, i int) vm.Value {
	vec := c.Recv.Vector()
	if i < -vec.Len() || i >= vec.Len() {
		return vm.Missing(c.Thread, c.Recv, vm.Int(i))
	}
	if i < 0 {
		i += vec.Len()
	}
	x := vec.At(i)
	vec.Delete(i, i+1)
	return x
}

func remove(c *vm.Call) (vm.Value, error) {
	vec := c.Recv.Vector()
	i := int(vm.Search(c.Thread, c.Args[0], c.Recv, vm.IntType).Int())
	found := i >= 0 && i < vec.Len()
	if found {
		vec.Delete(i, i+1)
	}
	return vm.Bool(found), nil
}

func clearVector(c *vm.Call) (vm.Value, error) {
	vec := c.Recv.Vector()
	size := vec.Len()
	if vec.Resize(c.Thread, 0); vec.Type() == vm.TableType {
		vec.Resize(c.Thread, size)
	}
	return c.Recv, nil
}

func resize(c *vm.Call) (vm.Value, error) {
	c.Recv.Vector().Resize(c.Thread, int(c.Args[0].Int()))
	return c.Recv, nil
}

func reserve(c *vm.Call) (vm.Value, error) {
	switch vec := c.Recv.Vector().(type) {
	case *vm.Vec[int64]:
		reserveIn(c, vec, 8)
	case *vm.Vec[float64]:
		reserveIn(c, vec, 8)
	case *vm.Vec[string]:
		reserveIn(c, vec, 16)
	case *vm.Vec[vm.Value]:
		reserveIn(c, vec, 24)
	}
	return c.Recv, nil
}

func reserveIn[T vm.Element](c *vm.Call, vec *vm.Vec[T], elementBytes int) {
	size := c.Args[0].Int()
	c.CheckSize(size, elementBytes)
	vec.Items = slices.Grow(vec.Items, max(int(size)-vec.Len(), 0))
}

func shuffle(c *vm.Call) (vm.Value, error) {
	values := elements(c.Recv.Vector())
	rand.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
	return refill(c, c.Recv.Vector(), values), nil
}
