package survey

import (
	"strings"

	"github.com/rivo/uniseg"

	"github.com/athanor-nlp/athanor/internal/table"
)

const gutter = "  "

// layOut puts the start of the match in the same column on every line: width
// columns hold what comes before it, and as many the match and what follows.
// The line is mirrored for a script that runs from right to left.
func (h hit) layOut(width int, colored bool) string {
	before, match := tail(table.Printable(h.left), width), table.Printable(h.match)
	after := head(table.Printable(h.right), width-uniseg.StringWidth(match)-len(gutter))
	if after != "" {
		after = gutter + after
	}
	beforePadding, afterPadding := padding(before, width), padding(match+after, width)
	mirrored := table.RightToLeft(match)
	if colored {
		match = "\x1b[1;31m" + match + "\x1b[0m"
	}
	place := gutter + table.Isolate(table.Printable(h.place))
	if mirrored {
		return afterPadding + "\u2067" + match + after + "\u2069" + gutter + "\u2067" + before + "\u2069" + beforePadding + place
	}
	return beforePadding + table.Isolate(before) + gutter + match + table.Isolate(after) + afterPadding + place
}

func padding(text string, width int) string {
	return strings.Repeat(" ", max(width-uniseg.StringWidth(text), 0))
}

// head returns as many whole characters from the start of text as fit the width.
func head(text string, width int) string {
	for characters := uniseg.NewGraphemes(text); characters.Next(); {
		if width -= characters.Width(); width < 0 {
			start, _ := characters.Positions()
			return text[:start]
		}
	}
	return text
}

// tail is head for the end of text.
func tail(text string, width int) string {
	excess, start := uniseg.StringWidth(text)-width, 0
	for characters := uniseg.NewGraphemes(text); excess > 0 && characters.Next(); {
		excess -= characters.Width()
		_, start = characters.Positions()
	}
	return text[start:]
}
