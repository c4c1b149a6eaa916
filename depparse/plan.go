package depparse

import (
	"slices"
	"strings"
)

// A planner turns a condition into nested loops.
//
// The parts of a conjunction may run in any order, so it takes the cheapest
// next: first tests of known nodes, then arcs of known nodes, then the rest.
// Goals whose place matters (assignments, cuts, the host's, and optional ones) are
// barriers, which nothing crosses. A node that is tested before any arc has
// given it a value ranges over all nodes.
type planner struct {
	*scanner
	signals signal // the last one handed out
}

// A scope is what the planner knows at a point in a condition.
type scope struct {
	bound varSet // sure to have a value here
	named varSet // introduced before here or beside here; the others are local to a negation
}

// A stage is a planned goal that waits to be told what follows it.
type stage func(next step) step

func chain(stages ...stage) stage {
	return func(next step) step {
		for _, s := range slices.Backward(stages) {
			next = s(next)
		}
		return next
	}
}

func isBarrier(g *goal) bool {
	return g.contains(func(g *goal) bool { return g.kind == optionalGoal || g.hasEffect() })
}

func (g *goal) hasEffect() bool {
	return g.kind == foreignGoal || g.kind == controlGoal || assigns(g.features) ||
		slices.ContainsFunc(g.args, func(arg nodeRef) bool { return assigns(arg.features) })
}

// plan returns the stage of g, and the variables that are bound after it.
func (c *planner) plan(g *goal, in scope) (stage, varSet) {
	switch g.kind {
	case allGoal:
		return c.all(g.parts, in)
	case anyGoal:
		return c.any(g, in)
	case notGoal:
		shared := g.mentions() & in.named
		inner, _ := c.plan(g.parts[0], scope{in.bound | shared&c.nodes(), in.named})
		return chain(c.each(shared, in), c.test(inner, false)), in.bound | shared&c.nodes()
	case optionalGoal:
		shared := g.mentions() & in.named
		if shared == 0 {
			c.failAt(g.offset, "an optional condition must use a node that is named before it")
		}
		inner, _ := c.plan(g.parts[0], scope{in.bound | shared&c.nodes(), in.named})
		return chain(c.each(shared, in), c.optional(inner, g.introduces()&^shared)), in.bound | shared&c.nodes() | g.introduces()&^shared
	case arcGoal:
		return func(next step) step { return c.arc(g, next) }, in.bound | g.mentions()
	case controlGoal:
		return func(next step) step { return controlStep(g.operator, next) }, in.bound
	case nodeGoal:
		return chain(c.each(g.mentions(), in), func(next step) step { return nodeStep(g.args[0], next) }), in.bound | g.mentions()
	case compareGoal:
		if unknown := g.mentions() &^ in.named; unknown != 0 {
			c.failAt(g.offset, "nothing says what %s is", c.names[unknown.list()[0]])
		}
		return chain(c.each(g.mentions(), in), func(next step) step { return compareStep(g, next) }), in.bound | g.mentions()
	}
	return func(next step) step { return c.solver(g, next) }, in.bound
}

// nodes returns the variables that hold nodes.
func (c *planner) nodes() (set varSet) {
	for v, name := range c.names {
		if strings.HasPrefix(name, "#") {
			set |= setOf(v)
		}
	}
	return set
}

func (c *planner) all(parts []*goal, in scope) (stage, varSet) {
	var stages []stage
	for len(parts) > 0 {
		n := slices.IndexFunc(parts, isBarrier)
		if n < 0 {
			n = len(parts)
		}
		pending := slices.Clone(parts[:max(n, 1)])
		parts = parts[len(pending):]
		segment := &goal{kind: allGoal, parts: slices.Clone(pending)}
		for len(pending) > 0 {
			best := 0
			for i, g := range pending {
				if c.cost(g, in, segment) < c.cost(pending[best], in, segment) {
					best = i
				}
			}
			var s stage
			s, in.bound = c.plan(pending[best], scope{in.bound, in.named | beside(pending[best], segment)})
			stages, pending = append(stages, s), slices.Delete(pending, best, best+1)
		}
		in.named |= segment.introduces()
	}
	return chain(stages...), in.bound
}

// beside returns the variables that the other goals of a segment introduce.
func beside(g, segment *goal) (set varSet) {
	for _, other := range segment.parts {
		if other != g {
			set |= other.introduces()
		}
	}
	return set
}

func (c *planner) cost(g *goal, in scope, segment *goal) int {
	needed := g.mentions()&(in.named|beside(g, segment)) | g.introduces()
	followsArcs := g.kind != notGoal && g.contains(func(g *goal) bool { return g.kind == arcGoal })
	switch anchored := needed&in.bound&c.nodes() != 0; {
	case needed&^in.bound == 0:
		return 0
	case g.kind == arcGoal && anchored:
		return 1
	case followsArcs && anchored && needed&^g.introduces()&^in.bound == 0:
		return 2
	case g.kind == arcGoal:
		return 3
	case followsArcs:
		return 4
	case g.introduces() != 0:
		return 5
	}
	return 6
}

func (c *planner) any(g *goal, in scope) (stage, varSet) {
	var branches []stage
	bound := ^varSet(0)
	for _, part := range g.parts {
		branch, after := c.plan(part, in)
		branches, bound = append(branches, branch), bound&after
	}
	either := func(next step) step {
		steps := make([]step, len(branches))
		for i, branch := range branches {
			steps[i] = branch(next)
		}
		return func(r *run) signal {
			for _, s := range steps {
				if result := s(r); result != proceed {
					return result
				}
			}
			return proceed
		}
	}
	// A choice that binds nothing holds once, however many of its branches do.
	if (g.mentions()&in.named|g.introduces())&^in.bound == 0 {
		return c.test(either, true), in.bound
	}
	return either, bound
}

// test goes on once if whether inner holds is as wanted.
func (c *planner) test(inner stage, want bool) stage {
	c.signals++
	found := c.signals
	search := inner(func(*run) signal { return found })
	return func(next step) step {
		return func(r *run) signal {
			// What a rule has just created counts against a negation.
			horizon := r.horizon
			if !want {
				r.horizon = everything
			}
			result := search(r)
			r.horizon = horizon
			switch {
			case result == halt:
				return halt
			case (result == found) == want:
				return next(r)
			}
			return proceed
		}
	}
}

// optional goes on once: with the first match of inner, or with its nodes absent.
func (c *planner) optional(inner stage, own varSet) stage {
	c.signals++
	done, variables := c.signals, own.list()
	return func(next step) step {
		seal := func(r *run) signal {
			var sealed varSet
			for _, v := range variables {
				if r.slots[v] == unbound {
					r.slots[v], sealed = absent, sealed|setOf(v)
				}
			}
			result := next(r)
			r.unbind(sealed)
			return result
		}
		search := inner(func(r *run) signal {
			if result := seal(r); result != proceed {
				return result
			}
			return done
		})
		return func(r *run) signal {
			switch result := search(r); result {
			case proceed:
				return seal(r)
			case done:
				return proceed
			default:
				return result
			}
		}
	}
}

// each gives every node in turn to those of the variables that have none.
func (c *planner) each(variables varSet, in scope) stage {
	var stages []stage
	for _, v := range (variables & c.nodes() &^ in.bound).list() {
		stages = append(stages, func(next step) step { return eachStep(v, next) })
	}
	return chain(stages...)
}
