package nlp

import (
	"context"
	"time"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/stagetime"
	"github.com/athanor-nlp/athanor/pipeline"
)

// timed returns the stages as they are, unless the script is being profiled.
func timed(ctx context.Context, stages []pipeline.Stage) []pipeline.Stage {
	record := stagetime.From(ctx)
	if record == nil {
		return stages
	}
	wrapped := make([]pipeline.Stage, len(stages))
	for i, stage := range stages {
		wrapped[i] = timedStage{stage, record}
	}
	return wrapped
}

type timedStage struct {
	pipeline.Stage
	record stagetime.Recorder
}

func (s timedStage) NewWorker() pipeline.Worker {
	work, name := s.Stage.NewWorker(), s.Describe().Name
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		start := time.Now()
		done, err := work(ctx, batch)
		s.record(name, len(done), time.Since(start))
		return done, err
	}
}
