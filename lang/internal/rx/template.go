package rx

import (
	"slices"
	"strconv"
	"strings"
)

// A part of a replacement template is a group's number or, if that is negative, text.
type part struct {
	text  string
	group int
}

func (p part) expand(s string, match []int) string {
	if p.group < 0 {
		return p.text
	}
	return group(s, match, p.group)
}

// parseTemplate leaves as text whatever names no group, such as a price.
func parseTemplate(template string, names []string) []part {
	var parts []part
	for template != "" {
		p, n := reference(template, names)
		if n == 0 {
			if n = strings.IndexAny(template[1:], `$\`) + 1; n == 0 {
				n = len(template)
			}
			p = part{template[:n], -1}
		}
		parts = append(parts, p)
		template = template[n:]
	}
	return parts
}

// reference reads the reference or doubled sign that starts s and returns its length, or 0.
func reference(s string, names []string) (part, int) {
	switch {
	case len(s) < 2 || s[0] != '$' && s[0] != '\\':
		return part{}, 0
	case s[1] == s[0]:
		return part{s[:1], -1}, 2
	case s[:2] == "$&":
		return part{group: 0}, 2
	case s[:2] == "${":
		const longest = 100
		name, _, closed := strings.Cut(s[2:min(len(s), longest)], "}")
		if g := groupNumber(name, names); closed && g >= 0 {
			return part{group: g}, len("${}") + len(name)
		}
		return part{}, 0
	}
	for n := min(len(s), len("$99")); n > 1; n-- {
		if g, err := strconv.ParseUint(s[1:n], 10, 8); err == nil && int(g) < len(names) {
			return part{group: int(g)}, n
		}
	}
	return part{}, 0
}

// groupNumber returns the group that a name or a number stands for, or -1.
func groupNumber(name string, names []string) int {
	if g, err := strconv.ParseUint(name, 10, 16); err == nil && int(g) < len(names) {
		return int(g)
	}
	if name == "" {
		return -1
	}
	return slices.Index(names, name)
}
