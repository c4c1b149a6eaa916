package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strconv"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/ml/linear"
)

// Classify returns a stage that labels each sentence by its text, in the comment
// "# key = label". If the classifier gives probabilities, that of the label goes
// into "# key_score".
func Classify(classifier *linear.TextClassifier, key string) (Stage, error) {
	if err := checkLabelKey(key); err != nil {
		return nil, err
	}
	return classify{classifier, key}, nil
}

func checkLabelKey(key string) error {
	if key == "text" || key == "sent_id" || key == "vector" {
		return fmt.Errorf("a sentence's %s is not for a classifier to set; choose another key", key)
	}
	return new(corpora.Sentence).SetComment(key, "label")
}

type classify struct {
	classifier *linear.TextClassifier
	key        string
}

func (c classify) Describe() Description {
	return Description{Name: "classifier " + c.key, Needs: Words} // words show that sentences have been split
}

func (c classify) NewWorker() Worker {
	labels := c.classifier.Labels()
	return func(_ context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		for _, s := range batch {
			label, probabilities := c.classifier.Classify(s.Text)
			score := "" // removes that of an earlier run
			if probabilities != nil {
				score = strconv.FormatFloat(probabilities[slices.Index(labels, label)], 'f', 4, 64)
			}
			err := s.SetComment(c.key, label)
			if err == nil {
				err = s.SetComment(c.key+"_score", score)
			}
			if err != nil {
				return nil, fmt.Errorf("%s: %w", s.Place(), err)
			}
		}
		return batch, nil
	}
}
