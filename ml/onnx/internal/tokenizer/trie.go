package tokenizer

import (
	"bytes"
	"cmp"
	"slices"
	"strings"
)

// none stands for a missing id or node.
const none = -1

// A trie finds the keys that a text starts with. Its root is node 0. Nodes are
// laid out breadth first, so a node's children and their labels are adjacent.
type trie struct {
	nodes  []node
	labels []byte // of the arc that leads to each node
}

type node struct {
	id         int32 // of the key that ends here, or none
	first, end int32 // children
}

type entry struct {
	key string
	id  int32
}

// newTrie reorders entries. Of equal keys, the highest id wins.
func newTrie(entries []entry) trie {
	slices.SortFunc(entries, func(a, b entry) int {
		return cmp.Or(strings.Compare(a.key, b.key), cmp.Compare(a.id, b.id))
	})
	t := trie{labels: []byte{0}}
	level := [][]entry{entries} // the keys below each node at this depth
	for depth := 0; len(level) > 0; depth++ {
		var next [][]entry
		for _, below := range level {
			n := node{id: none, first: int32(len(t.labels))}
			for ; len(below) > 0 && len(below[0].key) == depth; below = below[1:] {
				n.id = below[0].id
			}
			for len(below) > 0 {
				label, count := below[0].key[depth], 1
				for count < len(below) && below[count].key[depth] == label {
					count++
				}
				t.labels = append(t.labels, label)
				next, below = append(next, below[:count]), below[count:]
			}
			n.end = int32(len(t.labels))
			t.nodes = append(t.nodes, n)
		}
		level = next
	}
	return t
}

// child returns the node that a label leads to, or none.
func (t *trie) child(parent int32, label byte) int32 {
	n := t.nodes[parent]
	i := bytes.IndexByte(t.labels[n.first:n.end], label)
	if i < 0 {
		return none
	}
	return n.first + int32(i)
}

// walk returns the node that key leads to from a node, or none.
func walk[Key string | []byte](t *trie, at int32, key Key) int32 {
	for i := 0; i < len(key) && at != none; i++ {
		at = t.child(at, key[i])
	}
	return at
}

// id returns the id of the key that ends at a node. Both may be none.
func (t *trie) id(at int32) int32 {
	if at == none {
		return none
	}
	return t.nodes[at].id
}

func (t *trie) lookup(key string) int32 { return t.id(walk(t, 0, key)) }

// longest returns the longest start of b that leads from a node to a key.
// Its length is 0 if there is none.
func (t *trie) longest(at int32, b []byte) (id int32, length int) {
	for i := 0; i < len(b) && at != none; i++ {
		at = t.child(at, b[i])
		if found := t.id(at); found != none {
			id, length = found, i+1
		}
	}
	return id, length
}
