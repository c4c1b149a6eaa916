package feature

import (
	"sync"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/corpora"
)

// A Class is a broad kind of character.
type Class uint8

// The classes. Those up to Digit make words.
const (
	Lower Class = iota
	Upper
	Han
	Hiragana
	Katakana
	Unspaced // of the other scripts that put no spaces between words
	Uncased
	Digit
	Space
	Opening
	Closing
	Dash
	Quote
	Punctuation
	Currency
	Pictograph
	Symbol
	Classes // their number
)

// Wordy reports whether c is a class of letters or digits.
func (c Class) Wordy() bool { return c <= Digit }

// A Char is a character with its combining marks, or a run of white space.
type Char struct {
	Start int32 // byte offset
	Key   rune  // the same for both cases, all digits, and composed or decomposed accents
	Class Class
}

// Shape returns the class of a letter or digit, and the key of anything else.
func (c Char) Shape() Hash {
	if c.Class.Wordy() {
		return Hash(c.Class)
	}
	return Hash(c.Key) + Hash(Classes)
}

type commonChar struct {
	Char
	extends bool
}

// commonChars describes the characters of up to two bytes, from Latin to Arabic.
var commonChars = sync.OnceValue(func() *[0x800]commonChar {
	table := new([0x800]commonChar)
	for r := range rune(len(table)) {
		table[r] = commonChar{describe(r), extends(r)}
	}
	return table
})

// AppendChars appends the characters of text.
func AppendChars(chars []Char, text string) []Char {
	table, first := commonChars(), len(chars)
	for i := 0; i < len(text); {
		r, size := rune(text[i]), 1
		if r >= utf8.RuneSelf {
			r, size = utf8.DecodeRuneInString(text[i:])
		}
		var c Char
		var joins bool
		if int(r) < len(table) {
			c, joins = table[r].Char, table[r].extends
		} else {
			c, joins = describe(r), extends(r)
		}
		c.Start = int32(i)
		if last := len(chars) - 1; last >= first {
			if joins && chars[last].Class != Space && i-int(chars[last].Start) < maxCluster {
				if end := extend(&chars[last], text); end > i {
					i = end
					continue
				}
			} else if c.Class == Space && chars[last].Class == Space {
				i += size
				continue
			}
		}
		chars = append(chars, c)
		i += size
	}
	return chars
}

// maxCluster bounds the bytes of one Char, and so the work on a flood of marks.
const maxCluster = 64

// extends reports whether r may belong to the character before it.
func extends(r rune) bool {
	const joiner, nonJoiner = '\u200d', '\u200c'
	return r == joiner || r == nonJoiner || unicode.IsMark(r) ||
		r >= 0x1f3fb && r <= 0x1f3ff || // skin tones
		r >= 0x1160 && r <= 0x11ff || // the vowels and finals of decomposed Hangul
		unicode.In(r, unicode.Regional_Indicator, unicode.Other_Grapheme_Extend)
}

// extend makes c the whole grapheme cluster that it starts, and returns its end.
func extend(c *Char, text string) int {
	start := int(c.Start)
	end := min(len(text), start+maxCluster)
	for end < len(text) && !utf8.RuneStart(text[end]) {
		end++
	}
	cluster, _, _, _ := uniseg.FirstGraphemeClusterInString(text[start:end], -1)
	for i, r := range norm.NFC.String(cluster) {
		if i == 0 {
			c.Key = describe(r).Key
		} else {
			c.Key = rune(Of(Hash(c.Key), Hash(r)) >> 33)
		}
	}
	return start + len(cluster)
}

// Fold returns r in lower case, with typographic quotes made straight.
func Fold(r rune) rune {
	switch r {
	case '‘', '’':
		return '\''
	case '“', '”':
		return '"'
	}
	return unicode.ToLower(r)
}

func describe(r rune) Char {
	c := Char{Key: Fold(r), Class: classOf(r)}
	switch c.Class {
	case Digit:
		c.Key = '0'
	case Space:
		c.Key = ' '
	}
	return c
}

func classOf(r rune) Class {
	switch {
	case corpora.IsSpace(r):
		return Space
	case unicode.IsLower(r):
		return Lower
	case unicode.IsUpper(r) || unicode.IsTitle(r):
		return Upper
	case unicode.IsLetter(r) || unicode.IsMark(r):
		return uncasedClassOf(r)
	case unicode.IsDigit(r):
		return Digit
	case r == '"' || r == '\'' || unicode.In(r, unicode.Pi, unicode.Pf):
		return Quote
	case unicode.Is(unicode.Ps, r):
		return Opening
	case unicode.Is(unicode.Pe, r):
		return Closing
	case unicode.Is(unicode.Pd, r):
		return Dash
	case unicode.IsPunct(r):
		return Punctuation
	case unicode.Is(unicode.Sc, r):
		return Currency
	case unicode.Is(unicode.So, r) && r >= '←':
		return Pictograph
	}
	return Symbol
}

func uncasedClassOf(r rune) Class {
	switch {
	case unicode.Is(unicode.Han, r):
		return Han
	case unicode.Is(unicode.Hiragana, r):
		return Hiragana
	case unicode.Is(unicode.Katakana, r) || r == 'ー':
		return Katakana
	case unicode.In(r, unicode.Thai, unicode.Lao, unicode.Khmer, unicode.Myanmar, unicode.Tibetan):
		return Unspaced
	}
	return Uncased
}

// Spelling returns the hash of the keys of chars.
func Spelling(chars []Char) Hash {
	var h Hash
	for _, c := range chars {
		h = h.With(Hash(c.Key))
	}
	return h
}

// Outline returns the hash of the shapes of chars, with runs of one shape merged
// and at most five runs: "McCoy" and "DeWitt" have the same.
func Outline(chars []Char) Hash {
	var h Hash
	runs := 0
	for i, c := range chars {
		if i == 0 || c.Shape() != chars[i-1].Shape() {
			if runs++; runs > 5 {
				return h.With(Hash(Classes))
			}
			h = h.With(c.Shape())
		}
	}
	if len(chars) == 1 {
		return h.With(h)
	}
	return h
}

// Capitalise returns s with its first letter in title case.
func Capitalise(s string) string {
	r, size := utf8.DecodeRuneInString(s)
	if title := unicode.ToTitle(r); title != r {
		return string(title) + s[size:]
	}
	return s
}
