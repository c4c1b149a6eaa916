package tagger

import (
	"context"
	"math/rand/v2"
	"slices"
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

	// Entities are few, so they need more weight to be learnt at all, and more
	// dropout not to be learnt by heart. The tree's two losses weigh 1 each.
	tagWeight, entityWeight = 1.5, 3
	dropout, entityDropout  = 0.3, 0.5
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
	pass  *nn.Pass
	input input
	noise noise
	loss  float64
}

// NewTrainer prepares to learn the data in so many epochs.
func NewTrainer(data Data, epochs int, seed uint64) *Trainer {
	d := design{
		width: width, depth: depth,
		tags: learnTags(data.Treebank), relations: learnRelations(data.Treebank), labels: learnLabels(data.Entities),
	}
	t := &Trainer{net: nn.New(seed), random: rand.New(rand.NewPCG(seed, 1)), examples: examplesOf(data, &d)}
	var counts *feature.Tally[feature.Hash]
	d.vocabulary, counts = learnVocabulary(t.examples, data.List)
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
	names := namesByRole(t.examples)
	for i := range t.shards {
		random := rand.New(rand.NewPCG(seed, uint64(2+i)))
		t.shards[i] = shard{pass: nn.NewLearningPass(random), noise: noise{random, counts, names}}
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
		s.noise.addSentence(&s.input, &m.vocabulary, e)
	}
	x := m.encode(s.pass, &s.input, dropout)
	if m.Tags() {
		s.pass.AddLoss(m.tagScorer.apply(s.pass, x, dropout), tags, tagWeight)
	}
	if m.Parses() {
		m.parser.Learn(s.pass, x, sentences, dropout)
	}
	if m.FindsEntities() {
		s.pass.AddLoss(m.placeScorer.apply(s.pass, x, entityDropout), places, entityWeight)
	}
	s.loss = s.pass.Backward()
}

// Write saves the model as it stands, for [Read].
func (t *Trainer) Write(w *wire.Writer) {
	t.model.write(w)
	w.Bytes(t.net.AppendWeights(nil))
}
