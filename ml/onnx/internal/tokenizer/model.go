package tokenizer

import (
	"encoding/json"
	"errors"
	"fmt"
	"unicode/utf8"
)

// A model cuts words into tokens.
type model interface {
	// cut appends the tokens of a word that is not empty, with e as scratch space.
	cut(e *encoder, dst []cut, word []byte) []cut
	lookup(token string) int32
	size() int
}

// A cut is a token, with offsets into its word.
type cut struct {
	id         int32
	start, end int
}

// modelFile has the settings of all kinds of model.
type modelFile struct {
	Type         string          `json:"type"`
	Vocabulary   json.RawMessage `json:"vocab"`
	Merges       []mergeRule     `json:"merges"`
	Unknown      *string         `json:"unk_token"`
	UnknownID    *int32          `json:"unk_id"`
	Prefix       *string         `json:"continuing_subword_prefix"`
	Suffix       string          `json:"end_of_word_suffix"`
	LongestWord  *int            `json:"max_input_chars_per_word"`
	Dropout      float64         `json:"dropout"`
	FuseUnknown  bool            `json:"fuse_unk"`
	ByteFallback bool            `json:"byte_fallback"`
	IgnoreMerges bool            `json:"ignore_merges"`
}

func (f *modelFile) model() (model, error) {
	if f == nil || len(f.Vocabulary) == 0 {
		return nil, errors.New("it has no model with a vocabulary; is it a tokenizer.json?")
	}
	switch kind := f.kind(); kind {
	case "WordPiece":
		return f.wordPiece()
	case "BPE":
		return f.bpe()
	case "Unigram":
		return f.unigram()
	default:
		return nil, unsupported("model", kind)
	}
}

// kind returns the type of the model, which early files leave out.
func (f *modelFile) kind() string {
	switch {
	case f.Type != "":
		return f.Type
	case f.Merges != nil:
		return "BPE"
	case f.Vocabulary[0] == '[':
		return "Unigram"
	case f.LongestWord != nil:
		return "WordPiece"
	}
	return "WordLevel"
}

type vocabulary struct {
	trie
	count int
}

func (v *vocabulary) size() int { return v.count }

// vocabulary reads an object that maps tokens to ids.
func (f *modelFile) vocabulary() (vocabulary, error) {
	var ids map[string]int32
	if err := json.Unmarshal(f.Vocabulary, &ids); err != nil {
		return vocabulary{}, errors.New("the vocab must map each token to a whole number")
	}
	entries := make([]entry, 0, len(ids))
	for token, id := range ids {
		if id < 0 {
			return vocabulary{}, fmt.Errorf("the token %q has the id %d", token, id)
		}
		entries = append(entries, entry{token, id})
	}
	return vocabulary{newTrie(entries), len(entries)}, nil
}

// require returns the id of a token that the model cannot do without.
func (v *vocabulary) require(role, token string) (int32, error) {
	id := v.lookup(token)
	if id == none {
		return none, fmt.Errorf("the %s %q is not in the vocab", role, token)
	}
	return id, nil
}

// byteTokens has the ids of <0x00> to <0xFF>, which spell what a vocabulary lacks.
type byteTokens [256]int32

// byteTokens returns nil unless the model falls back on bytes.
func (f *modelFile) byteTokens(v *vocabulary) *byteTokens {
	if !f.ByteFallback {
		return nil
	}
	ids := new(byteTokens)
	for b := range ids {
		ids[b] = v.lookup(fmt.Sprintf("<0x%02X>", b))
	}
	return ids
}

func (ids *byteTokens) canSpell(piece []byte) bool {
	for _, b := range piece {
		if ids == nil || ids[b] == none {
			return false
		}
	}
	return true
}

// wordPiece takes the longest token at each point. A word that it cannot cover
// is unknown as a whole.
type wordPiece struct {
	vocabulary
	inner       int32 // the node below which lie the tokens that continue a word
	unknown     int32
	longestWord int // in characters
}

func (f *modelFile) wordPiece() (model, error) {
	v, err := f.vocabulary()
	if err != nil {
		return nil, err
	}
	unknown, err := v.require("unk_token", valueOr(f.Unknown, "[UNK]"))
	return &wordPiece{v, walk(&v.trie, 0, valueOr(f.Prefix, "##")), unknown, valueOr(f.LongestWord, 100)}, err
}

func (m *wordPiece) cut(_ *encoder, dst []cut, word []byte) []cut {
	unknown := cut{m.unknown, 0, len(word)}
	if len(word) > m.longestWord && utf8.RuneCount(word) > m.longestWord {
		return append(dst, unknown)
	}
	first := len(dst)
	for at, root := 0, int32(0); at < len(word); root = m.inner {
		id, length := m.longest(root, word[at:])
		if length == 0 {
			return append(dst[:first], unknown)
		}
		dst = append(dst, cut{id, at, at + length})
		at += length
	}
	return dst
}
