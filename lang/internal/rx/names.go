package rx

import (
	"slices"
	"strconv"
)

// Groups returns the number of groups, with the match itself as the first.
func (p *Pattern) Groups() int { return len(p.anywhere.names) }

// Name returns the name of a group, or "".
func (p *Pattern) Name(g int) string {
	if name := p.anywhere.names[g]; name != strconv.Itoa(g) {
		return name
	}
	return ""
}

// Group returns what a group captured in a match from Find. Of several with
// one name it takes the first that took part. It reports whether the pattern
// has a group with that name or number, for which match may be nil.
func (p *Pattern) Group(s string, match []int, name string) (text string, exists bool) {
	if g, err := strconv.Atoi(name); err == nil && g >= 0 && g < p.Groups() {
		if match != nil {
			text = group(s, match, g)
		}
		return text, true
	}
	for g := 0; g < len(match)/2; g++ {
		if p.anywhere.names[g] == name && match[2*g] >= 0 {
			return group(s, match, g), name != ""
		}
	}
	return "", name != "" && slices.Contains(p.anywhere.names, name)
}
