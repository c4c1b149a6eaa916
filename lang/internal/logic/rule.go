package logic

// A Goal is the body of a rule, or a part of it.
type Goal struct {
	op      op
	name    string
	args    []Term
	builtin Builtin
	parts   []Goal
}

// A Builtin is a goal written in Go, which reports whether it succeeds. It must
// not keep args. To succeed more than once, it calls [Machine.OnRetry].
type Builtin func(m *Machine, args []Term) bool

type op uint8

const (
	opAnd op = iota
	opOr
	opIf
	opCall
	opBuiltin
	opUnify
	opCut
	opFail

	// These are only instructions.
	opFresh // makes the variables among args
	opTry   // leaves a choice to go on at alternative
	opMark  // keeps the number of choices in slot
	opCutTo // drops the choices made since that opMark
)

// Call is the goal name(args), which the clauses of that name solve.
func Call(name string, args ...Term) Goal { return Goal{op: opCall, name: name, args: args} }

// Do is the goal that fn carries out.
func Do(fn Builtin, args ...Term) Goal { return Goal{op: opBuiltin, builtin: fn, args: args} }

// Equal unifies two terms.
func Equal(a, b Term) Goal { return Goal{op: opUnify, args: []Term{a, b}} }

// And solves its goals in turn; with none, it succeeds.
func And(goals ...Goal) Goal { return Goal{op: opAnd, parts: goals} }

// Or has the solutions of first, then those of each of the others.
func Or(first Goal, others ...Goal) Goal {
	return Goal{op: opOr, parts: append([]Goal{first}, others...)}
}

// If solves then for the first solution of cond, or otherwise if there is none.
func If(cond, then, otherwise Goal) Goal {
	return Goal{op: opIf, parts: []Goal{cond, then, otherwise}}
}

// Not succeeds, binding nothing, if g has no solution.
func Not(g Goal) Goal { return If(g, Fail(), And()) }

// Cut drops the choices made since its clause was called, or within the
// condition of an If, since that began.
func Cut() Goal { return Goal{op: opCut} }

// Fail has no solution.
func Fail() Goal { return Goal{op: opFail} }

// A Rule is a compiled clause. It never changes, so databases can share it.
type Rule struct {
	head     *Compound
	patterns []pattern
	body     *instruction
	slots    int
	callees  []signature
}

// An instruction is a node in the graph of a body. After the last, next is nil.
type instruction struct {
	op                op
	slot              int // for opCall, an index into the rule's callees
	args              []pattern
	builtin           Builtin
	next, alternative *instruction
}

// NewRule compiles "head :- body". Their variables must all be free.
func NewRule(head *Compound, body Goal) *Rule {
	a := assembler{rule: &Rule{head: head}, slots: slots{}}
	a.rule.patterns, a.loose = a.slots.patterns(head.Args), []**instruction{&a.rule.body}
	a.goal(body, instruction{op: opCut})
	a.rule.slots = len(a.slots)
	return a.rule
}

type assembler struct {
	rule  *Rule
	slots slots
	loose []**instruction // the arrows that lead to whatever comes next
}

func (a *assembler) emit(in instruction) *instruction {
	for _, arrow := range a.loose {
		*arrow = &in
	}
	a.loose = []**instruction{&in.next}
	return &in
}

// goal emits g, in which a cut is the given instruction.
func (a *assembler) goal(g Goal, cut instruction) {
	switch g.op {
	case opAnd:
		for _, part := range g.parts {
			a.goal(part, cut)
		}
	case opOr:
		a.freshen(g)
		var ends []**instruction
		for _, branch := range g.parts[:len(g.parts)-1] {
			try := a.emit(instruction{op: opTry})
			a.goal(branch, cut)
			ends, a.loose = append(ends, a.loose...), []**instruction{&try.alternative}
		}
		a.goal(g.parts[len(g.parts)-1], cut)
		a.loose = append(a.loose, ends...)
	case opIf:
		a.freshen(g)
		commit := a.mark()
		try := a.emit(instruction{op: opTry})
		a.goal(g.parts[0], a.mark())
		a.emit(commit)
		a.goal(g.parts[1], cut)
		ends := a.loose
		a.loose = []**instruction{&try.alternative}
		a.goal(g.parts[2], cut)
		a.loose = append(a.loose, ends...)
	case opCut:
		a.emit(cut)
	case opCall:
		a.emit(instruction{op: opCall, slot: len(a.rule.callees), args: a.slots.patterns(g.args)})
		a.rule.callees = append(a.rule.callees, signature{g.name, len(g.args)})
	case opUnify:
		// The first is built and the second matched, which is free for a new variable.
		args := g.args
		if v, ok := args[0].(*Var); ok && a.isNew(v) {
			args = []Term{args[1], v}
		}
		a.emit(instruction{op: opUnify, args: a.slots.patterns(args)})
	default:
		a.emit(instruction{op: g.op, builtin: g.builtin, args: a.slots.patterns(g.args)})
	}
}

func (a *assembler) isNew(v *Var) bool {
	_, seen := a.slots[v]
	return !seen
}

// mark emits an opMark, and returns the instruction that cuts back to it.
func (a *assembler) mark() instruction {
	slot := a.slots.add(new(Var))
	a.emit(instruction{op: opMark, slot: slot})
	return instruction{op: opCutTo, slot: slot}
}

// freshen makes the new variables of g before it branches, since which use of
// one comes first depends on the branch.
func (a *assembler) freshen(g Goal) {
	var fresh []pattern
	for work := []Goal{g}; len(work) > 0; work = append(work[1:], work[0].parts...) {
		for _, arg := range work[0].args {
			eachVariable(arg, func(v *Var) {
				if a.isNew(v) {
					fresh = append(fresh, a.slots.pattern(v))
				}
			})
		}
	}
	if fresh != nil {
		a.emit(instruction{op: opFresh, args: fresh})
	}
}
