package pipeline

import (
	"context"
	"fmt"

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
				return nil, fmt.Errorf("%s: stage %s: %w", s.Place(), f.description.Name, err)
			}
			if keep {
				kept = append(kept, s)
			}
		}
		return kept, nil
	}
}
