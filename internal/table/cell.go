package table

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/bidi"
)

// AppendCell puts an apostrophe before what a spreadsheet would take for a
// formula, and before what already looks so guarded, so that it can be undone.
// It quotes at every usual separator, since a spreadsheet may split at any.
func AppendCell(b []byte, value string) []byte {
	for _, c := range value {
		if strings.ContainsRune("=+-@\t\r\n＝＋－＠", c) {
			value = "'" + value
		} else if c == '\'' || c == '\uFEFF' || unicode.IsSpace(c) || unicode.IsControl(c) {
			continue
		}
		break
	}
	if !strings.ContainsAny(value, "\",;\t\r\n") {
		return append(b, value...)
	}
	return append(append(append(b, '"'), strings.ReplaceAll(value, `"`, `""`)...), '"')
}

// Printable keeps corpus text on one line, and from steering a terminal.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r):
			return unicode.ReplacementChar
		case r > unicode.MaxLatin1 && unicode.Is(unicode.Bidi_Control, r):
			return -1
		}
		return r
	}, text)
}

// RightToLeft reports whether the first letter of text is of a script such as Arabic or Hebrew.
func RightToLeft(text string) bool {
	for _, r := range text {
		if unicode.IsLetter(r) {
			return runsLeftwards(r)
		}
	}
	return false
}

func runsLeftwards(r rune) bool {
	properties, _ := bidi.LookupRune(r)
	return properties.Class() == bidi.R || properties.Class() == bidi.AL
}

// Isolate keeps right-to-left text from changing places with the cells beside it.
func Isolate(cell string) string {
	if strings.ContainsFunc(cell, runsLeftwards) {
		return "\u2068" + cell + "\u2069"
	}
	return cell
}
