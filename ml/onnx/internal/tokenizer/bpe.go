package tokenizer

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"
)

// bpe starts from a word's characters and merges neighbors, the earliest rule first.
type bpe struct {
	vocabulary
	merges       map[[2]int32]merge
	inner        int32 // the node below which lie the tokens that continue a word
	suffix       string
	unknown      int32 // if none, unknown characters are dropped
	bytes        *byteTokens
	fuseUnknown  bool
	ignoreMerges bool // for a word that is in the vocabulary
}

type merge struct{ rank, id int32 }

// A mergeRule is written as "a b" or as ["a", "b"].
type mergeRule []string

func (r *mergeRule) UnmarshalJSON(data []byte) error {
	var line string
	var err error
	if data[0] != '"' {
		err = json.Unmarshal(data, (*[]string)(r))
	} else if err = json.Unmarshal(data, &line); strings.HasPrefix(line, "#version") {
		return nil
	} else {
		*r = strings.Split(line, " ")
	}
	if err != nil || len(*r) != 2 {
		return fmt.Errorf("the merge %.80s is not a pair of tokens", data)
	}
	return nil
}

func (f *modelFile) bpe() (model, error) {
	if f.Dropout != 0 {
		return nil, errors.New("BPE dropout is not supported, since it makes tokens random; set it to null")
	}
	v, err := f.vocabulary()
	if err != nil {
		return nil, err
	}
	prefix := valueOr(f.Prefix, "")
	m := &bpe{
		vocabulary: v, merges: make(map[[2]int32]merge, len(f.Merges)),
		inner: walk(&v.trie, 0, prefix), suffix: f.Suffix, unknown: none,
		bytes: f.byteTokens(&v), fuseUnknown: f.FuseUnknown, ignoreMerges: f.IgnoreMerges,
	}
	if f.Unknown != nil {
		// Byte-level files may name one that they lack, since they never need it.
		m.unknown = v.lookup(*f.Unknown)
	}
	for rank, rule := range f.Merges {
		if rule == nil {
			continue
		}
		var ids [3]int32
		for i, token := range [...]string{rule[0], rule[1], rule[0] + strings.TrimPrefix(rule[1], prefix)} {
			if ids[i], err = v.require("token", token); err != nil {
				return nil, fmt.Errorf("merge %d: %w", rank+1, err)
			}
		}
		m.merges[[2]int32(ids[:2])] = merge{int32(rank), ids[2]}
	}
	return m, nil
}

// A symbol is a token in a linked list. Once merged into its left neighbor, its id is none.
type symbol struct {
	cut
	previous, next int32
}

func (m *bpe) cut(e *encoder, dst []cut, word []byte) []cut {
	if m.ignoreMerges {
		if id := m.id(walk(&m.trie, 0, word)); id != none {
			return append(dst, cut{id, 0, len(word)})
		}
	}
	symbols := m.characters(slices.Grow(e.symbols[:0], utf8.RuneCount(word)), word)
	e.symbols, e.queue, dst = symbols, slices.Grow(e.queue, len(symbols)), slices.Grow(dst, len(symbols))
	offer := func(left int32) {
		if found, ok := m.mergeAt(symbols, left); ok {
			e.queue.push(found.rank, left)
		}
	}
	for i := range symbols {
		offer(int32(i))
	}
	for len(e.queue) > 0 {
		rank, at := e.queue.pop()
		found, ok := m.mergeAt(symbols, at)
		if !ok || found.rank != rank { // a side has changed since the offer
			continue
		}
		left := &symbols[at]
		right := &symbols[left.next]
		left.id, left.end, left.next, right.id = found.id, right.end, right.next, none
		if int(left.next) < len(symbols) {
			symbols[left.next].previous = at
		}
		offer(left.previous)
		offer(at)
	}
	for _, s := range symbols {
		if s.id != none {
			dst = append(dst, s.cut)
		}
	}
	return dst
}

// mergeAt returns the rule for a symbol and the one after it.
func (m *bpe) mergeAt(symbols []symbol, left int32) (merge, bool) {
	if left == none || symbols[left].id == none || int(symbols[left].next) == len(symbols) {
		return merge{}, false
	}
	found, ok := m.merges[[2]int32{symbols[left].id, symbols[symbols[left].next].id}]
	return found, ok
}

// characters appends the symbols from which merging starts to an empty list.
func (m *bpe) characters(symbols []symbol, word []byte) []symbol {
	add := func(id int32, start, end int) {
		n := int32(len(symbols))
		symbols = append(symbols, symbol{cut{id, start, end}, n - 1, n + 1})
	}
	unknownEnd := none
	for at, root := 0, int32(0); at < len(word); root = m.inner {
		_, size := utf8.DecodeRune(word[at:])
		end := at + size
		node := walk(&m.trie, root, word[at:end])
		if end == len(word) {
			node = walk(&m.trie, node, m.suffix)
		}
		switch id := m.id(node); {
		case id != none:
			add(id, at, end)
		case m.bytes.canSpell(word[at:end]):
			for i := at; i < end; i++ {
				add(m.bytes[word[i]], i, i+1)
			}
		case m.fuseUnknown && unknownEnd == at:
			symbols[len(symbols)-1].end, unknownEnd = end, end
		case m.unknown != none:
			add(m.unknown, at, end)
			unknownEnd = end
		}
		at = end
	}
	return symbols
}

// A mergeQueue is a binary heap of possible merges, by rank and then by place.
// Package heap would allocate for each of them.
type mergeQueue []int64

func (q *mergeQueue) push(rank, at int32) {
	h := append(*q, int64(rank)<<32|int64(at))
	for i := len(h) - 1; i > 0 && h[i] < h[(i-1)/2]; i = (i - 1) / 2 {
		h[i], h[(i-1)/2] = h[(i-1)/2], h[i]
	}
	*q = h
}

func (q *mergeQueue) pop() (rank, at int32) {
	h := *q
	top, last := h[0], len(h)-1
	h[0], h = h[last], h[:last]
	for i, child := 0, 1; child < last; i, child = child, 2*child+1 {
		if child+1 < last && h[child+1] < h[child] {
			child++
		}
		if h[i] <= h[child] {
			break
		}
		h[i], h[child] = h[child], h[i]
	}
	*q = h
	return int32(top >> 32), int32(top)
}
