package tokenizer

import (
	"bytes"
	"cmp"
	"fmt"
	"unicode"
	"unicode/utf8"
)

// A preTokenizer appends the words of t to dst. Neither t nor any word is empty.
type preTokenizer func(a *arena, dst []text, t text) []text

// preTokenizers returns the steps of a pre-tokenizer in the file.
func (p *part) preTokenizers() ([]preTokenizer, error) {
	var step preTokenizer
	var err error
	switch p.Type {
	case "Sequence":
		return flatten(p.PreTokenizers, (*part).preTokenizers)
	case "BertPreTokenizer":
		step = splitter(bertWords, removed, true)
	case "Whitespace":
		step = splitter(wordsAndSymbols, removed, true)
	case "WhitespaceSplit":
		step = splitter(anyOf(unicode.IsSpace), removed, false)
	case "Digits":
		how := contiguous
		if p.IndividualDigits {
			how = isolated
		}
		step = splitter(anyOf(unicode.IsNumber), how, false)
	case "Punctuation":
		step, err = p.splitter(anyOf(isPunctuation))
	case "Split":
		var find pattern
		if find, err = p.pattern(); err == nil {
			step, err = p.splitter(find)
		}
	case "ByteLevel":
		return p.byteLevel(), nil
	case "Metaspace":
		return p.metaspace()
	default:
		err = unsupported("pre-tokenizer", p.Type)
	}
	return []preTokenizer{step}, err
}

// A behavior says what becomes of the delimiters at which a text is split.
type behavior string

const (
	removed            behavior = "Removed"
	isolated           behavior = "Isolated"
	contiguous         behavior = "Contiguous"
	mergedWithPrevious behavior = "MergedWithPrevious"
	mergedWithNext     behavior = "MergedWithNext"
)

// joins reports whether two neighboring stretches stay in one word, given which are delimiters.
func (b behavior) joins(left, right bool) bool {
	switch b {
	case contiguous:
		return left == right
	case mergedWithPrevious:
		return !left && right
	case mergedWithNext:
		return left && !right
	}
	return false
}

func (p *part) splitter(find pattern) (preTokenizer, error) {
	switch how := cmp.Or(p.Behavior, isolated); how {
	case removed, isolated, contiguous, mergedWithPrevious, mergedWithNext:
		return splitter(find, how, p.Invert), nil
	}
	return nil, unsupported(p.Type+" behavior", string(p.Behavior))
}

// splitter splits at the matches of a pattern or, if inverted, at what lies between them.
func splitter(find pattern, how behavior, inverted bool) preTokenizer {
	return func(a *arena, dst []text, t text) []text {
		var word span
		wasDelimiter := false
		flush := func() {
			if word.start < word.end && (how != removed || !wasDelimiter) {
				dst = append(dst, t.slice(word.start, word.end))
			}
			word.start = word.end
		}
		extend := func(end int, isDelimiter bool) {
			if !how.joins(wasDelimiter, isDelimiter) {
				flush()
			}
			word.end, wasDelimiter = end, isDelimiter
		}
		a.spans = find(a.spans[:0], t.bytes)
		for _, match := range a.spans {
			if word.end < match.start {
				extend(match.start, inverted)
			}
			extend(match.end, !inverted)
		}
		if word.end < t.len() {
			extend(t.len(), inverted)
		}
		flush()
		return dst
	}
}

// bertWords matches each punctuation mark, and each run of anything else but space.
func bertWords(dst []span, b []byte) []span {
	inWord := func(r rune) bool { return 'a' <= r && r <= 'z' || !unicode.IsSpace(r) && !isPunctuation(r) }
	for at := 0; at < len(b); {
		r, size := utf8.DecodeRune(b[at:])
		if !unicode.IsSpace(r) {
			size = max(size, prefixLength(b[at:], inWord))
			dst = append(dst, span{at, at + size})
		}
		at += size
	}
	return dst
}

// wordsAndSymbols matches \w+|[^\w\s]+.
func wordsAndSymbols(dst []span, b []byte) []span {
	isSymbol := func(r rune) bool { return !isWord(r) && !unicode.IsSpace(r) }
	for at := prefixLength(b, unicode.IsSpace); at < len(b); at += prefixLength(b[at:], unicode.IsSpace) {
		size := max(prefixLength(b[at:], isWord), prefixLength(b[at:], isSymbol))
		dst = append(dst, span{at, at + size})
		at += size
	}
	return dst
}

// metaspace writes spaces as a visible mark, with which each word then starts.
func (p *part) metaspace() ([]preTokenizer, error) {
	if utf8.RuneCountInString(p.Replacement) != 1 {
		return nil, fmt.Errorf("the replacement of Metaspace is %q, not one character", p.Replacement)
	}
	scheme := cmp.Or(p.PrependScheme, "always")
	if scheme != "always" && scheme != "first" && scheme != "never" {
		return nil, unsupported("prepend_scheme", scheme)
	}
	if !valueOr(p.AddPrefixSpace, true) {
		scheme = "never"
	}
	mark, markSpaces := []byte(p.Replacement), replace(literal(" "), p.Replacement)
	steps := []preTokenizer{func(a *arena, dst []text, t text) []text {
		t = markSpaces(a, t)
		if (scheme == "always" || scheme == "first" && t.from[0].start() == 0) && !bytes.HasPrefix(t.bytes, mark) {
			t = a.prepend(p.Replacement, t)
		}
		return append(dst, t)
	}}
	if valueOr(p.Split, true) {
		steps = append(steps, splitter(literal(p.Replacement), mergedWithNext, false))
	}
	return steps, nil
}
