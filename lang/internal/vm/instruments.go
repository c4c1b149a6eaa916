package vm

import "github.com/athanor-nlp/athanor/lang/internal/syntax"

// A Body is a compiled statement, or all those of a function.
type Body = func(*Frame) Value

// Instruments wrap code as it is compiled, for a debugger or a profiler. Code
// that is compiled without them has no trace of them. Either may be nil.
type Instruments struct {
	// Statement also keeps every function from running in parallel.
	Statement func(*Spot, Body) Body
	Function  func(*Code, Body) Body
}

// A Spot is a statement or a function's clause, with the names that it sees.
type Spot struct {
	Site
	Stmt syntax.Stmt
	Code *Code
	// Locals and Globals return the variables declared so far, in that order.
	Locals, Globals func(*Frame) []Named
	// Compile compiles code, as eval does, for the frames that stand at this spot.
	Compile func(code string) (Body, error)
}

// A Named is a variable with its present value.
type Named struct {
	Name  string
	Type  *Type
	Value Value
}

// TryIn is Try with the globals of m, for a look at a call that is further up.
func TryIn(t *Thread, m *Module, body func()) *Error {
	site, caller := t.at, t.enter(m)
	failure := Try(t, body)
	t.enter(caller)
	t.at = site
	return failure
}
