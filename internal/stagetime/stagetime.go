// Package stagetime lets a profiler, which knows no pipelines, hear from those
// that a script runs.
package stagetime

import (
	"context"
	"time"
)

// A Recorder is told of each batch that a stage has done, from any goroutine.
type Recorder func(stage string, sentences int, took time.Duration)

type key struct{}

// With returns a context whose stages are timed.
func With(ctx context.Context, record Recorder) context.Context {
	return context.WithValue(ctx, key{}, record)
}

// From returns the context's recorder, or nil.
func From(ctx context.Context) Recorder {
	record, _ := ctx.Value(key{}).(Recorder)
	return record
}
