package strlib

import (
	"fmt"
	"strconv"

	"github.com/athanor-nlp/athanor/lang/internal/rx"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var captureMethods = []vm.Method{
	{Name: "capture", Params: "string pattern, string group?", Result: "self",
		Fn: func(c *vm.Call) (vm.Value, error) { return withRegex(capture)(c) },
		Help: "Returns what a group, by number or name and else the first, captures in the first match of a regular expression, " +
			"or empty. A vector receives it for every match."},
	{Name: "captures", Params: "string pattern", Result: "self",
		Fn: func(c *vm.Call) (vm.Value, error) { return withRegex(captures)(c) },
		Help: "Returns a map for each match of a regular expression, with the match under 0 and each group under its number " +
			"and its name. A map receives that of the first match."},
}

// findFor returns all the matches, or at most one.
func findFor(c *vm.Call, p *rx.Pattern, all bool) ([][]int, error) {
	if all {
		return p.Find(c.Recv.String(), -1)
	}
	return p.Find(c.Recv.String(), 1)
}

func capture(c *vm.Call, p *rx.Pattern) (vm.Value, error) {
	s, name := c.Recv.String(), strconv.Itoa(min(1, p.Groups()-1))
	if len(c.Args) > 1 {
		name = c.Args[1].String()
	}
	if _, exists := p.Group(s, nil, name); !exists {
		return vm.Null(), fmt.Errorf("the regular expression '%.200s' has no group %.40q", c.Args[0], name)
	}
	matches, err := findFor(c, p, wantsVector(c))
	texts := make([]string, len(matches))
	for i, match := range matches {
		texts[i], _ = p.Group(s, match, name)
	}
	switch {
	case wantsVector(c):
		return vm.VectorFrom(texts), err
	case len(texts) == 0:
		return vm.Empty(), err
	}
	return like(c, texts[0]), err
}

func captures(c *vm.Call, p *rx.Pattern) (vm.Value, error) {
	var keys []string
	for g := range p.Groups() {
		if keys = append(keys, strconv.Itoa(g)); p.Name(g) != "" {
			keys = append(keys, p.Name(g))
		}
	}
	mapType, wantsMap := vm.MapOf(vm.Inserted, vm.StringType, vm.StringType), c.Want.Kind() == vm.MapKind
	matches, err := findFor(c, p, !wantsMap)
	out := vm.NewVector(vm.VectorType)
	for _, match := range matches {
		c.Poll()
		groups := vm.NewMap(mapType)
		for _, key := range keys {
			text, _ := p.Group(c.Recv.String(), match, key)
			groups.Set(c.Thread, vm.String(key), vm.String(text))
		}
		out.Append(c.Thread, groups.Value())
	}
	switch {
	case !wantsMap:
		return out.Value(), err
	case out.Len() == 0:
		return vm.Zero(mapType), err
	}
	return out.At(0), err
}
