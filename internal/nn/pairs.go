package nn

import (
	"math/bits"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// Distances is the number of bands into which [Pass.PairScores] sorts the
// offset from one item to another.
const Distances = 2*farthest + 1

const (
	exactUpTo = 7
	farthest  = exactUpTo + 4 // then 8-15, 16-31, 32-63 and the rest
)

func band(offset int) int {
	if offset < 0 {
		return 2*farthest - band(-offset)
	}
	if offset > exactUpTo {
		offset = min(exactUpTo+bits.Len(uint(offset/(exactUpTo+1))), farthest)
	}
	return farthest + offset
}

// PairScores scores each item i of one sequence against each item j:
//
//	scores[i][j] = query[i]·key[j] + distance[i][band of j-i]
func (p *Pass) PairScores(query, key, distance Matrix) Matrix {
	n := query.Rows()
	padded := p.Zeros(n, kernel.Pad(n))
	mark := p.used
	keys := p.scratch(key.value.Cols, kernel.Pad(n))
	clear(keys.Data)
	kernel.Transpose(keys, key.value)
	kernel.MulAdd(padded.value, query.value, keys)
	p.used = mark

	scores := padded.SliceCols(0, n)
	for i := range n {
		row, bonus := scores.Row(i), distance.Row(i)
		for j := range row {
			row[j] += bonus[band(j-i)]
		}
	}
	if p.learning() {
		p.undo = append(p.undo, func() {
			kernel.MulAdd(query.grad, scores.grad, key.value)
			kernel.MulAdd(key.grad, scores.grad.T(), query.value)
			for i := range n {
				for j, g := range scores.grad.Row(i) {
					distance.grad.Row(i)[band(j-i)] += g
				}
			}
		})
	}
	return scores
}
