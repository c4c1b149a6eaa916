package pipeline

import (
	"bytes"
	"fmt"
	"io"

	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/lemma"
	"github.com/athanor-nlp/athanor/pipeline/internal/segment"
	"github.com/athanor-nlp/athanor/pipeline/internal/tagger"
	"github.com/athanor-nlp/athanor/pipeline/internal/wordlist"
)

// modelFormat's payload is laid out in docs/models.md.
var modelFormat = envelope.Format{Name: "model", Signature: "ATNMODEL", Version: 1}

// A Model is what [Train] learns from a treebank: how to find sentences and
// words, and whichever of tags, lemmas and trees the treebank has. It never
// changes, so any number of pipelines may share it.
type Model struct {
	file       []byte
	segmenter  *segment.Model
	lemmatiser *lemma.Model // nil if the treebank had no lemmas
	tagger     *tagger.Model
}

// LoadModel reads a model from the named file.
func LoadModel(name string) (*Model, error) {
	m, err := loadModel(name)
	if err != nil {
		return nil, fileerror.Named(name, err)
	}
	return m, nil
}

func loadModel(name string) (*Model, error) {
	file, err := modelFormat.ReadFile(name)
	if err != nil {
		return nil, err
	}
	return decodeModel(file)
}

// Only returns a model whose stages give no more than words and the given
// layers, and so take less time. Lemmas are found from tags, so they bring those too.
func (m *Model) Only(layers Layers) *Model {
	less := *m
	if layers&Lemmas == 0 {
		less.lemmatiser = nil
	}
	less.tagger = m.tagger.Only(layers&(Tags|Lemmas) != 0, layers&Tree != 0, layers&Spans != 0)
	return &less
}

// WriteTo writes the model's file, which is whole even after [Model.Only].
func (m *Model) WriteTo(w io.Writer) (int64, error) { return bytes.NewReader(m.file).WriteTo(w) }

func encodeModel(list *wordlist.List, segmenter *segment.Model, lemmatiser *lemma.Model, network *tagger.Trainer) []byte {
	var w wire.Writer
	list.Write(&w)
	segmenter.Write(&w)
	if w.Bool(lemmatiser != nil); lemmatiser != nil {
		lemmatiser.Write(&w)
	}
	network.Write(&w)
	return modelFormat.Seal(w.Data)
}

// decodeModel keeps file, which must not change afterwards.
func decodeModel(file []byte) (*Model, error) {
	payload, _, err := modelFormat.Open(file)
	if err != nil {
		return nil, err
	}
	r := wire.NewReader(payload)
	list := wordlist.Read(r)
	m := &Model{file: file, segmenter: segment.Read(r)}
	if r.Bool() {
		m.lemmatiser = lemma.Read(r, list)
	}
	m.tagger = tagger.Read(r, list)
	if err := r.Close(); err != nil {
		return nil, fmt.Errorf("damaged model: %w", err)
	}
	return m, nil
}
