package tokenizer

import (
	"bytes"
	"unicode"
	"unicode/utf8"
)

// byteLevel returns the steps of GPT-2's pre-tokenizer, whose words are spelled
// with one letter for each byte.
func (p *part) byteLevel() []preTokenizer {
	var steps []preTokenizer
	if valueOr(p.AddPrefixSpace, true) {
		steps = append(steps, addPrefixSpace)
	}
	if valueOr(p.UseRegex, true) {
		steps = append(steps, splitter(gptWords, isolated, false))
	}
	return append(steps, spellBytes)
}

func addPrefixSpace(a *arena, dst []text, t text) []text {
	if t.bytes[0] != ' ' {
		t = a.prepend(" ", t)
	}
	return append(dst, t)
}

func spellBytes(a *arena, dst []text, t text) []text {
	mark := a.begin(2 * t.len())
	for i, b := range t.bytes {
		a.addRune(byteLetter(b), t.from[i])
	}
	return append(dst, a.since(mark))
}

// byteLetter returns the letter for a byte. The visible characters of Latin-1
// stand for themselves, and the other bytes are numbered from U+0100.
func byteLetter(b byte) rune {
	const softHyphen = 0xAD
	switch {
	case b <= ' ':
		return 0x100 + rune(b)
	case 0x7F <= b && b <= 0xA0:
		return 0x121 + rune(b-0x7F)
	case b == softHyphen:
		return 0x143
	}
	return rune(b)
}

// gptWords matches the endings of English contractions, runs of letters, of
// digits or of other signs with one space before them, and then spaceRule.
func gptWords(dst []span, b []byte) []span {
	for at := 0; at < len(b); {
		end := at + gptWordLength(b[at:])
		dst, at = append(dst, span{at, end}), end
	}
	return dst
}

func gptWordLength(b []byte) int {
	if b[0] == '\'' {
		for _, ending := range [...]string{"'s", "'t", "'re", "'ve", "'m", "'ll", "'d"} {
			if bytes.HasPrefix(b, []byte(ending)) {
				return len(ending)
			}
		}
	}
	space := 0
	if b[0] == ' ' && len(b) > 1 {
		space = 1
	}
	class := func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsNumber(r) && !unicode.IsSpace(r) }
	switch r, _ := utf8.DecodeRune(b[space:]); {
	case unicode.IsLetter(r):
		class = unicode.IsLetter
	case unicode.IsNumber(r):
		class = unicode.IsNumber
	case unicode.IsSpace(r):
		return spaceRuleLength(b)
	}
	return space + prefixLength(b[space:], class)
}
