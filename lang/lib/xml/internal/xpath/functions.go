package xpath

import (
	"math"
	"slices"
	"strings"
	"sync"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/lib/xml/internal/dom"
)

// A function whose one argument may be left out gets the node in its place.
type function struct {
	least, most int
	do          func(f focus, args []any) any
}

func call(name string, args []expression) expression {
	fn, ok := functions()[name]
	switch {
	case !ok:
		failf("XPath 1.0 has no function %s", name)
	case len(args) < fn.least || len(args) > fn.most:
		failf("%s has the wrong number of arguments", name)
	case len(args) == 0 && fn.most == 1:
		args = append(args, func(f focus) any { return nodes{f.node} })
	}
	return func(f focus) any {
		values := make([]any, len(args))
		for i, arg := range args {
			values[i] = arg(f)
		}
		return fn.do(f, values)
	}
}

var functions = sync.OnceValue(func() map[string]function {
	return map[string]function{
		"last":          {0, 0, func(f focus, _ []any) any { return float64(f.size) }},
		"position":      {0, 0, func(f focus, _ []any) any { return float64(f.position) }},
		"count":         unary(1, nodesOf, func(found nodes) float64 { return float64(len(found)) }),
		"id":            {1, 1, id},
		"local-name":    ofFirst(func(n *dom.Node) string { return n.Local }),
		"name":          ofFirst((*dom.Node).Name),
		"namespace-uri": ofFirst((*dom.Node).Namespace),

		"string":           {0, 1, func(_ focus, args []any) any { return stringOf(args[0]) }},
		"concat":           {2, math.MaxInt, concat},
		"starts-with":      ofStrings(strings.HasPrefix),
		"contains":         ofStrings(strings.Contains),
		"substring-before": ofStrings(func(s, sub string) string { return s[:max(strings.Index(s, sub), 0)] }),
		"substring-after":  ofStrings(func(s, sub string) string { _, rest, _ := strings.Cut(s, sub); return rest }),
		"substring":        {2, 3, substring},
		"string-length":    unary(0, stringOf, func(s string) float64 { return float64(utf8.RuneCountInString(s)) }),
		"normalize-space":  unary(0, stringOf, func(s string) string { return strings.Join(strings.FieldsFunc(s, isSpace), " ") }),
		"translate":        {3, 3, translate},

		"boolean": {1, 1, func(_ focus, args []any) any { return truthOf(args[0]) }},
		"not":     {1, 1, func(_ focus, args []any) any { return !truthOf(args[0]) }},
		"true":    {0, 0, func(focus, []any) any { return true }},
		"false":   {0, 0, func(focus, []any) any { return false }},
		"lang":    {1, 1, language},

		"number":  {0, 1, func(_ focus, args []any) any { return numberOf(args[0]) }},
		"sum":     unary(1, nodesOf, sum),
		"floor":   unary(1, numberOf, math.Floor),
		"ceiling": unary(1, numberOf, math.Ceil),
		"round":   unary(1, numberOf, round),
	}
})

func unary[A, R any](least int, convert func(any) A, do func(A) R) function {
	return function{least, 1, func(_ focus, args []any) any { return do(convert(args[0])) }}
}

func ofFirst(do func(*dom.Node) string) function {
	return unary(0, nodesOf, func(found nodes) string {
		if len(found) == 0 {
			return ""
		}
		return do(found[0])
	})
}

func ofStrings[R any](do func(a, b string) R) function {
	return function{2, 2, func(_ focus, args []any) any { return do(stringOf(args[0]), stringOf(args[1])) }}
}

// id knows only xml:id, since no DTD is read.
func id(f focus, args []any) any {
	wanted := map[string]bool{}
	for list := range operands(args[0], nil) {
		for _, name := range strings.FieldsFunc(stringOf(list), isSpace) {
			wanted[name] = true
		}
	}
	var found nodes
	for n := range f.node.Root().All() {
		if a := n.Attribute("xml:id"); a != nil && wanted[a.Content()] {
			found = append(found, n)
		}
	}
	return found
}

func concat(_ focus, args []any) any {
	var all strings.Builder
	for _, arg := range args {
		all.WriteString(stringOf(arg))
	}
	return all.String()
}

func substring(_ focus, args []any) any {
	from, to := round(numberOf(args[1])), math.Inf(1)
	if len(args) > 2 {
		to = from + round(numberOf(args[2]))
	}
	position := 0.0
	return strings.Map(func(c rune) rune {
		if position++; from <= position && position < to {
			return c
		}
		return -1
	}, stringOf(args[0]))
}

func translate(_ focus, args []any) any {
	from, to := []rune(stringOf(args[1])), []rune(stringOf(args[2]))
	return strings.Map(func(c rune) rune {
		if i := slices.Index(from, c); i < 0 {
			return c
		} else if i < len(to) {
			return to[i]
		}
		return -1
	}, stringOf(args[0]))
}

func language(f focus, args []any) any {
	for n := f.node; n != nil; n = n.Parent {
		if a := n.Attribute("xml:lang"); a != nil {
			return strings.HasPrefix(strings.ToLower(a.Content()+"-"), strings.ToLower(stringOf(args[0])+"-"))
		}
	}
	return false
}

func sum(found nodes) (total float64) {
	for _, n := range found {
		total += numberOf(n.Content())
	}
	return total
}

func round(x float64) float64 { return math.Floor(x + 0.5) }
