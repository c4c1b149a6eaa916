package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline/internal/lemma"
	"github.com/athanor-nlp/athanor/pipeline/internal/segment"
	"github.com/athanor-nlp/athanor/pipeline/internal/tagger"
)

// TrainOptions steer [Train]. The zero value gives the defaults.
type TrainOptions struct {
	Seed     uint64
	Epochs   int         // if 0, chosen by the size of the treebank
	Progress func(Epoch) // if set, called after each epoch
}

// An Epoch reports on one pass through the training sentences.
type Epoch struct {
	Number, Of int
	Loss       float64         // the mean on a word
	Dev        *corpora.Scores // from raw text; nil without dev sentences
	Best       bool            // it is the one to keep so far
}

// Train learns a model from a treebank, on several cores. Columns that the
// treebank leaves empty are not learnt. It returns the epoch that does best on
// the dev sentences, or the last if there are none. The same sentences and
// options give the same model, whatever the number of cores.
func Train(ctx context.Context, train, dev []*corpora.Sentence, options TrainOptions) (*Model, error) {
	words, err := checkTreebank(train, dev)
	if err != nil {
		return nil, err
	}
	epochs := cmp.Or(max(options.Epochs, 0), defaultEpochs(words))

	var segmenter *segment.Model
	var lemmatiser *lemma.Model
	var wg sync.WaitGroup
	wg.Go(func() { segmenter = segment.Train(train, rand.New(rand.NewPCG(options.Seed, 0))) })
	wg.Go(func() { lemmatiser = lemma.Train(train, rand.New(rand.NewPCG(options.Seed, 0))) })
	network := tagger.NewTrainer(train, epochs, options.Seed)
	wg.Wait()
	if !network.HasWork() {
		epochs = 1
	}

	var best *Model
	var bestMerit float64
	for n := 1; n <= epochs; n++ {
		epoch := Epoch{Number: n, Of: epochs}
		if epoch.Loss, err = network.Epoch(ctx); err != nil {
			return nil, err
		}
		// The scores are those of the file that users will load, rounding and all.
		m, err := decodeModel(encodeModel(segmenter, lemmatiser, network))
		if err != nil {
			return nil, fmt.Errorf("training went astray in epoch %d: %w", n, err)
		}
		merit := 0.0
		if len(dev) > 0 {
			if epoch.Dev, err = m.scoreFromRawText(ctx, dev); err != nil {
				return nil, err
			}
			merit = epoch.Dev.AllTags.F1() + epoch.Dev.Lemmas.F1() + epoch.Dev.LAS.F1()
		}
		if epoch.Best = merit >= bestMerit; epoch.Best {
			best, bestMerit = m, merit
		}
		if options.Progress != nil {
			options.Progress(epoch)
		}
	}
	return best, nil
}

// defaultEpochs shows the network about the same number of words for any
// treebank, within bounds.
func defaultEpochs(words int) int { return min(max(8_200_000/words, 12), 60) }

// checkTreebank returns the number of training words. A training sentence may
// lack some heads, but one that has them all must be a tree.
func checkTreebank(train, dev []*corpora.Sentence) (words int, err error) {
	for _, s := range train {
		words += len(s.Words)
		if !slices.ContainsFunc(s.Words, func(w corpora.Word) bool { return w.Head == corpora.NoHead }) {
			if err := s.CheckTree(); err != nil {
				return 0, fmt.Errorf("%s: %w", s.Place(), err)
			}
		}
	}
	if words == 0 {
		return 0, errors.New("there are no words to train on")
	}
	if len(dev) > 0 {
		_, err = corpora.Evaluate(dev, dev)
	}
	return words, err
}

func (m *Model) scoreFromRawText(ctx context.Context, gold []*corpora.Sentence) (scores *corpora.Scores, err error) {
	var batch []*corpora.Sentence
	for _, text := range segment.Paragraphs(gold) {
		batch = append(batch, &corpora.Sentence{Text: text, Passage: true})
	}
	for _, stage := range m.Stages() {
		if batch, err = stage.NewWorker()(ctx, batch); err != nil {
			return nil, err
		}
	}
	return corpora.Evaluate(gold, batch)
}
