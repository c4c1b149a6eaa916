package pipeline

import (
	"context"
	"fmt"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline/internal/lemma"
	"github.com/athanor-nlp/athanor/pipeline/internal/segment"
	"github.com/athanor-nlp/athanor/pipeline/internal/tagger"
)

// Stages returns the model's stages in the order in which they run: a tokeniser,
// which passes over sentences that have words already, then a stage that writes
// the columns that the model has learnt, if there are any.
func (m *Model) Stages() []Stage {
	stages := []Stage{tokeniser{m.segmenter}}
	if a := (annotator{m}); a.Describe().Gives != 0 {
		stages = append(stages, a)
	}
	return stages
}

type tokeniser struct{ model *segment.Model }

func (tokeniser) Describe() Description { return Description{Name: "tokeniser", Gives: Words} }

func (t tokeniser) NewWorker() Worker {
	w := t.model.NewWorker()
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		out := make([]*corpora.Sentence, 0, len(batch))
		for _, s := range batch {
			if len(s.Words) > 0 {
				out = append(out, s)
				continue
			}
			taken := 0 // of the text in which the sentences were found
			add := func(found segment.Sentence) {
				before := len(s.Text)
				first := s.Take(found.End - taken)
				first.Words, first.Multiwords = found.Words, found.Multiwords
				for i := range first.Words {
					first.Words[i].Start -= taken
					first.Words[i].End -= taken
				}
				if out = append(out, first); found.Forced {
					notify(ctx, first, fmt.Sprintf("no sentence end in %d tokens, so the sentence is split there", tagger.MaxWords))
				}
				taken += before - len(s.Text)
			}
			if s.Passage {
				w.Passage(s.Text, tagger.MaxWords, add)
			} else if found := w.Whole(s.Text); len(found.Words) > 0 {
				add(found)
			}
		}
		return out, nil
	}
}

type annotator struct{ model *Model }

func (a annotator) Describe() Description {
	d := Description{Name: "model", Needs: Words}
	if a.model.tagger.Tags() {
		d.Gives |= Tags
	}
	if a.model.lemmatiser != nil {
		d.Gives |= Lemmas
	}
	if a.model.tagger.Parses() {
		d.Gives |= Tree
	}
	if a.model.tagger.FindsEntities() {
		d.Gives |= Spans
	}
	return d
}

func (a annotator) NewWorker() Worker {
	network := a.model.tagger.NewWorker()
	var lemmas *lemma.Worker
	if a.model.lemmatiser != nil {
		lemmas = a.model.lemmatiser.NewWorker()
	}
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		if err := network.Annotate(ctx, batch); err != nil {
			return nil, err
		}
		for _, s := range batch {
			if len(s.Words) > tagger.MaxWords && network.Parses() {
				notify(ctx, s, fmt.Sprintf("a sentence of %d words is parsed in pieces of %d", len(s.Words), tagger.MaxWords))
			}
			for i := 0; lemmas != nil && i < len(s.Words); i++ {
				s.Words[i].Lemma = lemmas.Lemma(&s.Words[i])
			}
		}
		return batch, nil
	}
}
