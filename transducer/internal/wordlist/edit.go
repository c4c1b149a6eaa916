package wordlist

import "encoding/binary"

// An edit turns a key into a related string by replacing some bytes at its end
// and, less often, at its start:
//
//	uvarint  2 × bytes to cut from the end, +1 if the start changes too
//	string   to append
//	uvarint  bytes to cut from the start  (if it changes)
//	string   to prepend                   (if it changes)
//
// "walked" and "jumped" become their lemmas by the same edit, which is what
// lets their paths through the automaton merge.

const (
	maxAffix = 8 // how far into either string a shared stem is sought
	minStem  = 3
)

func appendEdit(data []byte, key, target string) []byte {
	cut, added, stem := 0, 0, commonPrefix(key, target)
	if stem < minStem {
		for i := range min(len(key), maxAffix) {
			for j := range min(len(target), maxAffix) {
				if n := commonPrefix(key[i:], target[j:]); n > stem && n >= minStem {
					cut, added, stem = i, j, n
				}
			}
		}
	}
	head := uint64(len(key)-cut-stem) << 1
	if cut == 0 && added == 0 {
		return appendString(binary.AppendUvarint(data, head), target[stem:])
	}
	data = appendString(binary.AppendUvarint(data, head|1), target[added+stem:])
	return appendString(binary.AppendUvarint(data, uint64(cut)), target[:added])
}

func appendString(data []byte, s string) []byte {
	return append(binary.AppendUvarint(data, uint64(len(s))), s...)
}

func commonPrefix(a, b string) int {
	n := 0
	for n < len(a) && n < len(b) && a[n] == b[n] {
		n++
	}
	return n
}

// A cursor reads a group.
type cursor []byte

func (c *cursor) number() int {
	n, size := binary.Uvarint(*c)
	*c = (*c)[size-1:][1:] // a size below 1 marks a malformed file, and must not pass
	return int(n)
}

func (c *cursor) bytes() []byte {
	n := c.number()
	b := (*c)[:n]
	*c = (*c)[n:]
	return b
}

// apply reads an edit and makes it.
func (c *cursor) apply(key string) string {
	head := c.number()
	key = key[:len(key)-head>>1]
	suffix := c.bytes()
	if head&1 != 0 {
		key = key[c.number():]
		return string(c.bytes()) + key + string(suffix)
	}
	if len(suffix) == 0 {
		return key
	}
	return key + string(suffix)
}
