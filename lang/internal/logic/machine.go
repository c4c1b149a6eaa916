package logic

import (
	"fmt"
	"slices"
)

// DefaultDepth is the usual limit on nested calls, and on open choices. Last
// calls count too, although they take no room, so that every endless recursion ends.
const DefaultDepth = 4_000_000

const pollEvery = 1 << 10

// A Host is the program that a machine works for.
type Host interface {
	// Poll is called every so many steps. It may let others use the database, or panic.
	Poll()
	// Fail abandons the search, with a panic.
	Fail(err error)
}

// A Machine finds the solutions of one query. Its exported fields are set first.
type Machine struct {
	DB       *Database
	Host     Host
	MaxDepth int
	// Local, if set, gives further facts with a name, for this query alone. They
	// must have no variables.
	Local func(name string) []*Compound
	// Trace, if set, is told of each step, with the goal as it then stands.
	Trace func(event Event, depth int, goal *Compound)

	at      place
	scratch frame
	args    []Term
	choices []choice
	saved   []Term // the arguments of the calls among the choices
	trail   []*Var
	pending [][2]Term // for Unify

	clock    uint64
	boundary uint64 // older variables are trailed
	steps    uint
}

// An Event is a step that a trace shows.
type Event uint8

// The events.
const (
	Called Event = iota
	MatchedRule
	MatchedFact
	Failed // no clause, or no further one, suits the call
)

// A frame is one use of a rule.
type frame struct {
	clause     *Clause
	vars       []Term
	then       place // where to go when the body is done
	cut, depth int32 // the number of choices, and of calls, when it was called
}

// A place is what remains to be done. With no frame, nothing does.
type place struct {
	frame *frame
	next  *instruction
}

// A choice is a way to go on after a failure: with another clause of a call, by
// calling retry, or else just from its place.
type choice struct {
	place
	clause       *Clause
	rest         cursor
	retry        func() bool
	boundary     uint64
	trail, saved int
	depth        int32
}

// Solve binds the variables of goal to each solution in turn, and calls found,
// until that returns false.
func (m *Machine) Solve(goal *Compound, found func() bool) {
	m.args = append(m.args[:0], goal.Args...)
	m.run(m.call(m.DB.procedure(goal.Name, len(goal.Args)), place{}, 0), found)
}

// SolveRule is Solve for a rule that is not in the database.
func (m *Machine) SolveRule(r *Rule, data any, args []Term, found func() bool) {
	m.args = append(m.args[:0], args...)
	m.run(m.enter(m.DB.link(r, data), place{}, 0), found)
}

// Data returns, to a Builtin, the data of the rule that it stands in.
func (m *Machine) Data() any { return m.at.frame.clause.Data }

// OnRetry has a Builtin succeed again, after a later failure, if retry returns
// true. It must be called before anything is bound; retry may call it again.
func (m *Machine) OnRetry(retry func() bool) {
	m.keepFrame()
	m.push(choice{place: m.at, retry: retry}, m.protect())
}

func (m *Machine) run(ok bool, found func() bool) {
	for {
		if m.steps++; m.steps%pollEvery == 0 {
			m.Host.Poll()
		}
		switch {
		case !ok && len(m.choices) == 0:
			return
		case !ok:
			ok = m.backtrack()
		case m.at.next != nil:
			ok = m.step()
		case m.at.frame != nil:
			m.at = m.at.frame.then
		case found():
			ok = false
		default:
			return
		}
	}
}

func (m *Machine) step() bool {
	f, in := m.at.frame, m.at.next
	m.at.next = in.next
	switch in.op {
	case opCall:
		m.load(in.args, f.vars)
		then := f.then
		if in.next != nil {
			m.keepFrame()
			then = m.at
		}
		return m.call(f.clause.callees[in.slot], then, f.depth+1)
	case opBuiltin:
		m.load(in.args, f.vars)
		return in.builtin(m, m.args)
	case opUnify:
		return m.match(&in.args[1], in.args[0].build(f.vars, m.clock), f.vars)
	case opFresh:
		m.load(in.args, f.vars)
	case opTry:
		m.keepFrame()
		m.push(choice{place: place{m.at.frame, in.alternative}}, m.protect())
	case opMark:
		f.vars[in.slot] = Int(len(m.choices))
	case opCutTo:
		m.cut(int(f.vars[in.slot].(Int)))
	case opCut:
		m.cut(int(f.cut))
	default:
		return false
	}
	return true
}

