package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

const (
	chunkSize = 64 << 10
	// history is how many bytes of a pipe can be given back.
	history = 4 << 10
)

// maxRead is the most bytes that one call returns.
var maxRead = 1 << 30

// A Reader reads a file or a pipe by lines, characters or bytes. At the end it
// returns nothing, and no error. It is not safe for concurrent use.
type Reader struct {
	src  io.Reader
	wide bool

	buf  []byte // a window on the source
	base int64  // the offset of buf[0]
	next int    // the cursor, in buf
	err  error  // why the source gives no more: io.EOF or a fault

	sniffed  bool
	enc      encoding
	marked   bool
	loneCR   bool // lines end in CR alone
	bytewise bool // the last read took bytes, not text
}

// NewReader reads src from its start. If wide, text without a mark is UTF-16.
func NewReader(src io.Reader, wide bool) *Reader { return &Reader{src: src, wide: wide} }

// fill reads once more from the source, and reports whether that gave anything.
func (r *Reader) fill() bool {
	if drop := r.next - history; drop > 0 && cap(r.buf)-len(r.buf) < chunkSize/2 {
		r.buf = r.buf[:copy(r.buf, r.buf[drop:])]
		r.base, r.next = r.base+int64(drop), history
	}
	if cap(r.buf)-len(r.buf) < chunkSize/2 {
		r.buf = slices.Grow(r.buf, max(min(len(r.buf), maxRead-len(r.buf)), chunkSize/2))
	}
	var n int
	if r.err == nil {
		n, r.err = io.ReadAtLeast(r.src, r.buf[len(r.buf):cap(r.buf)], 1)
	}
	r.buf = r.buf[:len(r.buf)+n]
	return n > 0
}

func (r *Reader) more() bool { return r.next < len(r.buf) || r.fill() }

// fault returns the error that stopped reading, unless it was the end of the file.
func (r *Reader) fault() error {
	if errors.Is(r.err, io.EOF) {
		return nil
	}
	return r.err
}

// sniff looks at the start of the source. It waits for no more than it must,
// since the source may be a terminal.
func (r *Reader) sniff() {
	if r.sniffed {
		return
	}
	r.sniffed = true
	for r.fill() && r.buf[0] >= utf8Text.mark[0] && len(r.buf) < len(utf8Text.mark) {
		continue
	}
	r.enc, r.marked = detect(r.buf, r.wide)
	r.loneCR = bytes.IndexByte(r.buf, '\n') < 0 && bytes.IndexByte(r.buf, '\r') >= 0
}

// Marked reports whether the source starts with a byte-order mark.
func (r *Reader) Marked() bool {
	r.sniff()
	return r.marked
}

// SkipMark moves the cursor past the mark if it stands before it.
func (r *Reader) SkipMark() {
	if r.Marked() && r.Tell() == 0 && r.more() {
		r.next = min(len(r.enc.mark), len(r.buf))
	}
}

func (r *Reader) startText() {
	r.SkipMark()
	r.bytewise = false
}

// AtEnd reports whether no text is left.
func (r *Reader) AtEnd() (bool, error) {
	if r.Marked() && r.Tell() == 0 {
		for len(r.buf) <= len(r.enc.mark) && r.fill() {
			continue
		}
		return len(r.buf) <= len(r.enc.mark), r.fault()
	}
	return !r.more(), r.fault()
}

// peek returns the character at the cursor and its width, which is 0 if there is none.
func (r *Reader) peek() (rune, int) {
	for !r.enc.complete(r.buf[r.next:]) && r.fill() {
		continue
	}
	if r.next == len(r.buf) {
		return 0, 0
	}
	c, w := r.enc.decode(r.buf[r.next:])
	if w == 0 && r.fault() == nil {
		r.err = fmt.Errorf("not valid UTF-16 at byte %d", r.Tell())
	}
	return c, w
}

// char takes one character; a line end of any kind is one "\n".
func (r *Reader) char() (c rune, ok bool) {
	c, w := r.peek()
	r.next += w
	if c == '\r' {
		if after, n := r.peek(); after == '\n' {
			r.next += n
			c = '\n'
		} else if r.loneCR {
			c = '\n'
		}
	}
	return c, w > 0
}

// Text returns the next n characters, or all that are left if n is negative.
func (r *Reader) Text(n int) (string, error) {
	r.startText()
	if n < 0 && r.enc.order == nil && !r.loneCR {
		all, err := r.take(-1)
		return strings.ReplaceAll(string(all), "\r\n", "\n"), err
	}
	return r.chars(n, -1)
}

// chars takes up to n characters, and stops after the character last.
func (r *Reader) chars(n int, last rune) (string, error) {
	var small [128]byte
	out := small[:0]
	for ; n != 0; n-- {
		c, ok := r.char()
		if !ok {
			return string(out), r.fault()
		}
		if out = appendChar(out, c); len(out) > maxRead {
			return "", tooLong()
		}
		if c == last {
			break
		}
	}
	return string(out), nil
}

// Line returns the next line, with its "\n" if it has one.
func (r *Reader) Line() (string, error) {
	r.startText()
	if r.enc.order != nil || r.loneCR {
		return r.chars(-1, '\n')
	}
	for seen := 0; ; {
		rest := r.buf[r.next:]
		if i := bytes.IndexByte(rest[seen:], '\n'); i >= 0 {
			line := rest[:seen+i+1]
			r.next += len(line)
			if body, ok := bytes.CutSuffix(line, []byte("\r\n")); ok {
				return string(body) + "\n", nil
			}
			return string(line), nil
		}
		if seen = len(rest); seen > maxRead {
			return "", tooLong()
		}
		if !r.fill() {
			line := string(r.buf[r.next:])
			r.next = len(r.buf)
			return line, r.fault()
		}
	}
}

// Bytes returns the next n bytes, or all that are left if n is negative. They
// are valid until the next call.
func (r *Reader) Bytes(n int) ([]byte, error) {
	r.sniff()
	r.bytewise = true
	return r.take(n)
}

func (r *Reader) take(n int) ([]byte, error) {
	for (n < 0 || len(r.buf)-r.next < n) && r.fill() {
		if len(r.buf)-r.next > maxRead {
			return nil, tooLong()
		}
	}
	taken := r.buf[r.next:]
	if n >= 0 && n <= len(taken) {
		r.next += n
		return taken[:n], nil
	}
	r.next = len(r.buf)
	return taken, r.fault()
}

func tooLong() error {
	return fmt.Errorf("more than %d bytes at once; read it in parts", maxRead)
}
