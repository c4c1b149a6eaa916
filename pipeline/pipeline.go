package pipeline

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"sync"

	"github.com/athanor-nlp/athanor/corpora"
)

// A Pipeline is a chain of stages. The zero value has none. Once its stages are
// added, it may be used from several goroutines.
type Pipeline struct {
	steps []*step
}

// New returns a pipeline of the given stages.
func New(stages ...Stage) (*Pipeline, error) {
	p := new(Pipeline)
	if err := p.Add(stages...); err != nil {
		return nil, err
	}
	return p, nil
}

// Add appends stages, unless one comes after a stage that needs it. What no stage
// gives has to be in the input, and that is checked as the input is read.
func (p *Pipeline) Add(stages ...Stage) error {
	steps := p.steps[:len(p.steps):len(p.steps)]
	for _, stage := range stages {
		next := &step{Description: stage.Describe(), stage: stage}
		next.fromInput = next.Needs
		for _, earlier := range steps {
			if late := earlier.fromInput & next.Gives; late != 0 && earlier.Gives&late != late {
				return fmt.Errorf("stage %s needs %s, so it must come after stage %s", earlier.Name, late, next.Name)
			}
			next.fromInput &^= earlier.Gives
		}
		steps = append(steps, next)
	}
	p.steps = steps
	return nil
}

// Apply annotates running text and returns its sentences. Warnings are dropped;
// use [Pipeline.Run] to see them.
func (p *Pipeline) Apply(ctx context.Context, text string) ([]*corpora.Sentence, error) {
	in := corpora.NewReader(strings.NewReader(text), "<text>", corpora.Text)
	if len(text) > batchSize {
		var out collector
		if err := p.Run(ctx, in, &out, Options{}); err != nil {
			return nil, err
		}
		return out, nil
	}
	// One batch is not worth a goroutine.
	sentences, err := corpora.ReadAll(in)
	if err != nil {
		return nil, err
	}
	for _, s := range p.steps {
		if sentences, err = s.forRun().apply(ctx, sentences); err != nil && !errors.Is(err, ErrStop) {
			return nil, err
		}
	}
	return sentences, nil
}

type collector []*corpora.Sentence

func (c *collector) Write(s *corpora.Sentence) error { *c = append(*c, s); return nil }
func (c *collector) Flush() error                    { return nil }

// A step is a stage in its place in a pipeline.
type step struct {
	Description
	stage     Stage
	fromInput Layers // what it needs and no earlier stage gives

	mutex sync.Mutex
	idle  []Worker // kept between runs, for their scratch space
}

// forRun gives each run its own worker of a serial stage, since that worker may
// remember what it has seen.
func (s *step) forRun() *step {
	if !s.Serial {
		return s
	}
	return &step{Description: s.Description, stage: s.stage, fromInput: s.fromInput}
}

func (s *step) apply(ctx context.Context, batch []*corpora.Sentence) (result []*corpora.Sentence, err error) {
	if err := ctx.Err(); err != nil || len(batch) == 0 {
		return nil, err
	}
	if batch, err = s.checkInput(ctx, batch); err != nil || len(batch) == 0 {
		return nil, err
	}
	first := *batch[0] // the stage may consume the sentence itself
	defer func() {
		if cause := recover(); cause != nil {
			result, err = nil, fmt.Errorf("%s: internal error in stage %s, at or after this line: %v", first.Place(), s.Name, cause)
		}
	}()
	worker := s.borrow()
	if result, err = worker(ctx, batch); err == nil {
		s.giveBack(worker)
	}
	return result, err
}

// checkInput rejects the sentences that lack what the stage needs of the input.
func (s *step) checkInput(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
	if s.fromInput == 0 {
		return batch, nil
	}
	kept := batch[:0]
	for _, sentence := range batch {
		lacked := s.fromInput.lackedBy(sentence)
		if lacked == 0 {
			kept = append(kept, sentence)
			continue
		}
		err := fmt.Errorf("%s: stage %s needs %s, which neither the input nor an earlier stage gives; start the pipeline with a model",
			sentence.Place(), s.Name, lacked)
		if Reject(ctx, sentence, err) != nil {
			return nil, err
		}
	}
	return kept, nil
}

func (s *step) borrow() (worker Worker) {
	s.mutex.Lock()
	if last := len(s.idle) - 1; last >= 0 {
		worker, s.idle = s.idle[last], s.idle[:last]
	}
	s.mutex.Unlock()
	if worker == nil {
		worker = s.stage.NewWorker()
	}
	return worker
}

func (s *step) giveBack(worker Worker) {
	s.mutex.Lock()
	defer s.mutex.Unlock()
	s.idle = append(s.idle, worker)
}
