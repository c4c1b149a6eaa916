package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
)

// Func makes a stage of a function that may change a sentence, and says whether
// to keep it. The function is called from several goroutines at once.
func Func(name string, f func(*corpora.Sentence) (keep bool, err error)) Stage {
	return funcStage{Description{Name: name, Needs: Words}, f}
}

// SerialFunc is [Func] for a function that must see the sentences one at a time
// and in input order, such as one that counts or prints.
func SerialFunc(name string, f func(*corpora.Sentence) (keep bool, err error)) Stage {
	return funcStage{Description{Name: name, Needs: Words, Serial: true}, f}
}

type funcStage struct {
	description Description
	f           func(*corpora.Sentence) (bool, error)
}

func (f funcStage) Describe() Description { return f.description }

func (f funcStage) NewWorker() Worker {
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		kept := batch[:0]
		for _, s := range batch {
			if err := ctx.Err(); err != nil {
				return nil, err
			}
			keep, err := f.f(s)
			if err != nil {
				if err = Reject(ctx, s, fmt.Errorf("%s: stage %s: %w", s.Place(), f.description.Name, err)); err == nil {
					continue
				}
			}
			if keep {
				kept = append(kept, s)
			}
			if err != nil {
				return kept, err
			}
		}
		return kept, nil
	}
}

// Lockstep makes one serial stage of several that share state. Each sentence
// passes through all of them before the next starts, so what they see of each
// other does not depend on batches or timing.
func Lockstep(stages ...Stage) (Stage, error) {
	var inner Pipeline
	if err := inner.Add(stages...); err != nil {
		return nil, err
	}
	return lockstep(inner.steps), nil
}

type lockstep []*step

func (l lockstep) Describe() Description {
	d := Description{Serial: true}
	var names []string
	for _, s := range l {
		names = append(names, s.Name)
		d.Needs |= s.fromInput
		d.Gives |= s.Gives
	}
	d.Name = strings.Join(names, "+")
	return d
}

func (l lockstep) NewWorker() Worker {
	workers := make([]Worker, len(l))
	for i, s := range l {
		workers[i] = s.stage.NewWorker()
	}
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		return throughAll(ctx, workers, batch, nil)
	}
}

// throughAll takes each sentence through all the workers, and appends what is left to done.
func throughAll(ctx context.Context, workers []Worker, batch, done []*corpora.Sentence) ([]*corpora.Sentence, error) {
	if len(workers) == 0 {
		return append(done, batch...), nil
	}
	for i := range batch {
		next, err := workers[0](ctx, batch[i:i+1:i+1])
		if err != nil && !errors.Is(err, ErrStop) {
			return done, err
		}
		var later error
		if done, later = throughAll(ctx, workers[1:], next, done); later != nil || err != nil {
			return done, cmp.Or(later, err)
		}
	}
	return done, nil
}
