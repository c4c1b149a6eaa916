package tokenizer

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"unicode/utf8"
)

// unigram finds the tokens whose scores have the highest sum, by Viterbi's method.
type unigram struct {
	vocabulary
	scores       []float64
	unknown      int32
	unknownScore float64
	bytes        *byteTokens
}

func (f *modelFile) unigram() (model, error) {
	var pairs [][2]any
	if err := json.Unmarshal(f.Vocabulary, &pairs); err != nil {
		return nil, errors.New("the vocab of Unigram must be a list of tokens with their scores")
	}
	if f.UnknownID == nil || *f.UnknownID < 0 || int(*f.UnknownID) >= len(pairs) {
		return nil, errors.New("the Unigram model needs an unk_id that is in its vocab")
	}
	m := &unigram{scores: make([]float64, len(pairs)), unknown: *f.UnknownID}
	entries := make([]entry, len(pairs))
	for id, pair := range pairs {
		token, isToken := pair[0].(string)
		score, isScore := pair[1].(float64)
		if !isToken || !isScore {
			return nil, fmt.Errorf("entry %d of the vocab is not a token with its score", id+1)
		}
		entries[id], m.scores[id] = entry{token, int32(id)}, score
	}
	const unknownPenalty = 10 // as in SentencePiece
	m.unknownScore = slices.Min(m.scores) - unknownPenalty
	m.vocabulary = vocabulary{newTrie(entries), len(entries)}
	m.bytes = f.byteTokens(&m.vocabulary)
	return m, nil
}

// A step is the last token on the best path to a place in the word.
type step struct {
	score  float64 // of the whole path
	id     int32
	length int32 // 0 until a path is found
}

// search fills the lattice, which has a step for each place from 0 to len(word).
func (m *unigram) search(lattice []step, word []byte) {
	clear(lattice)
	offer := func(start, end int, id int32, score float64) {
		score += lattice[start].score
		if best := &lattice[end]; best.length == 0 || score > best.score {
			*best = step{score, id, int32(end - start)}
		}
	}
	for start := 0; start < len(word); {
		_, size := utf8.DecodeRune(word[start:])
		known := false
		for end, node := start+1, int32(0); end <= len(word) && node != none; end++ {
			node = m.child(node, word[end-1])
			if id := m.id(node); id != none {
				offer(start, end, id, m.scores[id])
				known = known || end == start+size
			}
		}
		if !known {
			offer(start, start+size, m.unknown, m.unknownScore)
		}
		start += size
	}
}

func (m *unigram) cut(e *encoder, dst []cut, word []byte) []cut {
	e.lattice = slices.Grow(e.lattice[:0], len(word)+1)[:len(word)+1]
	m.search(e.lattice, word)
	dst = slices.Grow(dst, utf8.RuneCount(word))
	first := len(dst)
	for end := len(word); end > 0; {
		id, start := e.lattice[end].id, end-int(e.lattice[end].length)
		spelled := false
		if id == m.unknown { // a run of unknown characters is one token
			for start > 0 && e.lattice[start].id == m.unknown {
				start -= int(e.lattice[start].length)
			}
			if whole := m.id(walk(&m.trie, 0, word[start:end])); whole != none {
				id = whole
			} else {
				spelled = m.bytes.canSpell(word[start:end])
			}
		}
		if spelled {
			for _, b := range slices.Backward(word[start:end]) {
				dst = append(dst, cut{m.bytes[b], start, end})
			}
		} else {
			dst = append(dst, cut{id, start, end})
		}
		end = start
	}
	slices.Reverse(dst[first:])
	return dst
}
