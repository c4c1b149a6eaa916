package word2vec

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// A batch is a stretch of the corpus, with every random choice but the negatives made.
type batch struct {
	pieces [][]int32
	seed   uint64
	rate   float32

	words    []int32 // the text, thinned and without line ends
	contexts []span  // of each word

	// The rest is for training in phases.
	errors  int         // how many the batch makes
	groups  [][][]int32 // by objective and group: places in words
	shares  [][]int32   // the same for the second phase, with a word always in one share
	damping []float32   // for each of words
}

// A span is words[from:to], a word with its neighbours. Their errors are rows of
// a table: one for them all, or for skip-gram one for each.
type span struct{ from, to, firstError int32 }

// A worker holds one goroutine's scratch space.
type worker struct {
	*trainer
	mean      []float32
	ownErrors kernel.Table
	task      task
	ends      []int // of each prediction's targets
	gains     []float32
	rows      []int32
	uses      []int32 // by word, in one batch; otherwise zero

	_ [64]byte // keeps other workers' fields out of the cache line
}

func newWorker(t *trainer) *worker {
	scratch := kernel.NewTable(1+2*t.Window, t.Size)
	w := &worker{trainer: t, mean: scratch.Row(0), ownErrors: scratch.Rows(1, scratch.Len())}
	// Small slices would share cache lines with those of other workers.
	const room = 256
	w.task = task{targets: targets{make([]int32, 0, room), make([]float32, 0, room)}, quotas: make([]quota, 0, room)}
	w.ends, w.gains, w.rows = make([]int, 0, room), make([]float32, 0, room), make([]int32, 0, room)
	if t.phased {
		w.uses = make([]int32, len(t.words))
	}
	return w
}

func (w *worker) errorsOf(c span) int {
	if w.SkipGram {
		return int(c.to - c.from - 1)
	}
	return 1
}

func (w *worker) errorRows(c span) kernel.Table {
	return w.errors.Rows(int(c.firstError), int(c.firstError)+w.errorsOf(c))
}

// plan thins the batch's text, and draws the width of each word's context.
func (w *worker) plan(b *batch) {
	r := random(b.seed)
	words, contexts, errors := b.words[:0], b.contexts[:0], 0
	endLine := func() {
		start := len(contexts)
		if len(words) == start+1 {
			words = words[:start] // alone, it has no context
		}
		for i := start; i < len(words); i++ {
			reach := 1 + below(w.Window, uint32(r.next()))
			c := span{int32(max(i-reach, start)), int32(min(i+reach+1, len(words))), int32(errors)}
			contexts, errors = append(contexts, c), errors+w.errorsOf(c)
		}
	}
	for _, piece := range b.pieces {
		for _, word := range piece {
			if word == lineEnd {
				endLine()
			} else if uint32(r.next()) <= w.keep[word] {
				words = append(words, word)
			}
		}
		endLine()
	}
	if b.words, b.contexts, b.errors = words, contexts, errors; w.phased {
		w.deal(b)
		w.damp(b)
	}
}

func (w *worker) deal(b *batch) {
	deal := func(hands [][]int32, n int, hand func(i int) int) [][]int32 {
		hands = slices.Grow(hands[:0], n)[:n]
		for h := range hands {
			hands[h] = hands[h][:0]
		}
		for i := range b.words {
			h := hand(i)
			hands[h] = append(hands[h], int32(i))
		}
		return hands
	}
	if b.groups == nil {
		b.groups = make([][][]int32, len(w.objectives))
	}
	for o, objective := range w.objectives {
		b.groups[o] = deal(b.groups[o], objective.groups(), func(i int) int { return objective.group(b, i) })
	}
	// Every share reads most of the errors, so there is just one for each worker.
	b.shares = deal(b.shares, w.Workers, func(i int) int { return int(b.words[i]) % w.Workers })
}

// damp limits how far an input moves in one batch. All its errors are measured
// at one point, so many of them would carry it past their minimum, where the
// same steps taken one by one would slow down.
func (w *worker) damp(b *batch) {
	for _, word := range b.words {
		w.uses[word]++
	}
	perUse := b.rate * float32(w.Window+1) / maxRateSum
	b.damping = b.damping[:0]
	for _, word := range b.words {
		b.damping = append(b.damping, 1/max(1, perUse*float32(w.uses[word])))
	}
	for _, word := range b.words {
		w.uses[word] = 0
	}
}

// maxRateSum bounds the sum of the learning rates of one input's errors in a batch.
const maxRateSum = 6

func (w *worker) begin(b *batch, objective, group int) {
	w.task.batch, w.task.group, w.task.random = b, group, newRandom(b.seed, objective<<16+group)
	w.objectives[objective].begin(&w.task)
}

