package lang

import "github.com/athanor-nlp/athanor/lang/internal/builtin/logiclib"

// A Fact is the Go value behind a library's value that can be stored in the
// inference engine: FactName() string and FactArgs() []Value. Clauses see its
// name and arguments; predicatedump gives the value itself back.
//
// The functions for facts and goals are for use within a method or [Thread.Do].
type Fact = logiclib.Fact

// Facts returns the stored facts that are a [Fact], in their order.
func Facts(t *Thread) []Value { return logiclib.LibraryFacts(t) }

// Assert stores a [Fact] or a predicatevar, after all others.
func Assert(t *Thread, fact Value) { logiclib.Assert(t, fact) }

// Retract removes the first stored fact that equals the given one, and reports
// whether there was one.
func Retract(t *Thread, fact Value) bool { return logiclib.Retract(t, fact) }

// Solve returns the solutions of a goal that a [RuleSite] compiled. Args has a
// value for each of its variables, [Empty] for a free one, and so has each
// solution. Local, which may be nil, gives further facts with a name, for this
// goal alone. Like [Thread.Call], Solve may be used from anywhere.
func Solve(t *Thread, goal Value, args []Value, local func(name string) []Value) ([][]Value, error) {
	return logiclib.Solve(t, goal, args, local)
}
