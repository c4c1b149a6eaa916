package tagger

import (
	"context"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/nn"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

const (
	width, depth = 256, 3
	peakRate     = 0.004
	weightDecay  = 0.06

	// The shares of things that training hides or alters.
	dropout      = 0.3
	spellingDrop = 0.2
	pieceDrop    = 0.15
	recased      = 0.04
)

// shards is the number of groups of sentences in one update. They are computed
// side by side, and their number is fixed so that the model does not depend on
// the number of cores.
const shards = 4

// A Trainer teaches a network, one epoch at a time.
type Trainer struct {
	model    *Model
	net      *nn.Network
	random   *rand.Rand
	examples []example
	shards   [shards]shard

	words, shardWords int
	seen, budget      int // in words, for the schedule of the rate
}

type shard struct {
	pass    *nn.Pass
	input   input
	dropout wordDropout
	loss    float64
}

// NewTrainer prepares to learn the data in so many epochs.
func NewTrainer(data Data, epochs int, seed uint64) *Trainer {
	d := design{
		width: width, depth: depth,
		tags: learnTags(data.Treebank), relations: learnRelations(data.Treebank), labels: learnLabels(data.Entities),
	}
	t := &Trainer{net: nn.New(seed), random: rand.New(rand.NewPCG(seed, 1)), examples: examplesOf(data, &d)}
	var counts *feature.Tally[feature.Hash]
	d.vocabulary, counts = learnVocabulary(t.examples, newWordClasses(data.Classes))
	t.model = newModel(t.net, d)
	if d.Tags() {
		t.model.tagScorer.output.Compose(partsOf(d.tags))
	}
	for _, e := range t.examples {
		t.words += len(e.words)
	}
	t.budget = epochs * t.words
	// A small treebank needs small batches to get enough updates.
	t.shardWords = min(max(t.words/300, 8), 256)
	for i := range t.shards {
		random := rand.New(rand.NewPCG(seed, uint64(2+i)))
		t.shards[i] = shard{pass: nn.NewLearningPass(random), dropout: wordDropout{random, counts}}
	}
	return t
}

// HasWork reports whether the data has any tags, trees or spans to learn.
func (t *Trainer) HasWork() bool { return !t.model.idle() }

// Epoch goes once through the sentences, and returns the mean loss on a word.
func (t *Trainer) Epoch(ctx context.Context) (float64, error) {
	if !t.HasWork() {
		return 0, nil
	}
	// Each group has sentences of like length, and each update groups of all lengths.
	shuffle(t.random, t.examples)
	all := slices.Collect(groups(t.examples, func(e example) int { return len(e.words) }, t.shardWords))
	shuffle(t.random, all)

	loss := 0.0
	for batch := range slices.Chunk(all, shards) {
		if err := context.Cause(ctx); err != nil {
			return 0, err
		}
		var wg sync.WaitGroup
		var passes []*nn.Pass
		for i, group := range batch {
			passes = append(passes, t.shards[i].pass)
			wg.Go(func() { t.learn(&t.shards[i], group) })
		}
		wg.Wait()
		for i := range batch {
			loss += t.shards[i].loss
			t.seen += t.shards[i].input.pieces.Len()
		}
		t.net.Update(passes, t.rate(), weightDecay)
	}
	return loss / float64(t.words), nil
}

func shuffle[T any](random *rand.Rand, list []T) {
	random.Shuffle(len(list), func(i, j int) { list[i], list[j] = list[j], list[i] })
}

// rate rises quickly to its peak, then falls in a line to zero at the end of training.
func (t *Trainer) rate() float64 {
	const warmUp = 0.02
	done := float64(t.seen) / float64(t.budget)
	return peakRate * max(min(done/warmUp, 1-done), 0.01)
}

func (t *Trainer) learn(s *shard, group []example) {
	m := t.model
	s.input.reset()
	var sentences [][]corpora.Word
	var tags, places []int
	for _, e := range group {
		sentences, tags, places = append(sentences, e.words), append(tags, e.tags...), append(places, e.places...)
		s.input.lengths = append(s.input.lengths, len(e.words))
		recase := s.dropout.recasing()
		for i := range e.words {
			s.input.addWord(&m.vocabulary, recase(e.words[i].Form), &s.dropout)
		}
	}
	x := m.encode(s.pass, &s.input, dropout)
	if m.Tags() {
		s.pass.AddLoss(m.tagScorer.apply(s.pass, x, dropout), tags)
	}
	if m.Parses() {
		m.parser.Learn(s.pass, x, sentences, dropout)
	}
	if m.FindsEntities() {
		s.pass.AddLoss(m.placeScorer.apply(s.pass, x, dropout), places)
	}
	s.loss = s.pass.Backward()
}

// Write saves the model as it stands, for [Read].
func (t *Trainer) Write(w *wire.Writer) {
	t.model.write(w)
	w.Bytes(t.net.AppendWeights(nil))
}

// A wordDropout makes training text look more like new text. A nil one hides nothing.
type wordDropout struct {
	random *rand.Rand
	counts *feature.Tally[feature.Hash]
}

// spelling hides rare spellings most, since unknown words are most like them.
func (d *wordDropout) spelling(h feature.Hash) bool {
	return d != nil && d.random.Float32() < spellingDrop+1/(1+float32(d.counts.Count(h)))
}

func (d *wordDropout) piece() bool { return d != nil && d.random.Float32() < pieceDrop }

// recasing returns what to do to the forms of one sentence: now and then, it is
// all in lower case or all in capitals.
func (d *wordDropout) recasing() func(string) string {
	switch r := d.random.Float32(); {
	case r < recased/4:
		return strings.ToUpper
	case r < recased:
		return strings.ToLower
	}
	return func(form string) string { return form }
}
