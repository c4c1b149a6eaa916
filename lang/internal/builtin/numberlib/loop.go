package numberlib

import (
	"errors"
	"fmt"
	"iter"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var loopTypes = []*vm.Type{
	{Name: "iloop", Params: "self values?", New: newLoop(vm.IntType), Assign: assignLoop, Dispatch: callOnValue,
		Help: "An int that ++, --, += and -= move round a ring of values. Assign it a vector to set the values, or a number to go to " +
			"that position; -1 is the last. A function f(loop, position) given by \"with\" is called on the last value before each new round."},
	{Name: "floop", Params: "self values?", New: newLoop(vm.FloatType), Assign: assignLoop, Dispatch: callOnValue,
		Help: "A loop like iloop, over floats."},
	{Name: "bloop", Params: "self values?", New: newLoop(vm.BoolType), Assign: assignLoop, Dispatch: callOnValue,
		Help: "A loop like iloop that starts with the values true and false. Assigning it a bool goes to that value."},
	{Name: "sloop", Params: "self values?", New: newLoop(vm.StringType), Assign: assignLoop, Dispatch: callOnValue,
		Help: "A loop like iloop, over strings. Assigning it a string makes that string's characters the values."},
	{Name: "uloop", Params: "self values?", New: newLoop(vm.UStringType), Assign: assignLoop, Dispatch: callOnValue,
		Help: "A loop like sloop, over ustrings."},
	{Name: "loop", Params: "self values?", New: newLoop(vm.AnyType), Assign: assignLoop, Dispatch: callOnValue,
		Help: "A loop like iloop, over numbers, strings and booleans alike. As a parameter, it takes any loop."},
}

var loopMethods = []vm.Method{
	{Name: "vector", Result: "self", Help: "Returns all the values.",
		Fn: func(c *vm.Call) (vm.Value, error) { return loopOf(c).vector(c), nil }},
	{Name: "value", Result: "self", Help: "Returns the present value.",
		Fn: func(c *vm.Call) (vm.Value, error) { return loopOf(c).Current(), nil }},
	{Name: "position", Result: "int", Help: "Returns the position of the present value.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Int(loopOf(c).at), nil }},
}

// A loop is a position in a ring of values. It replaces them and never changes
// them, so a for statement can hold on to them.
type loop struct {
	elem     *vm.Type
	values   []vm.Value
	at       int
	callback vm.Value
}

// A numericLoop differs from a loop of strings in that + adds.
type numericLoop struct{ *loop }

func (l numericLoop) Number() vm.Value { return l.Current().Number() }

func asLoop(v vm.Value) *loop {
	if numeric, ok := v.Data().(numericLoop); ok {
		return numeric.loop
	}
	l, _ := v.Data().(*loop)
	return l
}

func loopOf(c *vm.Call) *loop { return asLoop(c.Recv) }

func newLoop(elem *vm.Type) func(*vm.Call) (any, error) {
	return func(c *vm.Call) (any, error) {
		l := &loop{elem: elem, callback: c.With}
		if elem == vm.BoolType {
			l.values = []vm.Value{vm.Bool(true), vm.Bool(false)}
		}
		var err error
		if len(c.Args) > 0 {
			err = l.assign(c, c.Args[0])
		}
		if elem.Kind() == vm.StringKind {
			return l, err
		}
		return numericLoop{l}, err
	}
}

func assignLoop(c *vm.Call, v vm.Value) error { return loopOf(c).assign(c, v) }

func (l *loop) assign(c *vm.Call, v vm.Value) error {
	switch other := asLoop(v); {
	case other != nil:
		at := other.at
		l.fill(c, other.vector(c))
		l.moveTo(at)
	case v.Kind() == vm.BoolKind && l.elem == vm.BoolType:
		l.at = max(int(vm.Search(c.Thread, v, l.vector(c), vm.IntType).Int()), 0)
	case v.Type().Is(vm.Numbers):
		l.moveTo(int(v.Int()))
	case v.Kind() == vm.StringKind && l.elem.Kind() == vm.StringKind:
		l.fill(c, v)
	case v.Kind() == vm.StringKind:
		return fmt.Errorf("a loop takes a vector of values or a position, not %s", vm.Describe(v))
	default:
		l.fill(c, c.Convert(v, vm.VectorType))
	}
	return nil
}

func (l *loop) fill(c *vm.Call, source vm.Value) {
	var values []vm.Value
	for v := range c.Values(source, l.elem) {
		if v = c.Convert(v, l.elem); !vm.IsScalar(v.Type()) {
			c.Failf("a loop holds numbers, strings or booleans, not %s", vm.Describe(v))
		}
		values = append(values, v)
	}
	l.values, l.at = values, 0
}

func (l *loop) moveTo(position int) {
	if n := len(l.values); n > 0 {
		l.at = (position%n + n) % n
	}
}

func (l *loop) Current() vm.Value {
	if len(l.values) == 0 {
		return vm.Zero(l.elem)
	}
	return l.values[l.at]
}

func (l *loop) vector(c *vm.Call) vm.Value {
	return vm.Copy(c.Thread, vm.VectorFrom(l.values), vm.VectorOf(l.elem))
}

func (l *loop) Step(c *vm.Call, by int) error {
	n := len(l.values)
	if n == 0 {
		return nil
	}
	next := (l.at + by%n) % n
	if by >= n-l.at && l.callback.Function() != nil {
		l.at = n - 1
		c.Apply(l.callback, c.Recv, vm.Int(l.at))
	}
	l.moveTo(next)
	return nil
}

func (l *loop) Convert(c *vm.Call) (vm.Value, error) {
	if vm.IsScalar(c.Want) {
		return l.Current(), nil
	}
	return vm.Null(), errors.ErrUnsupported
}

func (l *loop) Compare(c *vm.Call, other vm.Value) (int, error) {
	return c.Compare(l.Current(), other), nil
}

func (l *loop) Iterate(*vm.Call) iter.Seq[vm.Value] { return slices.Values(l.values) }

func (l *loop) Bool() bool { return l.Current().Bool() }

func (l *loop) String() string { return l.Current().String() }

// callOnValue gives a loop the methods of its present value.
func callOnValue(c *vm.Call, name string) (vm.Value, error) {
	env, v := vm.EnvOf(c.Thread), loopOf(c).Current()
	methods := env.Methods(v.Type(), name)
	if methods == nil {
		return vm.Null(), fmt.Errorf("neither %s nor %s has a method %q", vm.WithArticle(c.Recv.Type()), vm.Describe(v), name)
	}
	native, err := env.Choose(methods, len(c.Args))
	if err != nil {
		return vm.Null(), err
	}
	result, _ := native.Apply(c.Thread, v, c.Args, c.Want)
	return result, nil
}
