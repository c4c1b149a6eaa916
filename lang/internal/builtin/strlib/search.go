package strlib

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/text"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var searchMethods = []vm.Method{
	{Name: "find", Params: "string sub, int from?", Result: "self", Fn: find,
		Help: "Returns the first position of sub at or after from, or -1. A vector receives every position, " +
			"and a bool or a condition whether there is one."},
	{Name: "rfind", Params: "string sub, int from?", Result: "self", Fn: findBackward,
		Help: "Is like find, backwards: the last position of sub at or before from."},
	{Name: "count", Params: "string sub", Result: "int", Fn: count,
		Help: "Returns how many times sub occurs, without overlaps."},
	{Name: "startswith", Params: "string prefix", Result: "bool", Fn: affix(strings.HasPrefix),
		Help: "Tells whether the string begins with prefix."},
	{Name: "endswith", Params: "string suffix", Result: "bool", Fn: affix(strings.HasSuffix),
		Help: "Tells whether the string ends with suffix."},
	{Name: "extract", Params: "int from, string opener, string closer, string others...", Result: "svector", Fn: extract,
		Help: "Returns each stretch between an opener and the nearest closer, from a position on, without the markers."},
	{Name: "levenshtein", Params: "string other", Result: "int", Fn: distance,
		Help: "Returns the fewest insertions, deletions and replacements of a character that give other."},
	{Name: "editdistance", Params: "string other", Result: "int", Fn: distance,
		Help: "Is another name for levenshtein."},
}

func find(c *vm.Call) (vm.Value, error) {
	from := max(position(c, 1), 0)
	rest, sub := c.Recv.String()[offset(c, from):], c.Args[0].String()
	if wantsVector(c) {
		positions := Unit(c).Positions(rest, sub)
		for i := range positions {
			positions[i] += int(from)
		}
		return Ints(c, positions), nil
	}
	i := strings.Index(rest, sub)
	if i < 0 || rest == "" && from > int64(length(c)) {
		return found(c, -1), nil
	}
	return found(c, int(from)+Unit(c).Len(rest[:i])), nil
}

func findBackward(c *vm.Call) (vm.Value, error) {
	s, sub, from := c.Recv.String(), c.Args[0].String(), int64(length(c))
	if len(c.Args) > 1 {
		from = min(from, position(c, 1))
	}
	at := offset(c, from)
	within := s[:min(at+len(sub), len(s))]
	if from < 0 {
		within = ""
	}
	if wantsVector(c) {
		positions := Unit(c).Positions(within, sub)
		slices.Reverse(positions)
		return Ints(c, positions), nil
	}
	i := strings.LastIndex(within, sub)
	if i < 0 {
		return found(c, -1), nil
	}
	return found(c, int(from)-Unit(c).Len(s[i:at])), nil
}

func found(c *vm.Call, pos int) vm.Value {
	if c.Want == vm.BoolType {
		return vm.Bool(pos >= 0)
	}
	return vm.Int(max(pos, -1))
}

func count(c *vm.Call) (vm.Value, error) {
	if c.Args[0].String() == "" {
		return vm.Int(0), nil
	}
	return vm.Int(strings.Count(c.Recv.String(), c.Args[0].String())), nil
}

func affix(has func(s, affix string) bool) method {
	return func(c *vm.Call) (vm.Value, error) { return vm.Bool(has(c.Recv.String(), c.Args[0].String())), nil }
}

func extract(c *vm.Call) (vm.Value, error) {
	rest := c.Recv.String()[offset(c, position(c, 0)):]
	return vm.VectorFrom(text.Extract(rest, c.Args[1].String(), texts(c, c.Args[2:]))), nil
}

func distance(c *vm.Call) (vm.Value, error) {
	d, err := Unit(c).Distance(c.Recv.String(), c.Args[0].String())
	return vm.Int(d), err
}
