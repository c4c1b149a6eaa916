// Package arborescence finds the best dependency tree for a table of arc scores.
//
// The method is Chu, Liu and Edmonds's, in time n². Each group of words, at
// first a single word, takes its best arc from outside. Where those arcs close a
// cycle, its groups merge, and each arc into the merged group is scored by what
// it gains over the arc that it would displace. The root is not on offer until
// one group is left, so exactly one word attaches to it.
package arborescence

import "slices"

// A Solver holds scratch space. The zero value is ready for use.
type Solver struct {
	groups []group
	arcs   []arc // for each group, its best arc from each word and then from the root
	top    []int // for each word, the largest group that holds it
	path   []int
	mark   []int
}

type arc struct {
	score     float32
	dependent int32
}

type group struct {
	head      int // the column of the arc that it took
	parent    int
	onPath    bool
	displaced bool
}

// Solve sets heads[i] to the head of word i in the tree with the highest total,
// or to i for the one root. Row(i) holds the score of each head for word i, and
// at index i its score as the root.
func (s *Solver) Solve(heads []int, row func(i int) []float32) {
	for i := range heads {
		scores, best := row(i), 0
		for j, score := range scores {
			if score > scores[best] {
				best = j
			}
		}
		heads[i] = best
	}
	if len(heads) > 0 && !s.isTree(heads) {
		s.contract(len(heads), row)
		s.expand(heads)
	}
}

func (s *Solver) isTree(heads []int) bool {
	s.mark = slices.Grow(s.mark[:0], len(heads))[:len(heads)]
	clear(s.mark)
	roots := 0
	for start := range heads {
		i := start
		for s.mark[i] == 0 {
			s.mark[i], i = start+1, heads[i]
		}
		if s.mark[i] == start+1 {
			if heads[i] != i {
				return false
			}
			roots++
		}
	}
	return roots == 1
}

func (s *Solver) into(g int) []arc {
	columns := len(s.top) + 1
	return s.arcs[g*columns:][:columns]
}

// contract follows best arcs backwards, merging cycles, until one group is left.
func (s *Solver) contract(n int, row func(int) []float32) {
	s.groups, s.arcs, s.top = s.groups[:0], s.arcs[:0], s.top[:0]
	for i := range n {
		for _, score := range row(i) {
			s.arcs = append(s.arcs, arc{score, int32(i)})
		}
		s.arcs = append(s.arcs, arc{row(i)[i], int32(i)})
		s.groups, s.top = append(s.groups, group{}), append(s.top, i)
	}
	s.path = s.path[:0]
	for g := 0; ; {
		arcs, head := s.into(g), n
		for j, other := range s.top {
			if other != g && (head == n || arcs[j].score > arcs[head].score) {
				head = j
			}
		}
		s.groups[g].head, s.groups[g].onPath = head, true
		if head == n {
			return
		}
		s.path = append(s.path, g)
		if g = s.top[head]; s.groups[g].onPath {
			at := slices.Index(s.path, g)
			g, s.path = s.merge(s.path[at:]), s.path[:at]
		}
	}
}

func (s *Solver) merge(cycle []int) int {
	merged := len(s.groups)
	s.groups = append(s.groups, group{})
	s.arcs = append(s.arcs, s.into(cycle[0])...)
	best := s.into(merged)
	for i, g := range cycle {
		s.groups[g].parent = merged
		arcs := s.into(g)
		taken := arcs[s.groups[g].head].score
		for j, a := range arcs {
			if a.score -= taken; i == 0 || a.score > best[j].score {
				best[j] = a
			}
		}
	}
	for word, g := range s.top {
		if s.groups[g].parent == merged {
			s.top[word] = merged
		}
	}
	return merged
}

// expand keeps the arc of each group, outermost first, unless an enclosing
// group's arc has already entered it.
func (s *Solver) expand(heads []int) {
	for g := len(s.groups) - 1; g >= 0; g-- {
		if s.groups[g].displaced {
			continue
		}
		head := s.groups[g].head
		dependent := int(s.into(g)[head].dependent)
		if head == len(heads) {
			head = dependent
		}
		heads[dependent] = head
		for inner := dependent; inner != g; inner = s.groups[inner].parent {
			s.groups[inner].displaced = true
		}
	}
}
