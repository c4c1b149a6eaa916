// Package parser is the part of the trained network that finds dependency trees.
package parser

import (
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/nn"
	"github.com/athanor-nlp/athanor/pipeline/internal/parser/arborescence"
)

// A Parser finds dependency trees from the vectors that an encoder gives words.
//
// It scores every word as the head of every other, with a biaffine product
// (Dozat and Manning, 2017) and a bonus for their distance, and takes the best
// tree, which need not be projective. A word's score for itself is its score as
// the root. Then it names each arc from the vectors at its two ends.
type Parser struct {
	relations Relations

	dependent, query, key    *nn.Dense
	from, to, relationScorer *nn.Dense
}

// Relations are the names that a parser may give to the root and to other arcs.
// Neither list may be empty.
type Relations struct {
	Root, Other []string
}

// New adds a parser's layers to a network, for vectors of the given width.
func New(net *nn.Network, width int, relations Relations) *Parser {
	hidden := width / 2
	return &Parser{
		relations:      relations,
		dependent:      net.Dense(width, hidden),
		query:          net.Dense(hidden, hidden+nn.Distances),
		key:            net.Dense(width, hidden),
		from:           net.Dense(width, hidden),
		to:             net.Dense(width, hidden),
		relationScorer: net.Dense(hidden, len(relations.Root)+len(relations.Other)),
	}
}

// scoreHeads calls visit with the head scores of each sentence and its first row in x.
func (m *Parser) scoreHeads(p *nn.Pass, x nn.Matrix, sentences [][]corpora.Word, dropout float32, visit func(words []corpora.Word, row int, scores nn.Matrix)) {
	query := m.query.Apply(p, p.Dropout(p.Rectify(m.dependent.Apply(p, x)), dropout))
	key := p.Dropout(p.Rectify(m.key.Apply(p, x)), dropout)
	hidden, row := len(key.Row(0)), 0
	for _, words := range sentences {
		q := query.SliceRows(row, len(words))
		visit(words, row, p.PairScores(q.SliceCols(0, hidden), key.SliceRows(row, len(words)), q.SliceCols(hidden, nn.Distances)))
		row += len(words)
	}
}

func (m *Parser) scoreRelations(p *nn.Pass, x nn.Matrix, headRows []int, dropout float32) nn.Matrix {
	arcs := m.to.Apply(p, x)
	p.AddRows(arcs, m.from.Apply(p, x), headRows)
	return m.relationScorer.Apply(p, p.Dropout(p.Rectify(arcs), dropout))
}

// Learn adds to a learning pass the loss on the trees of the sentences, whose
// words are the rows of x. It ignores words whose head is outside their sentence.
func (m *Parser) Learn(p *nn.Pass, x nn.Matrix, sentences [][]corpora.Word, dropout float32) {
	var headRows, relations []int
	m.scoreHeads(p, x, sentences, dropout, func(words []corpora.Word, row int, scores nn.Matrix) {
		heads := make([]int, len(words))
		for i, w := range words {
			head, relation := nn.Unknown, nn.Unknown
			if w.Head == 0 {
				head, relation = i, slices.Index(m.relations.Root, w.Deprel)
			} else if 0 < w.Head && w.Head <= len(words) {
				head = w.Head - 1
				if at := slices.Index(m.relations.Other, w.Deprel); at >= 0 {
					relation = len(m.relations.Root) + at
				}
			}
			heads[i] = head
			headRows, relations = append(headRows, row+max(head, 0)), append(relations, relation)
		}
		p.AddLoss(scores, heads, 1)
	})
	p.AddLoss(m.scoreRelations(p, x, headRows, dropout), relations, 1)
}

// NewWorker returns a function for one goroutine that sets the Head and Deprel
// of the sentences' words, which are the rows of x. Each sentence becomes one
// tree with one root, in time and memory that grow with the square of its length.
func (m *Parser) NewWorker() func(p *nn.Pass, x nn.Matrix, sentences [][]corpora.Word) {
	var solver arborescence.Solver
	var headRows []int
	return func(p *nn.Pass, x nn.Matrix, sentences [][]corpora.Word) {
		headRows = slices.Grow(headRows[:0], x.Rows())[:x.Rows()]
		m.scoreHeads(p, x, sentences, 0, func(words []corpora.Word, row int, scores nn.Matrix) {
			heads := headRows[row:][:len(words)]
			solver.Solve(heads, scores.Row)
			for i, head := range heads {
				words[i].Head, heads[i] = head+1, row+head
				if head == i {
					words[i].Head = 0
				}
			}
		})
		scores, row, roots := m.scoreRelations(p, x, headRows, 0), 0, len(m.relations.Root)
		for _, words := range sentences {
			for i := range words {
				if w := &words[i]; w.Head == 0 {
					w.Deprel = m.relations.Root[nn.Best(scores.Row(row)[:roots])]
				} else {
					w.Deprel = m.relations.Other[nn.Best(scores.Row(row)[roots:])]
				}
				row++
			}
		}
	}
}
