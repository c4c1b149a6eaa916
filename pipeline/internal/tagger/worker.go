package tagger

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/nn"
)

// A Worker applies a model on one goroutine.
type Worker struct {
	*Model
	pass    nn.Pass
	input   input
	group   [][]corpora.Word
	parse   func(*nn.Pass, nn.Matrix, [][]corpora.Word)
	decoder spanDecoder
	spans   []corpora.Span
}

// NewWorker returns a worker with scratch space of its own.
func (m *Model) NewWorker() *Worker {
	w := &Worker{Model: m}
	if m.Parses() {
		w.parse = m.parser.NewWorker()
	}
	return w
}

// A piece is the words of a sentence from some index on, MaxWords at most.
type piece struct {
	sentence *corpora.Sentence
	from, n  int
}

// Annotate writes what the model has learnt to give. What a sentence gets does
// not depend on the others in the batch.
func (w *Worker) Annotate(ctx context.Context, batch []*corpora.Sentence) error {
	// Enough words to fill the kernels' tiles, few enough to stay in the cache.
	const groupWords = 256
	if w.idle() {
		return nil
	}
	pieces := make([]piece, 0, len(batch))
	for _, s := range batch {
		for from := 0; from < len(s.Words); from += MaxWords {
			pieces = append(pieces, piece{s, from, min(MaxWords, len(s.Words)-from)})
		}
	}
	for group := range groups(pieces, func(p piece) int { return p.n }, groupWords) {
		if err := context.Cause(ctx); err != nil {
			return err
		}
		w.annotateGroup(group)
	}
	for _, s := range batch {
		if w.Parses() && len(s.Words) > MaxWords {
			joinPieces(s.Words)
		}
	}
	return nil
}

func (w *Worker) annotateGroup(pieces []piece) {
	w.input.reset()
	w.group = w.group[:0]
	for _, p := range pieces {
		words := p.sentence.Words[p.from:][:p.n]
		w.group = append(w.group, words)
		w.input.addSentence(&w.vocabulary, words)
	}
	x := w.encode(&w.pass, &w.input, 0)
	if w.Tags() {
		w.tag(x)
	}
	if w.Parses() {
		w.parse(&w.pass, x, w.group)
	}
	if w.FindsEntities() {
		w.findEntities(x, pieces)
	}
	clear(w.group)
}

func (w *Worker) tag(x nn.Matrix) {
	scores, row := w.tagScorer.apply(&w.pass, x, 0), 0
	for _, words := range w.group {
		for i := range words {
			w.columns.write(&words[i], w.tags[nn.Best(scores.Row(row))])
			row++
		}
	}
}

func (w *Worker) findEntities(x nn.Matrix, pieces []piece) {
	scores, row := w.placeScorer.apply(&w.pass, x, 0), 0
	for _, p := range pieces {
		w.spans = w.spans[:0]
		w.decoder.decode(p.n, len(w.labels), scores.SliceRows(row, p.n).Row, func(from, to, label int) {
			w.spans = append(w.spans, corpora.Span{From: p.from + from, To: p.from + to, Label: w.labels[label], Guessed: true})
		})
		for _, span := range slices.Backward(w.spans) {
			p.sentence.AddSpan(span)
		}
		row += p.n
	}
}

// joinPieces makes one tree of the trees of a long sentence's pieces.
func joinPieces(words []corpora.Word) {
	root := 1 + slices.IndexFunc(words, func(w corpora.Word) bool { return w.Head == 0 })
	for i := MaxWords; i < len(words); i++ {
		if w := &words[i]; w.Head == 0 {
			w.Head, w.Deprel = root, unspecified
		} else {
			w.Head += i / MaxWords * MaxWords
		}
	}
}

// groups sorts sentences by length, and cuts the list into runs that just reach
// the given number of words.
func groups[S any](sentences []S, length func(S) int, words int) iter.Seq[[]S] {
	slices.SortStableFunc(sentences, func(a, b S) int { return cmp.Compare(length(a), length(b)) })
	return func(yield func([]S) bool) {
		from, size := 0, 0
		for i, s := range sentences {
			if size += length(s); size >= words || i+1 == len(sentences) {
				if !yield(sentences[from : i+1]) {
					return
				}
				from, size = i+1, 0
			}
		}
	}
}
