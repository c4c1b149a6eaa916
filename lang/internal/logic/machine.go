package logic

import "fmt"

// DefaultDepth is the usual limit on nested calls, and on open choices. Last
// calls count too, although they take no room, so that every endless recursion ends.
const DefaultDepth = 3_000_000

const pollEvery = 1 << 10

// A Host is the program that a machine works for.
type Host interface {
	// Poll is called every so many steps. It may let others use the database, or panic.
	Poll()
	// Fail abandons the search, with a panic.
	Fail(err error)
}

// A Machine finds the solutions of one query at a time. Its exported fields are set first.
type Machine struct {
	DB       *Database
	Host     Host
	MaxDepth int
	// Local, if set, gives further facts with a name, for this query alone. They
	// must have no variables.
	Local func(name string) []*Compound
	// Trace, if set, is told of each step, with the goal as it then stands.
	Trace func(event Event, depth int, goal *Compound)

	heap
	at      place
	scratch frame
	args    []Term
	choices []*choice // those past its end are kept to be used again
	trail   []*Var
	pending [][2]Term // for Unify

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
	clause        *Clause
	rest          cursor
	args          []Term
	retry         func() bool
	boundary      uint64
	trail         int
	cells, frames int32 // the tops of the arenas
	depth         int32
}

// Solve binds the variables of goal to each solution in turn, and calls found,
// until that returns false. Only copies of their values may be kept, and the goal
// cannot be used again.
func (m *Machine) Solve(goal *Compound, found func() bool) {
	m.start(goal.Args)
	m.run(m.call(m.DB.procedure(goal.Name, len(goal.Args)), place{}, 0), found)
}

// SolveRule is Solve for a rule that is not in the database.
func (m *Machine) SolveRule(r *Rule, data any, args []Term, found func() bool) {
	m.start(args)
	m.run(m.enter(m.DB.link(r, data), place{}, 0), found)
}

func (m *Machine) start(args []Term) {
	m.args, m.choices = append(m.args[:0], args...), m.choices[:0]
	m.cells.top, m.cells.limit, m.frames.top, m.frames.limit = 0, cellLimit, 0, frameLimit
	m.settle()
}

// Light reports whether the machine holds so little that it is worth keeping for
// another query.
func (m *Machine) Light() bool {
	const deep = 1 << 12
	return !m.cells.full() && !m.frames.full() && cap(m.choices) < deep && cap(m.trail) < cellLimit
}

// Data returns, to a Builtin, the data of the rule that it stands in.
func (m *Machine) Data() any { return m.at.frame.clause.Data }

// OnRetry has a Builtin succeed again, after a later failure, if retry returns
// true. It must be called before anything is bound; retry may call it again.
func (m *Machine) OnRetry(retry func() bool) {
	m.keepFrame()
	m.push(m.at, m.protect()).retry = retry
}

func (m *Machine) run(ok bool, found func() bool) {
	for {
		if m.steps++; m.steps > pollEvery {
			m.steps = 0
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
		return m.proceed(in)
	case opBuiltin:
		m.load(in.args, f.vars)
		return in.builtin(m, m.args)
	case opUnify:
		return m.match(&in.args[1], m.build(&in.args[0], f.vars), f.vars)
	case opFresh:
		m.load(in.args, f.vars)
	case opTry:
		m.keepFrame()
		m.push(place{m.at.frame, in.alternative}, m.protect())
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

// proceed makes a call. For as long as a list picks the only rule to use, and the
// body of that starts with a call, it goes straight on to make that one too.
func (m *Machine) proceed(in *instruction) bool {
	f, scratch := m.at.frame, &m.scratch
	for {
		m.load(in.args, f.vars)
		p, then, depth := f.clause.callees[in.slot], f.then, f.depth+1
		if in.next != nil {
			m.at = place{f, in.next}
			m.keepFrame()
			then = m.at
		}
		c := p.listRule
		if m.steps++; c == nil || m.steps > pollEvery || int(depth) > m.MaxDepth || m.Trace != nil || m.Local != nil {
			return m.call(p, then, depth)
		}
		r, args := c.rule, m.args
		args[0] = Deref(args[0])
		if _, isList := args[0].(*Cons); !isList || r.slots > cap(scratch.vars) {
			return m.call(p, then, depth)
		}
		f, in = scratch, r.body
		f.vars = f.vars[:r.slots]
		if !m.matchAll(r.patterns, args, f.vars) {
			return false
		}
		f.clause, f.then, f.cut, f.depth = c, then, int32(len(m.choices)), depth
		if in == nil || in.op != opCall {
			m.at = place{f, in}
			return true
		}
	}
}

// load builds the arguments of a goal.
func (m *Machine) load(patterns []pattern, vars []Term) {
	if len(patterns) > cap(m.args) {
		m.args = make([]Term, 2*len(patterns))
	}
	m.args = m.args[:len(patterns)]
	args := m.args
	for i := range patterns {
		if p := &patterns[i]; p.kind == laterUse {
			args[i] = vars[p.slot]
		} else {
			args[i] = m.build(p, vars)
		}
	}
}

// keepFrame moves the current frame to the heap, if it is still the scratch one.
func (m *Machine) keepFrame() {
	if m.at.frame == &m.scratch {
		m.at.frame = m.copyFrame(&m.scratch)
	}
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
func (m *Machine) push(at place, mark int) *choice {
	if len(m.choices) > m.MaxDepth {
		m.Host.Fail(fmt.Errorf("more than %d choices are left to try; if the search does end, add a cut or raise the limit with _setstacksize", m.MaxDepth))
	}
	n := len(m.choices)
	if n == cap(m.choices) || m.choices[:n+1][n] == nil {
		m.choices = append(m.choices, new(choice))
	}
	m.choices = m.choices[:n+1]
	c := m.choices[n]
	c.place, c.clause, c.retry = at, nil, nil
	c.boundary, c.trail, c.cells, c.frames = m.boundary, mark, m.cells.top, m.frames.top
	return c
}

// cut drops all choices but the first n.
func (m *Machine) cut(n int) {
	if n < len(m.choices) {
		m.choices = m.choices[:n]
		m.settle()
	}
}

// backtrack takes the latest choice.
func (m *Machine) backtrack() bool {
	last := len(m.choices) - 1
	c := m.choices[last]
	m.undo(c.trail)
	m.at, m.cells.top, m.frames.top = c.place, c.cells, c.frames
	m.cut(last)
	if c.clause == nil {
		return c.retry == nil || c.retry()
	}
	m.args = append(m.args[:0], c.args...)
	clause, rest := c.clause, c.rest
	if clause.removed {
		clause = rest.next()
	}
	return clause != nil && m.try(clause, &rest, c.place, c.depth)
}
