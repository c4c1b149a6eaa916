// Package grammar recognises the structure of strings and token sequences. It
// has two formalisms: a [Grammar] is a set of rules that gives a tree, and an
// [ARE] is a short regular expression.
//
//	price    := amount, (%s_), currency.
//	amount   := %d+, (".", %d+).
//	currency := "EUR"; "USD".
//
// The first rule is the start. A comma joins elements in sequence; a semicolon,
// which binds tighter, offers a choice. Within a rule the matcher backtracks
// over choices, options and repetitions, but a rule that has matched is never
// asked for a second match, as in a parsing expression grammar. Every choice
// is made once per position, so time and memory are linear in the input.
//
// The file docs/grammars.md lists the elements.
package grammar

// A Grammar is a compiled set of rules. It is safe for concurrent use.
type Grammar struct {
	rules   []*rule // the first is the start
	program []instruction
	skip    Skip
}

// Skip says which blanks a grammar passes over before each element.
type Skip int

// The blanks that can be skipped.
const (
	SkipNothing    Skip = iota
	SkipSpaces          // spaces and tabs
	SkipWhiteSpace      // line breaks too
)

// Options are the settings of a grammar.
type Options struct {
	Skip Skip
	// IsFunction is asked about each name that heads no rule. If it answers
	// true, the name stands for a call to [Hooks.Call].
	IsFunction func(name string) bool
}

// Compile parses rules. Malformed text, an unknown name and left recursion are
// each reported as a [*SyntaxError].
func Compile(source string, options Options) (*Grammar, error) {
	rules, err := parseRules(source)
	if err != nil {
		return nil, err
	}
	if err := check(source, rules, options.IsFunction); err != nil {
		return nil, err
	}
	return &Grammar{rules, compile(rules), options.Skip}, nil
}

// Start returns the head of the first rule.
func (g *Grammar) Start() string { return g.rules[0].head }

// Parse matches the whole of text and returns its tree. If text does not
// match, the error is a [*MatchError].
func (g *Grammar) Parse(text string) (*Node, error) {
	m := g.NewMatcher(Hooks{})
	m.Reset(text)
	return m.Parse()
}

// ParseTokens is like Parse, but each element of a rule matches a whole token.
func (g *Grammar) ParseTokens(tokens []string) (*Node, error) {
	m := g.NewMatcher(Hooks{})
	m.ResetTokens(tokens)
	return m.Parse()
}

// Scan returns the trees of the successive matches within text.
func (g *Grammar) Scan(text string) ([]*Node, error) {
	m := g.NewMatcher(Hooks{})
	m.Reset(text)
	return m.Scan()
}
