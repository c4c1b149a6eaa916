// Package numberlib holds the methods of numbers, and the fraction, bigint and loop types.
package numberlib

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/internal/builtin/filelib"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/strlib"
	"github.com/athanor-nlp/athanor/lang/internal/emoji"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library returns the types and methods.
func Library() *vm.Library {
	maths := mathMethods()
	lib := &vm.Library{
		Types: append([]*vm.Type{fractionType, bigintType}, loopTypes...),
		Tables: []vm.Table{
			{On: vm.Numbers, Methods: numberMethods},
			{On: vm.Numbers, Methods: maths},
			{On: vm.Vectors, Methods: maths},
			{On: fractionType, Methods: fractionMethods},
			{On: fractionType, Methods: numberMethods},
			{On: fractionType, Methods: maths},
			{On: bigintType, Methods: bigintMethods},
			{On: bigintType, Methods: slices.DeleteFunc(slices.Clone(numberMethods), func(m vm.Method) bool { return m.Name != "min" && m.Name != "max" })},
			{On: vm.Strings, Methods: scanMethods},
		},
	}
	for _, typ := range loopTypes {
		lib.Tables = append(lib.Tables, vm.Table{On: typ, Methods: loopMethods})
	}
	return lib
}

func mathMethods() []vm.Method {
	methods := make([]vm.Method, len(vm.RealFunctions))
	for i, f := range vm.RealFunctions {
		methods[i] = vm.Method{
			Name: f.Name, Result: "self", Help: "Returns " + f.Help + ".",
			Fn: func(c *vm.Call) (vm.Value, error) { return f.Of(c.Thread, c.Recv), nil },
		}
	}
	return methods
}

var numberMethods = []vm.Method{
	{Name: "#", Result: "self", Fn: complement,
		Help: "Returns the whole number with each bit flipped."},
	{Name: "min", Params: "self other, self more...", Result: "self", Fn: extreme(-1),
		Help: "Returns the smallest of this number and the others, as in min(a,b)."},
	{Name: "max", Params: "self other, self more...", Result: "self", Fn: extreme(1),
		Help: "Returns the greatest of this number and the others, as in max(a,b)."},
	{Name: "bit", Params: "int i", Result: "bool", Fn: bit,
		Help: "Tells whether bit i is 1. Bit 0 is the lowest."},
	{Name: "bytes", Result: "ivector", Fn: byteValues,
		Help: "Returns the bytes in which the number is stored, the lowest first."},
	{Name: "base", Params: "self base", Result: "self", Effects: true, Fn: base,
		Help: "Returns the whole number written in a base from 2 to 64, with the digits 0-9, A-Z, a-z, # and @. " +
			"Given a vector, makes its characters the digits from now on; [] brings back the usual ones."},
	{Name: "format", Params: "string pattern", Result: "string", Fn: format,
		Help: "Returns the number written by a pattern of C's printf, such as %.2f, %05d or %x."},
	{Name: "chr", Result: "string", Fn: character,
		Help: "Returns the character with this code."},
	{Name: "emoji", Result: "string", Help: `Returns the English name of the emoji with this code, or "".`,
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.String(emojiName(c.Recv.Int())), nil }},
	{Name: "isemoji", Result: "bool", Help: "Tells whether this is the code of an emoji.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(emojiName(c.Recv.Int()) != ""), nil }},
	{Name: "even", Result: "bool", Help: "Tells whether the whole part is even.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(c.Recv.Int()%2 == 0), nil }},
	{Name: "odd", Result: "bool", Help: "Tells whether the whole part is odd.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(c.Recv.Int()%2 != 0), nil }},
	{Name: "prime", Result: "bool", Fn: prime,
		Help: "Tells whether it is a prime number."},
	{Name: "isprime", Result: "bool", Fn: prime,
		Help: "The same as prime."},
	{Name: "factors", Result: "ivector",
		Fn:   func(c *vm.Call) (vm.Value, error) { return vm.VectorFrom(factors(c.Recv.Int())), nil },
		Help: "Returns the prime factors of the whole part, smallest first, after -1 if it is negative. 0 and 1 have none."},
	{Name: "fraction", Result: "fraction",
		Fn:   func(c *vm.Call) (vm.Value, error) { return c.Convert(c.Recv, fractionType), nil },
		Help: "Returns the number as a fraction: 0.75 gives 3/4."},
	{Name: "get", Result: "self", Mutates: true, Effects: true, Fn: readNumber,
		Help: "Sets the number to that on the next line of standard input, and returns it."},
}

func complement(c *vm.Call) (vm.Value, error) {
	flipped := vm.Int(^c.Recv.Int())
	if c.Recv.Kind() == vm.IntKind {
		return c.Convert(flipped, c.Recv.Type()), nil
	}
	return flipped, nil
}

func bit(c *vm.Call) (vm.Value, error) {
	i := c.Args[0].Int()
	if i < 0 {
		return vm.Null(), fmt.Errorf("there is no bit %d: the lowest is 0", i)
	}
	return vm.Bool(c.Recv.Int()>>i&1 == 1), nil
}

func byteValues(c *vm.Call) (vm.Value, error) {
	bits, size := uint64(c.Recv.Int()), 8
	switch typ := c.Recv.Type(); {
	case typ == vm.ByteType:
		size = 1
	case typ == vm.ShortType:
		size = 2
	case typ.Kind() != vm.IntKind:
		bits = math.Float64bits(c.Recv.Float())
	}
	return strlib.Ints(c, binary.LittleEndian.AppendUint64(nil, bits)[:size]), nil
}

func base(c *vm.Call) (vm.Value, error) {
	if c.Args[0].Kind() == vm.VectorKind {
		return vm.Bool(true), strlib.SetDigits(c.Thread, c.Args[0])
	}
	s, err := strlib.Digits(c.Thread).Format(c.Recv.Int(), int(c.Args[0].Int()))
	return vm.String(s), err
}

func isCharacter(code int64) bool { return code == int64(rune(code)) && utf8.ValidRune(rune(code)) }

func character(c *vm.Call) (vm.Value, error) {
	code := c.Recv.Int()
	if !isCharacter(code) {
		return vm.Null(), fmt.Errorf("%d is not the code of a character", code)
	}
	return vm.String(string(rune(code))), nil
}

func emojiName(code int64) string {
	if !isCharacter(code) {
		return ""
	}
	return emoji.Name(string(rune(code)))
}

func prime(c *vm.Call) (vm.Value, error) {
	n := c.Recv.Int()
	return vm.Bool(float64(n) == c.Recv.Float() && isPrime(n)), nil
}

func readNumber(c *vm.Call) (vm.Value, error) {
	line, err := filelib.InputLine(c)
	if err != nil {
		return vm.Null(), err
	}
	if typ := c.Recv.Type(); !vm.Overwrite(c.Thread, c.Recv, typ, vm.String(line)) {
		c.Recv = c.Convert(vm.String(line), typ)
	}
	return c.Recv, nil
}

func extreme(sign int) func(*vm.Call) (vm.Value, error) {
	return func(c *vm.Call) (vm.Value, error) {
		best := c.Recv
		for _, v := range c.Args {
			if sign*c.Compare(best, v) < 0 {
				best = v
			}
		}
		return best, nil
	}
}
