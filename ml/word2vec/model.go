// Package word2vec learns word vectors from text, reads and writes the files of
// word2vec and GloVe, and answers questions about them.
//
// [Train] has both architectures, CBOW and skip-gram, with negative sampling and
// hierarchical softmax. It uses all cores, and gives the same vectors on any
// number of them. A [Model] does not change, so any number of goroutines may
// query one.
package word2vec

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/internal/kernel"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// ErrUnknownWord is the cause of an error about a word that has no vector.
var ErrUnknownWord = errors.New("not in the vocabulary")

// A Model is a list of words, each with a vector.
type Model struct {
	words   []string
	index   map[string]int32 // the first, if a word is there twice
	size    int
	vectors kernel.Table
	scales  []float32 // 1/length of each vector, or 0 if it has none
}

// New returns a model with the given vectors, which it copies.
func New(words []string, vectors [][]float32) (*Model, error) {
	if len(words) == 0 || len(words) != len(vectors) || len(vectors[0]) == 0 {
		return nil, errors.New("a model needs at least one word, and a vector for each")
	}
	b := builder{size: len(vectors[0]), most: len(words)}
	for i, word := range words {
		if len(vectors[i]) != b.size {
			return nil, fmt.Errorf("the vector of %q has %d numbers, not %d", word, len(vectors[i]), b.size)
		}
		if !inRange(vectors[i]) {
			return nil, fmt.Errorf("the vector of %q %s", word, outOfRange)
		}
		copy(b.add(word), vectors[i])
	}
	return b.model(), nil
}

const outOfRange = "holds a NaN, an infinity or a number beyond ±1e15"

// inRange reports whether products of a vector's numbers can be summed safely.
func inRange(vector []float32) bool {
	for _, x := range vector {
		if !(-1e15 <= x && x <= 1e15) {
			return false
		}
	}
	return true
}

// A builder collects vectors. It grows as they arrive, so that a false count in
// a file's header allocates nothing.
type builder struct {
	size, most int
	words      []string
	vectors    kernel.Table
	room       int
}

func (b *builder) reserve(rows int) {
	larger := kernel.NewTable(rows, b.size)
	larger.CopyFrom(b.vectors)
	b.vectors, b.room = larger, rows
}

// add returns the vector to fill in.
func (b *builder) add(word string) []float32 {
	if len(b.words) == b.room {
		b.reserve(min(max(2*b.room, 16), b.most))
	}
	b.words = append(b.words, word)
	return b.vectors.Row(len(b.words) - 1)[:b.size]
}

func (b *builder) model() *Model {
	m := &Model{words: b.words, index: make(map[string]int32, len(b.words)), size: b.size, vectors: b.vectors.Rows(0, len(b.words))}
	for i, word := range slices.Backward(b.words) {
		m.index[word] = int32(i)
	}
	m.measure()
	return m
}

// measure fills in the scales, and reports whether all vectors are in range.
func (m *Model) measure() bool {
	m.scales = make([]float32, len(m.words))
	eachStretch(parallel.Workers(0), len(m.words), func(from, to int) {
		for i := from; i < to; i++ {
			if m.scales[i] = inverseLength(m.vector(i)); !inRange(m.vector(i)) {
				m.scales[i] = -1
			}
		}
	})
	return !slices.Contains(m.scales, -1)
}

func inverseLength(vector []float32) float32 {
	if length := math.Sqrt(Dot(vector, vector)); length > 1e-30 {
		return float32(1 / length)
	}
	return 0
}

// Dot returns the dot product of two vectors of one size.
func Dot(a, b []float32) (sum float64) {
	for i, x := range a {
		sum += float64(x) * float64(b[i])
	}
	return sum
}

// Cosine returns the cosine of the angle between two vectors of one size, or 0
// if either is zero.
func Cosine(a, b []float32) float64 {
	if squares := Dot(a, a) * Dot(b, b); squares > 0 {
		return min(max(Dot(a, b)/math.Sqrt(squares), -1), 1)
	}
	return 0
}

// Words returns the vocabulary in the order of the file; after training, the
// frequent words come first.
func (m *Model) Words() []string { return slices.Clone(m.words) }

// Size returns how many numbers a vector has.
func (m *Model) Size() int { return m.size }

func (m *Model) vector(i int) []float32 { return m.vectors.Row(i)[:m.size] }

// row also tries a word with its accents composed, and apart.
func (m *Model) row(word string) (i int32, known bool) {
	if i, known = m.index[word]; !known {
		if i, known = m.index[norm.NFC.String(word)]; !known {
			i, known = m.index[norm.NFD.String(word)]
		}
	}
	return i, known
}

func (m *Model) find(word string) (int, error) {
	i, known := m.row(word)
	if !known {
		return 0, fmt.Errorf("%.80q is %w", word, ErrUnknownWord)
	}
	return int(i), nil
}

// Vector returns a copy of a word's vector.
func (m *Model) Vector(word string) ([]float32, error) {
	i, err := m.find(word)
	if err != nil {
		return nil, err
	}
	return slices.Clone(m.vector(i)), nil
}

// Similarity returns the cosine between the vectors of two words.
func (m *Model) Similarity(a, b string) (float64, error) {
	i, err := m.find(a)
	if err != nil {
		return 0, err
	}
	j, err := m.find(b)
	if err != nil {
		return 0, err
	}
	return Cosine(m.vector(i), m.vector(j)), nil
}

// Normalized returns a model whose vectors have length 1, or stay zero.
func (m *Model) Normalized() *Model {
	unit := *m
	unit.vectors = kernel.NewTable(len(m.words), m.size)
	for i, scale := range m.scales {
		kernel.AddScaled(unit.vectors.Row(i), m.vectors.Row(i), scale)
	}
	unit.measure()
	return &unit
}

// Embed returns a vector of length 1 for a text: the direction of the sum of its
// words' directions. A word that has no vector is tried in lower case, and then
// left out. If none is left, the vector is zero.
func (m *Model) Embed(words []string) []float32 {
	sum := make([]float32, m.size)
	for _, word := range words {
		i, known := m.row(word)
		if !known {
			i, known = m.row(strings.ToLower(word))
		}
		if known {
			kernel.AddScaled(sum, m.vector(int(i)), m.scales[i])
		}
	}
	normalize(sum)
	return sum
}

func normalize(vector []float32) {
	scale := inverseLength(vector)
	for i := range vector {
		vector[i] *= scale
	}
}
