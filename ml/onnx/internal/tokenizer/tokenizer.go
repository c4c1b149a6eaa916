// Package tokenizer reads Hugging Face's tokenizer.json and cuts text into the
// tokens that a transformer was trained on.
//
// Text goes through the steps that the file describes. Added tokens are taken
// out, the rest is normalized, pre-tokenizers cut it into words, and a model
// (WordPiece, BPE or Unigram) cuts each word into tokens. Every byte remembers
// the character that it came from, which gives the tokens their offsets.
//
// Ids and offsets are those of Hugging Face's library, with two exceptions. Its
// tables of marks, punctuation and normal forms lack the characters of recent
// Unicode versions, which ours have. And its offsets slip after a character that
// BPE drops, or that a charsmap deletes from the start of a text; ours do not.
package tokenizer

import (
	"slices"
	"sync"
	"unicode"
	"unicode/utf8"
)

// A Token is an entry of the vocabulary, found in a text.
type Token struct {
	ID int32
	// Start and End are byte offsets, on the boundaries of characters. Tokens
	// that share a character overlap, and a token of spaces alone may be empty.
	Start, End int
	// Word is the index of the word that the token is part of.
	Word int
}

// A Special is a token that the model expects around a sequence, such as [CLS].
type Special struct{ ID, Type int32 }

// A Template says what surrounds a single sequence.
type Template struct {
	Before, After []Special
	Type          int32 // the type id of the sequence's own tokens
}

// A Tokenizer never changes, so many goroutines may use it at once.
type Tokenizer struct {
	raw, normalized addedTokens // looked for before and after normalizing
	normalizers     []normalizer
	preTokenizers   []preTokenizer
	model           model
	template        Template
	trims           []trim
	padID           int32
	maxLength       int
	encoders        sync.Pool
}

// Template returns the special tokens around a single sequence.
// The caller must not change its slices.
func (t *Tokenizer) Template() Template { return t.template }

// PadID returns the id that fills short sequences: the one in the file's padding
// settings, or else that of a token with a usual name for it, or else 0.
func (t *Tokenizer) PadID() int32 { return t.padID }

// MaxLength returns the length at which the file says to truncate, special
// tokens included, or 0 if it names none.
func (t *Tokenizer) MaxLength() int { return t.maxLength }

// Encode appends the tokens of text to dst. It adds no special tokens and cuts
// nothing off. Words are those of the pre-tokenizer, counted from 0. A byte that
// is not UTF-8 is read as U+FFFD.
func (t *Tokenizer) Encode(dst []Token, text string) []Token {
	e := t.encoder(dst)
	e.encode(text)
	return e.finish()
}

// EncodeWords appends the tokens of words, each encoded as a text of its own.
// A token's Word is an index into words, and its offsets are into that word.
// A word that the normalizer deletes has no tokens.
func (t *Tokenizer) EncodeWords(dst []Token, words []string) []Token {
	e := t.encoder(dst)
	for i, word := range words {
		first := len(e.tokens)
		e.encode(word)
		for j := first; j < len(e.tokens); j++ {
			e.tokens[j].Word = i
		}
	}
	return e.finish()
}

// An encoder is the state and scratch space of one call.
type encoder struct {
	*Tokenizer
	tokens []Token
	first  int // index of the call's first token
	source string
	word   int

	arena        arena
	words, spare []text
	cuts         []cut
	symbols      []symbol
	queue        mergeQueue
	lattice      []step
}

func (t *Tokenizer) encoder(dst []Token) *encoder {
	e, _ := t.encoders.Get().(*encoder)
	if e == nil {
		e = &encoder{Tokenizer: t}
	}
	e.tokens, e.first = dst, len(dst)
	return e
}

func (e *encoder) finish() []Token {
	tokens := e.tokens
	e.tokens, e.source = nil, ""
	if cap(e.arena.bytes) <= 1<<20 { // one huge text must not hold memory for good
		e.encoders.Put(e)
	}
	return tokens
}

func (e *encoder) encode(source string) {
	e.source, e.word = source, 0
	e.raw.split(e, e.arena.load(source), func(plain text) {
		e.normalized.split(e, e.arena.normalize(plain, e.normalizers), e.encodePlain)
	})
}

// encodePlain encodes normalized text that has no added tokens.
func (e *encoder) encodePlain(plain text) {
	e.words = append(e.words[:0], plain)
	for _, split := range e.preTokenizers {
		next := e.spare[:0]
		for _, word := range e.words {
			next = split(&e.arena, next, word)
		}
		e.words, e.spare = next, e.words
	}
	for _, word := range e.words {
		e.cuts = e.model.cut(e, e.cuts[:0], word.bytes)
		e.tokens = slices.Grow(e.tokens, len(e.cuts))
		for _, c := range e.cuts {
			e.emit(c.id, word.slice(c.start, c.end))
		}
		e.word++
	}
}

func (e *encoder) emit(id int32, piece text) {
	token := Token{id, piece.from[0].start(), piece.from[len(piece.from)-1].end(), e.word}
	token.End = max(token.Start, token.End)
	for _, trim := range e.trims {
		trim.apply(&token, piece.bytes, e.source, len(e.tokens) == e.first)
	}
	e.tokens = append(e.tokens, token)
}

// A trim takes a token's outer spaces out of its offsets.
type trim struct {
	// prefixSpace says that one space before the first token is not in the source.
	prefixSpace bool
}

func (t trim) apply(token *Token, piece []byte, source string, first bool) {
	isSpace := func(r rune) bool { return r == byteLetter(' ') || unicode.IsSpace(r) }
	leading := utf8.RuneCount(piece[:prefixLength(piece, isSpace)])
	trailing := utf8.RuneCount(piece[len(piece)-suffixLength(piece, isSpace):])
	if t.prefixSpace && leading == 1 && (first || token.Start == 0) {
		leading = 0
	}
	for ; leading > 0; leading-- {
		_, size := utf8.DecodeRuneInString(source[token.Start:token.End])
		token.Start += size
	}
	for ; trailing > 0; trailing-- {
		_, size := utf8.DecodeLastRuneInString(source[token.Start:token.End])
		token.End -= size
	}
}
