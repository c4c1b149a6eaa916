// Package are is the engine of Athanor regular expressions, which both grammars
// and dependency rules use. Package grammar makes it public and gives the syntax.
package are

import (
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// An Expr is a compiled expression. It is safe for concurrent use.
type Expr struct {
	source      string
	whole, part *regexp.Regexp
	scanner     *scanner
}

// maxLength bounds the scanner, which can grow with the square of the length.
const maxLength = 4096

// Compile parses an expression. A fault is reported as a [*SyntaxError].
func Compile(source string) (*Expr, error) {
	if len(source) > maxLength {
		return nil, Errorf(source, 0, "an expression may have at most %d bytes", maxLength)
	}
	t := translator{source: source}
	pattern, err := t.sequence(0)
	if err != nil {
		return nil, fmt.Errorf("in the expression %q: %w", source, err)
	}
	e := &Expr{source: source}
	if e.part, err = regexp.Compile(`(?s)` + pattern); err == nil {
		e.whole, err = regexp.Compile(`(?s)\A(?:` + pattern + `)\z`)
	}
	if err == nil {
		e.scanner, err = newScanner(`(?s)` + pattern)
	}
	if err != nil {
		return nil, Errorf(source, 0, "the expression is too complex")
	}
	e.part.Longest()
	return e, nil
}

// String returns the source of the expression.
func (a *Expr) String() string { return a.source }

// Match reports whether the whole of s matches.
func (a *Expr) Match(s string) bool { return a.whole.MatchString(s) }

// Find returns the byte offsets of the first match in s.
func (a *Expr) Find(s string) (start, end int, found bool) {
	at := a.part.FindStringIndex(s)
	if at != nil && at[0] < at[1] {
		return at[0], at[1], true
	}
	if at != nil { // an empty match, which may hide a later one
		if all := a.FindAll(s); all != nil {
			return all[0][0], all[0][1], true
		}
	}
	return 0, 0, false
}

// FindAll returns the start and end offsets of the successive matches in s.
func (a *Expr) FindAll(s string) [][2]int { return a.scanner.findAll(s) }

// Replace replaces every match in s with template, in which %1 to %9 stand
// for the variables of the expression and %% for a percent sign.
func (a *Expr) Replace(s, template string) string {
	var out strings.Builder
	done := 0
	for _, at := range a.FindAll(s) {
		out.WriteString(s[done:at[0]])
		a.expand(&out, template, s[at[0]:at[1]])
		done = at[1]
	}
	return out.String() + s[done:]
}

func (a *Expr) expand(out *strings.Builder, template, match string) {
	var groups []string
	for {
		before, after, found := strings.Cut(template, "%")
		out.WriteString(before)
		if !found {
			return
		}
		name := after[:min(1, len(after))]
		template = after[len(name):]
		if group := a.whole.SubexpIndex(name); group > 0 {
			if groups == nil {
				groups = a.whole.FindStringSubmatch(match)
			}
			out.WriteString(groups[group])
		} else {
			out.WriteString("%" + strings.TrimPrefix(name, "%"))
		}
	}
}

// MaxNesting bounds the brackets within brackets of a grammar or an ARE.
const MaxNesting = 100

// A translator rewrites an ARE in the syntax of package regexp.
type translator struct {
	source string
	pos    int
}

// sequence translates up to the end of the source or, if depth is not 0, up to
// a closing parenthesis.
func (t *translator) sequence(depth int) (string, error) {
	var out strings.Builder
	for t.pos < len(t.source) {
		if t.source[t.pos] == ')' {
			if depth > 0 {
				break
			}
			return "", Errorf(t.source, t.pos, `")" closes nothing; write %%) for the sign itself`)
		}
		element, err := t.element(depth)
		if err != nil {
			return "", err
		}
		out.WriteString(element)
	}
	return out.String(), nil
}

// element translates an atom with the repetition and the variable that follow it.
func (t *translator) element(depth int) (string, error) {
	optional := t.source[t.pos] == '('
	atom, err := t.atom(depth)
	if err != nil {
		return "", err
	}
	atom = "(?:" + atom + ")"
	switch {
	case t.accept("*"):
		atom += "*"
	case t.accept("+"):
		atom += "+"
	case optional:
		atom += "?"
	}
	if rest := t.source[t.pos:]; len(rest) >= 2 && rest[0] == '%' && '1' <= rest[1] && rest[1] <= '9' {
		t.pos += 2
		atom = "(?P<" + rest[1:2] + ">" + atom + ")"
	}
	return atom, nil
}

func (t *translator) atom(depth int) (string, error) {
	start := t.pos
	switch {
	case t.accept("%*"):
		return ".*", nil
	case t.accept("%+"):
		return ".+", nil
	case t.accept("["):
		return t.set(start)
	case t.accept("("):
		if depth == MaxNesting {
			return "", Errorf(t.source, start, "parentheses nest more than %d deep", MaxNesting)
		}
		inner, err := t.sequence(depth + 1)
		if err == nil && !t.accept(")") {
			err = Errorf(t.source, start, `"(" is never closed; write %%( for the sign itself`)
		}
		return inner, err
	}
	return t.character()
}

func (t *translator) set(start int) (string, error) {
	var members []string
	for !t.accept("]") {
		if t.pos == len(t.source) {
			return "", Errorf(t.source, start, `"[" is never closed; write %%[ for the sign itself`)
		}
		// A comma separates members; where it cannot, it is a member.
		if len(members) > 0 && len(t.source) > t.pos+1 && t.source[t.pos+1] != ']' {
			t.accept(",")
		}
		member, err := t.character()
		if err != nil {
			return "", err
		}
		members = append(members, member)
	}
	if members == nil {
		return "", Errorf(t.source, start, "the brackets are empty")
	}
	return strings.Join(members, "|"), nil
}

func (t *translator) character() (string, error) {
	if t.accept("?") {
		return ".", nil
	}
	start := t.pos
	escaped := t.accept("%")
	r, size := utf8.DecodeRuneInString(t.source[t.pos:])
	t.pos += size
	switch {
	case !escaped:
	case size == 0:
		return "", Errorf(t.source, start, "%% ends the expression; write %%%% for the sign itself")
	case Classes[r] != nil:
		return Classes[r].pattern, nil
	case '1' <= r && r <= '9':
		return "", Errorf(t.source, start, "the variable %%%c must follow the element that it names", r)
	case unicode.IsLetter(r) || unicode.IsDigit(r):
		return "", Errorf(t.source, start, "unknown class %%%c; the classes are %s", r, ClassNames)
	}
	return regexp.QuoteMeta(string(r)), nil
}

func (t *translator) accept(s string) bool {
	found := strings.HasPrefix(t.source[t.pos:], s)
	if found {
		t.pos += len(s)
	}
	return found
}
