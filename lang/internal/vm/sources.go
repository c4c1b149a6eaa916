package vm

import (
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/internal/archive"
)

// sources are the files on which the results of a run depend.
type sources struct {
	mu    sync.Mutex
	names []string
	known map[string]bool
}

type sourcesKey struct{}

func (t *Thread) sources() *sources {
	return t.State(sourcesKey{}, func() any { return &sources{known: map[string]bool{}} }).(*sources)
}

// DependOn notes that the run's results depend on the named file, and returns
// the name by which to open it: the same, unless the script runs from an archive
// that has the file. A library calls it before it tries to read a file, so that
// whoever keeps the results can tell when they are stale.
func (t *Thread) DependOn(name string) string {
	if located, packed := archive.Locate(t.ctx, name); packed {
		return located // the archive as a whole is what the run depends on
	}
	s := t.sources()
	s.mu.Lock()
	defer s.mu.Unlock()
	if !s.known[name] {
		s.names, s.known[name] = append(s.names, name), true
	}
	return name
}

// Dependencies returns the names given to [Thread.DependOn] so far, each once
// and in order. Any goroutine may call it; the result must not be changed.
func (t *Thread) Dependencies() []string {
	s := t.sources()
	s.mu.Lock()
	defer s.mu.Unlock()
	return slices.Clip(s.names)
}
