package word2vec

import (
	"context"
	"errors"
	"fmt"
	"math"
	"math/bits"

	"github.com/athanor-nlp/athanor/internal/kernel"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// Each word has an input vector, which is the result, and is predicted through
// output vectors. One step of training takes a word, predicts it from the input
// vectors of its neighbours, moves the output vectors that took part, and passes
// an error back to the inputs.
//
// Steps on different cores would meet in the vectors of frequent words, and who
// comes first would change the result. So a batch of text is trained in two
// phases, in each of which a vector has one owner:
//
//  1. The inputs stand still. The words are dealt into groups that share no output
//     vector (see objective). A group takes its steps in order, and keeps the errors.
//  2. The errors are added to the inputs, in the order of the text.
//
// Batches and groups depend on the corpus and the options alone. In lock-free
// mode, and for a corpus too small to batch, each error is added at once.

// Train learns a vector for each word of a corpus.
func Train(ctx context.Context, corpus Corpus, options Options) (*Model, error) {
	job := Job{Options: options, Corpus: corpus}
	return job.Run(ctx)
}

type trainer struct {
	Options
	*vocabulary
	inputs, outputs kernel.Table
	objectives      []objective
	trunk           *trunk
	keep            []uint32 // by word: of 1<<32 occurrences, how many thinning leaves

	batchWords int
	phased     bool
	errors     *kernel.Table // of the batch in hand, if phased

	crew    *parallel.Crew
	workers []*worker
	round   round
	batches []*batch // reused from round to round
	started int      // batches so far
	done    int64    // words so far
}

func train(ctx context.Context, corpus Corpus, v *vocabulary, o Options) (*Model, error) {
	if int64(len(v.words))*int64(kernel.Padded(o.Size)) > maxFloats {
		return nil, fmt.Errorf("%d vectors of size %d are above the limit of %d numbers; raise min-count or lower size",
			len(v.words), o.Size, int64(maxFloats))
	}
	t := newTrainer(v, o)
	defer t.crew.Close()
	t.report()
	for range t.Epochs {
		if err := t.epoch(ctx, corpus); err != nil {
			return nil, err
		}
		if t.done == 0 {
			return nil, fmt.Errorf("%s: no word of the text is in the vocabulary", corpus.name)
		}
	}
	m := &Model{words: v.words, index: v.index, size: t.Size, vectors: t.inputs}
	if !m.measure() {
		return nil, errors.New("the vectors overflowed; lower alpha")
	}
	return m, nil
}

func newTrainer(v *vocabulary, o Options) *trainer {
	if o.Rate == 0 {
		if o.Rate = 0.05; o.SkipGram {
			o.Rate = 0.025
		}
	}
	o.Workers = parallel.Workers(o.Workers)
	t := &trainer{Options: o, vocabulary: v, crew: parallel.NewCrew(o.Workers)}
	t.setObjectives(t.sizeBatches())
	for range t.Workers {
		t.workers = append(t.workers, newWorker(t))
	}

	t.inputs, t.keep = kernel.NewTable(len(v.words), t.Size), make([]uint32, len(v.words))
	eachStretch(t.Workers, len(v.words), func(from, to int) {
		for word := from; word < to; word++ {
			r := newRandom(^t.Seed, word)
			for j := range t.Size {
				t.inputs.Row(word)[j] = float32(int32(r.next())) / (1 << 32) / float32(t.Size)
			}
			share := 1.0
			if rarity := t.Sample * float64(v.total) / float64(v.counts[word]); t.Sample > 0 {
				share = min(math.Sqrt(rarity)+rarity, 1)
			}
			t.keep[word] = uint32(share * math.MaxUint32)
		}
	})
	return t
}

// sizeBatches decides whether to train in phases, and returns the number of groups.
func (t *trainer) sizeBatches() (groups int) {
	const (
		maxGroups, leastGroupWords = 16, 64
		maxWords, leastWords       = 8192, 512
		maxErrors                  = 16384 // so that they stay in the cache
		leastBatches               = 1000  // inputs and outputs must often get to see each other move
	)
	groups = 1 << (bits.Len(uint(min(max(len(t.words)/leastGroupWords, 1), maxGroups))) - 1)
	t.batchWords = maxWords
	if t.SkipGram {
		t.batchWords = max(maxErrors/(t.Window+1), leastWords)
	}
	t.batchWords = int(min(int64(t.batchWords), t.total*int64(t.Epochs)/leastBatches))
	if t.phased = !t.LockFree && groups > 1 && t.batchWords >= leastWords; !t.phased {
		t.batchWords, groups = 2048, 1
	}
	return groups
}

// setObjectives lays out the output table: the words, the forks, the trunk's copies.
func (t *trainer) setObjectives(groups int) {
	rows := 0
	if t.Negatives > 0 {
		t.objectives = append(t.objectives, newNegativeSampling(t.vocabulary, t.Negatives, groups))
		rows += len(t.words)
	}
	if !t.Hierarchical {
		t.outputs = kernel.NewTable(rows, t.Size)
		return
	}
	tree := newTree(t.vocabulary, groups, int32(rows))
	t.objectives = append(t.objectives, tree)
	rows += len(t.words)
	t.outputs = kernel.NewTable(rows+trunkCopies*(groups-1), t.Size)
	if groups > 1 {
		t.trunk = &trunk{tree, t.outputs.Rows(rows, t.outputs.Len()), int32(len(t.words))}
		t.objectives = append(t.objectives, t.trunk)
	}
}

// rate falls in a straight line, to almost nothing at the end.
func (t *trainer) rate() float64 {
	return t.Rate * max(1-float64(t.done)/float64(t.total*int64(t.Epochs)), 1e-4)
}

func (t *trainer) report() {
	if t.Progress != nil {
		t.Progress(Progress{len(t.words), t.total + t.counts[lineEnd], t.done, t.total * int64(t.Epochs), t.rate()})
	}
}

func (t *trainer) learnInPhases(b *batch) {
	if t.errors == nil || t.errors.Len() < b.errors {
		t.errors = new(kernel.NewTable(b.errors+b.errors/8, t.Size))
	}
	for o, objective := range t.objectives {
		t.crew.Do(objective.groups(), func(worker, group int) { t.workers[worker].learnGroup(b, o, group) })
	}
	if t.trunk != nil {
		t.trunk.average()
	}
	t.crew.Do(len(b.shares), func(worker, share int) { t.workers[worker].passBack(b, b.shares[share]) })
}

// eachStretch cuts the numbers below n into stretches, and works on them in parallel.
func eachStretch(workers, n int, work func(from, to int)) {
	const length = 1024
	parallel.Do(workers, (n+length-1)/length, func(_, i int) { work(i*length, min((i+1)*length, n)) })
}
