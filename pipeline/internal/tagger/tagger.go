// Package tagger is the network of the trained pipeline, which tags and parses.
//
// A word's vector has two halves: one for its spelling, and the sum of those for
// its pieces, which unknown words have too. One encoder reads the sentence; the
// tag scorer and the parser both read the encoder.
package tagger

import (
	"cmp"
	"context"
	"iter"
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/ml/nn"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// MaxWords is the most words that the network reads as one sentence. Parsing
// takes time in the square of the length, so longer ones are read in pieces.
const MaxWords = 500

// A design is all that is known of a model before it learns.
type design struct {
	width, depth int
	vocabulary
	tags      []tag
	relations depparse.Relations
}

// Tags reports whether the model gives tags.
func (d *design) Tags() bool { return len(d.tags) > 0 }

// Parses reports whether the model gives trees.
func (d *design) Parses() bool { return len(d.relations.Root) > 0 }

func (d *design) write(w *wire.Writer) {
	w.Int(d.width)
	w.Int(d.depth)
	d.spellings.Write(w)
	d.pieces.Write(w)
	wire.WriteList(w, d.tags, func(t tag) {
		w.String(t.upos)
		w.String(t.xpos)
		w.String(t.feats)
	})
	w.Strings(d.relations.Root)
	w.Strings(d.relations.Other)
}

// Read loads a model.
func Read(r *wire.Reader) *Model {
	const maxWidth, maxDepth = 1 << 14, 64
	d := design{
		width: r.Int(maxWidth), depth: r.Int(maxDepth),
		vocabulary: vocabulary{feature.ReadIndex(r), feature.ReadIndex(r)},
		tags:       wire.ReadList(r, func() tag { return tag{r.String(), r.String(), r.String()} }),
		relations:  depparse.Relations{Root: r.Strings(), Other: r.Strings()},
	}
	net := nn.Load(r.Bytes())
	m := newModel(net, d)
	r.Require(net.Err() == nil && d.Parses() == (len(d.relations.Other) > 0))
	return m
}

// A Model is a trained network. It does not change while it is used.
type Model struct {
	design
	columns columns

	spellingVectors, pieceVectors *nn.Embedding
	encoder                       *nn.Encoder
	tagHidden, tagScorer          *nn.Dense
	parser                        *depparse.Parser
}

func newModel(net *nn.Network, d design) *Model {
	m := &Model{
		design:          d,
		columns:         columnsOf(d.tags),
		spellingVectors: net.Embedding(d.spellings.Len(), d.width/2),
		pieceVectors:    net.Embedding(d.pieces.Len(), d.width/2),
		encoder:         net.Encoder(d.width, d.depth),
	}
	if d.Tags() {
		m.tagHidden, m.tagScorer = net.Dense(d.width, d.width/2), net.Dense(d.width/2, len(d.tags))
	}
	if d.Parses() {
		m.parser = depparse.NewParser(net, d.width, d.relations)
	}
	return m
}

func (m *Model) encode(p *nn.Pass, in *input, dropout float32) nn.Matrix {
	p.Reset()
	half := m.width / 2
	x := p.Zeros(in.pieces.Len(), m.width)
	m.spellingVectors.AddTo(p, x.SliceCols(0, half), &in.spellings)
	m.pieceVectors.AddTo(p, x.SliceCols(half, half), &in.pieces)
	return p.Dropout(m.encoder.Apply(p, x, in.lengths, dropout), dropout)
}

func (m *Model) scoreTags(p *nn.Pass, x nn.Matrix, dropout float32) nn.Matrix {
	return m.tagScorer.Apply(p, p.Dropout(p.Rectify(m.tagHidden.Apply(p, x)), dropout))
}

// A Worker tags and parses on one goroutine.
type Worker struct {
	*Model
	pass  nn.Pass
	input input
	parse func(*nn.Pass, nn.Matrix, [][]corpora.Word)
}

// NewWorker returns a worker with scratch space of its own.
func (m *Model) NewWorker() *Worker {
	w := &Worker{Model: m}
	if m.Parses() {
		w.parse = m.parser.NewWorker()
	}
	return w
}

// Annotate writes the columns that the model has learnt. What a sentence gets
// does not depend on the others in the batch.
func (w *Worker) Annotate(ctx context.Context, batch []*corpora.Sentence) error {
	// Enough words to fill the kernels' tiles, few enough to stay in the cache.
	const groupWords = 256
	if !w.Tags() && !w.Parses() {
		return nil
	}
	pieces := make([][]corpora.Word, 0, len(batch))
	for _, s := range batch {
		pieces = slices.AppendSeq(pieces, slices.Chunk(s.Words, MaxWords))
	}
	slices.SortFunc(pieces, byLength)
	for group := range groups(pieces, groupWords) {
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

func (w *Worker) annotateGroup(group [][]corpora.Word) {
	w.input.reset()
	for _, words := range group {
		w.input.lengths = append(w.input.lengths, len(words))
		for i := range words {
			w.input.addWord(w.vocabulary, words[i].Form, nil)
		}
	}
	x := w.encode(&w.pass, &w.input, 0)
	if w.Tags() {
		scores, row := w.scoreTags(&w.pass, x, 0), 0
		for _, words := range group {
			for i := range words {
				w.columns.write(&words[i], w.tags[nn.Best(scores.Row(row))])
				row++
			}
		}
	}
	if w.Parses() {
		w.parse(&w.pass, x, group)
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

func byLength(a, b []corpora.Word) int { return cmp.Compare(len(a), len(b)) }

// groups cuts a list of sentences into runs that just reach the given number of words.
func groups(sentences [][]corpora.Word, words int) iter.Seq[[][]corpora.Word] {
	return func(yield func([][]corpora.Word) bool) {
		from, size := 0, 0
		for i, s := range sentences {
			if size += len(s); size >= words || i+1 == len(sentences) {
				if !yield(sentences[from : i+1]) {
					return
				}
				from, size = i+1, 0
			}
		}
	}
}
