package corpora

import (
	"bytes"
	"unicode"
	"unicode/utf8"

	"github.com/rivo/uniseg"
)

// The places at which to cut an over-long text, from worst to best.
const (
	nowhere = iota
	afterPunctuation
	atSpace
	atLineEnd
	afterStop     // but it may belong to an abbreviation
	atSentenceEnd // as far as one can tell without a model
)

// chooseCut returns the last of the best places to cut text[:limit], and whether
// a sentence is likely to end there. It looks no further than the character at
// limit, so the choice does not depend on how much has been read.
func chooseCut(text []byte, limit int) (cut int, likely bool) {
	for !utf8.RuneStart(text[limit]) {
		limit--
	}
	_, size := utf8.DecodeRune(text[limit:])
	text = text[:limit+size]
	best := nowhere
	for i := limit; i > 0 && best < atSentenceEnd; {
		last, size := utf8.DecodeLastRune(text[:i])
		if !IsSpace(last) {
			if rank := rankCut(text[:i], text[i:], last); rank > best {
				best, cut = rank, i
			}
		}
		i -= size
	}
	if best == nowhere {
		cut = lastCharacterStart(text)
	}
	return cut, best >= afterStop
}

func rankCut(left, right []byte, last rune) int {
	next, _ := utf8.DecodeRune(right)
	if !IsSpace(next) {
		switch {
		case !unicode.IsPunct(last) || !unicode.IsLetter(next):
			return nowhere
		case last >= 0x3000 && unicode.Is(unicode.Sentence_Terminal, last):
			return atSentenceEnd // Chinese and Japanese put no space after a stop
		}
		return afterPunctuation
	}
	following := bytes.TrimLeftFunc(right, IsSpace)
	left = bytes.TrimRightFunc(left, func(c rune) bool {
		return c == '"' || c == '\'' || unicode.In(c, unicode.Pe, unicode.Pf)
	})
	if stop, size := utf8.DecodeLastRune(left); unicode.Is(unicode.Sentence_Terminal, stop) {
		first, _ := utf8.DecodeRune(following)
		if len(following) == 0 || unicode.IsLower(first) || stop == '.' && endsInAbbreviation(left[:len(left)-size]) {
			return afterStop
		}
		return atSentenceEnd
	}
	if indexLineEnd(right[:len(right)-len(following)]) >= 0 {
		return atLineEnd
	}
	return atSpace
}

// endsInAbbreviation errs towards yes, since a passage has other places to cut.
func endsInAbbreviation(text []byte) bool {
	rest := bytes.TrimRightFunc(text, unicode.IsLetter)
	word := text[len(rest):]
	first, _ := utf8.DecodeRune(word)
	letters := utf8.RuneCount(word)
	return letters <= 2 || letters <= 5 && unicode.IsUpper(first) || bytes.HasSuffix(rest, []byte("."))
}

// lastCharacterStart keeps a letter with its accents, and an emoji whole.
func lastCharacterStart(text []byte) int {
	for start, state := 0, -1; ; {
		var character, rest []byte
		character, rest, _, state = uniseg.FirstGraphemeCluster(text[start:], state)
		if len(rest) > 0 {
			start += len(character)
		} else if start > 0 {
			return start
		} else {
			_, size := utf8.DecodeLastRune(text)
			return len(text) - size
		}
	}
}
