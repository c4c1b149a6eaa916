package pipeline

import (
	"context"
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/corpora"
)

// WhereBare returns a stage that gives words and the wanted layers to the
// sentences that have neither tags nor a tree, and leaves the others as they
// are. It calls load only once it has work to do, so a treebank costs no model.
func WhereBare(load func() (*Model, error), wanted Layers) Stage {
	return &whereBare{load: sync.OnceValues(load), wanted: wanted | Words}
}

// LayerOf returns the layer that gives a feature of [corpora.Sentence.Feature].
// A name that it does not know is taken for one of FEATS, and "" needs only words.
func LayerOf(feature string) Layers {
	switch feature {
	case "", "form", "id":
		return Words
	case "lemma":
		return Lemmas
	case "head", "deprel":
		return Tree
	case "ner":
		return Spans
	}
	return Tags
}

type whereBare struct {
	load   func() (*Model, error)
	wanted Layers
	warned sync.Once
}

func (b *whereBare) Describe() Description { return Description{Name: "model", Gives: b.wanted} }

// owed returns the layers that a sentence is to get.
func (b *whereBare) owed(s *corpora.Sentence) Layers {
	switch {
	case len(s.Words) == 0:
		return b.wanted
	case (Tags|Tree).lackedBy(s) != Tags|Tree || b.wanted.lackedBy(s) == 0:
		return 0
	}
	return b.wanted &^ Spans // guesses must not mix with the spans of an IOB file
}

func (b *whereBare) NewWorker() Worker {
	workers := map[Layers][]Worker{}
	annotate := func(ctx context.Context, batch []*corpora.Sentence, layers Layers) ([]*corpora.Sentence, error) {
		model, err := b.load()
		if err == nil && workers[layers] == nil {
			for _, stage := range model.Only(layers).Stages() {
				workers[layers] = append(workers[layers], stage.NewWorker())
			}
		}
		for i := 0; i < len(workers[layers]) && err == nil; i++ {
			batch, err = workers[layers][i](ctx, batch)
		}
		return batch, err
	}
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		out := make([]*corpora.Sentence, 0, len(batch))
		for len(batch) > 0 {
			owed := b.owed(batch[0])
			n := slices.IndexFunc(batch, func(s *corpora.Sentence) bool { return b.owed(s) != owed })
			if n < 0 {
				n = len(batch)
			}
			run := batch[:n:n]
			if batch = batch[n:]; owed != 0 {
				var err error
				if run, err = annotate(ctx, run, owed); err != nil {
					return nil, err
				}
			}
			out = append(out, run...)
		}
		if i := slices.IndexFunc(out, func(s *corpora.Sentence) bool { return (b.wanted & Tree).lackedBy(s) != 0 }); i >= 0 {
			b.warned.Do(func() { notify(ctx, out[i], "this sentence, and perhaps others, has tags but no dependency tree") })
		}
		return out, nil
	}
}
