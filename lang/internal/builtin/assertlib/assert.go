// Package assertlib holds the functions with which a script checks itself:
// assertions, and equality within a precision.
package assertlib

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library holds the functions.
var Library = &vm.Library{Functions: []vm.Method{
	{Name: "assert", Params: "bool condition, string message?", Fn: assert,
		Help: "Fails unless the condition holds. Given a fact and no message, it is the same as assertz."},
	{Name: "assertequal", Params: "self got, self want, string message?", Fn: assertEqual,
		Help: "Fails, showing both values, unless they are equal. A container never equals its size, nor a word 0."},
	{Name: "approx", Params: "self a, self b, float precision?", Result: "bool", Fn: approx,
		Help: "Tells whether two numbers differ by no more than the precision. Containers are compared element by element."},
	{Name: "_setprecision", Params: "float precision", Result: "float", Effects: true, Fn: setPrecision,
		Help: "Sets the precision of approx, which is at first 0.000001, and returns the old one."},
}}

func failure(message vm.Value, details string) error {
	text := "assertion failed"
	if !message.IsNull() {
		text += ": " + message.String()
	}
	return errors.New(text + details)
}

func assert(c *vm.Call) (vm.Value, error) {
	if c.Args[0].Bool() {
		return vm.Null(), nil
	}
	return vm.Null(), failure(c.Arg(1), "")
}

func assertEqual(c *vm.Call) (vm.Value, error) {
	got, want := c.Args[0], c.Args[1]
	// The left operand decides how two values are compared, so each gets a turn.
	if c.Same(got, want) && c.Same(want, got) {
		return vm.Null(), nil
	}
	a, b := show(c, got), show(c, want)
	if a == b && got.Type() == want.Type() {
		a, b = c.JSON(got), c.JSON(want) // with every digit
	}
	if a == b {
		a, b = a+" ("+vm.WithArticle(got.Type())+")", b+" ("+vm.WithArticle(want.Type())+")"
	}
	a, b = aroundDifference(a, b)
	return vm.Null(), failure(c.Arg(2), fmt.Sprintf(": got %s, want %s", a, b))
}

func show(c *vm.Call, v vm.Value) string {
	if s, ok := vm.StringOf(v); ok {
		return strconv.Quote(s)
	}
	return c.Display(v)
}

// aroundDifference cuts two long texts down to where they first differ.
func aroundDifference(a, b string) (string, string) {
	const before, most = 40, 200
	x, y := []rune(a), []rune(b)
	if len(x) <= most && len(y) <= most {
		return a, b
	}
	same := 0
	for same < min(len(x), len(y)) && x[same] == y[same] {
		same++
	}
	from := max(same-before, 0)
	cut := func(text []rune) string {
		part := string(text[from:min(from+most, len(text))])
		if from > 0 {
			part = "…" + part
		}
		if from+most < len(text) {
			part += "…"
		}
		return part
	}
	return cut(x), cut(y)
}
