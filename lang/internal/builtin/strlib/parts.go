package strlib

import (
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var partMethods = []vm.Method{
	{Name: "size", Result: "int", Fn: size,
		Help: "Returns the number of characters; for a rawstring, of bytes."},
	{Name: "left", Params: "int n", Result: "string", Fn: left,
		Help: "Returns the first n characters, or all if there are fewer."},
	{Name: "right", Params: "int n", Result: "string", Fn: right,
		Help: "Returns the last n characters, or all if there are fewer."},
	{Name: "mid", Params: "int pos, int n", Result: "string", Fn: mid,
		Help: "Returns up to n characters, starting at pos."},
	{Name: "last", Result: "string", Fn: last,
		Help: "Returns the last character."},
	{Name: "removefirst", Params: "int n", Result: "string", Fn: removeFirst,
		Help: "Returns a copy without the first n characters."},
	{Name: "removelast", Params: "int n", Result: "string", Fn: removeLast,
		Help: "Returns a copy without the last n characters."},
	{Name: "trim", Params: "string chars?", Result: "string", Fn: trimming(strings.TrimSpace, strings.Trim),
		Help: "Returns a copy without the white space, or without any of chars, at either end."},
	{Name: "trimleft", Params: "string chars?", Result: "string", Fn: trimming(trimLeft, strings.TrimLeft),
		Help: "Returns a copy without the white space, or without any of chars, at the start."},
	{Name: "trimright", Params: "string chars?", Result: "string", Fn: trimming(trimRight, strings.TrimRight),
		Help: "Returns a copy without the white space, or without any of chars, at the end."},
}

func size(c *vm.Call) (vm.Value, error) { return vm.Int(length(c)), nil }

func left(c *vm.Call) (vm.Value, error) {
	return like(c, c.Recv.String()[:offset(c, c.Args[0].Int())]), nil
}

func removeFirst(c *vm.Call) (vm.Value, error) {
	return like(c, c.Recv.String()[offset(c, c.Args[0].Int()):]), nil
}

// fromEnd cuts the receiver n characters before its end.
func fromEnd(c *vm.Call, n int64) (before, after vm.Value) {
	s := c.Recv.String()
	at := Unit(c).OffsetFromEnd(s, int(n))
	return like(c, s[:at]), like(c, s[at:])
}

func right(c *vm.Call) (vm.Value, error) {
	_, after := fromEnd(c, c.Args[0].Int())
	return after, nil
}

func last(c *vm.Call) (vm.Value, error) {
	_, after := fromEnd(c, 1)
	return after, nil
}

func removeLast(c *vm.Call) (vm.Value, error) {
	before, _ := fromEnd(c, c.Args[0].Int())
	return before, nil
}

func mid(c *vm.Call) (vm.Value, error) {
	rest := c.Recv.String()[offset(c, position(c, 0)):]
	return like(c, rest[:Unit(c).Offset(rest, int(c.Args[1].Int()))]), nil
}

// trimming makes a method that cuts white space, or else the characters of its argument.
func trimming(blanks func(string) string, chosen func(s, chars string) string) method {
	return func(c *vm.Call) (vm.Value, error) {
		if len(c.Args) == 0 {
			return like(c, blanks(c.Recv.String())), nil
		}
		return like(c, chosen(c.Recv.String(), c.Args[0].String())), nil
	}
}

func trimLeft(s string) string  { return strings.TrimLeftFunc(s, unicode.IsSpace) }
func trimRight(s string) string { return strings.TrimRightFunc(s, unicode.IsSpace) }
