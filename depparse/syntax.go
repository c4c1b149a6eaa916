package depparse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/athanor-nlp/athanor/internal/are"
)

// A SyntaxError is a fault in the text of a rule or a query.
type SyntaxError struct {
	Source  string
	Offset  int // in bytes
	Message string
}

// Error returns the message, then the faulty line with a caret under the fault.
func (e *SyntaxError) Error() string {
	before := e.Source[:e.Offset]
	start := strings.LastIndexByte(before, '\n') + 1
	line, _, _ := strings.Cut(e.Source[start:], "\n")
	untab := strings.NewReplacer("\t", " ", "\r", "").Replace
	where := fmt.Sprintf("column %d", len([]rune(before[start:]))+1)
	if strings.Contains(strings.TrimSpace(e.Source), "\n") {
		where = fmt.Sprintf("line %d, %s", strings.Count(before, "\n")+1, where)
	}
	indent := strings.Repeat(" ", uniseg.StringWidth(untab(before[start:])))
	return fmt.Sprintf("%s: %s\n  %s\n  %s^", where, e.Message, untab(line), indent)
}

// A variable is the number of a slot. It holds a node (#1, #_), a dependency
// (_1) or a value of the host (?X).
type variable = int

const (
	noVariable   = -1
	maxVariables = 64
)

// A varSet has one bit for each variable.
type varSet uint64

func setOf(vs ...variable) (set varSet) {
	for _, v := range vs {
		if v != noVariable {
			set |= 1 << v
		}
	}
	return set
}

func (s varSet) has(v variable) bool { return s&(1<<v) != 0 }

func (s varSet) list() (vs []variable) {
	for v := range maxVariables {
		if s.has(v) {
			vs = append(vs, v)
		}
	}
	return vs
}

type goalKind uint8

const (
	arcGoal      goalKind = iota // name_1[features](#1, #2)
	nodeGoal                     // #1[features]
	compareGoal                  // #1 < #2
	foreignGoal                  // anything that the host understands
	allGoal                      // a and b
	anyGoal                      // a or b
	notGoal                      // ~a
	optionalGoal                 // ?a
	controlGoal                  // !, fail or stop, as its operator says
)

// A goal is a node in the syntax tree of a condition, or one result of a rule.
type goal struct {
	kind   goalKind
	offset int
	parts  []*goal

	names    []string     // of an arc; none means any. "a:*" takes in subtypes
	label    variable     // that holds the arc
	features []constraint // of the arc
	args     []nodeRef    // of an arc; the one node of a nodeGoal

	left, right operand
	operator    string
	distance    int // that left minus right is compared with

	solve     Solver
	variables []variable // that solve is given
}

// A nodeRef is a node variable with what is said of it in brackets.
type nodeRef struct {
	variable variable
	features []constraint
}

type operandKind uint8

const (
	textOperand    operandKind = iota // "text"
	nodeOperand                       // #1
	featureOperand                    // #1[text]
	arcOperand                        // _1
	nameOperand                       // _1.name()
)

type operand struct {
	kind     operandKind
	variable variable
	text     string
}

// A constraint is one item in brackets. It tests for an attribute, for one of
// some values or for a pattern, or else it assigns.
type constraint struct {
	offset  int
	name    string
	values  []string // none: any value, or, in an assignment, removal
	pattern *are.Expr
	negated bool
	assigns bool
}

func (c *constraint) holds(value string, found bool) bool {
	switch {
	case !found:
	case c.pattern != nil:
		found = c.pattern.Match(value)
	case c.values != nil:
		found = slices.Contains(c.values, value)
	}
	return found != c.negated
}

func assigns(cs []constraint) bool {
	return slices.ContainsFunc(cs, func(c constraint) bool { return c.assigns })
}

func (g *goal) hasName(name string) bool {
	for _, want := range g.names {
		if name == want {
			return true
		}
		if base, subtypes := strings.CutSuffix(want, ":*"); subtypes && (name == base || strings.HasPrefix(name, want[:len(base)+1])) {
			return true
		}
	}
	return g.names == nil
}

// contains reports whether g, or a goal within it, passes the test.
func (g *goal) contains(test func(*goal) bool) bool {
	return test(g) || slices.ContainsFunc(g.parts, func(part *goal) bool { return part.contains(test) })
}

// mentions returns every variable in g.
func (g *goal) mentions() varSet {
	set := setOf(g.variables...)
	switch g.kind {
	case arcGoal:
		set |= setOf(g.label)
	case compareGoal:
		set |= setOf(g.left.variable, g.right.variable)
	}
	for _, arg := range g.args {
		set |= setOf(arg.variable)
	}
	for _, part := range g.parts {
		set |= part.mentions()
	}
	return set
}

// introduces returns the variables to which g can give a value.
func (g *goal) introduces() (set varSet) {
	switch g.kind {
	case arcGoal, nodeGoal, foreignGoal:
		return g.mentions()
	case allGoal, anyGoal, optionalGoal:
		for _, part := range g.parts {
			set |= part.introduces()
		}
	}
	return set
}
