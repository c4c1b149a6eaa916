package vm

// A RuleSite is a statement that the language leaves to a library: a rule,
// "If (…) … .", or a fact with features, "name[…](…).".
//
// Expression and Function compile a part of it. Their code must be as long as
// the part of Text at offset that it stands for, so that errors point there.
// They return an index into the values that the statement is run with.
type RuleSite struct {
	Text string
	// IsFunction reports whether a name is one of the script's functions, or a
	// library's that has effects.
	IsFunction func(name string) bool
	// Expression compiles code that is evaluated each time the statement runs.
	Expression func(offset int, code string) (int, error)
	// Function compiles code as a function that sees the script's globals. It
	// returns the code's value, or true if it has none.
	Function func(offset int, code string, params []RuleParam) (int, error)
	// IsPredicate reports whether only the inference engine can solve name(…):
	// it is declared as a predicate, has rules, or is a built-in goal.
	IsPredicate func(name string) bool
	// Goal compiles code as the body of a clause, whose variables are params.
	// The value is for lang.Solve.
	Goal func(offset int, code string, params []RuleParam) (int, error)
	// Errorf makes an error that points at an offset in Text.
	Errorf func(offset int, format string, args ...any) error
}

// A RuleCompiler compiles a statement into what happens when it is run. The
// rules at the top level of a script run before its other statements.
type RuleCompiler func(site *RuleSite) (run func(t *Thread, values []Value) error, err error)

// A RuleParam is a parameter of a function or a goal within a rule.
type RuleParam struct {
	Name string
	Type *Type
}