// load builds the arguments of a goal.
func (m *Machine) load(patterns []pattern, vars []Term) {
	if len(patterns) > cap(m.args) {
		m.args = make([]Term, 2*len(patterns))
	}
	m.args = m.args[:len(patterns)]
	for i := range patterns {
		if p := &patterns[i]; p.kind == laterUse {
			m.args[i] = vars[p.slot]
		} else {
			m.args[i] = p.build(vars, m.clock)
		}
	}
}

// keepFrame moves the current frame to the heap, if it is still the scratch one.
func (m *Machine) keepFrame() {
	if m.at.frame != &m.scratch {
		return
	}
	var f *frame
	var vars []Term
	if n := len(m.scratch.vars); n <= 4 {
		both := new(struct {
			frame
			room [4]Term
		})
		f, vars = &both.frame, both.room[:n]
	} else {
		f, vars = new(frame), make([]Term, n)
	}
	copy(vars, m.scratch.vars)
	*f = m.scratch
	f.vars, m.at.frame = vars, f
}

func (m *Machine) call(p *procedure, then place, depth int32) bool {
	if int(depth) > m.MaxDepth {
		m.Host.Fail(fmt.Errorf("more than %d nested calls of predicates, the last being %s; if the recursion does end, raise the limit with _setstacksize", m.MaxDepth, p.name))
	}
	if p.announced != nil {
		m.DB.addAnnounced(p)
	}
	m.trace(Called, depth, p.name)
	var c cursor
	p.find(&c, m.args, m.DB.generation)
	if m.Local != nil {
		m.addLocal(&c, p.signature)
	}
	first := c.next()
	if first == nil {
		m.trace(Failed, depth, p.name)
		return false
	}
	return m.try(first, &c, then, depth)
}

// addLocal puts the query's own facts before the clauses of a new cursor.
func (m *Machine) addLocal(c *cursor, s signature) {
	for _, fact := range slices.Backward(m.Local(s.name)) {
		if len(fact.Args) == s.arity {
			c.keyed = &link{&Clause{Head: fact, rank: -c.generation - 1}, c.keyed}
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
			m.trace(Failed, depth, clause.Head.Name)
			return false
		}
		mark := m.protect()
		if m.enter(clause, then, depth) {
			m.push(choice{place: then, clause: following, rest: *rest, depth: depth}, mark)
			m.saved = append(m.saved, m.args...)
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
		m.trace(MatchedFact, depth, c.Head.Name)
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
	m.trace(MatchedRule, depth, c.Head.Name)
	return true
}

func (m *Machine) matchFact(c *Clause, args []Term) bool {
	fact := c.Head
	if c.open {
		fact = m.Copy(new(Copier), fact).(*Compound)
	}
	for i, arg := range args {
		if !m.Unify(arg, fact.Args[i]) {
			return false
		}
	}
	return true
}

// Copy is c.Copy, and abandons the search if that fails.
func (m *Machine) Copy(c *Copier, t Term) Term {
	copied, err := c.Copy(t)
	if err != nil {
		m.Host.Fail(err)
	}
	return copied
}

// push adds a choice, for which protect has returned mark.
func (m *Machine) push(c choice, mark int) {
	if len(m.choices) > m.MaxDepth {
		m.Host.Fail(fmt.Errorf("more than %d choices are left to try; if the search does end, add a cut or raise the limit with _setstacksize", m.MaxDepth))
	}
	c.boundary, c.trail, c.saved = m.boundary, mark, len(m.saved)
	m.choices = append(m.choices, c)
}

// cut drops all choices but the first n.
func (m *Machine) cut(n int) {
	if n < len(m.choices) {
		m.saved, m.choices = m.saved[:m.choices[n].saved], m.choices[:n]
		m.settle()
	}
}

// backtrack takes the latest choice.
func (m *Machine) backtrack() bool {
	last := len(m.choices) - 1
	c := m.choices[last]
	m.undo(c.trail)
	m.at, m.args = c.place, append(m.args[:0], m.saved[c.saved:]...)
	m.cut(last)
	if c.clause == nil {
		return c.retry == nil || c.retry()
	}
	if c.clause.removed {
		c.clause = c.rest.next()
	}
	return c.clause != nil && m.try(c.clause, &c.rest, c.place, c.depth)
}

func (m *Machine) trace(event Event, depth int32, name string) {
	if m.Trace != nil {
		m.report(event, depth, name)
	}
}

func (m *Machine) report(event Event, depth int32, name string) {
	m.Trace(event, int(depth), &Compound{name, m.args})
}
