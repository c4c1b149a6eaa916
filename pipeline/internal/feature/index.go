package feature

import (
	"math/bits"

	"github.com/athanor-nlp/athanor/internal/wire"
)

// An Index numbers a fixed list of hashes. It does the work of a map, but loads
// and answers several times as fast, since its keys need no hashing.
type Index struct {
	hashes []uint64
	slots  []int32 // an ID plus one, or 0; at most a third are in use
	shift  int
}

// NewIndex returns an index that gives each hash its place in the list as its ID.
func NewIndex(hashes []Hash) *Index {
	list := make([]uint64, len(hashes))
	for i, h := range hashes {
		list[i] = uint64(h)
	}
	return newIndex(list)
}

func newIndex(hashes []uint64) *Index {
	width := bits.Len(uint(3 * len(hashes)))
	x := &Index{hashes, make([]int32, 1<<width), 64 - width}
	for id, h := range hashes {
		if slot := x.slot(h); *slot == 0 {
			*slot = int32(id) + 1
		}
	}
	return x
}

func (x *Index) slot(h uint64) *int32 {
	i := int(h >> x.shift)
	for x.slots[i] != 0 && x.hashes[x.slots[i]-1] != h {
		i = (i + 1) & (len(x.slots) - 1)
	}
	return &x.slots[i]
}

// Find returns the ID of h.
func (x *Index) Find(h Hash) (id int32, ok bool) {
	id = *x.slot(uint64(h)) - 1
	return id, id >= 0
}

// Has reports whether h is in the index.
func (x *Index) Has(h Hash) bool { return *x.slot(uint64(h)) != 0 }

// Len returns the number of IDs.
func (x *Index) Len() int { return len(x.hashes) }

// Write saves the index.
func (x *Index) Write(w *wire.Writer) { w.Hashes(x.hashes) }

// ReadIndex loads an index.
func ReadIndex(r *wire.Reader) *Index { return newIndex(r.Hashes()) }
