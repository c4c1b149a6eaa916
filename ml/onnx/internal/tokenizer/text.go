package tokenizer

import (
	"slices"
	"unicode"
	"unicode/utf8"
)

// An origin is a character of the source: its offset times 8, plus its length.
type origin int64

func newOrigin(start, size int) origin { return origin(start)<<3 | origin(size) }

func (o origin) start() int { return int(o >> 3) }
func (o origin) end() int   { return o.start() + int(o&7) }

// A text is valid UTF-8 in which each byte knows its origin.
type text struct {
	bytes []byte
	from  []origin
}

func (t text) len() int { return len(t.bytes) }

func (t text) slice(start, end int) text { return text{t.bytes[start:end], t.from[start:end]} }

// An arena holds all the texts made from one source. None is overwritten, so a step
// may return its input, a part of it, or a text that it has added.
type arena struct {
	text
	spans []span    // scratch space of patterns
	runes []rewrite // scratch space of Unicode normalization
	piece [256]byte // the same
}

// load empties the arena and returns the source as a text.
func (a *arena) load(source string) text {
	a.text = a.slice(0, 0)
	a.begin(len(source))
	for i := 0; i < len(source); {
		r, size := utf8.DecodeRuneInString(source[i:])
		a.addRune(r, newOrigin(i, size))
		i += size
	}
	return a.text
}

// since returns what was added after the arena had the given length.
func (a *arena) since(mark int) text { return a.slice(mark, a.len()) }

// begin makes room for a text of about n bytes, and returns its mark. Earlier
// texts keep their own arrays, so they are not copied to a new one.
func (a *arena) begin(n int) (mark int) {
	const small = 1 << 16
	if n += n/8 + utf8.UTFMax; len(a.from)+n > cap(a.from) {
		n += min(2*cap(a.from), small)
		a.text = text{make([]byte, 0, n), make([]origin, 0, n)}
	}
	return a.len()
}

// reserve makes room for n bytes. It doubles, where append would grow by a
// quarter and leave many large arrays alive under the texts made so far.
func (a *arena) reserve(n int) {
	if len(a.from)+n > cap(a.from) {
		n += len(a.from)
		a.text = text{slices.Grow(a.bytes, n), slices.Grow(a.from, n)}
	}
}

func (a *arena) add(t text) {
	a.reserve(t.len())
	a.bytes = append(a.bytes, t.bytes...)
	a.from = append(a.from, t.from...)
}

func (a *arena) addRune(r rune, from origin) {
	a.reserve(utf8.UTFMax)
	a.bytes = utf8.AppendRune(a.bytes, r)
	for len(a.from) < len(a.bytes) {
		a.from = append(a.from, from)
	}
}

func (a *arena) addString(s string, from origin) {
	for _, r := range s {
		a.addRune(r, from)
	}
}

// prepend returns prefix and then t, which must not be empty.
func (a *arena) prepend(prefix string, t text) text {
	mark := a.begin(len(prefix) + t.len())
	a.addString(prefix, t.from[0])
	a.add(t)
	return a.since(mark)
}

// prefixLength returns how many bytes at the start of b are characters of a class.
func prefixLength(b []byte, class func(rune) bool) int {
	n := 0
	for n < len(b) {
		r, size := utf8.DecodeRune(b[n:])
		if !class(r) {
			break
		}
		n += size
	}
	return n
}

// suffixLength returns how many bytes at the end of b are characters of a class.
func suffixLength(b []byte, class func(rune) bool) int {
	n := len(b)
	for n > 0 {
		r, size := utf8.DecodeLastRune(b[:n])
		if !class(r) {
			break
		}
		n -= size
	}
	return len(b) - n
}

// isWord is Unicode's definition of \w.
func isWord(r rune) bool {
	if r < utf8.RuneSelf {
		return unicode.IsLetter(r) || unicode.IsDigit(r) || r == '_'
	}
	return unicode.In(r, unicode.L, unicode.M, unicode.Nd, unicode.Nl, unicode.Pc,
		unicode.Other_Alphabetic, unicode.Join_Control)
}

// isPunctuation counts ASCII's symbols as punctuation too, as BERT does.
func isPunctuation(r rune) bool {
	return unicode.IsPunct(r) || r < utf8.RuneSelf && unicode.IsSymbol(r)
}
