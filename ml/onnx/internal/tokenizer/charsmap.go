package tokenizer

import (
	"bytes"
	"encoding/binary"
	"errors"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// A charsmap is SentencePiece's compiled table of replacements. It is stored as
// the size of a trie in bytes, the trie, and replacements that each end in a zero.
type charsmap struct {
	units        []unit
	replacements []byte
}

// A unit is a node of a double-array trie, as the library Darts-clone packs it.
// The child for a label is at the node's place XOR its offset XOR the label, and
// the child for label 0 holds the value of the key that ends at the node.
type unit uint32

func (u unit) hasLabel(b byte) bool { return u&(1<<31|0xFF) == unit(b) }
func (u unit) endsKey() bool        { return u&(1<<8) != 0 }
func (u unit) value() int           { return int(u &^ (1 << 31)) }

func (u unit) offset() uint32 {
	if u&(1<<9) != 0 {
		return uint32(u >> 10 << 8)
	}
	return uint32(u >> 10)
}

func precompiled(data []byte) (normalizer, error) {
	if len(data) == 0 {
		return func(_ *arena, t text) text { return t }, nil
	}
	damaged := errors.New("the precompiled_charsmap is damaged")
	if len(data) < 4 {
		return nil, damaged
	}
	size, data := binary.LittleEndian.Uint32(data), data[4:]
	if size == 0 || size%4 != 0 || uint64(size) > uint64(len(data)) || !utf8.Valid(data[size:]) {
		return nil, damaged
	}
	m := &charsmap{make([]unit, size/4), data[size:]}
	for i := range m.units {
		m.units[i] = unit(binary.LittleEndian.Uint32(data[4*i:]))
	}
	return m.normalize, nil
}

// unit returns the unit at a place. Outside the array, it matches no label.
func (m *charsmap) unit(at uint32) unit {
	if at >= uint32(len(m.units)) {
		return 1<<32 - 1
	}
	return m.units[at]
}

// find returns the replacement of the shortest key that b starts with.
func (m *charsmap) find(b []byte) (replacement []byte, found bool) {
	at := m.units[0].offset()
	for _, label := range b {
		at ^= uint32(label)
		u := m.unit(at)
		if label == 0 || !u.hasLabel(label) {
			break
		}
		at ^= u.offset()
		if u.endsKey() {
			start := min(m.unit(at).value(), len(m.replacements))
			replacement, _, _ = bytes.Cut(m.replacements[start:], []byte{0})
			return replacement, true
		}
	}
	return nil, false
}

// normalize follows Hugging Face, whose tokens the models saw, and not
// SentencePiece: a short grapheme is replaced whole if any key starts it, and
// others are replaced character by character.
func (m *charsmap) normalize(a *arena, t text) text {
	const longestWhole = 5
	mark := a.begin(t.len())
	for at := 0; at < t.len(); {
		end := at + graphemeLength(t.bytes[at:])
		if end-at <= longestWhole && m.replace(a, t.slice(at, end)) {
			at = end
		}
		for at < end {
			r, size := utf8.DecodeRune(t.bytes[at:])
			if !m.replace(a, t.slice(at, at+size)) {
				a.addRune(r, t.from[at])
			}
			at += size
		}
	}
	return a.since(mark)
}

// replace adds the replacement of t, if it has one. Characters pass on their
// origins in order, and the last one's serves for any that are left.
func (m *charsmap) replace(a *arena, t text) bool {
	replacement, found := m.find(t.bytes)
	at := 0
	for _, r := range string(replacement) {
		a.addRune(r, t.from[min(at, t.len()-1)])
		_, size := utf8.DecodeRune(t.bytes[at:])
		at += size
	}
	return found
}

func graphemeLength(b []byte) int {
	if len(b) == 1 || b[0]|b[1] < utf8.RuneSelf && b[0] != '\r' {
		return 1
	}
	grapheme, _, _, _ := uniseg.FirstGraphemeCluster(b, -1)
	return len(grapheme)
}
