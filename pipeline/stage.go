// Package pipeline chains stages of annotation and streams sentences through
// them, on all cores and in input order.
package pipeline

import (
	"context"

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
// It may change, drop or split sentences, and may reuse the slice.
type Worker func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error)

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
