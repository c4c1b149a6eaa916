package vm

import (
	"bufio"
	"io"
	"os"
)

// Flush writes out what the script has printed.
func (t *Thread) Flush() error { return Flush(t) }

// TakeStdout lends the script's standard output to a method that writes data
// there. Until giveBack is called, what the script prints goes to standard
// error. Another goroutine may use w only within Do.
func (t *Thread) TakeStdout() (w io.Writer, giveBack func()) {
	stdout := &t.run.stdout
	taken := *stdout
	stdout.Redirect = &t.run.stderr
	return &taken, func() { stdout.Redirect = taken.Redirect }
}

// flush leaves any error in the buffer, for the next write to report.
func (r *Run) flush() { _ = r.stdout.buffer.Flush() }

// An Output is the standard output or error of a run.
type Output struct {
	// Redirect, if set, gets the text instead.
	Redirect io.Writer

	buffer *bufio.Writer
	after  *Output // is flushed first, to keep the order on a shared terminal
	eager  bool
}

func (o *Output) init(w io.Writer, after *Output, eager bool) {
	if w == nil {
		w = io.Discard
	}
	o.buffer, o.after, o.eager = bufio.NewWriterSize(w, 16<<10), after, eager
}

func (o *Output) Write(text []byte) (int, error) {
	if o.Redirect != nil {
		return o.Redirect.Write(text)
	}
	if o.after != nil {
		_ = o.after.buffer.Flush() // its own next write reports a failure
	}
	n, err := o.buffer.Write(text)
	if err == nil && o.eager {
		err = o.buffer.Flush()
	}
	return n, err
}

// OutputOf returns the standard error of t's run, or else its standard output.
func OutputOf(t *Thread, stderr bool) *Output {
	if stderr {
		return &t.run.stderr
	}
	return &t.run.stdout
}

// FileOf returns the file that the Output of [OutputOf] ends in, or nil if it ends elsewhere.
func FileOf(t *Thread, stderr bool) *os.File {
	w := t.run.config.Stdout
	if stderr {
		w = t.run.config.Stderr
	}
	if file, ok := w.(*os.File); ok && OutputOf(t, stderr).Redirect == nil {
		return file
	}
	return nil
}

// Print writes in one piece what format appends to a buffer. A failure ends
// the run, since a script that goes on printing to a closed pipe may never end.
func Print(t *Thread, stderr bool, format func([]byte) []byte) {
	buf := t.line
	t.line = nil // a frame's string function may print too
	buf = format(buf[:0])
	if _, err := OutputOf(t, stderr).Write(buf); err != nil {
		Abort(t, err)
	}
	if cap(buf) <= 1<<16 {
		t.line = buf
	}
}
