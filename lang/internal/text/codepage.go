package text

import (
	"fmt"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
)

// A Codepage is an encoding with one byte for each character.
type Codepage struct {
	name  string
	table *charmap.Charmap
}

// DOS returns code page 850, that of DOS in Western Europe.
func DOS() Codepage { return Codepage{"DOS code page 850", charmap.CodePage850} }

// Latin returns a part of ISO 8859.
func Latin(part int) (Codepage, error) {
	parts := [...]*charmap.Charmap{
		1: charmap.ISO8859_1, 2: charmap.ISO8859_2, 3: charmap.ISO8859_3, 4: charmap.ISO8859_4,
		5: charmap.ISO8859_5, 6: charmap.ISO8859_6, 7: charmap.ISO8859_7, 8: charmap.ISO8859_8,
		9: charmap.ISO8859_9, 10: charmap.ISO8859_10,
		11: charmap.Windows874, // part 11 with a few signs where that has control codes
		13: charmap.ISO8859_13, 14: charmap.ISO8859_14, 15: charmap.ISO8859_15, 16: charmap.ISO8859_16,
	}
	if part < 0 || part >= len(parts) || parts[part] == nil {
		return Codepage{}, fmt.Errorf("ISO 8859 has no part %d; its parts are 1 to 11 and 13 to 16", part)
	}
	return Codepage{fmt.Sprint("ISO 8859-", part), parts[part]}, nil
}

// Decode returns the bytes of s, read in the code page, as UTF-8.
func (c Codepage) Decode(s string) (string, error) {
	out := make([]byte, 0, len(s))
	for i := range len(s) {
		r := c.table.DecodeByte(s[i])
		if r == utf8.RuneError {
			return "", fmt.Errorf("byte %d, at position %d, is not a character of %s", s[i], i, c.name)
		}
		out = utf8.AppendRune(out, r)
	}
	return string(out), nil
}

// Encode returns the characters of s as bytes of the code page. Stray bytes are
// taken to be encoded already.
func (c Codepage) Encode(s string) (string, error) {
	out := make([]byte, 0, len(s))
	for at := 0; at < len(s); {
		r, w := utf8.DecodeRuneInString(s[at:])
		b, ok := s[at], true
		if w > 1 {
			b, ok = c.table.EncodeRune(r)
		}
		if !ok {
			return "", fmt.Errorf("%s has no %q (position %d)", c.name, r, len(out))
		}
		out = append(out, b)
		at += w
	}
	return string(out), nil
}

// Mend returns s as valid UTF-8. What is valid already is kept, and stray bytes
// are read as Windows-1252, which is what files said to be Latin-1 really hold.
func Mend(s string) string {
	if utf8.ValidString(s) {
		return s
	}
	out := make([]byte, 0, len(s)+len(s)/8)
	for at := 0; at < len(s); {
		r, w := utf8.DecodeRuneInString(s[at:])
		if w == 1 {
			if r = charmap.Windows1252.DecodeByte(s[at]); r == utf8.RuneError {
				r = rune(s[at])
			}
		}
		out = utf8.AppendRune(out, r)
		at += w
	}
	return string(out)
}