// learnAtOnce is plain stochastic gradient descent.
func (w *worker) learnAtOnce(b *batch) {
	for o := range w.objectives {
		w.begin(b, o, 0)
	}
	for i, c := range b.contexts {
		errors := w.ownErrors.Rows(0, w.errorsOf(c))
		errors.Clear()
		for _, objective := range w.objectives {
			w.predict(b, i, objective, errors)
		}
		for k, word := range neighbours(b, i) {
			kernel.AddScaled(w.inputs.Row(int(word)), errors.Row(min(k, w.errorsOf(c)-1)), 1)
		}
	}
}

// neighbours yields the context of word i, numbered from 0.
func neighbours(b *batch, i int) func(yield func(int, int32) bool) {
	return func(yield func(int, int32) bool) {
		c := b.contexts[i]
		for k := range int(c.to-c.from) - 1 {
			place := int(c.from) + k
			if place >= i {
				place++
			}
			if !yield(k, b.words[place]) {
				return
			}
		}
	}
}

// learnGroup is a task of the first phase.
func (w *worker) learnGroup(b *batch, objective, group int) {
	w.begin(b, objective, group)
	places := b.groups[objective][group]
	for k, i := range places {
		if k+1 < len(places) {
			next := b.contexts[places[k+1]]
			w.inputs.Prefetch(b.words[next.from:next.to])
			w.errorRows(next).Prefetch(firstRows[:min(w.errorsOf(next), len(firstRows))])
		}
		errors := w.errorRows(b.contexts[i])
		if objective == 0 {
			errors.Clear()
		}
		w.predict(b, int(i), w.objectives[objective], errors)
	}
}

// predict predicts word i from its context, corrects the outputs, and adds the
// corrections for the inputs to errors.
func (w *worker) predict(b *batch, i int, o objective, errors kernel.Table) {
	c := b.contexts[i]
	w.task.rows, w.task.labels, w.ends = w.task.rows[:0], w.task.labels[:0], append(w.ends[:0], 0)
	for range w.errorsOf(c) {
		o.draw(&w.task, b.words[i])
		w.ends = append(w.ends, len(w.task.rows))
	}
	if len(w.task.rows) == 0 {
		return
	}
	if _, scattered := o.(*negativeSampling); scattered {
		w.outputs.Prefetch(w.task.rows)
	}
	if w.SkipGram {
		for k, word := range neighbours(b, i) {
			w.step(w.inputs.Row(int(word)), errors.Row(k), w.ends[k], w.ends[k+1], b.rate)
		}
		return
	}
	clear(w.mean)
	share := 1 / float32(c.to-c.from-1)
	w.inputs.AddTo(w.mean, b.words[c.from:i], share)
	w.inputs.AddTo(w.mean, b.words[i+1:c.to], share)
	w.step(w.mean, errors.Row(0), 0, len(w.task.rows), b.rate)
}

// step descends the logistic loss of input against some of the targets.
func (w *worker) step(input, errorSum []float32, from, to int, rate float32) {
	rows := w.task.rows[from:to]
	w.gains = slices.Grow(w.gains[:0], len(rows))
	gains := w.gains[:len(rows)]
	w.outputs.Dots(gains, input, rows)
	for k, label := range w.task.labels[from:to] {
		gains[k] = (label - sigmoid(gains[k])) * rate
	}
	w.outputs.Exchange(errorSum, input, rows, gains)
}

// passBack is a task of the second phase: the words at the given places collect
// the errors of the contexts that they are in.
func (w *worker) passBack(b *batch, places []int32) {
	reach := int32(w.Window)
	w.rows = slices.Grow(w.rows[:0], 2*w.Window+1)
	rows := w.rows[:2*w.Window+1]
	for k, place := range places {
		ahead := places[min(k+2, len(places)-1)]
		w.inputs.Prefetch(b.words[ahead : ahead+1])
		n := 0
		for i := max(place-reach, 0); i < min(place+reach+1, int32(len(b.words))); i++ {
			c := b.contexts[i]
			if rows[n] = c.firstError; w.SkipGram {
				rows[n] += place - c.from + (i-place)>>31 // less one beyond the predicted word
			}
			if i != place {
				// Whether from ≤ place < to is too random for a branch.
				n += int(uint32((c.from-place-1)&(place-c.to)) >> 31)
			}
		}
		w.errors.AddTo(w.inputs.Row(int(b.words[place])), rows[:n], b.damping[place])
	}
}

const sigmoidRange, sigmoidSteps = 6, 1024

var sigmoids = func() (table [sigmoidSteps]float32) {
	for i := range table {
		x := ((float64(i)+0.5)/sigmoidSteps*2 - 1) * sigmoidRange
		table[i] = float32(1 / (1 + math.Exp(-x)))
	}
	return table
}()

func sigmoid(x float32) float32 {
	switch i := (x + sigmoidRange) * (sigmoidSteps / 2.0 / sigmoidRange); {
	case i >= sigmoidSteps:
		return 1
	case i >= 0:
		return sigmoids[int(i)]
	}
	return 0
}
