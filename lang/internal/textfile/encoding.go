// Package textfile reads and writes the files of scripts.
//
// Text is read as people save it: a byte-order mark is skipped, UTF-16 is
// decoded, and Windows and old Macintosh line ends arrive as "\n". Bytes are
// read exactly as they are. Positions are byte offsets in the file either way.
package textfile

import (
	"bytes"
	"encoding/binary"
	"unicode/utf16"
	"unicode/utf8"
)

// An encoding is UTF-8 if its byte order is nil, else UTF-16.
type encoding struct {
	mark  string
	order interface {
		binary.ByteOrder
		binary.AppendByteOrder
	}
}

var (
	utf8Text    = encoding{"\xef\xbb\xbf", nil}
	utf16Little = encoding{"\xff\xfe", binary.LittleEndian}
	utf16Big    = encoding{"\xfe\xff", binary.BigEndian}
)

// detect tells the encoding of a file from its first bytes, and whether it has
// a mark. A wide file without one is UTF-16, in the order that its zero bytes suggest.
func detect(head []byte, wide bool) (enc encoding, marked bool) {
	for _, enc := range [...]encoding{utf8Text, utf16Little, utf16Big} {
		if bytes.HasPrefix(head, []byte(enc.mark)) {
			return enc, true
		}
	}
	if !wide {
		return utf8Text, false
	}
	var zeros [2]int
	for i, b := range head {
		if b == 0 {
			zeros[i%2]++
		}
	}
	if zeros[0] > zeros[1] {
		return utf16Big, false
	}
	return utf16Little, false
}

// strayByte is added to a byte that is not UTF-8, to carry it as a rune.
const strayByte = utf8.MaxRune + 1

// complete reports whether b starts with enough bytes to decode a character.
func (e encoding) complete(b []byte) bool {
	if e.order == nil {
		return utf8.FullRune(b)
	}
	return len(b) >= 4 || len(b) >= 2 && !utf16.IsSurrogate(rune(e.order.Uint16(b)))
}

// decode returns the character that starts b, which is not empty, and its width.
// The width is 0 if b is not UTF-16 although it should be.
func (e encoding) decode(b []byte) (rune, int) {
	if e.order == nil {
		r, w := utf8.DecodeRune(b)
		if r == utf8.RuneError && w == 1 {
			r = strayByte + rune(b[0])
		}
		return r, w
	}
	if !e.complete(b) {
		return 0, 0
	}
	r := rune(e.order.Uint16(b))
	if !utf16.IsSurrogate(r) {
		return r, 2
	}
	if r = utf16.DecodeRune(r, rune(e.order.Uint16(b[2:]))); r == utf8.RuneError {
		return 0, 0
	}
	return r, 4
}

// decodeLast returns the width of the character that ends b, and its code if it is ASCII.
func (e encoding) decodeLast(b []byte) (rune, int) {
	if e.order == nil || len(b) < 2 {
		return utf8.DecodeLastRune(b)
	}
	r := rune(e.order.Uint16(b[len(b)-2:]))
	if utf16.IsSurrogate(r) && len(b) >= 4 {
		return r, 4
	}
	return r, 2
}

// encode appends s to b.
func (e encoding) encode(b []byte, s string) []byte {
	if e.order == nil {
		return append(b, s...)
	}
	var units [2]uint16
	for _, r := range s {
		for _, u := range utf16.AppendRune(units[:0], r) {
			b = e.order.AppendUint16(b, u)
		}
	}
	return b
}

func appendChar(b []byte, r rune) []byte {
	if r >= strayByte {
		return append(b, byte(r-strayByte))
	}
	return utf8.AppendRune(b, r)
}
