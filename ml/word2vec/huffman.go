package word2vec

import (
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// A tree is a Huffman tree over the vocabulary. Hierarchical softmax predicts a
// word by predicting each turn on the way to it, with a vector for each fork.
//
// Nearly every word passes the forks near the root, the trunk, so no grouping
// can keep them apart. They are an objective of their own. Below them the tree
// falls into branches, which are the groups of the other.
type tree struct {
	paths    []path // by word
	turns    targets
	branches int
}

// A path is a stretch of the tree's turns, from the root down.
type path struct {
	start, inBranch, end int
	branch               int
}

// newTree numbers the forks from firstRow, the root first.
func newTree(v *vocabulary, branches int, firstRow int32) *tree {
	// The nodes are the words, the rarest first, and then the forks as they are
	// made. Both lists are in order of weight, so the lightest heads one of them.
	weights := slices.Clone(v.counts[1:])
	slices.Reverse(weights)
	leaves, root := len(weights), 2*len(weights)-2
	parents, sides := make([]int, root), make([]float32, root)
	for leaf, fork := 0, leaves; len(weights) <= root; {
		sum := int64(0)
		for side := range 2 {
			next := &fork
			if leaf < leaves && (fork == len(weights) || weights[leaf] <= weights[fork]) {
				next = &leaf
			}
			parents[*next], sides[*next] = len(weights), float32(side)
			sum += weights[*next]
			*next++
		}
		weights = append(weights, sum)
	}

	t := &tree{paths: make([]path, len(v.words)), branches: branches}
	inTrunk := func(node int) bool { return root-node < branches-1 }
	branchAt := map[int]int{}
	for word := 1; word < len(v.words); word++ {
		p := path{start: len(t.turns.rows)}
		p.inBranch = p.start
		for node := leaves - word; node != root; node = parents[node] {
			t.turns.add(firstRow+int32(root-parents[node]), sides[node])
			if !inTrunk(parents[node]) {
				continue
			}
			if p.inBranch++; !inTrunk(node) {
				if _, known := branchAt[node]; !known {
					branchAt[node] = len(branchAt)
				}
				p.branch = branchAt[node]
			}
		}
		p.end = len(t.turns.rows)
		slices.Reverse(t.turns.rows[p.start:])
		slices.Reverse(t.turns.labels[p.start:])
		t.paths[word] = p
	}
	return t
}

func (t *tree) begin(*task)               {}
func (t *tree) groups() int               { return t.branches }
func (t *tree) group(b *batch, i int) int { return t.paths[b.words[i]].branch }

func (t *tree) draw(to *task, word int32) {
	p := t.paths[word]
	to.rows = append(to.rows, t.turns.rows[p.inBranch:p.end]...)
	to.labels = append(to.labels, t.turns.labels[p.inBranch:p.end]...)
}

// A trunk trains the forks near the root. Each group is a stretch of the batch
// and has a copy of them all; after the batch the copies are averaged.
type trunk struct {
	tree     *tree
	copies   kernel.Table
	firstRow int32 // of the copies in the output table, less that of the root
}

const trunkCopies = 16

func (t *trunk) forks() int                { return t.tree.branches - 1 }
func (t *trunk) begin(*task)               {}
func (t *trunk) groups() int               { return trunkCopies }
func (t *trunk) group(b *batch, i int) int { return i * trunkCopies / len(b.words) }

func (t *trunk) draw(to *task, word int32) {
	p := t.tree.paths[word]
	for i := p.start; i < p.inBranch; i++ {
		to.add(t.tree.turns.rows[i]+t.firstRow+int32(to.group*t.forks()), t.tree.turns.labels[i])
	}
}

func (t *trunk) average() {
	var rows [trunkCopies]int32
	mean := make([]float32, len(t.copies.Row(0)))
	for fork := range t.forks() {
		for i := range rows {
			rows[i] = int32(i*t.forks() + fork)
		}
		clear(mean)
		t.copies.AddTo(mean, rows[:], 1.0/trunkCopies)
		for _, row := range rows {
			copy(t.copies.Row(int(row)), mean)
		}
	}
}
