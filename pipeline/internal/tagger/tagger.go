// Package tagger is the network of the trained pipeline, which tags, parses
// and finds entities.
//
// A word's vector has two halves: one for its spelling, and the sum of those for
// its pieces, which unknown words have too. One encoder reads the sentence; the
// scorers of tags and of entities and the parser all read the encoder.
package tagger

import (
	"github.com/athanor-nlp/athanor/internal/nn"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
	"github.com/athanor-nlp/athanor/pipeline/internal/parser"
	"github.com/athanor-nlp/athanor/pipeline/internal/wordlist"
)

// MaxWords is the most words that the network reads as one sentence. Parsing
// takes time in the square of the length, so longer ones are read in pieces.
const MaxWords = 500

// A design is all that is known of a model before it learns.
type design struct {
	width, depth int
	vocabulary
	tags      []tag
	relations parser.Relations
	labels    []string // of entities
}

// Tags reports whether the model gives tags.
func (d *design) Tags() bool { return len(d.tags) > 0 }

// Parses reports whether the model gives trees.
func (d *design) Parses() bool { return len(d.relations.Root) > 0 }

// FindsEntities reports whether the model gives spans.
func (d *design) FindsEntities() bool { return len(d.labels) > 0 }

func (d *design) idle() bool { return !d.Tags() && !d.Parses() && !d.FindsEntities() }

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
	w.Strings(d.labels)
}

// Read loads a model.
func Read(r *wire.Reader, list *wordlist.List) *Model {
	const maxWidth, maxDepth = 1 << 14, 64
	d := design{
		width: r.Int(maxWidth), depth: r.Int(maxDepth),
		vocabulary: vocabulary{feature.ReadIndex(r), feature.ReadIndex(r), list},
		tags:       wire.ReadList(r, func() tag { return tag{r.String(), r.String(), r.String()} }),
		relations:  parser.Relations{Root: r.Strings(), Other: r.Strings()},
		labels:     r.Strings(),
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
	tagScorer, placeScorer        scorer
	parser                        *parser.Parser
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
		m.tagScorer = newScorer(net, d.width, len(d.tags))
	}
	if d.Parses() {
		m.parser = parser.New(net, d.width, d.relations)
	}
	if d.FindsEntities() {
		m.placeScorer = newScorer(net, d.width, 1+places*len(d.labels))
	}
	return m
}

// Only returns the model without the tasks that are not wanted.
func (m Model) Only(tags, trees, entities bool) *Model {
	if !tags {
		m.tags = nil
	}
	if !trees {
		m.relations = parser.Relations{}
	}
	if !entities {
		m.labels = nil
	}
	return &m
}

func (m *Model) encode(p *nn.Pass, in *input, dropout float32) nn.Matrix {
	p.Reset()
	half := m.width / 2
	x := p.Zeros(in.pieces.Len(), m.width)
	m.spellingVectors.AddTo(p, x.SliceCols(0, half), &in.spellings)
	m.pieceVectors.AddTo(p, x.SliceCols(half, half), &in.pieces)
	return p.Share(p.Dropout(m.encoder.Apply(p, x, in.lengths, dropout), dropout))
}

// A scorer scores the choices for each word, through one hidden layer.
type scorer struct{ hidden, output *nn.Dense }

func newScorer(net *nn.Network, width, choices int) scorer {
	return scorer{net.Dense(width, width/2), net.Dense(width/2, choices)}
}

func (s scorer) apply(p *nn.Pass, x nn.Matrix, dropout float32) nn.Matrix {
	return s.output.Apply(p, p.Dropout(p.Rectify(s.hidden.Apply(p, x)), dropout))
}
