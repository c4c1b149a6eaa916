package linear

import (
	"iter"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// terms yields the features of a text, each valid until the next: its tokens in
// lower case, their neighbouring pairs, and each run of four characters in a
// token with a space at either end. Saved classifiers depend on this, so a change
// needs a new version of their format.
func terms(text string) iter.Seq[[]byte] {
	const pieceLength = 4
	return func(yield func([]byte) bool) {
		var term []byte
		emit := func(kind byte, parts ...string) bool {
			term = append(term[:0], kind)
			for _, part := range parts {
				term = append(term, part...)
			}
			return yield(term)
		}
		previous := ""
		for token := range tokens(strings.ToLower(norm.NFC.String(text))) {
			if !emit('w', token) || !emit('p', previous, " ", token) {
				return
			}
			previous = token
			padded := " " + token + " "
			var starts [pieceLength]int // of the last characters
			n := 0
			for i, c := range padded {
				starts[n%pieceLength] = i
				if n++; n >= pieceLength && !emit('c', padded[starts[n%pieceLength]:i+utf8.RuneLen(c)]) {
					return
				}
			}
		}
	}
}

// tokens yields the runs of letters, marks and digits, and every other visible
// character alone. Chinese and Japanese have no spaces, so their characters
// stand alone too, and count in pairs.
func tokens(text string) iter.Seq[string] {
	inWord := func(c rune) bool {
		return unicode.In(c, unicode.Letter, unicode.Mark, unicode.Digit) &&
			(c < 0x2E80 || !unicode.In(c, unicode.Han, unicode.Hiragana, unicode.Katakana))
	}
	return func(yield func(string) bool) {
		for text != "" {
			c, end := utf8.DecodeRuneInString(text)
			if inWord(c) {
				end = len(text) - len(strings.TrimLeftFunc(text, inWord))
			}
			if unicode.IsGraphic(c) && !unicode.IsSpace(c) && !yield(text[:end]) {
				return
			}
			text = text[end:]
		}
	}
}
