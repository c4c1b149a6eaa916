// Package text holds the string algorithms behind the methods of string,
// ustring and rawstring. It knows nothing of the interpreter.
//
// A character is a code point. A byte that is not part of valid UTF-8 counts
// as one character and passes through unchanged, so that text in a legacy
// encoding survives until it is converted.
package text

import (
	"strings"
	"unicode/utf8"
)

// A Unit says what the positions and sizes of a string count.
type Unit bool

// The units: string and ustring count characters, rawstring bytes.
const (
	Chars Unit = false
	Bytes Unit = true
)

// Len returns the number of units in s.
func (u Unit) Len(s string) int {
	if u == Bytes {
		return len(s)
	}
	return utf8.RuneCountInString(s)
}

// width returns the length in bytes of the first unit of s, which is not empty.
func (u Unit) width(s string) int {
	if u == Bytes || s[0] < utf8.RuneSelf {
		return 1
	}
	_, n := utf8.DecodeRuneInString(s)
	return n
}

// Offset returns the byte offset that lies n units into s, clipped to s.
func (u Unit) Offset(s string, n int) int {
	at := 0
	for ; n > 0 && at < len(s); n-- {
		at += u.width(s[at:])
	}
	return at
}

// OffsetFromEnd returns the byte offset that lies n units before the end of s,
// clipped to s.
func (u Unit) OffsetFromEnd(s string, n int) int {
	if u == Bytes {
		return len(s) - min(max(n, 0), len(s))
	}
	at := len(s)
	for ; n > 0 && at > 0; n-- {
		_, w := utf8.DecodeLastRuneInString(s[:at])
		at -= w
	}
	return at
}

// Reverse returns the units of s in the opposite order.
func (u Unit) Reverse(s string) string {
	out := make([]byte, len(s))
	for at := 0; at < len(s); {
		w := u.width(s[at:])
		copy(out[len(s)-at-w:], s[at:at+w])
		at += w
	}
	return string(out)
}

// Ngrams returns every run of n units of s, in order. They share the memory of s.
func (u Unit) Ngrams(s string, n int) []string {
	size := u.Len(s)
	if n <= 0 || n > size {
		return nil
	}
	grams := make([]string, 0, size-n+1)
	for start, end := 0, u.Offset(s, n); ; {
		grams = append(grams, s[start:end])
		if end == len(s) {
			return grams
		}
		start += u.width(s[start:])
		end += u.width(s[end:])
	}
}

// Codes returns the code of each unit of s. A stray byte gives its own value.
func (u Unit) Codes(s string) []rune {
	return u.appendCodes(make([]rune, 0, u.Len(s)), s, 0)
}

// appendCodes adds strayBase to the value of each stray byte.
func (u Unit) appendCodes(codes []rune, s string, strayBase rune) []rune {
	for at := 0; at < len(s); {
		r, w := rune(s[at]), 1
		if u == Chars && r >= utf8.RuneSelf {
			if r, w = utf8.DecodeRuneInString(s[at:]); w == 1 {
				r = strayBase + rune(s[at])
			}
		}
		codes = append(codes, r)
		at += w
	}
	return codes
}

// mapChars is strings.Map, except that it leaves stray bytes as they are.
func mapChars(s string, f func(rune) rune) string {
	if utf8.ValidString(s) {
		return strings.Map(f, s)
	}
	out := make([]byte, 0, len(s))
	for at := 0; at < len(s); {
		r, w := utf8.DecodeRuneInString(s[at:])
		if r == utf8.RuneError {
			out = append(out, s[at:at+w]...)
		} else if r = f(r); r >= 0 {
			out = utf8.AppendRune(out, r)
		}
		at += w
	}
	return string(out)
}

// IsASCII reports whether s has no byte above 127.
func IsASCII(s string) bool {
	for i := range len(s) {
		if s[i] >= utf8.RuneSelf {
			return false
		}
	}
	return true
}
