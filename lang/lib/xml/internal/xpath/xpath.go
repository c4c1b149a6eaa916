// Package xpath evaluates XPath 1.0, but for its namespace axis, on the trees of package dom.
//
// A name without a prefix also matches in a default namespace, so //p finds the
// paragraphs of TEI. The tests compare with xmllint. antchfx/xpath 1.3.9 failed
// them: it misses matches of //p[@n][1], and counts nodes twice in count(//d//p).
package xpath

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/lang/lib/xml/internal/dom"
)

// nodes are distinct, and in the document's order.
type nodes = []*dom.Node

// An expression gives nodes, a string, a float64 or a bool.
type expression func(f focus) any

// A focus is a node, and its place among those being tested.
type focus struct {
	node           *dom.Node
	position, size int
}

// A fault is the panic that abandons an evaluation.
type fault struct{ error }

func failf(format string, args ...any) { panic(fault{fmt.Errorf(format, args...)}) }

// Evaluate returns a []*dom.Node in the document's order, a string, a float64 or
// a bool. Names holds the values of variables, under "$name", and the URIs of
// prefixes; any other prefix means what it does in the document.
func Evaluate(ctx context.Context, at *dom.Node, source string, names map[string]any) (result any, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			f, ok := cause.(fault)
			if !ok {
				panic(cause)
			}
			err = fmt.Errorf("in the XPath %.200q: %w", source, f.error)
		}
	}()
	p := &parser{tokens: tokenPattern().FindAllString(source, -1), names: names, start: at, ctx: ctx}
	e := p.expression()
	p.expect("")
	return e(focus{at, 1, 1}), nil
}

func nodesOf(v any) nodes {
	found, ok := v.(nodes)
	if !ok {
		failf("%.40q stands where nodes should", stringOf(v))
	}
	return found
}

func stringOf(v any) string {
	switch v := v.(type) {
	case nodes:
		if len(v) == 0 {
			return ""
		}
		return v[0].Content()
	case float64:
		if v == 0 {
			return "0" // whatever its sign
		}
		return strings.TrimPrefix(strings.Replace(strconv.FormatFloat(v, 'f', -1, 64), "Inf", "Infinity", 1), "+")
	case bool:
		return strconv.FormatBool(v)
	}
	return v.(string)
}

func numberOf(v any) float64 {
	switch v := v.(type) {
	case float64:
		return v
	case bool:
		if v {
			return 1
		}
		return 0
	}
	text := strings.TrimFunc(stringOf(v), isSpace)
	x, err := strconv.ParseFloat(text, 64)
	if err != nil || strings.Trim(text, "0123456789.-+eE") != "" {
		return math.NaN()
	}
	return x
}

func isSpace(c rune) bool { return c == ' ' || c == '\t' || c == '\n' || c == '\r' }

func truthOf(v any) bool {
	switch v := v.(type) {
	case nodes:
		return len(v) > 0
	case float64:
		return v != 0 && !math.IsNaN(v)
	case string:
		return v != ""
	}
	return v.(bool)
}

func operate(op string, left, right expression) expression {
	arithmetic := func(do func(x, y float64) float64) expression {
		return func(f focus) any { return do(numberOf(left(f)), numberOf(right(f))) }
	}
	switch op {
	case "or":
		return func(f focus) any { return truthOf(left(f)) || truthOf(right(f)) }
	case "and":
		return func(f focus) any { return truthOf(left(f)) && truthOf(right(f)) }
	case "|":
		return func(f focus) any { return ordered(slices.Concat(nodesOf(left(f)), nodesOf(right(f)))) }
	case "+":
		return arithmetic(func(x, y float64) float64 { return x + y })
	case "-":
		return arithmetic(func(x, y float64) float64 { return x - y })
	case "*":
		return arithmetic(func(x, y float64) float64 { return x * y })
	case "div":
		return arithmetic(func(x, y float64) float64 { return x / y })
	case "mod":
		return arithmetic(math.Mod)
	}
	return func(f focus) any {
		a, b := left(f), right(f)
		for x := range operands(a, b) {
			for y := range operands(b, a) {
				if holds(op, x, y) {
					return true
				}
			}
		}
		return false
	}
}

func ordered(found nodes) nodes {
	slices.SortFunc(found, dom.Compare)
	return slices.Compact(found)
}

// operands yields what stands for v in a comparison with other: for nodes, the text of each.
func operands(v, other any) iter.Seq[any] {
	return func(yield func(any) bool) {
		found, several := v.(nodes)
		if _, isBool := other.(bool); several && isBool {
			yield(len(found) > 0)
		} else if !several {
			yield(v)
		} else {
			_ = slices.ContainsFunc(found, func(n *dom.Node) bool { return !yield(n.Content()) })
		}
	}
}

func holds(op string, a, b any) bool {
	switch op {
	case "<":
		return numberOf(a) < numberOf(b)
	case "<=":
		return numberOf(a) <= numberOf(b)
	case ">":
		return numberOf(a) > numberOf(b)
	case ">=":
		return numberOf(a) >= numberOf(b)
	}
	switch {
	case either[bool](a, b):
		a, b = truthOf(a), truthOf(b)
	case either[float64](a, b):
		a, b = numberOf(a), numberOf(b)
	}
	return (a == b) == (op == "=")
}

func either[T any](a, b any) bool {
	_, first := a.(T)
	_, second := b.(T)
	return first || second
}
