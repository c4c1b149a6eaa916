// Package textfile is the one place where users' text files are opened and
// decoded.
//
// Whatever the file (compressed, UTF-16, in a legacy code page), a [Reader]
// gives valid UTF-8, or an error that names the file, the line and the remedy.
// Lines end with LF, CRLF or CR and may be of any length. A Reader never waits
// for more input than its answer needs, so it suits pipes and terminals.
package textfile

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/fileerror"
)

// Stdin is the name of standard input in messages.
const Stdin = "<stdin>"

const readSize = 64 << 10

// A Reader decodes one file. Read it either by lines, with [Reader.Scan], or
// through its buffer, with [Reader.Window]; looking at the window before the
// first Scan is fine.
type Reader struct {
	name    string
	source  *decoder
	chunk   int // how much to read at once; it grows, so that a small file costs little
	closer  io.Closer
	live    bool            // a read may wait for another program or a person
	pending chan readResult // a read that outlasted FillWithin

	// buf[start:valid] is checked and not yet consumed. What follows it is an
	// unfinished character.
	buf          []byte
	start, valid int
	err          error // what comes after buf[:valid]; io.EOF at the end

	hasCR   bool // a CR has been seen, so lines need the slower search
	afterCR bool // the last byte consumed was a CR, so an LF now ends no line
	lines   int  // consumed so far
	line    []byte
	maxLine int
}

type readResult struct {
	data []byte
	err  error
}

// Check returns the error that Open would, without disturbing a pipe.
func Check(name string) error {
	if name == "-" {
		return nil
	}
	info, err := os.Stat(name)
	switch {
	case err != nil:
		return fileerror.Named(name, err)
	case info.IsDir():
		return fmt.Errorf("%s: is a folder; name the files in it", name)
	case !info.Mode().IsRegular():
		return nil
	}
	f, err := os.Open(name)
	if err != nil {
		return fileerror.Named(name, err)
	}
	return f.Close()
}

// ReadFile returns the whole text of the named file, with LF for every line end.
func ReadFile(name string) (string, error) {
	r, err := Open(name)
	if err != nil {
		return "", err
	}
	defer r.Close()
	for r.Fill() {
	}
	return strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(string(r.Window())), r.Err()
}

// Close closes the file that Open opened.
func (r *Reader) Close() error {
	if r.closer == nil {
		return nil
	}
	return r.closer.Close()
}

// BytesRead returns how much has been taken from the source, before any
// decoding. Any goroutine may call it.
func (r *Reader) BytesRead() int64 { return r.source.raw.count.Load() }

// LimitLines makes Scan stop with an error at a line of more than so many bytes.
func (r *Reader) LimitLines(limit int) { r.maxLine = limit }

// Read consumes text, with line ends as they are in the file.
func (r *Reader) Read(p []byte) (int, error) {
	if len(r.Window()) == 0 && !r.Fill() {
		return 0, r.err
	}
	n := copy(p, r.Window())
	r.Discard(n)
	return n, nil
}

// Name returns the name of the file in messages.
func (r *Reader) Name() string { return r.name }

// Line returns the number of lines consumed: after Scan, the number of its line.
func (r *Reader) Line() int { return r.lines }

// Bytes returns the line that Scan found, without its end. It is valid until
// the next call that reads.
func (r *Reader) Bytes() []byte { return r.line }

// Text returns a copy of the line that Scan found.
func (r *Reader) Text() string { return string(r.line) }

// Err returns the error that stopped Scan or Fill, or nil at the end of the file.
func (r *Reader) Err() error {
	if errors.Is(r.err, io.EOF) {
		return nil
	}
	return r.err
}

// Errorf returns an error about the line that Scan found: "name:line: message".
func (r *Reader) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", r.name, r.lines, fmt.Errorf(format, args...))
}

// Scan moves to the next line and reports whether there is one. It drops a
// byte-order mark at the start of any line, as joined files have.
func (r *Reader) Scan() bool {
	for searched := 0; ; {
		if r.afterCR && r.start < r.valid {
			r.afterCR = false
			if r.buf[r.start] == '\n' {
				r.start++
			}
		}
		window := r.Window()
		if i := r.lineEnd(window[searched:]); i >= 0 {
			i += searched
			r.afterCR = window[i] == '\r'
			r.takeLine(i)
			r.start++
			return true
		}
		if searched = len(window); r.maxLine > 0 && searched > r.maxLine {
			r.err = fmt.Errorf("%s:%d: the line is over the limit of %d MiB for a record", r.name, r.lines+1, r.maxLine>>20)
		}
		if !r.Fill() {
			if searched == 0 || r.Err() != nil {
				return false
			}
			r.takeLine(searched)
			return true
		}
	}
}

func (r *Reader) takeLine(length int) {
	r.line = r.buf[r.start : r.start+length]
	if length > 0 && r.line[0] == utf8Mark[0] {
		r.line = bytes.TrimPrefix(r.line, []byte(utf8Mark))
	}
	r.start += length
	r.lines++
}

func (r *Reader) lineEnd(text []byte) int {
	if !r.hasCR {
		return bytes.IndexByte(text, '\n')
	}
	for i, c := range text {
		if c == '\n' || c == '\r' {
			return i
		}
	}
	return -1
}

// Ready reports whether the next Scan will return without reading. A filter
// flushes its output when it will not.
func (r *Reader) Ready() bool {
	window := r.Window()
	if r.afterCR {
		window = bytes.TrimPrefix(window, []byte("\n"))
	}
	return r.err != nil || r.lineEnd(window) >= 0
}

