package depparse

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/blanks"
)

// A scanner reads the text of a rule. Its first fault stays in err, and moves
// it to the end of the text so that every loop stops.
type scanner struct {
	source string
	pos    int
	err    error
	names  []string // of the variables, by slot
}

func (s *scanner) failAt(offset int, format string, args ...any) {
	if s.err == nil {
		s.err = &SyntaxError{s.source, offset, fmt.Sprintf(format, args...)}
	}
	s.pos = len(s.source)
}

func (s *scanner) expected(what string) {
	start := s.start()
	if start == len(s.source) {
		s.failAt(len(strings.TrimRightFunc(s.source, unicode.IsSpace)), "expected %s, found the end of the text", what)
		return
	}
	found := s.word()
	if found == "" {
		found = string(s.peek())
	}
	s.failAt(start, "expected %s, found %q", what, found)
}

// start passes over white space and comments, and returns the position.
func (s *scanner) start() int {
	s.pos = blanks.Skip(s.source, s.pos)
	return s.pos
}

func (s *scanner) atEnd() bool { return s.start() == len(s.source) }

func (s *scanner) peek() rune {
	r, _ := utf8.DecodeRuneInString(s.source[s.start():])
	return r
}

// sees reports whether one of the signs or whole words comes next.
func (s *scanner) sees(options ...string) bool {
	start := s.start()
	found := s.accept(options...)
	s.pos = start
	return found
}

// accept is like sees, and moves past what it finds.
func (s *scanner) accept(options ...string) bool {
	for _, option := range options {
		rest, found := strings.CutPrefix(s.source[s.start():], option)
		if next, _ := utf8.DecodeRuneInString(rest); found && (!isWordRune(rune(option[0])) || !isWordRune(next)) {
			s.pos += len(option)
			return true
		}
	}
	return false
}

func (s *scanner) expect(sign string) {
	if !s.accept(sign) {
		s.expected(`"` + sign + `"`)
	}
}

func isWordRune(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func isDigit(r rune) bool { return '0' <= r && r <= '9' }

// span reads the characters that pass a test, starting right here.
func (s *scanner) span(test func(rune) bool) string {
	rest := s.source[s.pos:]
	n := len(rest) - len(strings.TrimLeftFunc(rest, test))
	s.pos += n
	return rest[:n]
}

func (s *scanner) word() string {
	s.start()
	return s.span(isWordRune)
}

var escapes = map[byte]byte{'n': '\n', 'r': '\r', 't': '\t'}

// quoted reads a string as scripts write it, if one comes next.
func (s *scanner) quoted() (text string, found bool) {
	start := s.start()
	var closing string
	switch {
	case s.accept(`@"`):
		closing = `"@`
	case s.accept(`"`, `'`):
		closing = s.source[start:s.pos]
	default:
		return "", false
	}
	var out []byte
	for ; !strings.HasPrefix(s.source[s.pos:], closing); s.pos++ {
		if s.pos == len(s.source) {
			s.failAt(start, "the string is never closed")
			return "", true
		}
		c := s.source[s.pos]
		if c == '\\' && closing == `"` && s.pos+1 < len(s.source) {
			s.pos++
			if c = s.source[s.pos]; escapes[c] != 0 {
				c = escapes[c]
			}
		}
		out = append(out, c)
	}
	s.pos += len(closing)
	return string(out), true
}

// slot returns the variable with a name. Each #_ is a new one.
func (s *scanner) slot(name string) variable {
	if v := slices.Index(s.names, name); v >= 0 && name != "#_" {
		return v
	}
	if len(s.names) == maxVariables {
		s.failAt(s.pos, "a rule may have at most %d variables", maxVariables)
		return 0
	}
	s.names = append(s.names, name)
	return len(s.names) - 1
}

// node reads #1 or #_.
func (s *scanner) node() variable {
	start := s.start()
	if !s.accept("#") {
		s.expected("a node such as #1")
		return 0
	}
	name := s.span(isWordRune)
	if name != "_" && !isNumber(name) {
		s.failAt(start, "a node is # and a number, or #_")
	}
	return s.slot("#" + name)
}

func isNumber(s string) bool { return s != "" && strings.TrimLeftFunc(s, isDigit) == "" }

// isLabel reports whether a word names a dependency variable, as _1 does.
func isLabel(word string) bool { return strings.HasPrefix(word, "_") && isNumber(word[1:]) }
