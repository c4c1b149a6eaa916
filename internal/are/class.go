package are

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// A Class is the set of characters that a % and a letter stand for. It is
// given twice: as a test for grammars, and in regexp syntax for AREs.
type Class struct {
	Name    string
	has     func(rune) bool
	pattern string
	// marked classes take a letter together with its combining marks, so that
	// a word is whole in any script and any normalisation form.
	marked bool
}

// symbols count as punctuation although Unicode files them elsewhere.
const symbols = "$+<=>^`|~¬£€"

// Classes has the classes by their letters.
var Classes = map[rune]*Class{
	'a': {"a letter", unicode.IsLetter, `\pL\pM*`, true},
	'c': {"a lower-case letter", unicode.IsLower, `\p{Ll}\pM*`, true},
	'C': {"an upper-case letter", isCapital, `[\p{Lu}\p{Lt}]\pM*`, true},
	'd': {"a digit", unicode.IsDigit, `\p{Nd}`, false},
	'H': {"a Hangul character", isHangul, `\p{Hangul}`, false},
	'p': {"punctuation", isPunctuation, `[\pP` + symbols + `]`, false},
	'r': {"a line break", isLineBreak, `[\n\r]`, false},
	's': {"a space", isBlank, `[\t\p{Zs}]`, false},
	'S': {"white space", isSeparator, `[\t-\r\x{85}\pZ]`, false},
}

// ClassNames lists the classes, for messages.
const ClassNames = "%a %c %C %d %H %p %r %s %S"

func isCapital(r rune) bool     { return unicode.IsUpper(r) || unicode.IsTitle(r) }
func isHangul(r rune) bool      { return unicode.Is(unicode.Hangul, r) }
func isLineBreak(r rune) bool   { return r == '\n' || r == '\r' }
func isSeparator(r rune) bool   { return unicode.IsSpace(r) }
func isPunctuation(r rune) bool { return unicode.IsPunct(r) || strings.ContainsRune(symbols, r) }

func isBlank(r rune) bool {
	return r == ' ' || r == '\t' || r >= utf8.RuneSelf && unicode.Is(unicode.Zs, r)
}

// Prefix returns the length of the member of c that starts s, or 0.
func (c *Class) Prefix(s string) int {
	r, n := utf8.DecodeRuneInString(s)
	if n == 0 || !c.has(r) {
		return 0
	}
	for c.marked && n < len(s) && s[n] >= utf8.RuneSelf {
		r, size := utf8.DecodeRuneInString(s[n:])
		if !unicode.IsMark(r) {
			break
		}
		n += size
	}
	return n
}

// Covers reports whether s is one or more members of c.
func (c *Class) Covers(s string) bool {
	for {
		n := c.Prefix(s)
		if s = s[n:]; n == 0 || s == "" {
			return n > 0
		}
	}
}
