package xpath

import (
	"context"
	"slices"

	"github.com/athanor-nlp/athanor/lang/lib/xml/internal/dom"
)

type step struct {
	axis    string
	matches func(*dom.Node) bool
	tests   []expression
	enough  int // how many matches the first test can need, if it is a plain position
}

// follow takes a step from each of some nodes.
func (p *parser) follow(from expression, s step) expression {
	walk := axisNamed(s.axis)
	return func(f focus) any {
		var all, found nodes
		visit := func(n *dom.Node) bool {
			if p.visits++; p.visits%4096 == 0 && p.ctx.Err() != nil {
				panic(fault{context.Cause(p.ctx)})
			}
			if s.matches(n) {
				found = append(found, n)
			}
			return s.enough <= 0 || len(found) < s.enough
		}
		distinct := 0
		for _, n := range nodesOf(from(f)) {
			found = found[:0]
			walk(n, visit)
			// Many nodes may reach the same ones, which must not pile up.
			if all = append(all, filter(found, s.tests)...); len(all) > 2*distinct+1024 {
				all = ordered(all)
				distinct = len(all)
			}
		}
		return ordered(all)
	}
}

// filter works in place.
func filter(found nodes, tests []expression) nodes {
	for _, test := range tests {
		kept := found[:0]
		for i, n := range found {
			v := test(focus{n, i + 1, len(found)})
			if position, ok := v.(float64); ok && position == float64(i+1) || !ok && truthOf(v) {
				kept = append(kept, n)
			}
		}
		found = kept
	}
	return found
}

// An axis visits nodes, the nearest first, until visit returns false.
type axis func(n *dom.Node, visit func(*dom.Node) bool)

func axisNamed(name string) axis {
	parent := func(n *dom.Node) *dom.Node { return n.Parent }
	next := func(n *dom.Node) *dom.Node { return n.Next }
	previous := func(n *dom.Node) *dom.Node { return n.Previous }
	self := func(n *dom.Node) *dom.Node { return n }
	none := func(*dom.Node) *dom.Node { return nil }
	switch name {
	case "self":
		return chain(self, none)
	case "parent":
		return chain(parent, none)
	case "ancestor":
		return chain(parent, parent)
	case "ancestor-or-self":
		return chain(self, parent)
	case "child":
		return chain(func(n *dom.Node) *dom.Node { return n.First }, next)
	case "following-sibling":
		return chain(next, next)
	case "preceding-sibling":
		return chain(previous, previous)
	case "following":
		return chain(after, firstOrAfter)
	case "preceding":
		return preceding
	case "descendant-or-self":
		return func(n *dom.Node, visit func(*dom.Node) bool) { n.All()(visit) }
	case "descendant":
		return func(n *dom.Node, visit func(*dom.Node) bool) {
			n.All()(func(below *dom.Node) bool { return below == n || visit(below) })
		}
	case "attribute":
		return func(n *dom.Node, visit func(*dom.Node) bool) {
			_ = slices.ContainsFunc(n.Attributes, func(a *dom.Node) bool {
				_, declares := a.Declares()
				return !declares && !visit(a)
			})
		}
	}
	failf("there is no axis %s", name)
	return nil
}

func chain(first, then func(*dom.Node) *dom.Node) axis {
	return func(n *dom.Node, visit func(*dom.Node) bool) {
		for n = first(n); n != nil && visit(n); {
			n = then(n)
		}
	}
}

// after returns the first node past the end of n.
func after(n *dom.Node) *dom.Node {
	if n.Kind == dom.Attribute && n.Parent != nil {
		return firstOrAfter(n.Parent)
	}
	for n.Next == nil && n.Parent != nil {
		n = n.Parent
	}
	return n.Next
}

func firstOrAfter(n *dom.Node) *dom.Node {
	if n.First != nil {
		return n.First
	}
	return after(n)
}

func preceding(n *dom.Node, visit func(*dom.Node) bool) {
	for ancestor := n.Parent; ; {
		if n.Previous != nil {
			for n = n.Previous; n.Last != nil; {
				n = n.Last
			}
		} else if n = n.Parent; n == nil {
			return
		}
		if n == ancestor {
			ancestor = n.Parent
		} else if !visit(n) {
			return
		}
	}
}
