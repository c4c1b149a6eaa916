package vm

import (
	"encoding/binary"
	"slices"
	"strings"
	"unicode/utf8"
	"unsafe"
	"weak"
)

// Strings are plain Go strings, yet s[i] and s += x take amortised constant
// time: each thread remembers where the characters are in the last few long
// strings that it indexed, which serves for their parts too, and what room is left behind those it appended to.
// A byte that is not valid UTF-8 counts as one character.

const (
	shortString = 48  // bytes; scanning so few beats looking them up
	stride      = 16  // characters between two marks
	shortAppend = 256 // bytes; copying so few beats keeping room
)

// A charIndex locates the characters of a string, as far as has been needed.
type charIndex struct {
	text  string
	ascii int     // length of the ASCII prefix
	marks []int32 // offset of every stride-th character after that prefix
}

// indexOf returns the index of a string that holds s, and where s starts in
// it. That string may be s itself, grown in place since it was last seen.
func (t *Thread) indexOf(s string) (x *charIndex, start int) {
	for i := range t.indexes {
		x := &t.indexes[i]
		start := uintptr(unsafe.Pointer(unsafe.StringData(s))) - uintptr(unsafe.Pointer(unsafe.StringData(x.text)))
		if start >= uintptr(len(x.text)) {
			continue
		}
		if start == 0 && len(x.text) < len(s) {
			// The last mark may lie within a character that is now complete.
			x.text, x.marks = s, x.marks[:max(len(x.marks)-1, 0)]
		}
		if x.isBoundary(int(start)) && x.isBoundary(int(start)+len(s)) {
			t.lastIndex = i
			return x, int(start)
		}
	}
	if t.evicted = (t.evicted + 1) % len(t.indexes); t.evicted == t.lastIndex {
		t.evicted = (t.evicted + 1) % len(t.indexes)
	}
	x = &t.indexes[t.evicted]
	*x = charIndex{text: s, marks: x.marks[:0]}
	return x, 0
}

func (x *charIndex) isBoundary(offset int) bool {
	return offset == 0 || offset == len(x.text) || offset < len(x.text) && utf8.RuneStart(x.text[offset])
}

// cover extends the index until it reaches a byte offset or a character.
func (x *charIndex) cover(offset, char int) {
	s := x.text
	if len(x.marks) == 0 {
		limit := min(len(s), offset, char)
		for x.ascii+16 <= limit && isShortASCII(s[x.ascii:x.ascii+16]) {
			x.ascii += 16
		}
		for x.ascii < limit && s[x.ascii] < utf8.RuneSelf {
			x.ascii++
		}
		if x.ascii >= limit {
			return
		}
		x.marks = append(x.marks, int32(x.ascii))
	}
	for last := int(x.marks[len(x.marks)-1]); last < offset && x.ascii+len(x.marks)*stride <= char; {
		if last = skip(s, last, stride); last == len(s) {
			return
		}
		x.marks = append(x.marks, int32(last))
	}
}

// offsetOf returns the offset of character i, or the length of the string.
func (x *charIndex) offsetOf(i int) int {
	if x.cover(len(x.text), i); i <= x.ascii || len(x.marks) == 0 {
		return min(i, x.ascii)
	}
	i -= x.ascii
	mark := min(i/stride, len(x.marks)-1)
	return skip(x.text, int(x.marks[mark]), i-mark*stride)
}

// charsBefore returns the number of characters before an offset.
func (x *charIndex) charsBefore(offset int) int {
	if x.cover(offset, len(x.text)); offset <= x.ascii {
		return offset
	}
	mark := len(x.marks) - 1
	if int(x.marks[mark]) > offset {
		after, _ := slices.BinarySearch(x.marks, int32(offset)+1)
		mark = after - 1
	}
	return x.ascii + mark*stride + utf8.RuneCountInString(x.text[x.marks[mark]:offset])
}

// skip moves n characters on from an offset, or to the end.
func skip(s string, offset, n int) int {
	for ; n > 0 && offset < len(s); n-- {
		if s[offset] < utf8.RuneSelf {
			offset++
		} else {
			_, size := utf8.DecodeRuneInString(s[offset:])
			offset += size
		}
	}
	return offset
}

