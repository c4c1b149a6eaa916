// Package strlib holds the method tables of string, ustring and rawstring. The
// algorithms are in the plain packages beside it; here they meet script values.
package strlib

import (
	"github.com/athanor-nlp/athanor/lang/internal/text"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library gives strings their methods.
var Library = &vm.Library{
	Functions: emojiFunctions,
	Tables: []vm.Table{
		{On: vm.Strings, Methods: partMethods},
		{On: vm.Strings, Methods: searchMethods},
		{On: vm.Strings, Methods: regexMethods},
		{On: vm.Strings, Methods: captureMethods},
		{On: vm.Strings, Methods: editMethods},
		{On: vm.Strings, Methods: padMethods},
		{On: vm.Strings, Methods: splitMethods},
		{On: vm.Strings, Methods: classMethods},
		{On: vm.Strings, Methods: codeMethods},
		{On: vm.Strings, Methods: hangulMethods},
		{On: vm.Strings, Methods: emojiMethods},
		{On: vm.RawStringType, Methods: rawMethods},
	},
}

type method = func(*vm.Call) (vm.Value, error)

// Unit returns what the positions of the receiver count.
func Unit(c *vm.Call) text.Unit { return c.Recv.Type() == vm.RawStringType }

// like returns s as a value of the receiver's type.
func like(c *vm.Call, s string) vm.Value { return vm.Box(c.Recv.Type(), s) }

// length returns the size of the receiver. Like offset, it takes amortised
// constant time, so that loops over a long text stay linear.
func length(c *vm.Call) int {
	if Unit(c) == text.Bytes {
		return len(c.Recv.String())
	}
	return c.CharCount(c.Recv.String())
}

// offset returns the byte at which a position of the receiver starts, clipped to it.
func offset(c *vm.Call, pos int64) int {
	s := c.Recv.String()
	clipped := int(min(max(pos, 0), int64(len(s))))
	if Unit(c) == text.Bytes {
		return clipped
	}
	return c.CharOffset(s, clipped)
}

// position returns argument i as a position; a negative one counts from the end.
func position(c *vm.Call, i int) int64 {
	pos := c.Arg(i).Int()
	if pos < 0 {
		pos += int64(length(c))
	}
	return pos
}

func wantsVector(c *vm.Call) bool { return c.Want.Kind() == vm.VectorKind }

// checkPieces fails if cutting the receiver into so many strings is too much for a vector.
func checkPieces(c *vm.Call, count int) {
	const headerSize = 16
	c.CheckSize(int64(count), headerSize)
}

func texts(c *vm.Call, values []vm.Value) []string {
	out := make([]string, len(values))
	for i, v := range values {
		out[i] = c.Text(v)
	}
	return out
}

// Ints returns numbers as an ivector.
func Ints[N byte | rune | int](c *vm.Call, numbers []N) vm.Value {
	c.CheckSize(int64(len(numbers)), 8)
	out := make([]int64, len(numbers))
	for i, n := range numbers {
		out[i] = int64(n)
	}
	return vm.VectorFrom(out)
}

// rewrite makes a method of a function from strings to strings.
func rewrite(f func(string) string) method {
	return func(c *vm.Call) (vm.Value, error) { return like(c, f(c.Recv.String())), nil }
}

// all makes a method that tests each character.
func all(class func(rune) bool) method {
	return func(c *vm.Call) (vm.Value, error) { return vm.Bool(text.All(c.Recv.String(), class)), nil }
}
