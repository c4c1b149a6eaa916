package word2vec

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/kernel"
	"github.com/athanor-nlp/athanor/internal/lazy"
)

// A Term is a word with its weight in a sum.
type Term struct {
	Word   string
	Weight float64
}

// A Neighbour is a word with its cosine to a query.
type Neighbour struct {
	Word   string  `json:"word"`
	Cosine float32 `json:"cosine"`
}

// Neighbours returns the n words nearest to a word, or to an expression such as
// "king - man + woman" or "2*tea + 0.5*milk". Words with no sign between them
// are added. Whatever is in the vocabulary is taken as a word, so "e-mail" may be.
func (m *Model) Neighbours(expression string, n int) ([]Neighbour, error) {
	terms, err := m.parse(expression)
	if err != nil {
		return nil, err
	}
	return m.Nearest(terms, n)
}

// Nearest returns the n words nearest to a weighted sum of words, best first.
// Each vector counts as if its length were 1. The terms' own words are left out.
func (m *Model) Nearest(terms []Term, n int) ([]Neighbour, error) {
	heaviest := 0.0
	for _, term := range terms {
		heaviest = max(heaviest, math.Abs(term.Weight))
	}
	if !(0 < heaviest && heaviest <= math.MaxFloat64) {
		return nil, errors.New("a query needs finite weights, and a word whose weight is not 0")
	}
	query, own := make([]float32, kernel.Padded(m.size)), map[int]bool{}
	unit := make([]float32, m.size)
	for _, term := range terms {
		i, err := m.find(term.Word)
		if err != nil {
			return nil, err
		}
		kernel.AddScaled(query[:m.size], plainUnit(unit, m.vector(i)), float32(term.Weight/heaviest))
		own[i] = true
	}
	plainUnit(query, query)

	// Candidates pile up until there are twice as many as wanted; then the worse
	// half goes, and sets the bar for the rest.
	type candidate struct {
		row    int
		cosine float32
	}
	n = min(max(n, 0), len(m.words))
	best, bar := make([]candidate, 0, 2*n+1), float32(math.Inf(-1))
	cull := func() {
		slices.SortStableFunc(best, func(a, b candidate) int { return cmp.Compare(b.cosine, a.cosine) })
		best = best[:min(n, len(best))]
	}
	var cosines [scanRows]float32
	for first := 0; first < len(m.words) && n > 0; first += scanRows {
		for k, cosine := range m.cosines(&cosines, query, first, len(m.words)) {
			if cosine > bar && !own[first+k] {
				if best = append(best, candidate{first + k, cosine}); len(best) > 2*n {
					cull()
					bar = best[n-1].cosine
				}
			}
		}
	}
	cull()
	for k, found := range best {
		best[k].cosine = plainDot(plainUnit(unit, m.vector(found.row)), query)
	}
	cull()
	neighbours := make([]Neighbour, len(best))
	for k, found := range best {
		neighbours[k] = Neighbour{m.words[found.row], found.cosine}
	}
	return neighbours, nil
}

// plainDot and plainUnit round as the original tool does, so that the cosines
// that are reported have its last digit.
func plainDot(a, b []float32) (sum float32) {
	for i, x := range a {
		sum += float32(x * b[i])
	}
	return sum
}

func plainUnit(unit, vector []float32) []float32 {
	length := max(float32(math.Sqrt(float64(plainDot(vector, vector)))), 1e-18)
	for i, x := range vector {
		unit[i] = x / length
	}
	return unit
}

// scanRows is how many vectors a search takes at a time; they fit the cache.
const scanRows = 128

var firstRows = func() (rows [scanRows]int32) {
	for i := range rows {
		rows[i] = int32(i)
	}
	return rows
}()

// cosines compares a query of length 1 with up to scanRows vectors, from first
// and below end.
func (m *Model) cosines(buffer *[scanRows]float32, query []float32, first, end int) []float32 {
	cosines := buffer[:min(scanRows, end-first)]
	m.vectors.Rows(first, end).Dots(cosines, query, firstRows[:len(cosines)])
	for k, scale := range m.scales[first:][:len(cosines)] {
		cosines[k] *= scale
	}
	return cosines
}

var expressionPiece = lazy.Regexp(`[-+*]|[^-+*]+`)

// pieces splits an expression into words, numbers and operators.
func (m *Model) pieces(expression string) (pieces []string, err error) {
	known := func(word string) bool { _, ok := m.row(word); return ok }
	for _, field := range strings.FieldsFunc(expression, func(c rune) bool { return c == ' ' || c == '\t' }) {
		parts := expressionPiece().FindAllString(field, -1)
		for len(parts) > 0 {
			// The longest run of parts that is a word, so that -e-mail has two pieces.
			const maxParts = 16
			n := min(len(parts), maxParts)
			for n > 1 && !known(strings.Join(parts[:n], "")) {
				n--
			}
			// An unknown word with a hyphen is more likely meant than a difference.
			if n+1 < len(parts) && parts[n] == "-" && !strings.ContainsAny(expression, "+*") {
				_, err := m.find(field)
				return nil, fmt.Errorf("%w; to subtract, put a space before the -", err)
			}
			pieces, parts = append(pieces, strings.Join(parts[:n], "")), parts[n:]
		}
	}
	return pieces, nil
}

func (m *Model) parse(expression string) (terms []Term, err error) {
	if _, known := m.row(strings.TrimSpace(expression)); known {
		return []Term{{strings.TrimSpace(expression), 1}}, nil
	}
	pieces, err := m.pieces(expression)
	if err != nil {
		return nil, err
	}
	for len(pieces) > 0 {
		weight := 1.0
		if pieces[0] == "+" || pieces[0] == "-" {
			if pieces[0] == "-" {
				weight = -1
			}
			if len(pieces) == 1 {
				return nil, fmt.Errorf("a word must follow the last %s in %.80q", pieces[0], expression)
			}
			pieces = pieces[1:]
		}
		if len(pieces) > 1 && pieces[1] == "*" {
			factor, err := strconv.ParseFloat(pieces[0], 64)
			if err != nil || len(pieces) == 2 {
				return nil, fmt.Errorf("in %.80q, * must stand between a number and a word", expression)
			}
			weight, pieces = weight*factor, pieces[2:]
		}
		terms, pieces = append(terms, Term{pieces[0], weight}), pieces[1:]
	}
	if terms == nil {
		return nil, errors.New("the query is empty")
	}
	return terms, nil
}