// CharCount returns the number of characters in s, in amortised constant time.
func (t *Thread) CharCount(s string) int {
	if len(s) <= shortString {
		return utf8.RuneCountInString(s)
	}
	x, start := t.indexOf(s)
	return x.charsBefore(start+len(s)) - x.charsBefore(start)
}

// CharOffset returns the byte offset of character i of s, or len(s) if there
// is none, in amortised constant time.
func (t *Thread) CharOffset(s string, i int) int {
	if i = min(max(i, 0), len(s)); len(s) <= shortString || i < stride {
		return skip(s, 0, i)
	}
	x, start := t.indexOf(s)
	return min(x.offsetOf(x.charsBefore(start)+i)-start, len(s))
}

// CharAt returns character i of s, counted from the end if negative, or "".
func CharAt(t *Thread, s string, i int64) string {
	if uint64(i) < uint64(len(s)) && isShortASCII(s) {
		return s[i : i+1]
	}
	if i < 0 {
		if i >= -stride {
			for ; i < -1; i++ {
				_, size := utf8.DecodeLastRuneInString(s)
				s = s[:len(s)-size]
			}
			_, size := utf8.DecodeLastRuneInString(s)
			return s[len(s)-size:]
		}
		if i += int64(t.CharCount(s)); i < 0 {
			return ""
		}
	}
	s = s[t.CharOffset(s, int(i)):]
	_, size := utf8.DecodeRuneInString(s)
	return s[:size]
}

// isShortASCII reports whether s has 1 to 16 bytes, all of them ASCII. It
// reads them as two words that overlap.
func isShortASCII(s string) bool {
	b, n := unsafe.Slice(unsafe.StringData(s), len(s)), len(s)
	switch {
	case n > 16 || n == 0:
		return false
	case n >= 8:
		return (binary.LittleEndian.Uint64(b)|binary.LittleEndian.Uint64(b[n-8:]))&0x8080808080808080 == 0
	case n >= 4:
		return (binary.LittleEndian.Uint32(b)|binary.LittleEndian.Uint32(b[n-4:]))&0x80808080 == 0
	}
	return b[0]|b[n/2]|b[n-1] < utf8.RuneSelf
}

// A tail records the unused room behind a string. It does not keep that alive.
type tail struct {
	start      weak.Pointer[byte]
	used, room int
}

// Concat returns a + b.
func Concat(t *Thread, a, b string) string {
	if len(a)+len(b) > MaxBytes {
		t.CheckSize(int64(len(a)+len(b)), 1)
	}
	return a + b
}

// Join returns the concatenation of parts, whose total size is given.
func Join(parts []string, size int) string {
	if len(parts) == 2 {
		return parts[0] + parts[1]
	}
	buf := make([]byte, size)
	n := 0
	for _, part := range parts {
		n += copy(buf[n:], part)
	}
	return unsafe.String(unsafe.SliceData(buf), size)
}

// Append returns s + more, and expects more to be added to the result.
func Append(t *Thread, s, more string) string {
	size := len(s) + len(more)
	if size <= shortAppend || more == "" {
		return s + more
	}
	start := unsafe.StringData(s)
	if e := t.tailOf(start); e.used == len(s) && size <= e.room && e.start.Value() == start {
		e.used = size
		copy(unsafe.Slice(start, size)[len(s):], more)
		return unsafe.String(start, size)
	}
	t.CheckSize(int64(size), 1)
	var b strings.Builder
	b.Grow(size + size/2)
	b.WriteString(s)
	b.WriteString(more)
	start = unsafe.StringData(b.String())
	*t.tailOf(start) = tail{weak.Make(start), size, min(b.Cap(), MaxBytes)}
	return b.String()
}

func (t *Thread) tailOf(start *byte) *tail {
	const slotBits = 10
	if t.tails == nil {
		t.tails = make([]tail, 1<<slotBits)
	}
	return &t.tails[uint64(uintptr(unsafe.Pointer(start)))*0x9E3779B97F4A7C15>>(64-slotBits)]
}
