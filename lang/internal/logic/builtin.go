package logic

import (
	"errors"
	"math"
)

// Stop is the goal that drops every choice, so that no further solution is sought.
func Stop(m *Machine, _ []Term) bool {
	// The choices keep their places, by which later cuts count.
	for _, c := range m.choices {
		c.clause, c.retry = nil, func() bool { return false }
	}
	return true
}

// Invoke is, within a Builtin, the goal that a term spells out.
func (m *Machine) Invoke(goal *Compound) bool {
	m.keepFrame()
	m.args = append(m.args[:0], goal.Args...)
	return m.call(m.DB.procedure(goal.Name, len(goal.Args)), m.at, m.at.frame.depth+1)
}

// Between is between(X, Low, High), both included. If X is free, it takes each
// whole number in turn.
func Between(m *Machine, args []Term) bool {
	x, low, high := Deref(args[0]), Deref(args[1]), Deref(args[2])
	from, fromOK := number(low)
	to, toOK := number(high)
	if !fromOK || !toOK {
		m.Host.Fail(errors.New("between(?X,low,high) needs numbers for low and high"))
	}
	first, firstOK := Whole(low)
	last, lastOK := Whole(high)
	if !IsFree(x) {
		if n, ok := Whole(x); ok && firstOK && lastOK {
			return first <= n && n <= last
		}
		n, ok := number(x)
		return ok && from <= n && n <= to
	}
	if !firstOK {
		first, firstOK = Whole(Float(math.Ceil(from)))
	}
	if !lastOK {
		last, lastOK = Whole(Float(math.Floor(min(to, 1<<62))))
	}
	var next func() bool
	next = func() bool {
		n := first
		if first++; n < last {
			m.OnRetry(next)
		}
		return m.Unify(x, Int(n))
	}
	return firstOK && lastOK && first <= last && next()
}

func number(t Term) (float64, bool) {
	if n, ok := t.(Int); ok {
		return float64(n), true
	}
	x, ok := t.(Float)
	return float64(x), ok
}

// Succ is succ(X, Y): the whole number Y is X + 1. It finds no X below 0, so that
// a recursion on it ends.
func Succ(m *Machine, args []Term) bool {
	if IsFree(args[0]) && IsFree(args[1]) {
		m.Host.Fail(errors.New("succ needs a value for one of its arguments"))
	}
	return SuccIfKnown(m, args)
}

// SuccIfKnown is Succ, except that it succeeds if both are free.
func SuccIfKnown(m *Machine, args []Term) bool {
	if n, ok := Whole(Deref(args[0])); ok {
		return n < math.MaxInt64 && m.Unify(args[1], Int(n+1))
	}
	if n, ok := Whole(Deref(args[1])); ok {
		return n > 0 && m.Unify(args[0], Int(n-1))
	}
	return IsFree(args[0]) && IsFree(args[1])
}

// FindAll is the goal that unifies list with the instances of item for which
// goal holds.
func FindAll(item Term, goal Goal, list Term) Goal {
	type bag struct {
		copier Copier
		items  []Term
	}
	open := func(m *Machine, args []Term) bool { return m.Unify(args[0], &Object{Value: new(bag)}) }
	add := func(m *Machine, args []Term) bool {
		b := Deref(args[0]).(*Object).Value.(*bag)
		b.copier.Forget()
		b.items = append(b.items, m.Copy(&b.copier, args[1]))
		if b.copier.cells++; b.copier.cells > MaxCells {
			m.Host.Fail(errTooLarge)
		}
		return false
	}
	finish := func(m *Machine, args []Term) bool {
		return m.Unify(args[1], List(Deref(args[0]).(*Object).Value.(*bag).items, EmptyList))
	}
	held := new(Var)
	return And(Do(open, held), Not(And(goal, Do(add, held, item))), Do(finish, held, list))
}

// Retract is, within a Builtin, the goal that removes the first fact to unify
// with pattern, and on each retry the next.
func (m *Machine) Retract(pattern *Compound) bool {
	var c cursor
	m.DB.procedure(pattern.Name, len(pattern.Args)).find(&c, pattern.Args, m.DB.generation)
	var next func() bool
	next = func() bool {
		fact := m.nextFact(&c, pattern.Args)
		if fact == nil {
			return false
		}
		if ahead := c; ahead.next() != nil {
			m.OnRetry(next)
		}
		fact.Remove()
		return m.matchFact(fact, pattern.Args)
	}
	return next()
}

// Matches returns up to limit facts that unify with pattern, and binds nothing. It
// is a query of its own.
func (m *Machine) Matches(pattern *Compound, limit int) (facts []*Clause) {
	m.start(nil)
	var c cursor
	m.DB.procedure(pattern.Name, len(pattern.Args)).find(&c, pattern.Args, m.DB.generation)
	for len(facts) < limit {
		fact := m.nextFact(&c, pattern.Args)
		if fact == nil {
			break
		}
		facts = append(facts, fact)
	}
	return facts
}

// nextFact returns the next fact that would unify with args, or nil.
func (m *Machine) nextFact(c *cursor, args []Term) *Clause {
	for {
		clause := c.next()
		if clause == nil {
			return nil
		}
		mark := m.protect()
		suits := clause.rule == nil && m.matchFact(clause, args)
		m.undo(mark)
		m.settle()
		if suits {
			return clause
		}
	}
}