// Window returns the text that has been read and not consumed: whole
// characters, with line ends as they are in the file. It is valid until the
// next call that reads.
func (r *Reader) Window() []byte { return r.buf[r.start:r.valid] }

// Discard consumes the first n bytes of the window.
func (r *Reader) Discard(n int) {
	if n > 0 {
		r.lines += r.countLines(r.Window()[:n])
		r.start += n
		r.afterCR = r.buf[r.start-1] == '\r'
	}
}

// countLines counts the line ends in a prefix of the window.
func (r *Reader) countLines(text []byte) int {
	n := bytes.Count(text, []byte("\n"))
	if r.hasCR {
		n += bytes.Count(text, []byte("\r")) - bytes.Count(text, []byte("\r\n"))
		if r.afterCR && len(text) > 0 && text[0] == '\n' {
			n--
		}
	}
	return n
}

// Fill makes the window longer. It returns false at the end of the file or at
// an error.
func (r *Reader) Fill() bool {
	had := len(r.Window())
	for r.err == nil && len(r.Window()) == had {
		if r.pending != nil {
			r.receive(<-r.pending)
			continue
		}
		r.makeRoom()
		n, err := r.source.Read(r.buf[len(r.buf):cap(r.buf)])
		if n >= r.chunk/2 {
			r.chunk = readSize
		}
		r.buf = r.buf[:len(r.buf)+n]
		r.check(err)
	}
	return len(r.Window()) > had
}

// FillWithin is Fill, except that it waits no longer than patience for a pipe
// or a terminal. If it returns false, Ended tells why.
func (r *Reader) FillWithin(patience time.Duration) bool {
	if !r.live || r.err != nil {
		return r.Fill()
	}
	if patience <= 0 {
		return false
	}
	if r.pending == nil {
		r.pending = make(chan readResult, 1)
		go func(result chan<- readResult) {
			data := make([]byte, readSize)
			n, err := r.source.Read(data)
			result <- readResult{data[:n], err}
		}(r.pending)
	}
	had := len(r.Window())
	select {
	case result := <-r.pending:
		r.receive(result)
	case <-time.After(patience):
	}
	return len(r.Window()) > had
}

// Ended reports whether the window holds all that is left of the file.
func (r *Reader) Ended() bool { return errors.Is(r.err, io.EOF) }

func (r *Reader) receive(result readResult) {
	r.pending = nil
	r.makeRoom()
	r.buf = append(r.buf, result.data...)
	r.check(result.err)
}

func (r *Reader) makeRoom() {
	if r.start > 0 {
		r.buf = r.buf[:copy(r.buf, r.buf[r.start:])]
		r.valid -= r.start
		r.start = 0
	}
	if cap(r.buf)-len(r.buf) < r.chunk/2 {
		r.buf = slices.Grow(r.buf, max(r.chunk, len(r.buf)))
	}
}

// check extends the window over newly read bytes, up to the first that is not
// text. readErr came with those bytes.
func (r *Reader) check(readErr error) {
	fresh := r.buf[r.valid:]
	if readErr == nil || !errors.Is(readErr, io.EOF) {
		fresh = fresh[:len(fresh)-unfinished(fresh)]
	}
	good, d := textPrefix(fresh), r.source
	legacy := d.charset.name != "" && !d.charset.isUnicode()
	if legacy { // its decoder puts this character for what it cannot read
		before, _, _ := bytes.Cut(fresh[:good], []byte("\uFFFD"))
		good = len(before)
	}
	r.hasCR = r.hasCR || bytes.IndexByte(fresh[:good], '\r') >= 0
	if good == len(fresh) && (readErr == nil || errors.Is(readErr, io.EOF)) {
		d.sawUTF8 = d.sawUTF8 || utf8.RuneCount(fresh) < good
		r.valid, r.err = r.valid+good, readErr
		return
	}

	line := r.lines + r.countLines(r.buf[r.start:r.valid+good]) + 1
	var cause error
	switch {
	case good == len(fresh):
		cause = fileerror.Cause(readErr)
	case fresh[good] == 0:
		cause = errors.New(`text has no NUL bytes, but this line does; if this is not a binary file, remove them with tr -d '\000'`)
	case legacy:
		cause = fmt.Errorf("this line is not valid %s; name the file's encoding with --encoding", d.charset.name)
	case d.reconsider(r.buf[r.valid:], good, line, r.live):
		r.buf = r.buf[:r.valid]
		return
	default:
		cause = fmt.Errorf("byte 0x%02X is not valid UTF-8; save the file as UTF-8, or name its encoding", fresh[good])
	}
	r.valid += good
	r.err = fmt.Errorf("%s:%d: %w", r.name, line, cause)
}

// unfinished returns the length of the incomplete character that ends data.
func unfinished(data []byte) int {
	for n := 1; n < utf8.UTFMax && n <= len(data); n++ {
		if tail := data[len(data)-n:]; utf8.RuneStart(tail[0]) {
			if utf8.FullRune(tail) {
				break
			}
			return n
		}
	}
	return 0
}

// textPrefix returns how much of data is valid UTF-8 without a NUL.
func textPrefix(data []byte) int {
	if i := bytes.IndexByte(data, 0); i >= 0 {
		data = data[:i]
	}
	if utf8.Valid(data) {
		return len(data)
	}
	for i := 0; ; {
		c, size := utf8.DecodeRune(data[i:])
		if c == utf8.RuneError && size <= 1 {
			return i
		}
		i += size
	}
}
