package pipeline

import (
	"context"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/ml/word2vec"
)

// Embed returns a stage that gives each sentence the Vector that
// [word2vec.Model.Embed] makes of its words' forms, or of their lemmas.
func Embed(vectors *word2vec.Model, lemmas bool) Stage { return embed{vectors, lemmas} }

type embed struct {
	vectors *word2vec.Model
	lemmas  bool
}

func (e embed) Describe() Description {
	if e.lemmas {
		return Description{Name: "vectors", Needs: Words | Lemmas}
	}
	return Description{Name: "vectors", Needs: Words}
}

func (e embed) NewWorker() Worker {
	var words []string
	return func(_ context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		for _, s := range batch {
			words = words[:0]
			for i := range s.Words {
				if e.lemmas {
					words = append(words, s.Words[i].Lemma)
				} else {
					words = append(words, s.Words[i].Form)
				}
			}
			s.Vector = e.vectors.Embed(words)
		}
		return batch, nil
	}
}
