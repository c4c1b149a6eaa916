// Package are gives strings the methods that take Athanor regular expressions.
package are

import (
	"strings"

	"github.com/athanor-nlp/athanor/grammar"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/strlib"
	"github.com/athanor-nlp/athanor/lang/internal/lru"
)

// Library returns the library, which adds gram and replacegram to strings.
func Library() *lang.Library { return library }

var library = &lang.Library{Tables: []lang.Table{{On: lang.Strings, Methods: []lang.Method{
	{Name: "gram", Params: "string pattern", Result: "self", Fn: gram,
		Help: `Is like regex, for an Athanor regular expression such as "%C%c+".`},
	{Name: "replacegram", Params: "string pattern, string by", Result: "string", Fn: replace,
		Help: "Returns a copy with each match of an Athanor regular expression replaced. In by, %1 is what stands before %1 in the pattern."},
}}}}

type cacheKey struct{}

func pattern(c *lang.Call) (*grammar.ARE, error) {
	cache := c.State(cacheKey{}, func() any { return new(lru.Cache[*grammar.ARE]) }).(*lru.Cache[*grammar.ARE])
	return cache.Get(c.Args[0].String(), grammar.CompileARE)
}

func gram(c *lang.Call) (lang.Value, error) {
	p, err := pattern(c)
	if err != nil {
		return lang.Null(), err
	}
	return strlib.Match(c, matcher{p})
}

func replace(c *lang.Call) (lang.Value, error) {
	p, err := pattern(c)
	if err != nil {
		return lang.Null(), err
	}
	s, by := c.Recv.String(), c.Args[1].String()
	// Each byte of the template adds at most one byte for each of the text.
	// Only where that bound is large are the matches counted first.
	if len(s)*len(by) > 1<<28 {
		c.CheckSize(int64(len(p.FindAll(s))*len(by)+len(s)*strings.Count(by, "%")), 1)
	}
	return c.Convert(lang.String(p.Replace(s, by)), c.Recv.Type()), nil
}

type matcher struct{ are *grammar.ARE }

func (m matcher) Matches(s string) (bool, error) { return m.are.Match(s), nil }

func (m matcher) Find(s string, n int) (matches [][]int, _ error) {
	if n == 1 {
		if start, end, found := m.are.Find(s); found {
			matches = append(matches, []int{start, end})
		}
		return matches, nil
	}
	for _, span := range m.are.FindAll(s) {
		matches = append(matches, span[:])
	}
	return matches, nil
}
