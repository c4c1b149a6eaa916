package tokenizer

import (
	"unicode"
	"unicode/utf8"
)

// An addedToken is matched whole, before the text is cut into words.
type addedToken struct {
	Content    string `json:"content"`
	SingleWord bool   `json:"single_word"` // not inside a word
	LeftStrip  bool   `json:"lstrip"`      // takes the spaces before it
	RightStrip bool   `json:"rstrip"`
	Normalized bool   `json:"normalized"`
	id         int32
}

type addedTokens struct {
	tokens []addedToken
	index  trie // leads to indices of tokens
	starts [256]bool
}

func newAddedTokens(tokens []addedToken) addedTokens {
	set := addedTokens{tokens: tokens}
	var entries []entry
	for i, token := range tokens {
		if token.Content != "" {
			entries = append(entries, entry{token.Content, int32(i)})
			set.starts[token.Content[0]] = true
		}
	}
	set.index = newTrie(entries)
	return set
}

// split emits the added tokens in t, leftmost and longest first, and calls plain
// on each stretch between them.
func (set *addedTokens) split(e *encoder, t text, plain func(text)) {
	done := 0
	for at := 0; at < t.len(); {
		if !set.starts[t.bytes[at]] {
			at++
			continue
		}
		i, length := set.index.longest(0, t.bytes[at:])
		start, end := at, at+length
		at += max(length, 1)
		token := &set.tokens[i]
		if length == 0 || token.SingleWord && touchesWord(t.bytes, start, end) {
			continue
		}
		if token.LeftStrip {
			start -= suffixLength(t.bytes[done:start], unicode.IsSpace)
		}
		if token.RightStrip {
			end += prefixLength(t.bytes[end:], unicode.IsSpace)
		}
		if done < start {
			plain(t.slice(done, start))
		}
		e.emit(token.id, t.slice(start, end))
		e.word++
		done, at = end, end
	}
	if done < t.len() {
		plain(t.slice(done, t.len()))
	}
}

func touchesWord(b []byte, start, end int) bool {
	before, _ := utf8.DecodeLastRune(b[:start])
	after, _ := utf8.DecodeRune(b[end:])
	return isWord(before) || isWord(after)
}
