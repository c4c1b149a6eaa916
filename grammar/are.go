package grammar

import "github.com/athanor-nlp/athanor/internal/are"

// An ARE is a compiled Athanor regular expression. It is safe for concurrent use.
//
//	%a %c %C   a letter; a lower-case one; an upper-case one
//	%d %p %H   a digit; punctuation; a Hangul character
//	%s %r %S   a space or tab; a line break; any white space
//	?          any character
//	%* %+      any characters: the same as ?* and ?+
//	%? %% %(   the sign after the %, itself
//	x* x+      x any number of times; at least once
//	(xy)       xy or nothing
//	[x,y] [xy] x or y
//	x%1        x, whose text a replacement recalls as %1 (up to %9)
//
// A search finds the longest of the leftmost matches, in time linear in the
// text. It never reports an empty match.
type ARE struct{ expr *are.Expr }

// CompileARE parses an expression. A fault is reported as a [*SyntaxError].
func CompileARE(source string) (*ARE, error) {
	expr, err := are.Compile(source)
	if err != nil {
		return nil, err
	}
	return &ARE{expr}, nil
}

// String returns the source of the expression.
func (a *ARE) String() string { return a.expr.String() }

// Match reports whether the whole of s matches.
func (a *ARE) Match(s string) bool { return a.expr.Match(s) }

// Find returns the byte offsets of the first match in s.
func (a *ARE) Find(s string) (start, end int, found bool) { return a.expr.Find(s) }

// FindAll returns the start and end offsets of the successive matches in s.
func (a *ARE) FindAll(s string) [][2]int { return a.expr.FindAll(s) }

// Replace replaces every match in s with template, in which %1 to %9 stand
// for the variables of the expression and %% for a percent sign.
func (a *ARE) Replace(s, template string) string { return a.expr.Replace(s, template) }

// A SyntaxError is a fault in the text of a grammar or an ARE. It has a Message,
// and a Line and Column, which count from 1.
type SyntaxError = are.SyntaxError
