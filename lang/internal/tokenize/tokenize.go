// Package tokenize cuts text into words, numbers and punctuation by fixed
// rules, for the tokenize method of strings.
//
// At each point the first of these that fits is taken: a number, with its sign;
// a web or mail address; a word of letters, digits, hyphens and underscores; a
// hashtag; an absolute path; a run of one of . ? ! : / \; an emoji; one
// character. White space only separates.
package tokenize

import (
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/internal/emoji"
)

// Options says how numbers are written and what must not be cut.
type Options struct {
	DecimalComma bool     // 3,14 is a number and 3.14 is not
	Thousands    bool     // 3,000.10 is one number, or 3.000,10 with DecimalComma
	KeepUnits    bool     // 3G is one token
	Keep         []string // runs of tokens that make one token
}

// Split returns the tokens of s, which share its memory.
func Split(s string, opt Options) []string {
	sc := scanner{s: s, opt: opt}
	var spans []span
	for at := sc.skip(0, isBlank); at < len(s); {
		end := sc.token(at)
		spans = append(spans, span{at, end})
		at = sc.skip(end, isBlank)
	}
	keep, longest := make(map[string]bool, len(opt.Keep)), 0
	for _, k := range opt.Keep {
		keep[k], longest = true, max(longest, len(k))
	}
	tokens := make([]string, 0, len(spans))
	for i := 0; i < len(spans); i++ {
		start := spans[i].start
		for j := i + 1; j < len(spans) && spans[j].end-start <= longest; j++ {
			if keep[s[start:spans[j].end]] {
				i = j
			}
		}
		tokens = append(tokens, s[start:spans[i].end])
	}
	return tokens
}

type span struct{ start, end int }

// The methods of a scanner take the offset at which a token may start, and
// return where it ends: the same offset if there is none of their kind.
type scanner struct {
	s   string
	opt Options
	// No mail address starts before this offset. Without it, each token of
	// "a.b.c.…" would look for an @ as far as the end.
	noMailBefore int
}

func (sc *scanner) token(at int) int {
	if end := sc.number(at); end > at {
		if sc.opt.KeepUnits && unicode.IsLetter(sc.char(end)) {
			return sc.word(end)
		}
		return end
	}
	r, w := utf8.DecodeRuneInString(sc.s[at:])
	switch {
	case isWordChar(r):
		return max(sc.url(at), sc.mail(at), sc.word(at))
	case r == '#':
		return sc.skip(at+1, isWordChar)
	case r == '/' && isWordChar(sc.char(at+1)) && sc.startsChunk(at):
		return sc.trimStops(at, sc.skip(at, isPathChar))
	case strings.ContainsRune(`.?!:/\`, r):
		return sc.skip(at, func(next rune) bool { return next == r })
	}
	return at + max(w, emoji.Prefix(sc.s[at:]))
}

func (sc *scanner) word(at int) int {
	return sc.skip(at, func(r rune) bool { return r == '-' || isWordChar(r) })
}

func (sc *scanner) number(start int) int {
	at := sc.sign(start)
	if !isDigit(sc.char(at)) {
		return start
	}
	if strings.HasPrefix(sc.s[at:], "0x") && isHex(sc.char(at+2)) {
		return sc.skip(at+2, isHex)
	}
	point, group := '.', ','
	if sc.opt.DecimalComma {
		point, group = group, point
	}
	end := sc.skip(at, isDigit)
	if sc.opt.Thousands && end-at <= 3 {
		for sc.char(end) == group && sc.skip(end+1, isDigit) == end+4 {
			end += 4
		}
	}
	if sc.char(end) == point && isDigit(sc.char(end+1)) {
		end = sc.skip(end+1, isDigit)
	}
	if sc.char(end) == 'e' && isDigit(sc.char(sc.sign(end+1))) {
		end = sc.skip(sc.sign(end+1), isDigit)
	}
	return end
}

func (sc *scanner) sign(at int) int {
	if r := sc.char(at); r == '+' || r == '-' {
		return at + 1
	}
	return at
}

func (sc *scanner) url(at int) int {
	if !strings.HasPrefix(sc.s[at:], "http://") && !strings.HasPrefix(sc.s[at:], "https://") {
		return at
	}
	return sc.trimStops(at, sc.skip(at, func(r rune) bool { return isPathChar(r) || strings.ContainsRune(":?#+", r) }))
}

func (sc *scanner) mail(at int) int {
	if at < sc.noMailBefore {
		return at
	}
	sc.noMailBefore = sc.skip(at, func(r rune) bool { return isHostChar(r) || r == '+' })
	host := sc.noMailBefore + 1
	if sc.char(host-1) != '@' || !isWordChar(sc.char(host)) {
		return at
	}
	return sc.trimStops(at, sc.skip(host, isHostChar))
}

// trimStops gives back the punctuation that ends the sentence, not the address.
func (sc *scanner) trimStops(start, end int) int {
	return start + len(strings.TrimRight(sc.s[start:end], ".:?"))
}

// startsChunk tells the slash of "/usr/bin" from that of "and/or" and "</b>".
func (sc *scanner) startsChunk(at int) bool {
	before, _ := utf8.DecodeLastRuneInString(sc.s[:at])
	return at == 0 || isBlank(before) || strings.ContainsRune(`("'`, before)
}

// char returns the character at an offset, or 0 past the end.
func (sc *scanner) char(at int) rune {
	if at >= len(sc.s) {
		return 0
	}
	r, _ := utf8.DecodeRuneInString(sc.s[at:])
	return r
}

func (sc *scanner) skip(at int, class func(rune) bool) int {
	for i, r := range sc.s[at:] {
		if !class(r) {
			return at + i
		}
	}
	return len(sc.s)
}

// isWordChar counts a stray byte as a letter, which it is in most legacy text.
func isWordChar(r rune) bool {
	if r < utf8.RuneSelf {
		return 'a' <= r|0x20 && r|0x20 <= 'z' || isDigit(r) || r == '_'
	}
	const softHyphen, nonJoiner, joiner = '\u00ad', '\u200c', '\u200d'
	return unicode.In(r, unicode.L, unicode.M, unicode.Nd) ||
		r == utf8.RuneError || r == softHyphen || r == nonJoiner || r == joiner
}

func isBlank(r rune) bool    { return unicode.IsSpace(r) || r == '\ufeff' || r == '\u200b' }
func isDigit(r rune) bool    { return '0' <= r && r <= '9' }
func isHex(r rune) bool      { return isDigit(r) || 'a' <= r|0x20 && r|0x20 <= 'f' }
func isHostChar(r rune) bool { return isWordChar(r) || r == '.' || r == '-' }
func isPathChar(r rune) bool { return isHostChar(r) || strings.ContainsRune("/~=@%&", r) }
