package template

import (
	"fmt"
	"strings"
)

// An expression is one of Wapiti's small regular expressions, which work on
// bytes. Stored models depend on its exact matches: ? takes a byte if it can,
// but * takes as few as it can.
type expression struct {
	atoms            []atom
	atStart, atEnd   bool
	repeats, options int // how many * and ?
}

type atom struct {
	accepts    [256]bool
	quantifier byte // '*', '?' or 0
}

const (
	digits = "0123456789"
	lower  = "abcdefghijklmnopqrstuvwxyz"
	upper  = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
)

// classes are named after a backslash; the capital letter names the complement.
var classes = map[byte]string{
	'a': lower + upper,
	'd': digits,
	'l': lower,
	'p': "!\"#$%&'()*+,-./:;<=>?@[\\]^_`{|}~",
	's': " \t\n\v\f\r",
	'u': upper,
	'w': lower + upper + digits,
}

func parseExpression(source string) (*expression, error) {
	e := new(expression)
	var rest string
	for rest, e.atStart = strings.CutPrefix(source, "^"); rest != "" && rest != "$"; {
		members, complement, width := rest[:1], false, 1
		switch c := rest[0]; {
		case c == '*' || c == '?':
			return nil, fmt.Errorf(`in "%s", %c follows nothing; write \%[2]c for the character`, source, c)
		case c == '.':
			members, complement = "", true
		case c == '\\' && len(rest) > 1:
			members, width = rest[1:2], 2
			if class, ok := classes[toLower(rest[1])]; ok {
				members, complement = class, rest[1] < 'a'
			}
		}
		var a atom
		for c := range a.accepts {
			a.accepts[c] = strings.IndexByte(members, byte(c)) >= 0 != complement
		}
		switch rest = rest[width:]; {
		case strings.HasPrefix(rest, "*"):
			a.quantifier, rest, e.repeats = '*', rest[1:], e.repeats+1
		case strings.HasPrefix(rest, "?"):
			a.quantifier, rest, e.options = '?', rest[1:], e.options+1
		}
		e.atoms = append(e.atoms, a)
	}
	e.atEnd = rest == "$"
	return e, nil
}

func toLower(c byte) byte {
	if 'A' <= c && c <= 'Z' {
		return c + 'a' - 'A'
	}
	return c
}

// A search looks for an expression in a text. It remembers where each atom has
// failed, which bounds its time by the product of their lengths.
type search struct {
	*expression
	text   string
	failed []bool // empty if there is too little choice to need it
}

// find returns the first match.
func (s *search) find(e *expression, text string) (match string, found bool) {
	s.expression, s.text, s.failed = e, text, s.failed[:0]
	if e.repeats > 0 || e.options > 4 {
		s.failed = append(s.failed, make([]bool, len(e.atoms)*(len(text)+1))...)
	}
	start := 0
	if e.atEnd && !e.atStart && e.repeats == 0 {
		start = max(0, len(text)-len(e.atoms))
	}
	for ; start <= len(text) && (start == 0 || !e.atStart); start++ {
		if end := s.match(0, start); end >= 0 {
			return text[start:end], true
		}
	}
	return "", false
}

// match returns where the atoms from i on end if they start at pos, or -1.
func (s *search) match(i, pos int) int {
	for i < len(s.atoms) {
		if len(s.failed) > 0 {
			tried := &s.failed[pos*len(s.atoms)+i]
			if *tried {
				return -1
			}
			*tried = true
		}
		a := &s.atoms[i]
		accepted := pos < len(s.text) && a.accepts[s.text[pos]]
		switch {
		case a.quantifier == '?':
			if accepted {
				if end := s.match(i+1, pos+1); end >= 0 {
					return end
				}
			}
			i++
		case a.quantifier == '*':
			if end := s.match(i+1, pos); end >= 0 || !accepted {
				return end
			}
			pos++
		case accepted:
			i, pos = i+1, pos+1
		default:
			return -1
		}
	}
	if s.atEnd && pos < len(s.text) {
		return -1
	}
	return pos
}
