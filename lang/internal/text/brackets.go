package text

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// MaxDepth is the deepest nesting that Brackets accepts.
const MaxDepth = 1000

// A Node of a bracketed expression is a word or, if Word is empty, a group.
type Node struct {
	Word  string
	Group []Node
}

// Brackets parses s as words between nested markers and returns what stands at
// the top level. Words end at white space or at a marker. A marker made of
// letters is not seen inside a longer word.
func Brackets(s, opener, closer string) ([]Node, error) {
	if opener == "" || closer == "" || opener == closer {
		return nil, errors.New("the opening and closing markers must differ and not be empty")
	}
	type level struct {
		nodes []Node
		start int
	}
	var outer []level
	var nodes []Node
	word := 0 // where the current word began
	for at := 0; at <= len(s); {
		marker := markerAt(s, at, opener, closer)
		r, w := utf8.DecodeRuneInString(s[at:])
		if marker == "" && at < len(s) && !unicode.IsSpace(r) {
			at += w
			continue
		}
		if word < at {
			nodes = append(nodes, Node{Word: s[word:at]})
		}
		switch marker {
		case opener:
			if len(outer) == MaxDepth {
				return nil, fmt.Errorf("%s nests deeper than %d levels", describe(s, at, opener), MaxDepth)
			}
			outer, nodes, w = append(outer, level{nodes, at}), nil, len(opener)
		case closer:
			if len(outer) == 0 {
				return nil, fmt.Errorf("%s closes nothing", describe(s, at, closer))
			}
			last := len(outer) - 1
			outer, nodes, w = outer[:last], append(outer[last].nodes, Node{Group: nodes}), len(closer)
		}
		at += max(w, 1)
		word = at
	}
	if len(outer) > 0 {
		return nil, fmt.Errorf("%s is never closed", describe(s, outer[len(outer)-1].start, opener))
	}
	return nodes, nil
}

// markerAt returns the longest of the markers that stands at offset at, or "".
func markerAt(s string, at int, markers ...string) string {
	found := ""
	for _, m := range markers {
		if len(m) > len(found) && strings.HasPrefix(s[at:], m) && !insideWord(s, at) && !insideWord(s, at+len(m)) {
			found = m
		}
	}
	return found
}

func insideWord(s string, at int) bool {
	before, _ := utf8.DecodeLastRuneInString(s[:at])
	after, _ := utf8.DecodeRuneInString(s[at:])
	return unicode.In(before, unicode.L, unicode.Nd) && unicode.In(after, unicode.L, unicode.Nd)
}

func describe(s string, at int, marker string) string {
	line := s[strings.LastIndexByte(s[:at], '\n')+1 : at]
	return fmt.Sprintf("the %q at line %d, column %d of the string", marker, strings.Count(s[:at], "\n")+1, Chars.Len(line)+1)
}
