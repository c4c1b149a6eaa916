package vm

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

// In this file, names has the name of each argument of a call, or "" for one
// that is given by position. An order has, for each parameter up to the last
// that is given, the index of its argument or else -1.

var omittedType = coreType("default", tagOmitted, AnyType)

// Omitted stands for an argument that is left to its default. Only a script's
// function may be given it.
func Omitted() Value { return Value{tag: tagOmitted} }

// Arrange returns the order of a call of the named function, whose first
// parameters are required.
func Arrange(function string, params []string, required int, names []string) ([]int, error) {
	order, last := slices.Repeat([]int{-1}, max(len(params), len(names))), 0
	for i, name := range names {
		at := i
		if name != "" {
			at = slices.Index(params, name)
		}
		switch {
		case name == "" && i > 0 && names[i-1] != "":
			return nil, errors.New("an argument with no name cannot follow one with a name")
		case at < 0:
			return nil, fmt.Errorf("%s has no parameter %q%s", function, name, Suggest(name, params))
		case order[at] >= 0:
			return nil, fmt.Errorf("%s is given %q twice", function, name)
		}
		order[at], last = i, max(last, at)
	}
	if missing := slices.Index(order[:required], -1); missing >= 0 {
		return nil, fmt.Errorf("%s needs a value for %q", function, params[missing])
	}
	return order[:last+1], nil
}

// InOrder returns arguments in the order of their parameters.
func InOrder[T any](args []T, order []int, omitted T) []T {
	ordered := make([]T, len(order))
	for i, at := range order {
		if ordered[i] = omitted; at >= 0 {
			ordered[i] = args[at]
		}
	}
	return ordered
}

// Arrange returns the order of a call, in which no argument can be skipped.
func (n *Native) Arrange(names []string) ([]int, error) {
	var params []string
	for param := range strings.SplitSeq(n.Params, ",") {
		_, name, _ := strings.Cut(strings.TrimSpace(param), " ")
		params = append(params, strings.TrimSuffix(name, "?"))
	}
	return Arrange(n.Name, params, min(len(names), len(params)), names)
}

// Arrange returns the functions that have parameters of those names, and the
// order that they agree on.
func (o Overloads) Arrange(names []string) (fitting Overloads, order []int, err error) {
	for _, c := range o {
		params := make([]string, len(c.Params))
		for i, p := range c.Params {
			params[i] = p.Name
		}
		switch own, unfit := Arrange(c.Name, params, c.Required, names); {
		case unfit != nil:
			err = unfit
		case fitting != nil && !slices.Equal(own, order):
			return nil, nil, fmt.Errorf("these names fit both %s and %s; give the arguments by position", fitting[0].Signature(), c.Signature())
		default:
			fitting, order = append(fitting, c), own
		}
	}
	switch {
	case fitting != nil:
		return fitting, order, nil
	case len(o) > 1:
		err = fmt.Errorf("these arguments do not fit %s", o.Signatures())
	}
	return nil, nil, err
}

// InvokeNamed is Invoke for a call in which some arguments have names.
func InvokeNamed(t *Thread, callee Value, args []Value, names []string) Value {
	fn := callee.Function()
	if fn == nil {
		return Invoke(t, callee, args)
	}
	if fn.native != nil {
		t.Failf("%s takes no named arguments when it is called as a value", fn.name)
	}
	codes, order, err := fn.codes.Arrange(names)
	if err != nil {
		t.Fail(err)
	}
	ordered := InOrder(args, order, Omitted())
	result := Invoke(t, Closure(fn.module, codes, fn.recv, fn.outer), ordered)
	for i, at := range order {
		if at >= 0 {
			args[at] = ordered[i]
		}
	}
	return result
}
