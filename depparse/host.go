package depparse

import (
	"context"
	"errors"
	"slices"
	"strings"
)

// A Host gives a meaning to the parts of a rule that are not about dependencies,
// such as calls to the functions of a program.
type Host interface {
	// Defines reports whether name(…), in a condition or among the results, is
	// the host's and not a dependency.
	Defines(name string, result bool) bool
	// Compile prepares a condition or result that the rule language does not have.
	Compile(Foreign) (Solver, error)
}

// A Foreign is a condition or a result in the language of a [Host].
type Foreign struct {
	Text   string
	Offset int  // of Text in the source of the rule
	Result bool // it is among the results, not in the condition
	// Variables lists each #1, _1 and ?X in Text once; each #_ is a new one.
	Variables []string
	// Uses says where in Text they stand.
	Uses []Use
}

// A Use is the place of Variables[Variable] in the Text of a [Foreign].
type Use struct{ Variable, Start, End int }

// A Solver runs a [Foreign]. It calls yield for each way in which the condition
// holds, after filling in any of call.Values that were nil, and stops if yield
// returns false.
type Solver func(ctx context.Context, call Call, yield func() bool) error

// A Call is what a [Solver] is given.
type Call struct {
	// Values holds, for each variable, a Node, a *Dependency, what a Solver gave
	// a ?X, or nil if it has no value yet. An absent optional node is the zero Node.
	Values []any
	store  *store
}

// Local returns the dependencies with a name that only this run of the rules
// knows: those of the sentence, or those that the running rule has created.
func (c Call) Local(name string) (found []*Dependency) {
	for i := range c.store.arcs {
		if a := &c.store.arcs[i]; a.name == name && !a.removed && !a.stored {
			found = append(found, c.store.dependency(int32(i)))
		}
	}
	return found
}

// ownOrForeign parses a goal that runs up to one of ends. If it is not in the
// rule language, and there is a host, it is the host's.
func (p *ruleParser) ownOrForeign(ends []string, own func() *goal) *goal {
	before := p.scanner
	start, arc := p.start(), p.host != nil && p.seesArc()
	g := own()
	if p.host == nil || before.err != nil || p.err == nil && p.seesEnd(ends) {
		return g
	}
	attempt := p.scanner
	p.scanner = before
	p.names = slices.Clone(p.names)
	foreign, variables := p.foreign(ends)
	if p.err != nil || foreign.Text == "" {
		p.scanner = attempt
		return g
	}
	solve, err := p.host.Compile(foreign)
	if err == nil {
		return &goal{kind: foreignGoal, offset: start, solve: solve, variables: variables}
	}
	// Neither language has it: blame the one that it looks like.
	if attempt.err != nil && (arc || strings.HasPrefix(foreign.Text, "(") || faultInBrackets(attempt)) {
		p.scanner = attempt
	} else {
		p.err, p.pos = err, len(p.source)
	}
	return g
}

func faultInBrackets(s scanner) bool {
	var fault *SyntaxError
	return errors.As(s.err, &fault) && strings.Count(s.source[:fault.Offset], "[") > strings.Count(s.source[:fault.Offset], "]")
}

// seesEnd is like sees, but a full stop that starts a method call ends nothing.
func (p *ruleParser) seesEnd(ends []string) bool {
	if rest, found := strings.CutPrefix(p.source[p.start():], "."); found && rest != "" && isWordRune(rune(rest[0])) {
		return false
	}
	return p.atEnd() || p.sees(ends...)
}

// foreign reads up to one of ends, outside brackets, and notes the variables.
func (p *ruleParser) foreign(ends []string) (f Foreign, variables []variable) {
	f.Offset, f.Result = p.start(), p.inResults
	end := f.Offset
	for depth := 0; !p.atEnd() && (depth > 0 || !p.seesEnd(ends)); end = p.pos {
		start, v := p.start(), noVariable
		if _, found := p.quoted(); found {
			continue
		}
		switch {
		case p.sees("#") && !p.sees("#("):
			v = p.node()
		case p.accept("?"):
			if name := p.span(isWordRune); name != "" {
				v = p.slot("?" + name)
			}
		case p.accept("(", "[", "{"):
			depth++
		case p.accept(")", "]", "}"):
			depth--
		default:
			if word := p.word(); isLabel(word) {
				v = p.slot(word)
			} else if word == "" {
				p.pos++
			}
		}
		if v != noVariable && p.err == nil {
			if !slices.Contains(variables, v) {
				variables, f.Variables = append(variables, v), append(f.Variables, p.names[v])
			}
			f.Uses = append(f.Uses, Use{slices.Index(variables, v), start - f.Offset, p.pos - f.Offset})
		}
	}
	f.Text = p.source[f.Offset:end]
	return f, variables
}

// solver compiles a foreign goal.
func (c *planner) solver(g *goal, next step) step {
	names := c.names
	return func(r *run) signal {
		call := Call{make([]any, len(g.variables)), &r.store}
		var free []int
		for i, v := range g.variables {
			if call.Values[i] = r.value(v, names[v][0]); call.Values[i] == nil {
				free = append(free, i)
			}
		}
		result := proceed
		err := g.solve(r.ctx, call, func() bool {
			fits := true
			for _, i := range free {
				fits = r.setValue(g.variables[i], names[g.variables[i]][0], call.Values[i]) && fits
			}
			if fits {
				result = next(r)
			}
			for _, i := range free {
				r.slots[g.variables[i]] = unbound
			}
			return result == proceed
		})
		if err != nil {
			return r.fail(err)
		}
		return result
	}
}

// value returns a variable for the host. The sigil is the first byte of its name.
func (r *run) value(v variable, sigil byte) any {
	switch slot := r.slots[v]; {
	case slot == absent && sigil == '#':
		return Node{}
	case slot < 0:
		return nil
	case sigil == '#':
		return r.node(slot)
	case sigil == '_':
		return r.dependency(slot)
	}
	return r.values[v]
}

// setValue takes a value from the host, if the variable can hold it.
func (r *run) setValue(v variable, sigil byte, value any) bool {
	switch n, isNode := value.(Node); {
	case value == nil:
	case sigil == '?':
		r.slots[v], r.values[v] = 0, value
	case sigil == '#' && isNode && !n.IsZero():
		r.slots[v] = r.intern(n)
	default:
		return false
	}
	return true
}
