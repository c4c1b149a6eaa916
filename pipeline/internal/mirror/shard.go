package mirror

import (
	"cmp"
	"container/heap"
	"slices"
)

// fileCost is what opening and committing a file costs, in bytes of input. It
// also spreads empty files over the shards.
const fileCost = 64

// Share returns the files that fall to shard index (from 1) of count, in their
// order. Each file in turn, from the largest down, goes to the shard that has
// least, so two shards differ by no more than one file. The result depends on
// nothing but names and sizes.
func Share(files []File, index, count int) []File {
	bySize := make([]int, len(files))
	for i := range bySize {
		bySize[i] = i
	}
	slices.SortStableFunc(bySize, func(a, b int) int {
		return cmp.Or(cmp.Compare(files[b].Size, files[a].Size), cmp.Compare(files[a].Name, files[b].Name))
	})
	shards := make(loads, min(count, len(files)))
	for i := range shards {
		shards[i].index = i + 1
	}
	var mine []int
	for _, i := range bySize {
		if shards[0].index == index {
			mine = append(mine, i)
		}
		shards[0].bytes += files[i].Size + fileCost
		heap.Fix(shards, 0)
	}
	slices.Sort(mine)
	share := make([]File, len(mine))
	for i, file := range mine {
		share[i] = files[file]
	}
	return share
}

// loads is a heap of fixed size, with the lightest shard on top.
type loads []struct {
	index int
	bytes int64
}

func (l loads) Len() int      { return len(l) }
func (l loads) Swap(a, b int) { l[a], l[b] = l[b], l[a] }
func (l loads) Push(any)      {}
func (l loads) Pop() any      { return nil }

func (l loads) Less(a, b int) bool {
	return cmp.Or(cmp.Compare(l[a].bytes, l[b].bytes), cmp.Compare(l[a].index, l[b].index)) < 0
}
