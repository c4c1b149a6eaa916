package crf

import (
	"fmt"
	"io"
	"math"
	"sync"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
)

// A Model labels sequences. It never changes, and goroutines may share it.
type Model struct {
	file    *modelfile.Model
	labels  []string
	workers sync.Pool
}

type worker struct {
	*chain.Tagger
	encoder modelfile.RowEncoder
}

func newModel(file *modelfile.Model, err error) (*Model, error) {
	if err != nil {
		return nil, err
	}
	m := &Model{file: file, labels: file.Labels.All()}
	m.workers.New = func() any { return &worker{file.NewTagger(), modelfile.RowEncoder{Model: file}} }
	return m, nil
}

// Load reads a model of CRFsuite or of Wapiti.
func Load(name string) (*Model, error) { return newModel(modelfile.Load(name)) }

// Decode is Load for a file's content, which it calls name in errors.
func Decode(name string, data []byte) (*Model, error) { return newModel(modelfile.Decode(name, data)) }

// WriteTo writes the model: in Wapiti's format if it takes Rows, else in CRFsuite's.
func (m *Model) WriteTo(w io.Writer) (int64, error) {
	data, err := m.file.Encode()
	if err != nil {
		return 0, err
	}
	n, err := w.Write(data)
	return int64(n), err
}

// Save writes the model to a file, which keeps its old content if that fails.
func (m *Model) Save(name string) error {
	data, err := m.file.Encode()
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return atomicfile.WriteFile(name, data)
}

// Labels returns the labels that the model knows.
func (m *Model) Labels() []string { return m.file.Labels.All() }

// Columns returns how many columns the model's templates read, and whether it
// takes Rows at all.
func (m *Model) Columns() (n int, rows bool) {
	if m.file.Templates == nil {
		return 0, false
	}
	return m.file.Templates.Columns, true
}

// with runs ask on a tagger that holds a sequence, unless that is empty.
func (m *Model) with(s Sequence, ask func(*chain.Tagger)) error {
	w := m.workers.Get().(*worker)
	defer m.workers.Put(w)
	w.Reset()
	if err := s.encode(&w.encoder, &w.Sequence); err != nil || len(w.Labels) == 0 {
		return err
	}
	if err := w.Load(); err != nil {
		return err
	}
	ask(w.Tagger)
	return nil
}

func (m *Model) names(path []int32) []string {
	labels := make([]string, len(path))
	for i, y := range path {
		labels[i] = m.labels[y]
	}
	return labels
}

// Tag returns the most probable labels for a sequence.
func (m *Model) Tag(s Sequence) (labels []string, err error) {
	err = m.with(s, func(t *chain.Tagger) { labels = m.names(t.Best()) })
	return labels, err
}

// A Tagging is one way to label a sequence.
type Tagging struct {
	Labels      []string
	Probability float64
}

// Best returns the n most probable taggings, or all if there are fewer, best first.
func (m *Model) Best(s Sequence, n int) (taggings []Tagging, err error) {
	err = m.with(s, func(t *chain.Tagger) {
		logZ := t.Marginalise()
		for _, path := range t.NBest(n) {
			taggings = append(taggings, Tagging{m.names(path), math.Exp(t.Score(path) - logZ)})
		}
	})
	return taggings[:min(len(taggings), max(n, 0))], err
}

// Marginals returns, for each item, the probability of each label.
func (m *Model) Marginals(s Sequence) (marginals []map[string]float64, err error) {
	err = m.with(s, func(t *chain.Tagger) {
		t.Marginalise()
		for i := range t.Labels {
			marginals = append(marginals, make(map[string]float64, len(m.labels)))
			for y, p := range t.Marginals(i) {
				marginals[i][m.labels[y]] = p
			}
		}
	})
	return marginals, err
}
