// Package pipeline chains stages of annotation and streams sentences through
// them, on all cores and in input order.
package pipeline

import (
	"context"
	"errors"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
)

// A Stage is one step of annotation. It does not change while it runs: what
// changes belongs to its workers.
type Stage interface {
	Describe() Description
	// NewWorker returns a worker for one goroutine, with scratch space of its own.
	NewWorker() Worker
}

// A Worker annotates a batch and returns the sentences that go on, in order.
// It may change, drop or split sentences, and may reuse the slice. Its results
// must not depend on how the sentences are batched. A sentence that it makes
// takes the Doc of the one that it is made from.
type Worker func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error)

// ErrStop is what a worker returns, with the last sentences that it wants to go
// on, to end a run early and without failure.
var ErrStop = errors.New("stop early")

// A Description tells the pipeline where a stage may stand and how to run it.
type Description struct {
	Name         string
	Needs, Gives Layers
	// Serial stages have one worker, which sees every sentence in input order.
	Serial bool
}

// Layers is a set of kinds of annotation.
type Layers uint

// The kinds of annotation.
const (
	Words Layers = 1 << iota
	Tags
	Lemmas
	Tree
	Spans
)

// String names the layers as messages do: "words and tags".
func (l Layers) String() string {
	var names []string
	for i, name := range [...]string{"words", "tags", "lemmas", "a dependency tree", "spans"} {
		if l&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return strings.Join(names, " and ")
}

// lackedBy returns those of the layers that a sentence plainly does not have.
func (l Layers) lackedBy(s *corpora.Sentence) Layers {
	l &^= Spans // a sentence may well have none
	for i := 0; i < len(s.Words) && l != 0; i++ {
		w := &s.Words[i]
		l &^= Words
		if w.UPOS != "" || w.XPOS != "" {
			l &^= Tags
		}
		if w.Lemma != "" || w.Form == "_" {
			l &^= Lemmas
		}
		if w.Head != corpora.NoHead {
			l &^= Tree
		}
	}
	return l
}
