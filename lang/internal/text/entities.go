package text

import (
	"encoding/xml"
	"html"
	"strconv"
	"strings"
	"sync"
	"unicode/utf16"
	"unicode/utf8"
)

// Evaluate replaces the HTML entities of s, and the escapes \ddd, \xhh, \uhhhh,
// \n, \r, \t and \\, by their characters. Whatever is malformed stays as it is.
func Evaluate(s string) string {
	var out strings.Builder
	for {
		i := strings.IndexAny(s, `&\`)
		if i < 0 {
			out.WriteString(s)
			return out.String()
		}
		out.WriteString(s[:i])
		s = s[i:]
		decode := entity
		if s[0] == '\\' {
			decode = escape
		}
		chars, n := decode(s)
		if n == 0 {
			chars, n = s[:1], 1
		}
		out.WriteString(chars)
		s = s[n:]
	}
}

// entity decodes the entity that starts s and returns its length, or 0.
func entity(s string) (chars string, n int) {
	const longest = len("&CounterClockwiseContourIntegral;")
	n = strings.IndexByte(s[:min(len(s), longest)], ';') + 1
	if n == 0 || strings.Contains(s[1:n], "&") {
		return "", 0
	}
	// UnescapeString also accepts a known prefix, as in "&notes;", and then
	// leaves the rest behind.
	chars = html.UnescapeString(s[:n])
	if chars != ";" && strings.HasSuffix(chars, ";") {
		return "", 0
	}
	return chars, n
}

// escape decodes the backslash escape that starts s and returns its length, or 0.
func escape(s string) (chars string, n int) {
	if len(s) < 2 {
		return "", 0
	}
	if i := strings.IndexByte(`nrt\`, s[1]); i >= 0 {
		return "\n\r\t\\"[i : i+1], 2
	}
	if r, ok := code(s, `\`, 3, 10); ok {
		return string(r), 4
	}
	if r, ok := code(s, `\x`, 2, 16); ok {
		return string(r), 4
	}
	r, ok := code(s, `\u`, 4, 16)
	if !ok {
		return "", 0
	}
	if !utf16.IsSurrogate(r) {
		return string(r), 6
	}
	low, _ := code(s[6:], `\u`, 4, 16)
	if r = utf16.DecodeRune(r, low); r != utf8.RuneError {
		return string(r), 12
	}
	return "", 0
}

func code(s, prefix string, digits, base int) (rune, bool) {
	s, ok := strings.CutPrefix(s, prefix)
	if !ok || len(s) < digits {
		return 0, false
	}
	n, err := strconv.ParseUint(s[:digits], base, 16)
	return rune(n), err == nil
}

var entityNames = sync.OnceValue(func() map[rune]string {
	names := make(map[rune]string, len(xml.HTMLEntity))
	for name, char := range xml.HTMLEntity {
		// HTML 5 gave some old names to other characters.
		if name = "&" + name + ";"; html.UnescapeString(name) == char {
			r, _ := utf8.DecodeRuneInString(char)
			names[r] = name
		}
	}
	return names
})

// HTML writes the markup characters of s, and all beyond ASCII, as entities:
// by name where there is one, else by number. Stray bytes are taken for Latin-1.
func HTML(s string) string {
	var out strings.Builder
	names := entityNames()
	for _, r := range Chars.Codes(s) {
		switch name := names[r]; {
		case name != "":
			out.WriteString(name)
		case r < utf8.RuneSelf:
			out.WriteRune(r)
		default:
			out.WriteString("&#" + strconv.Itoa(int(r)) + ";")
		}
	}
	return out.String()
}
