package strlib

import (
	"github.com/athanor-nlp/athanor/lang/internal/lru"
	"github.com/athanor-nlp/athanor/lang/internal/rx"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var regexMethods = []vm.Method{
	{Name: "regex", Params: "string pattern", Result: "self", Fn: withRegex(regex),
		Help: "Returns every match of a regular expression. A string receives the first match, an int its position or -1, " +
			"and a bool or a condition whether the whole string matches."},
	{Name: "splitrgx", Params: "string pattern", Result: "svector", Fn: withRegex(splitRegex),
		Help: "Returns what each group of the pattern captures if it matches the whole string, else []. " +
			"A pattern with no group is a separator, as for split."},
	{Name: "replacergx", Params: "string pattern, string by, int count?", Result: "string", Fn: withRegex(replaceRegex),
		Help: "Returns a copy with each match replaced, or only the first count. In by, $1 or \\1 is a group, ${name} a named one and $& the match."},
}

type regexCache struct{}

func withRegex(f func(*vm.Call, *rx.Pattern) (vm.Value, error)) method {
	return func(c *vm.Call) (vm.Value, error) {
		cache := c.State(regexCache{}, func() any { return new(lru.Cache[*rx.Pattern]) }).(*lru.Cache[*rx.Pattern])
		p, err := cache.Get(c.Args[0].String(), rx.Compile)
		if err != nil {
			return vm.Null(), err
		}
		return f(c, p)
	}
}

// A Matcher is a compiled pattern of any formalism.
type Matcher interface {
	// Matches reports whether all of s matches.
	Matches(s string) (bool, error)
	// Find returns the first match if n is 1, and all if it is -1. Each starts
	// with its two byte offsets.
	Find(s string, n int) ([][]int, error)
}

// Match looks for m in the receiver, and answers in the form that is wanted.
func Match(c *vm.Call, m Matcher) (vm.Value, error) {
	s := c.Recv.String()
	if c.Want == vm.BoolType {
		ok, err := m.Matches(s)
		return vm.Bool(ok), err
	}
	if !vm.IsScalar(c.Want) {
		matches, err := m.Find(s, -1)
		out := make([]string, len(matches))
		for i, match := range matches {
			out[i] = s[match[0]:match[1]]
		}
		return vm.VectorFrom(out), err
	}
	first, err := m.Find(s, 1)
	switch wantsText := c.Want.Kind() == vm.StringKind; {
	case len(first) == 0 && wantsText:
		return like(c, ""), err
	case len(first) == 0:
		return vm.Int(-1), err
	case wantsText:
		return like(c, s[first[0][0]:first[0][1]]), nil
	default:
		return vm.Int(Unit(c).Len(s[:first[0][0]])), nil
	}
}

func regex(c *vm.Call, p *rx.Pattern) (vm.Value, error) { return Match(c, p) }

func splitRegex(c *vm.Call, p *rx.Pattern) (vm.Value, error) {
	fields, err := p.Split(c.Recv.String())
	return vm.VectorFrom(fields), err
}

func replaceRegex(c *vm.Call, p *rx.Pattern) (vm.Value, error) {
	s, err := p.Replace(c.Recv.String(), c.Args[1].String(), replacements(c), vm.MaxBytes)
	return like(c, s), err
}
