package nlp

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/pipeline"
)

// A functionStage calls a script's function on each sentence: on all cores if
// it is pure, and otherwise in input order.
type functionStage struct {
	*lang.Function
	thread *lang.Thread
}

func newFunctionStage(t *lang.Thread, fn *lang.Function) (pipeline.Stage, error) {
	if params := fn.Params(); params != nil && (len(params) == 0 || params[0] != sentenceType && params[0].Kind() != lang.NullKind) {
		return nil, fmt.Errorf("to be a stage, %s must take a sentence: function %[1]s(sentence s) {…}", fn.Name())
	}
	return functionStage{fn, t}, nil
}

func (f functionStage) Describe() pipeline.Description {
	return pipeline.Description{Name: f.Name(), Needs: pipeline.Words, Serial: !f.Pure()}
}

func (f functionStage) NewWorker() pipeline.Worker {
	fn, fork := f.Value(), f.thread.Fork
	if f.Pure() {
		fork = f.thread.ForkParallel
	}
	t := fork()
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		kept := batch[:0]
		for _, s := range batch {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			result, err := t.Call(fn, sentenceValue(s))
			if err != nil {
				err = fmt.Errorf("%w\n  on the sentence at %s", err, s.Place())
				if errors.As(err, new(lang.Exit)) || pipeline.Reject(ctx, s, err) != nil {
					return nil, err
				}
			} else if result.Kind() != lang.BoolKind || result.Bool() {
				kept = append(kept, s)
			}
		}
		return kept, nil
	}
}

// assemble makes a pipeline whose results do not depend on timing. The stages
// that could see each other's effects, through globals or through what they
// print, run in lockstep, along with any that stand between them.
func assemble(t *lang.Thread, stages []pipeline.Stage) (*pipeline.Pipeline, error) {
	if _, err := pipeline.New(stages...); err != nil {
		return nil, err
	}
	written := slices.ContainsFunc(stages, writesGlobals)
	first, last := len(stages), 0
	for i, stage := range stages {
		reader, ok := stage.(interface{ ReadsGlobals() bool })
		if stage.Describe().Serial || written && ok && reader.ReadsGlobals() {
			first, last = min(first, i), i
		}
	}
	stages = timed(t.Context(), stages)
	if first > last || len(stages) == 0 {
		return pipeline.New(stages...)
	}
	inner, err := pipeline.Lockstep(stages[first : last+1]...)
	if err != nil {
		return nil, err
	}
	return pipeline.New(slices.Replace(stages, first, last+1, pipeline.Stage(effects{inner, t, written}))...)
}

func writesGlobals(stage pipeline.Stage) bool {
	if writer, ok := stage.(interface{ WritesGlobals() bool }); ok {
		return writer.WritesGlobals()
	}
	return stage.Describe().Serial
}

// effects holds the stages that touch the script's state or the world.
type effects struct {
	pipeline.Stage
	thread        *lang.Thread
	writesGlobals bool
}

// maxNesting ends a stage that applies its own pipeline. Each level has a call
// stack of its own, so the script's limit on recursion would never be reached.
const maxNesting = 100

func (e effects) NewWorker() pipeline.Worker {
	work, t := e.Stage.NewWorker(), e.thread.Fork()
	state := stateOf(t)
	return func(ctx context.Context, batch []*corpora.Sentence) (done []*corpora.Sentence, err error) {
		defer state.nesting.Add(-1)
		if state.nesting.Add(1) > maxNesting {
			return nil, fmt.Errorf("more than %d pipelines are inside stages at once; does a stage apply its own pipeline?", maxNesting)
		}
		for i := 0; i < len(batch) && err == nil; i++ {
			var kept []*corpora.Sentence
			kept, err = work(ctx, batch[i:i+1:i+1])
			for _, s := range kept {
				if e.writesGlobals {
					s = s.Clone() // the script may have kept it, while later stages work on
				}
				done = append(done, s)
			}
		}
		if status, exited := errors.AsType[lang.Exit](err); exited && status == 0 {
			state.exited.Store(true)
			err = pipeline.ErrStop
		}
		var flushErr error
		stopped := t.Do(func() { flushErr = t.Flush() })
		return done, cmp.Or(err, stopped, flushErr)
	}
}

// The state of the library in one run.
type state struct {
	nesting atomic.Int32
	exited  atomic.Bool // a stage called _exit(0), so the output was finished first
}

type stateKey struct{}

func stateOf(t *lang.Thread) *state {
	return t.State(stateKey{}, func() any { return new(state) }).(*state)
}

// outcome returns the error of a pipeline that has run, or else the exit that a stage asked for.
func (s *state) outcome(err error) error {
	if err == nil && s.exited.Load() {
		return lang.Exit(0)
	}
	return err
}
