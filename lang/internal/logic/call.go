package logic

import (
	"fmt"
	"slices"
)

func (m *Machine) call(p *procedure, then place, depth int32) bool {
	if int(depth) > m.MaxDepth {
		m.Host.Fail(fmt.Errorf("more than %d nested calls of predicates, the last being %s; if the recursion does end, raise the limit with _setstacksize", m.MaxDepth, p.name))
	}
	if p.announced != nil {
		m.DB.addAnnounced(p)
	}
	m.trace(Called, depth, p)
	var c cursor
	p.find(&c, m.args, m.DB.generation)
	if m.Local != nil {
		m.addLocal(&c, p)
	}
	first := c.next()
	if first == nil {
		m.trace(Failed, depth, p)
		return false
	}
	return m.try(first, &c, then, depth)
}

// addLocal puts the query's own facts before the clauses of a new cursor.
func (m *Machine) addLocal(c *cursor, p *procedure) {
	for _, fact := range slices.Backward(m.Local(p.name)) {
		if len(fact.Args) == p.arity {
			c.keyed = &link{&Clause{Head: fact, args: fact.Args, owner: p, rank: -c.generation - 1}, c.keyed}
		}
	}
}

// try enters the first of clause and the rest whose head unifies with m.args.
// Only then does it leave a choice, if there is another.
func (m *Machine) try(clause *Clause, rest *cursor, then place, depth int32) bool {
	for {
		following := rest.next()
		if following == nil {
			if m.enter(clause, then, depth) {
				return true
			}
			m.trace(Failed, depth, clause.owner)
			return false
		}
		mark := m.protect()
		if m.enter(clause, then, depth) {
			c := m.push(then, mark)
			c.clause, c.rest, c.depth, c.args = following, *rest, depth, append(c.args[:0], m.args...)
			return true
		}
		m.undo(mark)
		m.settle()
		clause = following
	}
}

// enter unifies the head of a clause with m.args, and goes to its body.
func (m *Machine) enter(c *Clause, then place, depth int32) bool {
	r := c.rule
	if r == nil {
		if !m.matchFact(c, m.args) {
			return false
		}
		m.at = then
		m.trace(MatchedFact, depth, c.owner)
		return true
	}
	f := &m.scratch
	if r.slots > cap(f.vars) {
		f.vars = make([]Term, 2*r.slots)
	}
	f.vars = f.vars[:r.slots]
	if !m.matchAll(r.patterns, m.args, f.vars) {
		return false
	}
	f.clause, f.then, f.cut, f.depth = c, then, int32(len(m.choices)), depth
	m.at = place{f, r.body}
	m.trace(MatchedRule, depth, c.owner)
	return true
}

func (m *Machine) matchFact(c *Clause, args []Term) bool {
	stated := c.args
	if c.open {
		stated = parts(m.Copy(new(Copier), c.Head))
	}
	for i, arg := range args {
		if v, free := Deref(arg).(*Var); free && !c.open {
			m.bind(v, stated[i])
		} else if !m.Unify(arg, stated[i]) {
			return false
		}
	}
	return true
}

func (m *Machine) trace(event Event, depth int32, p *procedure) {
	if m.Trace != nil {
		m.report(event, depth, p)
	}
}

// report is apart from trace so that the test for a trace is inlined.
func (m *Machine) report(event Event, depth int32, p *procedure) {
	m.Trace(event, int(depth), &Compound{p.name, m.args})
}
