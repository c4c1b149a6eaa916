package filelib

import (
	"io"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A stream is a pipe or a terminal. While a thread waits for it, what the
// script has printed shows, other threads run, and the run can be cancelled.
type stream struct {
	src    io.Reader
	turn   chan struct{} // full while a thread is reading
	thread *vm.Thread    // that thread
}

func newStream(src io.Reader) *stream { return &stream{src: src, turn: make(chan struct{}, 1)} }

// enter makes t the only reader until leave, so that lines come out whole.
func (s *stream) enter(t *vm.Thread) {
	select {
	case s.turn <- struct{}{}:
	default:
		t.Blocking(func() {
			select {
			case s.turn <- struct{}{}:
			case <-t.Context().Done():
			}
		})
	}
	s.thread = t
}

func (s *stream) leave() { <-s.turn }

func (s *stream) Read(p []byte) (int, error) {
	type result struct {
		n   int
		err error
	}
	done := make(chan result, 1)
	go func() {
		n, err := s.src.Read(p)
		done <- result{n, err}
	}()
	var r result
	s.thread.Blocking(func() {
		select {
		case r = <-done:
		case <-s.thread.Context().Done():
			r.err = s.thread.Context().Err()
		}
	})
	return r.n, r.err
}
