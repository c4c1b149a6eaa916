package pipeline

import (
	"context"
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/corpora"
)

// WhereBare returns a stage that annotates the sentences that have neither tags
// nor a tree, and leaves the others as they are. It calls load only once it
// meets such a sentence, so a treebank costs no model.
func WhereBare(load func() (*Model, error)) Stage { return &whereBare{load: sync.OnceValues(load)} }

type whereBare struct {
	load   func() (*Model, error)
	warned sync.Once
}

func (*whereBare) Describe() Description {
	return Description{Name: "model", Gives: Words | Tags | Lemmas | Tree}
}

func isBare(s *corpora.Sentence) bool { return (Tags | Tree).lackedBy(s) == Tags|Tree }

func (b *whereBare) NewWorker() Worker {
	var workers []Worker
	annotate := func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		model, err := b.load()
		if err == nil && workers == nil {
			for _, stage := range model.Stages() {
				workers = append(workers, stage.NewWorker())
			}
		}
		for i := 0; i < len(workers) && err == nil; i++ {
			batch, err = workers[i](ctx, batch)
		}
		return batch, err
	}
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		out := make([]*corpora.Sentence, 0, len(batch))
		for len(batch) > 0 {
			bare := isBare(batch[0])
			n := slices.IndexFunc(batch, func(s *corpora.Sentence) bool { return isBare(s) != bare })
			if n < 0 {
				n = len(batch)
			}
			run := batch[:n:n]
			if batch = batch[n:]; bare {
				var err error
				if run, err = annotate(ctx, run); err != nil {
					return nil, err
				}
			}
			out = append(out, run...)
		}
		if i := slices.IndexFunc(out, func(s *corpora.Sentence) bool { return Tree.lackedBy(s) != 0 }); i >= 0 {
			b.warned.Do(func() { notify(ctx, out[i], "this sentence, and perhaps others, has tags but no dependency tree") })
		}
		return out, nil
	}
}
