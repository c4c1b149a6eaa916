package textfile

import (
	"cmp"
	"io"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
	"golang.org/x/text/transform"
)

// An Encoder writes text in an encoding that the user names.
type Encoder struct {
	// Name is what a file should declare, so that other programs read it rightly.
	Name     string
	encoding encoding.Encoding
	has      func(rune) bool
}

// NewEncoder knows the names that [Options] do. UTF-16 and UTF-32 get a byte-order mark.
func NewEncoder(name string) (*Encoder, error) {
	// The web's standard, which suits reading, takes these for Windows-1252.
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(name)) {
	case "ascii", "usascii":
		return &Encoder{"US-ASCII", encoding.Nop, func(c rune) bool { return c < utf8.RuneSelf }}, nil
	case "iso88591", "latin1", "l1":
		return &Encoder{"ISO-8859-1", charmap.ISO8859_1, func(c rune) bool { return c < 0x80 || 0xA0 <= c && c <= 0xFF }}, nil
	}
	page, err := lookUp(cmp.Or(name, "utf-8"))
	if err != nil {
		return nil, err
	}
	switch page.name {
	case "utf-8":
		return &Encoder{"UTF-8", encoding.Nop, utf8.ValidRune}, nil
	case "utf-16le":
		return &Encoder{"UTF-16", unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), utf8.ValidRune}, nil
	case "utf-16be":
		return &Encoder{"UTF-16", unicode.UTF16(unicode.BigEndian, unicode.UseBOM), utf8.ValidRune}, nil
	case "utf-32le":
		return &Encoder{"UTF-32", utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), utf8.ValidRune}, nil
	case "utf-32be":
		return &Encoder{"UTF-32", utf32.UTF32(utf32.BigEndian, utf32.UseBOM), utf8.ValidRune}, nil
	}
	known := map[rune]bool{}
	return &Encoder{strings.ToUpper(page.name), page.Encoding, func(c rune) bool {
		has, ok := known[c]
		if !ok {
			_, err := page.NewEncoder().String(string(c))
			has, known[c] = err == nil, err == nil
		}
		return has
	}}, nil
}

// Has reports whether the encoding has a character.
func (e *Encoder) Has(c rune) bool { return e.has(c) }

// NewWriter encodes UTF-8 whose characters the encoding has. Close leaves w open.
func (e *Encoder) NewWriter(w io.Writer) io.WriteCloser {
	return transform.NewWriter(w, e.encoding.NewEncoder())
}
