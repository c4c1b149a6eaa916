package textfile

import (
	"errors"
	"fmt"
	"io"
	"math"
	"unicode"

	"github.com/athanor-nlp/athanor/lang/internal/text"
)

var errPipe = errors.New("a pipe or terminal can only be read forwards")

// Tell returns the offset of the cursor.
func (r *Reader) Tell() int64 { return r.base + int64(r.next) }

// MoveTo puts the cursor at an offset.
func (r *Reader) MoveTo(offset int64) error {
	if offset < 0 {
		return fmt.Errorf("there is no position %d", offset)
	}
	r.sniff()
	if r.base <= offset && offset <= r.base+int64(len(r.buf)) {
		r.next = int(offset - r.base)
		return nil
	}
	return r.reload(offset, offset)
}

// reload starts the window afresh at from, and puts the cursor at offset.
func (r *Reader) reload(from, offset int64) error {
	seeker, ok := r.src.(io.Seeker)
	if !ok {
		return errPipe
	}
	if _, err := seeker.Seek(from, io.SeekStart); err != nil {
		return err
	}
	r.buf, r.base, r.next, r.err = r.buf[:0], from, 0, nil
	_, err := r.take(int(offset - from))
	return err
}

// Unget moves the cursor back by n characters, or n bytes if bytes were read
// last, and no further than the start.
func (r *Reader) Unget(n int) error {
	if r.bytewise {
		return r.MoveTo(max(r.Tell()-int64(n), 0))
	}
	start := int64(0)
	if r.Marked() {
		start = int64(len(r.enc.mark))
	}
	for ; n > 0 && r.Tell() > start; n-- {
		const widest = 4
		if r.next < widest && r.base > 0 {
			if err := r.reload(max(r.Tell()-chunkSize/4, 0), r.Tell()); err != nil {
				return err
			}
		}
		c, w := r.enc.decodeLast(r.buf[:r.next])
		r.next -= w
		if before, w := r.enc.decodeLast(r.buf[:r.next]); c == '\n' && before == '\r' {
			r.next -= w
		}
	}
	return nil
}

// Find returns the offset of each occurrence of s in the whole source, without
// overlaps. The cursor stays where it is.
func (r *Reader) Find(s string, ignoreCase bool) ([]int64, error) {
	file, ok := r.src.(io.ReaderAt)
	if !ok {
		return nil, errPipe
	}
	fold := func(c rune) rune {
		if c >= strayByte {
			return c - strayByte // as text.Codes gives it
		}
		if ignoreCase {
			return unicode.ToLower(unicode.ToUpper(c))
		}
		return c
	}
	want := text.Chars.Codes(s)
	if len(want) == 0 {
		return nil, nil
	}
	for i, c := range want {
		want[i] = fold(c)
	}
	return NewReader(io.NewSectionReader(file, 0, math.MaxInt64), r.wide).search(want, fold)
}

// search is the Knuth-Morris-Pratt search, which reads each character once.
func (r *Reader) search(want []rune, fold func(rune) rune) ([]int64, error) {
	// border[n] is the length of the longest proper prefix of want[:n] that also ends it.
	border := make([]int, len(want)+1)
	advance := func(matched int, c rune) int {
		for matched > 0 && want[matched] != c {
			matched = border[matched]
		}
		if want[matched] == c {
			matched++
		}
		return matched
	}
	for n := 1; n < len(want); n++ {
		border[n+1] = advance(border[n], want[n])
	}
	var found []int64
	starts := make([]int64, len(want)) // of the last characters read, as a ring
	r.startText()
	for i, matched := 0, 0; ; {
		starts[i] = r.Tell()
		i = (i + 1) % len(starts)
		c, ok := r.char()
		if !ok {
			return found, r.fault()
		}
		if matched = advance(matched, fold(c)); matched == len(want) {
			found, matched = append(found, starts[i]), 0
		}
	}
}
