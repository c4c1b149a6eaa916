package textfile

import (
	"errors"
	"io"
	"os"
	"sync"
)

// A Writer buffers what is written to a file. Its Set flushes it if nobody
// else does. It is safe for concurrent use.
type Writer struct {
	set *Set

	mu       sync.Mutex
	file     *os.File
	enc      encoding
	buf      []byte
	offset   int64 // of buf[0]
	wantMark bool
	listed   bool // the set knows that there may be something to flush
}

// SetMark says whether a byte-order mark goes before the first text of an empty file.
func (w *Writer) SetMark(mark bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.wantMark = mark
}

// Text writes the pieces in the encoding of the file, with nothing between them.
func (w *Writer) Text(pieces ...string) error {
	return w.write(func() {
		for _, s := range pieces {
			w.buf = w.enc.encode(w.buf, s)
		}
	})
}

// Bytes writes b as it is.
func (w *Writer) Bytes(b []byte) error {
	return w.write(func() { w.buf = append(w.buf, b...) })
}

func (w *Writer) write(add func()) (err error) {
	w.mu.Lock()
	w.mark()
	add()
	if len(w.buf) >= chunkSize {
		err = w.flush()
	}
	wasListed := w.listed
	w.listed = true
	w.mu.Unlock()
	if !wasListed {
		w.set.list(w)
	}
	return err
}

func (w *Writer) mark() {
	if w.wantMark && w.offset == 0 && len(w.buf) == 0 {
		w.buf = append(w.buf, w.enc.mark...)
	}
}

// Tell returns the offset at which the next byte will be written.
func (w *Writer) Tell() int64 {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.offset + int64(len(w.buf))
}

// MoveTo makes the next write go to an offset.
func (w *Writer) MoveTo(offset int64) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if err := w.flush(); err != nil {
		return err
	}
	if _, err := w.file.Seek(offset, io.SeekStart); err != nil {
		return err
	}
	w.offset = offset
	return nil
}

// Flush hands what is buffered to the system.
func (w *Writer) Flush() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.flush()
}

func (w *Writer) flush() error {
	if len(w.buf) == 0 {
		return nil
	}
	n, err := w.file.Write(w.buf)
	w.offset += int64(n)
	w.buf = w.buf[:0]
	return err
}

// unlist flushes the writer for a set that is about to forget it.
func (w *Writer) unlist() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.listed = false
	return w.flush()
}

// Close flushes and closes the file.
func (w *Writer) Close() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.mark()
	return errors.Join(w.flush(), w.file.Close())
}
