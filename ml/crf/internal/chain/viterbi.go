package chain

import (
	"cmp"
	"container/heap"
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// viterbi returns the best path, in the memory of the one given. It keeps no
// back pointers: finding them again along one path costs less than storing all.
// Among equals, the lowest label wins.
func (l *lattice) viterbi(path []int32) []int32 {
	T := len(l.in.items)
	l.best = append(l.best[:0], l.state...)
	for t := 1; t < T; t++ {
		if e := l.edgeAt(t); e != nil {
			kernel.MaxRows64(l.row(l.best, t), e.score, l.steps[:l.L], l.row(l.best, t-1))
		}
	}
	path = resize(path, T)
	l.traceBack(path, T-1)
	return path
}

// reaching returns, for each label of item t, the score of the best way to it
// and on to path[t+1], apart from a constant.
func (l *lattice) reaching(path []int32, t int) []float64 {
	best := l.row(l.best, t)[:l.L]
	if t+1 == len(path) {
		return best
	}
	e := l.edgeAt(t + 1)
	if e == nil {
		return best
	}
	l.column = resize(l.column, l.L)
	column, into, width := l.column, e.score[path[t+1]:], l.W
	for i, score := range best {
		column[i] = score + into[i*width]
	}
	return column
}

// traceBack fills a path from item last back to the start.
func (l *lattice) traceBack(path []int32, last int) {
	for t := last; t >= 0; t-- {
		path[t] = highest(l.reaching(path, t))
	}
}

// highest returns the place of the first maximum. It compares integers in the
// same order as the scores, which needs no branch that could be mispredicted.
//
//go:noinline
func highest(scores []float64) int32 {
	peak, place := int64(math.MinInt64), 0
	for i, score := range scores {
		rank := int64(math.Float64bits(score))
		if rank ^= rank >> 63 & math.MaxInt64; rank > peak {
			peak, place = rank, i
		}
	}
	return int32(place)
}

// A detour is a path that follows an earlier one after item t, has another label
// there, and before it is as good as can be.
type detour struct {
	loss    float64 // against the best path
	earlier int
	t       int
	label   int32
}

// nBest returns up to n paths, best first. Every path is a detour from exactly
// one better path, so it takes the cheapest detour and adds that one's own.
func (l *lattice) nBest(n int) [][]int32 {
	paths := [][]int32{l.viterbi(nil)}
	var open detours
	for taken := (detour{t: len(paths[0])}); len(paths) < n; {
		path, wanted := paths[len(paths)-1], n-len(paths)
		for t := range taken.t {
			scores := l.reaching(path, t)
			for y, score := range scores {
				if loss := taken.loss + (scores[path[t]] - score); int32(y) != path[t] && loss < math.Inf(1) {
					heap.Push(&open, detour{loss, len(paths) - 1, t, int32(y)})
				}
			}
			if len(open)/4 > wanted {
				slices.SortFunc(open, compareDetours) // which leaves it a heap
				open = open[:wanted]
			}
		}
		if len(open) == 0 {
			break
		}
		taken = heap.Pop(&open).(detour)
		path = slices.Clone(paths[taken.earlier])
		path[taken.t] = taken.label
		l.traceBack(path, taken.t-1)
		paths = append(paths, path)
	}
	return paths
}

func compareDetours(a, b detour) int {
	return cmp.Or(cmp.Compare(a.loss, b.loss), a.earlier-b.earlier, a.t-b.t, int(a.label-b.label))
}

type detours []detour

func (d detours) Len() int           { return len(d) }
func (d detours) Less(i, j int) bool { return compareDetours(d[i], d[j]) < 0 }
func (d detours) Swap(i, j int)      { d[i], d[j] = d[j], d[i] }
func (d *detours) Push(x any)        { *d = append(*d, x.(detour)) }

func (d *detours) Pop() any {
	last := (*d)[len(*d)-1]
	*d = (*d)[:len(*d)-1]
	return last
}
