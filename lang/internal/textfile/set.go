package textfile

import (
	"errors"
	"io"
	"os"
	"runtime"
	"slices"
	"sync"
	"syscall"
	"time"
	"weak"
)

// maxUnflushed is how many writers may hold buffered text at once.
const maxUnflushed = 256

// A Set is the files that one run of a script has opened. Scripts need not
// close their files: the set flushes them before any file is opened, so that
// what was written can be read back, and closes them when the run ends. A file
// that the script can no longer reach is closed by the garbage collector.
// The zero value is ready and safe for concurrent use.
type Set struct {
	mu        sync.Mutex
	unflushed []*Writer
	opened    []weak.Pointer[os.File]
	err       error // from flushes that nobody asked for
}

// Open opens a file for reading.
func (s *Set) Open(path string) (*os.File, error) {
	f, err := s.open(path, os.O_RDONLY)
	if err != nil {
		return nil, err
	}
	if info, err := f.Stat(); err == nil && info.IsDir() {
		return nil, errors.Join(&os.PathError{Op: "open", Path: path, Err: syscall.EISDIR}, f.Close())
	}
	return f, nil
}

// Create opens a file for writing and empties it. If wide, text is written as UTF-16.
func (s *Set) Create(path string, wide bool) (*Writer, error) {
	f, err := s.open(path, os.O_WRONLY|os.O_CREATE|os.O_TRUNC)
	if err != nil {
		return nil, err
	}
	enc, _ := detect(nil, wide)
	return &Writer{set: s, file: f, enc: enc}, nil
}

// Append opens a file for writing at its end, in the encoding that it has.
func (s *Set) Append(path string, wide bool) (*Writer, error) {
	f, err := s.open(path, os.O_WRONLY|os.O_CREATE|os.O_APPEND)
	if err != nil {
		return nil, err
	}
	w := &Writer{set: s, file: f}
	var head []byte
	if info, err := f.Stat(); err == nil && info.Mode().IsRegular() {
		w.offset, head = info.Size(), readHead(path)
	}
	w.enc, _ = detect(head, wide)
	return w, nil
}

// readHead returns the first bytes of a file, or none if it may only be written.
func readHead(path string) []byte {
	f, err := os.Open(path)
	if err != nil {
		return nil
	}
	defer func() { _ = f.Close() }()
	head, _ := io.ReadAll(io.LimitReader(f, 512))
	return head
}

func (s *Set) open(path string, flag int) (*os.File, error) {
	s.Flush()
	f, err := os.OpenFile(path, flag, 0o666)
	for try := 0; try < 3 && errors.Is(err, syscall.EMFILE); try++ {
		runtime.GC()
		time.Sleep(10 * time.Millisecond) // forgotten files are closed in the background
		f, err = os.OpenFile(path, flag, 0o666)
	}
	if err != nil {
		return nil, err
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.opened) == cap(s.opened) {
		s.opened = slices.DeleteFunc(s.opened, func(p weak.Pointer[os.File]) bool { return p.Value() == nil })
		s.opened = slices.Grow(s.opened, len(s.opened))
	}
	s.opened = append(s.opened, weak.Make(f))
	return f, nil
}

func (s *Set) list(w *Writer) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if len(s.unflushed) == maxUnflushed {
		s.flush()
	}
	s.unflushed = append(s.unflushed, w)
}

// Flush flushes every writer. A failure is reported by Close.
func (s *Set) Flush() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.flush()
}

func (s *Set) flush() {
	for _, w := range s.unflushed {
		if err := w.unlist(); s.err == nil {
			s.err = err
		}
	}
	s.unflushed = nil
}

// Close flushes and closes every file, and returns the first failure that the
// script has not been told of.
func (s *Set) Close() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.flush()
	for _, p := range s.opened {
		if f := p.Value(); f != nil {
			if err := f.Close(); s.err == nil && !errors.Is(err, os.ErrClosed) {
				s.err = err
			}
		}
	}
	s.opened = nil
	return s.err
}
