package chain

import (
	"hash/maphash"
	"unsafe"
)

// Names numbers strings in the order of their arrival. Looking attributes up is
// most of the work of tagging, so it keeps them in three flat arrays, which are
// kinder to the cache and the collector than a map. The zero value is empty.
type Names struct {
	slots []uint64 // half of a name's hash, then its number plus one; 0 if free
	ends  []int    // name i is text[ends[i]:ends[i+1]]
	text  []byte
}

var seed = maphash.MakeSeed()

// Len returns the number of names.
func (n *Names) Len() int { return max(len(n.ends)-1, 0) }

// Name returns the name with the number i.
func (n *Names) Name(i int32) string { return View(n.text[n.ends[i]:n.ends[i+1]]) }

// View returns b as a string, which is valid while b does not change.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Find returns the number of a name, or -1.
func (n *Names) Find(name string) int32 {
	if len(n.slots) == 0 {
		return -1
	}
	slot, _ := n.probe(name)
	return int32(*slot) - 1
}

// Add returns the number of a name, and copies the name if it is new.
func (n *Names) Add(name string) int32 {
	if 2*n.Len() >= len(n.slots) {
		n.Grow(max(n.Len(), 8))
	}
	slot, hash := n.probe(name)
	if *slot == 0 {
		n.text = append(n.text, name...)
		n.ends = append(n.ends, len(n.text))
		*slot = hash<<32 | uint64(n.Len())
	}
	return int32(*slot) - 1
}

func (n *Names) probe(name string) (slot *uint64, hash uint64) {
	hash = maphash.String(seed, name) >> 32
	for i := hash; ; i++ {
		slot = &n.slots[i&uint64(len(n.slots)-1)]
		if *slot == 0 || *slot>>32 == hash && n.Name(int32(*slot)-1) == name {
			return slot, hash
		}
	}
}

// Grow makes room for more names.
func (n *Names) Grow(more int) {
	if n.ends == nil {
		n.ends = make([]int, 1, more+1)
	}
	size := 16
	for size < 2*(n.Len()+more) {
		size *= 2
	}
	old := n.slots
	n.slots = make([]uint64, size)
	for _, slot := range old {
		if slot != 0 {
			i := int(slot >> 32 & uint64(size-1))
			for n.slots[i] != 0 {
				i = (i + 1) & (size - 1)
			}
			n.slots[i] = slot
		}
	}
}

// Number is Add if grow is set, and otherwise Find.
func (n *Names) Number(name string, grow bool) int32 {
	if grow {
		return n.Add(name)
	}
	return n.Find(name)
}

// All returns the names in order.
func (n *Names) All() []string {
	all := make([]string, n.Len())
	for i := range all {
		all[i] = n.Name(int32(i))
	}
	return all
}
