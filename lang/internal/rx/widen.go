package rx

import (
	"regexp"
	"strings"
)

// What the shorthand classes hold, as written inside brackets.
const (
	wordChars  = `\p{L}\p{M}\p{Nd}_`
	spaceChars = `\t\n\v\f\r\x85\p{Z}`
)

const (
	word        = "[" + wordChars + "]"
	boundary    = "(?:(?<=" + word + ")(?!" + word + ")|(?<!" + word + ")(?=" + word + "))"
	notBoundary = "(?:(?<=" + word + ")(?=" + word + ")|(?<!" + word + ")(?!" + word + "))"
)

// The replacers build their tables on first use, and are given one item at a time.
var (
	outsideSets = strings.NewReplacer(
		`\w`, word, `\W`, "[^"+wordChars+"]", `\d`, `\p{Nd}`, `\D`, `\P{Nd}`,
		`\s`, "["+spaceChars+"]", `\S`, "[^"+spaceChars+"]")
	boundaries = strings.NewReplacer(`\b`, boundary, `\B`, notBoundary)
	insideSets = strings.NewReplacer(
		`\w`, wordChars, `\d`, `\p{Nd}`, `\D`, `\P{Nd}`, `\s`, spaceChars,
		`\W`, `\p{C}\p{Z}\p{S}\p{Nl}\p{No}\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Po}`,
		`\S`, `\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cf}\p{Co}\x00-\x08\x0e-\x1f\x7f`,
		"[:alpha:]", `\p{L}\p{M}`, "[:alnum:]", `\p{L}\p{M}\p{Nd}`, "[:word:]", wordChars,
		"[:upper:]", `\p{Lu}`, "[:lower:]", `\p{Ll}`, "[:space:]", spaceChars,
		"[:punct:]", `\p{P}\p{Sm}\p{Sc}\p{Sk}`)
)

// widen spells out the classes of expr that the engines would limit to ASCII
// and, if asked, its word boundaries, which then need look-around.
func widen(expr string, withBoundaries bool) string {
	var out strings.Builder
	firstInSet := -1 // the offset of the first member of the open set
	for at := 0; at < len(expr); {
		inSet := firstInSet >= 0
		item := nextItem(expr[at:], inSet)
		switch {
		case strings.HasPrefix(item, `\Q`):
			out.WriteString(regexp.QuoteMeta(strings.TrimSuffix(item[2:], `\E`)))
		case inSet && item == "]" && at > firstInSet:
			firstInSet = -1
			out.WriteString(item)
		case inSet:
			out.WriteString(insideSets.Replace(item))
		case item[0] == '[':
			firstInSet = at + len(item)
			out.WriteString(item)
		case withBoundaries && (item == `\b` || item == `\B`):
			out.WriteString(boundaries.Replace(item))
		default:
			out.WriteString(outsideSets.Replace(item))
		}
		at += len(item)
	}
	return out.String()
}

// nextItem returns the escape, quotation, POSIX class, set opening or byte that starts s.
func nextItem(s string, inSet bool) string {
	switch {
	case strings.HasPrefix(s, `\Q`):
		if end := strings.Index(s, `\E`); end >= 0 {
			return s[:end+2]
		}
		return s
	case s[0] == '\\' && len(s) > 1, !inSet && strings.HasPrefix(s, "[^"):
		return s[:2]
	case inSet && strings.HasPrefix(s, "[:"):
		if end := strings.Index(s[:min(len(s), len("[:^xdigit:]"))], ":]"); end > 1 {
			return s[:end+2]
		}
	}
	return s[:1]
}
