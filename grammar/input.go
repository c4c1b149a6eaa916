package grammar

import (
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/are"
)

// An input is a text or a sequence of tokens. Its units are characters or
// tokens, and its positions byte offsets or indexes.
type input struct {
	text      string
	tokens    []string
	tokenised bool
	size      int32

	// The last run of blanks, kept so that a long one is crossed only once.
	blanksFrom, blanksTo int32
}

// step returns the position one unit after pos, or failed.
func (in *input) step(pos int32) int32 {
	switch {
	case pos == in.size:
		return failed
	case in.tokenised || in.text[pos] < utf8.RuneSelf:
		return pos + 1
	}
	_, size := utf8.DecodeRuneInString(in.text[pos:])
	return pos + int32(size)
}

// terminal returns the end of e at pos, or failed. It ignores e's negation.
func (in *input) terminal(e *element, pos int32) int32 {
	switch {
	case e.kind == anything || pos == in.size:
		return in.step(pos)
	case in.tokenised:
		if token := in.tokens[pos]; e.kind == literal && token == e.text || e.kind == member && e.class.Covers(token) {
			return pos + 1
		}
	case e.kind == member:
		if n := e.class.Prefix(in.text[pos:]); n > 0 {
			return pos + int32(n)
		}
	case in.text[pos] == e.text[0] && strings.HasPrefix(in.text[pos:], e.text):
		return pos + int32(len(e.text))
	}
	return failed
}

// negate turns the end of an element at pos into the end of its negation.
func (in *input) negate(pos, end int32) int32 {
	if end != failed {
		return failed
	}
	return in.step(pos)
}

var skipped = map[Skip]*element{
	SkipSpaces:     {kind: member, class: are.Classes['s']},
	SkipWhiteSpace: {kind: member, class: are.Classes['S']},
}

// afterBlanks returns the first position from pos on where blank does not match.
func (in *input) afterBlanks(blank *element, pos int32) int32 {
	from := pos
	for pos < in.blanksFrom || pos >= in.blanksTo {
		next := in.terminal(blank, pos)
		if next == failed {
			if pos > from {
				in.blanksFrom, in.blanksTo = from, pos
			}
			return pos
		}
		pos = next
	}
	in.blanksFrom = min(in.blanksFrom, from)
	return in.blanksTo
}
