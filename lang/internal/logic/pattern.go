package logic

import "slices"

// A pattern is a term of a rule, whose variables are slots of a frame.
type pattern struct {
	kind  patternKind
	slot  int
	term  Term // as it was written
	parts []pattern
}

type patternKind uint8

const (
	constant patternKind = iota
	firstUse             // of a variable, whose slot holds leftovers
	laterUse
	list // its parts are the items, then the tail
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

// build returns the term that p stands for. New variables get the given age.
func (p *pattern) build(vars []Term, age uint64) Term {
	switch p.kind {
	case laterUse:
		return vars[p.slot]
	case firstUse:
		v := &Var{age: age}
		vars[p.slot] = v
		return v
	case list:
		return buildList(p.parts, vars, age)
	case compound:
		args := make([]Term, len(p.parts))
		for i := range args {
			args[i] = p.parts[i].build(vars, age)
		}
		return &Compound{p.term.(*Compound).Name, args}
	}
	return p.term
}

func buildList(parts []pattern, vars []Term, age uint64) Term {
	head := parts[0].build(vars, age)
	if len(parts) == 2 && parts[1].kind == firstUse {
		// This is how recursion extends a list, so it gets by with one allocation.
		both := new(struct {
			cell Cons
			tail Var
		})
		both.tail.age = age
		both.cell[0], both.cell[1], vars[parts[1].slot] = head, &both.tail, &both.tail
		return &both.cell
	}
	first := &Cons{head}
	last := first
	for i := 1; i < len(parts)-1; i++ {
		cell := &Cons{parts[i].build(vars, age)}
		last[1], last = cell, cell
	}
	last[1] = parts[len(parts)-1].build(vars, age)
	return first
}

// matchAll unifies patterns with terms, one by one.
func (m *Machine) matchAll(patterns []pattern, terms, vars []Term) bool {
	for i := range patterns {
		if p := &patterns[i]; p.kind == firstUse {
			vars[p.slot] = terms[i]
		} else if !m.match(p, terms[i], vars) {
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
	case list:
		return m.matchList(p.parts, t, vars)
	case compound:
		switch t := Deref(t).(type) {
		case *Var:
			m.bind(t, p.build(vars, m.clock))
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
		m.bind(t, buildList(parts, vars, m.clock))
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
func (t *Template) Fill(values []Term) Term { return t.pattern.build(values[:t.slots], 0) }
