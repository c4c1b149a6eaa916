package strlib

import (
	"fmt"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/lang/internal/text"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var editMethods = []vm.Method{
	{Name: "lower", Result: "string", Fn: rewrite(text.Lower),
		Help: "Returns a copy in small letters."},
	{Name: "upper", Result: "string", Fn: rewrite(text.Upper),
		Help: "Returns a copy in capitals."},
	{Name: "deaccentuate", Result: "string", Fn: rewrite(text.Deaccentuate),
		Help: "Returns a copy without the accents of Latin, Greek and Cyrillic letters."},
	{Name: "normalize", Params: "string form?", Result: "string", Fn: normalize,
		Help: `Returns a copy in a Unicode normal form: "NFC" (the default), "NFD", "NFKC" or "NFKD".`},
	{Name: "reverse", Result: "string", Fn: reverse,
		Help: "Returns a copy with the characters in the opposite order."},
	{Name: "replace", Params: "string sub, string by, int count?", Result: "string", Fn: replace,
		Help: "Returns a copy with every sub replaced, or only the first count."},
	{Name: "insert", Params: "int pos, string s", Result: "string", Fn: insert,
		Help: "Returns a copy with s inserted before a position or, if pos is -1, between all characters."},
	{Name: "format", Params: "self values...", Result: "string", Fn: format,
		Help: "Returns a copy with %1, %2… replaced by the values."},
	{Name: "fill", Params: "int n, string s", Result: "string", Mutates: true, Fn: fill,
		Help: "Sets the string to n copies of s, and returns it."},
	{Name: "pop", Params: "int pos?", Result: "string", Mutates: true, Fn: pop,
		Help: "Removes the character at pos, or the last one, and returns it."},
}

var rawMethods = []vm.Method{
	{Name: "resize", Params: "int size", Mutates: true, Fn: resize,
		Help: "Cuts it to at most so many bytes. A variable that was declared with a bound, as `rawstring r(100)`, gets this one instead."},
}

func resize(c *vm.Call) (vm.Value, error) {
	s, size := c.Recv.String(), c.Args[0].Int()
	c.CheckSize(size, 1)
	c.Recv = like(c, s[:min(int(size), len(s))])
	return vm.Null(), nil
}

func normalize(c *vm.Call) (vm.Value, error) {
	form := norm.NFC
	if len(c.Args) > 0 {
		switch name := c.Args[0].String(); strings.ToUpper(name) {
		case "NFC":
		case "NFD":
			form = norm.NFD
		case "NFKC":
			form = norm.NFKC
		case "NFKD":
			form = norm.NFKD
		default:
			return vm.Null(), fmt.Errorf("there is no normal form %q; use NFC, NFD, NFKC or NFKD", name)
		}
	}
	return like(c, form.String(c.Recv.String())), nil
}

func reverse(c *vm.Call) (vm.Value, error) { return like(c, Unit(c).Reverse(c.Recv.String())), nil }

func replace(c *vm.Call) (vm.Value, error) {
	s, sub, by := c.Recv.String(), c.Args[0].String(), c.Args[1].String()
	if sub == "" {
		return c.Recv, nil
	}
	count := replacements(c)
	if growth := len(by) - len(sub); len(s)+len(s)*growth > vm.MaxBytes {
		if found := strings.Count(s, sub); count < 0 || count > found {
			count = found
		}
		c.CheckSize(int64(len(s)+count*growth), 1)
	}
	return like(c, strings.Replace(s, sub, by, count)), nil
}

// replacements returns the third argument of a method that replaces, or -1 for all.
func replacements(c *vm.Call) int {
	if len(c.Args) < 3 {
		return -1
	}
	if c.Args[2].Int() < 0 {
		c.Failf("a count cannot be negative: %d", c.Args[2].Int())
	}
	return int(c.Args[2].Int())
}

func insert(c *vm.Call) (vm.Value, error) {
	s, more := c.Recv.String(), c.Args[1].String()
	if c.Args[0].Int() != -1 {
		at := offset(c, position(c, 0))
		return join(c, []string{s[:at], s[at:]}, more), nil
	}
	checkPieces(c, length(c))
	return join(c, Unit(c).Ngrams(s, 1), more), nil
}

func format(c *vm.Call) (vm.Value, error) {
	return join(c, text.Format(c.Recv.String(), texts(c, c.Args)), ""), nil
}

func join(c *vm.Call, pieces []string, sep string) vm.Value {
	size := len(sep) * max(len(pieces)-1, 0)
	for _, piece := range pieces {
		size += len(piece)
	}
	c.CheckSize(int64(size), 1)
	return like(c, strings.Join(pieces, sep))
}

func fill(c *vm.Call) (vm.Value, error) {
	n, s := max(c.Args[0].Int(), 0), c.Args[1].String()
	c.CheckSize(n, len(s))
	c.Recv = like(c, strings.Repeat(s, int(n)))
	return c.Recv, nil
}

func pop(c *vm.Call) (vm.Value, error) {
	s, unit := c.Recv.String(), Unit(c)
	from := unit.OffsetFromEnd(s, 1)
	if len(c.Args) > 0 && c.Args[0].Int() != -1 {
		if pos := position(c, 0); pos >= 0 {
			from = offset(c, pos)
		} else {
			from = len(s)
		}
	}
	to := from + unit.Offset(s[from:], 1)
	if from == to {
		return like(c, vm.Missing(c.Thread, c.Recv, vm.Int(c.Arg(0).Int())).String()), nil
	}
	c.Recv = like(c, s[:from]+s[to:]) // at either end, this copies nothing
	return like(c, s[from:to]), nil
}
