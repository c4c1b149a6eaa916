package logic

import "slices"

// A pattern is a term of a rule, whose variables are slots of a frame.
type pattern struct {
	kind  patternKind
	slot  int
	tail  int  // for a pair, the slot of its tail; slot is that of its head
	known bool // for a pair, its head is a later use
	term  Term // as it was written
	parts []pattern
}

type patternKind uint8

const (
	constant patternKind = iota
	firstUse             // of a variable, whose slot holds leftovers
	laterUse
	list // its parts are the items, then the tail
	pair // the list [X|Rest], with a first use of Rest: the commonest by far
	compound
)

// slots numbers the variables of a rule in the order of their first use.
type slots map[*Var]int

func (s slots) add(v *Var) int {
	slot := len(s)
	s[v] = slot
	return slot
}

func (s slots) pattern(t Term) pattern {
	p := pattern{term: t}
	switch t := t.(type) {
	case *Var:
		if slot, seen := s[t]; seen {
			return pattern{kind: laterUse, slot: slot}
		}
		return pattern{kind: firstUse, slot: s.add(t)}
	case *Cons:
		var rest Term
		for cell := t; cell != nil; cell, _ = rest.(*Cons) {
			p.parts, rest = append(p.parts, s.pattern(cell[0])), cell[1]
		}
		p.kind, p.parts = list, append(p.parts, s.pattern(rest))
		if head, tail := p.parts[0], p.parts[1]; len(p.parts) == 2 && tail.kind == firstUse && (head.kind == firstUse || head.kind == laterUse) {
			p.kind, p.slot, p.tail, p.known = pair, head.slot, tail.slot, head.kind == laterUse
		}
	case *Compound:
		p.kind, p.parts = compound, s.patterns(t.Args)
	}
	if !slices.ContainsFunc(p.parts, func(part pattern) bool { return part.kind != constant }) {
		p.kind, p.parts = constant, nil
	}
	return p
}

func (s slots) patterns(terms []Term) []pattern {
	patterns := make([]pattern, len(terms))
	for i, t := range terms {
		patterns[i] = s.pattern(t)
	}
	return patterns
}

// matchAll unifies patterns with terms, one by one.
func (m *Machine) matchAll(patterns []pattern, terms, vars []Term) bool {
	terms = terms[:len(patterns)]
	for i := range patterns {
		p, t := &patterns[i], terms[i]
		if p.kind == firstUse {
			vars[p.slot] = t
			continue
		}
		if p.kind == pair {
			t = Deref(t)
			if c, ok := t.(*Cons); ok && !p.known {
				vars[p.slot], vars[p.tail] = c[0], c[1]
				continue
			}
			if v, ok := t.(*Var); ok && p.known {
				c := m.cells.take()
				c.tail.value, c.tail.age = nil, m.clock
				c.cons[0], c.cons[1], vars[p.tail] = vars[p.slot], &c.tail, &c.tail
				m.bind(v, &c.cons)
				continue
			}
		}
		if !m.match(p, t, vars) {
			return false
		}
	}
	return true
}

func (m *Machine) match(p *pattern, t Term, vars []Term) bool {
	switch p.kind {
	case firstUse:
		vars[p.slot] = t
		return true
	case laterUse:
		return m.Unify(vars[p.slot], t)
	case list, pair:
		return m.matchList(p.parts, t, vars)
	case compound:
		switch t := Deref(t).(type) {
		case *Var:
			m.bind(t, m.build(p, vars))
			return true
		case *Compound:
			return alike(p.term, t) && m.matchAll(p.parts, t.Args, vars)
		}
		return false
	}
	return m.Unify(p.term, t)
}

func (m *Machine) matchList(parts []pattern, t Term, vars []Term) bool {
	for ; len(parts) > 2; parts = parts[1:] {
		cell, ok := Deref(t).(*Cons)
		if !ok {
			break
		}
		if !m.match(&parts[0], cell[0], vars) {
			return false
		}
		t = cell[1]
	}
	switch t := Deref(t).(type) {
	case *Cons:
		return m.matchAll(parts, t[:], vars)
	case *Var:
		m.bind(t, m.buildList(parts, vars))
		return true
	}
	return false
}

// A Template makes copies of a term, with given values for some of its variables.
type Template struct {
	pattern pattern
	slots   int
}

// NewTemplate compiles t, in which the holes stand for values to come.
func NewTemplate(t Term, holes []*Var) *Template {
	s := slots{}
	for _, hole := range holes {
		s.add(hole)
	}
	p := s.pattern(t)
	return &Template{p, len(s)}
}

// Slots returns the room that Fill needs.
func (t *Template) Slots() int { return t.slots }

// Fill returns the term with values in its holes and new variables elsewhere.
// The capacity of values must be at least Slots.
func (t *Template) Fill(values []Term) Term { return new(heap).build(&t.pattern, values[:t.slots]) }
