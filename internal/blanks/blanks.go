// Package blanks knows what may stand between the tokens of a grammar or a dependency rule.
package blanks

import (
	"strings"
	"unicode"
)

// Skip returns the first position, from pos on, that is not white space or in a
// comment: // to the end of the line, /* … */, or /@ … @/ as in a script.
func Skip(source string, pos int) int {
	for rest := source[pos:]; ; {
		rest = strings.TrimLeftFunc(rest, unicode.IsSpace)
		switch {
		case strings.HasPrefix(rest, "//"):
			_, rest, _ = strings.Cut(rest, "\n")
		case strings.HasPrefix(rest, "/*") && strings.Contains(rest[2:], "*/"):
			_, rest, _ = strings.Cut(rest[2:], "*/")
		case strings.HasPrefix(rest, "/@") && strings.Contains(rest[2:], "@/"):
			_, rest, _ = strings.Cut(rest[2:], "@/")
		default:
			return len(source) - len(rest)
		}
	}
}
