package depparse

import (
	"slices"
	"strings"
)

// results compiles what a rule does with each match.
func (c *planner) results(r *Rule) step {
	target := slices.Index(c.names, modified)
	next := func(*run) signal { return proceed }
	replacement := slices.IndexFunc(r.results, func(g *goal) bool { return g.kind == arcGoal })
	known := r.condition.introduces()
	for _, g := range r.results {
		if unknown := g.mentions() &^ known; unknown != 0 && g.kind != foreignGoal {
			c.failAt(g.offset, "the condition gives %s no value", c.names[unknown.list()[0]])
		}
		known |= g.introduces()
		if g.kind == arcGoal && (len(g.names) > 1 || g.names == nil && g.label == noVariable || g.names != nil && strings.HasSuffix(g.names[0], "*")) {
			c.failAt(g.offset, "a result needs one name")
		}
		g.features = c.assignments(g.features)
		if g.kind == nodeGoal && !assigns(g.args[0].features) {
			g.args[0].features = c.assignments(g.args[0].features)
		}
	}
	for i, g := range slices.Backward(r.results) {
		switch {
		case g.kind == foreignGoal:
			next = c.solver(g, next)
		case i == replacement:
			next = resultStep(g, target, next)
		default:
			next = resultStep(g, noVariable, next)
		}
	}
	if r.results == nil && target != noVariable {
		return func(r *run) signal {
			if index := r.slots[target]; index >= 0 {
				r.remove(index)
			}
			return proceed
		}
	}
	return next
}

// assignments reads the constraints of a result, where a:b and a set a value.
func (c *planner) assignments(cs []constraint) []constraint {
	for i := range cs {
		switch f := &cs[i]; {
		case f.assigns:
		case f.pattern != nil || len(f.values) > 1 || f.negated && f.values != nil:
			c.failAt(f.offset, "a result gives an attribute one value")
		case f.values == nil && !f.negated:
			f.values = []string{"+"}
		}
		cs[i].assigns = true
	}
	return cs
}

// resultStep carries out one result, unless it needs a node that is absent.
func resultStep(g *goal, target variable, next step) step {
	needed := g.mentions().list()
	return func(r *run) signal {
		if slices.ContainsFunc(needed, func(v variable) bool { return r.slots[v] < 0 }) {
			return next(r)
		}
		args := make([]int32, 0, 4)
		for _, arg := range g.args {
			if args = append(args, r.slots[arg.variable]); !r.passes(r.slots[arg.variable], arg.features) {
				return next(r)
			}
		}
		for i, arg := range g.args {
			if err := r.assign(args[i], arg.features); err != nil {
				return r.fail(err)
			}
		}
		if g.kind == arcGoal {
			r.create(g, target, args)
		}
		return next(r)
	}
}

// create adds a dependency, in place of the one that target holds if any.
func (r *run) create(g *goal, target variable, args []int32) {
	created := arc{rule: r.rule}
	if g.names != nil {
		created.name = g.names[0]
	} else {
		created.name = r.arcs[r.slots[g.label]].name
	}
	old := int32(unbound)
	if target != noVariable && r.slots[target] >= 0 {
		old = r.slots[target]
		created.features = r.arcs[old].features
	}
	created.features = assigned(created.features, g.features)
	twin := r.find(created.name, args, func(a *arc) bool { return a.features.Equal(created.features) })
	if old >= 0 && old != twin && !r.arcs[old].removed {
		replaced := r.arcs[old]
		r.remove(old)
		created.inTree = r.attach(&replaced, created.name, args)
	}
	if twin >= 0 {
		r.arcs[twin].inTree = r.arcs[twin].inTree || created.inTree
		return
	}
	r.add(created, args...)
	r.changes++
}

func (s *store) remove(index int32) {
	a := &s.arcs[index]
	if a.removed {
		return
	}
	if a.inTree {
		s.sentence.Words[s.argsOf(a)[1]].Deprel = unspecified
	}
	a.removed = true
	s.changes++
}

func (s *store) setFeatures(index int32, features Features) {
	if a := &s.arcs[index]; !a.features.Equal(features) {
		a.features, a.view, a.stored = features, nil, false
		s.changes++
	}
}

func assigned(features Features, cs []constraint) Features {
	for _, c := range cs {
		switch {
		case !c.assigns:
		case c.values == nil:
			features = features.Without(c.name)
		default:
			features = features.With(c.name, c.values[0])
		}
	}
	return features
}

// assign makes the assignments among some constraints on a node.
func (s *store) assign(node int32, cs []constraint) (err error) {
	n := s.node(node)
	for _, c := range cs {
		if !c.assigns {
			continue
		}
		before, had := n.Feature(c.name)
		if c.values == nil {
			err = n.RemoveFeature(c.name)
		} else {
			err = n.SetFeature(c.name, c.values[0])
		}
		if err != nil {
			return err
		}
		if after, has := n.Feature(c.name); after != before || has != had {
			s.changes++
			if c.name == "deprel" && node < s.words {
				s.followDeprel(node)
			}
		}
	}
	return nil
}
