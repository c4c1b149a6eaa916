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

// TrainingData is what [Train] learns from. It needs a treebank, entities or both.
type TrainingData struct {
	Treebank, TreebankDev []*corpora.Sentence
	// Entities have Spans, with any labels. They need not be the treebank's sentences.
	Entities, EntitiesDev []*corpora.Sentence
	// WordList tells of words that the sentences may lack. The model keeps it.
	WordList []ListedWord
}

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
	Entities   *corpora.Score  // on the dev entities' own words; nil without them
	Best       bool            // it is the one to keep so far
}

// Train learns a model on several cores. Columns that the
// treebank leaves empty are not learnt. It returns the epoch that does best on
// the dev sentences, or the last if there are none. The same sentences and
// options give the same model, whatever the number of cores.
func Train(ctx context.Context, data TrainingData, options TrainOptions) (*Model, error) {
	words, err := data.check()
	if err != nil {
		return nil, err
	}
	epochs := cmp.Or(max(options.Epochs, 0), defaultEpochs(words))

	text := data.Treebank
	if len(text) == 0 {
		text = data.Entities
	}
	list := data.wordList()
	var segmenter *segment.Model
	var lemmatiser *lemma.Model
	var wg sync.WaitGroup
	wg.Go(func() { segmenter = segment.Train(text, rand.New(rand.NewPCG(options.Seed, 0))) })
	wg.Go(func() { lemmatiser = lemma.Train(data.Treebank, list, rand.New(rand.NewPCG(options.Seed, 0))) })
	network := tagger.NewTrainer(tagger.Data{Treebank: data.Treebank, Entities: data.Entities, List: list}, epochs, options.Seed)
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
		m, err := decodeModel(encodeModel(list, segmenter, lemmatiser, network))
		if err != nil {
			return nil, fmt.Errorf("training went astray in epoch %d: %w", n, err)
		}
		merit, err := m.score(ctx, &data, &epoch)
		if err != nil {
			return nil, err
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

// check returns the number of training words. A training sentence may lack some
// heads, but one that has them all must be a tree.
func (d *TrainingData) check() (words int, err error) {
	for _, s := range d.Treebank {
		if !slices.ContainsFunc(s.Words, func(w corpora.Word) bool { return w.Head == corpora.NoHead }) {
			if err := s.CheckTree(); err != nil {
				return 0, fmt.Errorf("%s: %w", s.Place(), err)
			}
		}
	}
	if len(d.Entities) > 0 && !slices.ContainsFunc(d.Entities, func(s *corpora.Sentence) bool { return len(s.Spans) > 0 }) {
		return 0, fmt.Errorf("%s: no sentence from here on has a span to learn", d.Entities[0].Place())
	}
	if words = max(countWords(d.Treebank), countWords(d.Entities)); words == 0 {
		return 0, errors.New("there are no words to train on")
	}
	if len(d.TreebankDev) > 0 {
		_, err = corpora.Evaluate(d.TreebankDev, d.TreebankDev)
	}
	return words, err
}

func countWords(sentences []*corpora.Sentence) (n int) {
	for _, s := range sentences {
		n += len(s.Words)
	}
	return n
}

// score fills in an epoch's dev scores, and sums them up in one number.
func (m *Model) score(ctx context.Context, data *TrainingData, epoch *Epoch) (merit float64, err error) {
	if len(data.TreebankDev) > 0 {
		if epoch.Dev, err = m.scoreFromRawText(ctx, data.TreebankDev); err != nil {
			return 0, err
		}
		merit += epoch.Dev.AllTags.F1() + epoch.Dev.Lemmas.F1() + epoch.Dev.LAS.F1()
	}
	if len(data.EntitiesDev) > 0 {
		scores, err := m.scoreFromWords(ctx, data.EntitiesDev)
		if err != nil {
			return 0, err
		}
		// Entities are few, so their score swings about four times as far by chance.
		epoch.Entities, merit = &scores.Spans, merit+scores.Spans.F1()/4
	}
	return merit, nil
}

func (m *Model) scoreFromRawText(ctx context.Context, gold []*corpora.Sentence) (*corpora.Scores, error) {
	var batch []*corpora.Sentence
	for _, text := range segment.Paragraphs(gold) {
		batch = append(batch, &corpora.Sentence{Text: text, Passage: true})
	}
	return m.annotateAndScore(ctx, gold, batch)
}

func (m *Model) scoreFromWords(ctx context.Context, gold []*corpora.Sentence) (*corpora.Scores, error) {
	var batch []*corpora.Sentence
	for _, s := range gold {
		batch = append(batch, &corpora.Sentence{Words: slices.Clone(s.Words), Multiwords: s.Multiwords})
	}
	return m.annotateAndScore(ctx, gold, batch)
}

func (m *Model) annotateAndScore(ctx context.Context, gold, batch []*corpora.Sentence) (scores *corpora.Scores, err error) {
	for _, stage := range m.Stages() {
		if batch, err = stage.NewWorker()(ctx, batch); err != nil {
			return nil, err
		}
	}
	return corpora.Evaluate(gold, batch)
}
