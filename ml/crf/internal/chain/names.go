package chain

import (
	"encoding/binary"
	"hash/maphash"
	"math/bits"
	"math/rand/v2"
	"unsafe"
)

// Names numbers strings in the order of their arrival. Looking attributes up is
// most of the work of tagging, and most are short. So a slot of the hash table
// holds a short name whole, and finding it reads memory in one place only. The
// zero value is empty.
type Names struct {
	slots []slot
	ends  []int // name i is text[ends[i]:ends[i+1]]
	text  []byte
}

type slot struct {
	key
	length uint32
	number int32 // plus one; 0 if the slot is free
}

// A key has all the bytes of a short name, or the hash of a longer one.
type key struct{ head, tail uint64 }

const shortName = 16

var (
	seed = maphash.MakeSeed()
	salt = key{rand.Uint64(), rand.Uint64()}
)

func keyOf(name string) key {
	b := unsafe.Slice(unsafe.StringData(name), len(name))
	switch n := len(b); {
	case n > shortName:
		return key{head: maphash.String(seed, name)}
	case n >= 8:
		return key{binary.LittleEndian.Uint64(b), binary.LittleEndian.Uint64(b[n-8:])}
	case n >= 4:
		return key{uint64(binary.LittleEndian.Uint32(b)), uint64(binary.LittleEndian.Uint32(b[n-4:]))}
	case n > 0:
		return key{uint64(b[0])<<8 | uint64(b[n/2]), uint64(b[n-1])}
	}
	return key{}
}

// home returns the first slot to try among so many.
func (k key) home(slots int) int {
	hi, lo := bits.Mul64(k.head^salt.head, k.tail^salt.tail)
	place, _ := bits.Mul64((hi^lo)*0x9e3779b97f4a7c15, uint64(slots))
	return int(place)
}

// Len returns the number of names.
func (n *Names) Len() int { return max(len(n.ends)-1, 0) }

// Name returns the name with the number i.
func (n *Names) Name(i int32) string { return View(n.text[n.ends[i]:n.ends[i+1]]) }

// View returns b as a string, which is valid while b does not change.
func View(b []byte) string { return unsafe.String(unsafe.SliceData(b), len(b)) }

// Find returns the number of a name, or None.
func (n *Names) Find(name string) int32 { return n.Number(name, false) }

// Add returns the number of a name, and copies the name if it is new.
func (n *Names) Add(name string) int32 { return n.Number(name, true) }

// Number is Add if grow is set, and otherwise Find.
func (n *Names) Number(name string, grow bool) int32 {
	if grow && 2*n.Len() >= len(n.slots) {
		n.Grow(max(n.Len(), 8))
	} else if len(n.slots) == 0 {
		return None
	}
	k := keyOf(name)
	for i := k.home(len(n.slots)); ; i++ {
		if i == len(n.slots) {
			i = 0
		}
		switch s := &n.slots[i]; {
		case s.number == 0 && grow:
			n.text = append(n.text, name...)
			n.ends = append(n.ends, len(n.text))
			*s = slot{k, uint32(len(name)), int32(n.Len())}
			return s.number - 1
		case s.number == 0:
			return None
		case s.key == k && s.length == uint32(len(name)) && (len(name) <= shortName || n.Name(s.number-1) == name):
			return s.number - 1
		}
	}
}

// Grow makes room for more names.
func (n *Names) Grow(more int) {
	if n.ends == nil {
		n.ends, n.text = make([]int, 1, more+1), make([]byte, 0, more*shortName)
	}
	old := n.slots
	n.slots = make([]slot, 2*(n.Len()+more)+1)
	for _, s := range old {
		if s.number != 0 {
			i := s.home(len(n.slots))
			for n.slots[i].number != 0 {
				i = (i + 1) % len(n.slots)
			}
			n.slots[i] = s
		}
	}
}

// All returns the names in order.
func (n *Names) All() []string {
	all := make([]string, n.Len())
	for i := range all {
		all[i] = n.Name(int32(i))
	}
	return all
}
