package arborescence

import (
	"math"
	"math/rand/v2"
	"testing"
)

// total returns the score of heads, or minus infinity unless they are one tree.
func total(heads []int, scores [][]float32) float64 {
	sum, roots := 0.0, 0
	for i, head := range heads {
		sum += float64(scores[i][head])
		if head == i {
			roots++
		}
		for range heads {
			head = heads[head]
		}
		if heads[head] != head {
			return math.Inf(-1)
		}
	}
	if roots != 1 {
		return math.Inf(-1)
	}
	return sum
}

func bestByTrial(heads []int, i int, scores [][]float32) float64 {
	if i == len(heads) {
		return total(heads, scores)
	}
	best := math.Inf(-1)
	for heads[i] = 0; heads[i] < len(heads); heads[i]++ {
		best = max(best, bestByTrial(heads, i+1, scores))
	}
	return best
}

func table(n int, score func() float32) [][]float32 {
	scores := make([][]float32, n)
	for i := range scores {
		for range n {
			scores[i] = append(scores[i], score())
		}
	}
	return scores
}

func TestSolveEqualsTryingEveryTree(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var s Solver
	for range 400 {
		n := 1 + r.IntN(6)
		scores := table(n, func() float32 { return float32(r.IntN(19) - 9) })
		heads := make([]int, n)
		s.Solve(heads, func(i int) []float32 { return scores[i] })
		if got, want := total(heads, scores), bestByTrial(make([]int, n), 0, scores); got != want {
			t.Fatalf("%v: heads %v score %v, want %v", scores, heads, got, want)
		}
	}
}

func TestSolveGivesATreeForAnyScores(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	odd := []float64{math.NaN(), math.Inf(1), math.Inf(-1), 0, 1}
	for n := 1; n < 60; n++ {
		scores, heads := table(n, func() float32 { return float32(odd[r.IntN(len(odd))]) }), make([]int, n)
		new(Solver).Solve(heads, func(i int) []float32 { return scores[i] })
		if total(heads, table(n, func() float32 { return 0 })) != 0 {
			t.Fatalf("%v is no tree", heads)
		}
	}
}
