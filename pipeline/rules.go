package pipeline

import (
	"context"
	"fmt"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
)

// Rewrite returns a stage that applies dependency rules to each parsed sentence.
func Rewrite(rules depparse.Rules) Stage {
	return sentenceStage{Description{Name: "rules", Needs: Tree}, func(ctx context.Context, s *corpora.Sentence) (bool, error) {
		return true, rules.Rewrite(ctx, s)
	}}
}

// Matching returns a stage that keeps the sentences in which q finds a match.
func Matching(q *depparse.Query) Stage {
	return sentenceStage{Description{Name: "search", Needs: Words}, func(ctx context.Context, s *corpora.Sentence) (found bool, err error) {
		err = q.Find(ctx, s, func([]int) bool { found = true; return false })
		return found, err
	}}
}

// A sentenceStage is like a [Func] that can be cancelled within a sentence.
type sentenceStage struct {
	description Description
	keep        func(context.Context, *corpora.Sentence) (bool, error)
}

func (st sentenceStage) Describe() Description { return st.description }

func (st sentenceStage) NewWorker() Worker {
	return func(ctx context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		kept := batch[:0]
		for _, s := range batch {
			keep, err := st.keep(ctx, s)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", nameOf(s), err)
			}
			if keep {
				kept = append(kept, s)
			}
		}
		return kept, nil
	}
}

// nameOf gives the place of a sentence, then its id or else how it begins.
func nameOf(s *corpora.Sentence) string {
	if id, ok := s.Comment("sent_id"); ok {
		return s.Place() + ": in sentence " + id
	}
	return fmt.Sprintf("%s: in the sentence %.60q", s.Place(), s.Text)
}
