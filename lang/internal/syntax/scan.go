package syntax

import (
	"errors"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

type tokenKind uint8

const (
	endToken tokenKind = iota
	wordToken
	numberToken
	stringToken
	punctToken // always one character
)

type token struct {
	text    string // as written
	pos     Pos
	match   int32 // for an opening bracket, the index of the one that closes it
	kind    tokenKind
	spaced  bool // white space or a comment comes before it
	newline bool // it is the first on its line
}

// scan cuts the source into tokens, and ends them with an endToken.
func (p *parser) scan() {
	text := p.source.Text
	var open []int
	spaced, newline := true, true
	for i := 0; i < len(text); {
		rest := text[i:]
		r, size := utf8.DecodeRuneInString(rest)
		kind := punctToken
		switch {
		case unicode.IsSpace(r) || r == '\uFEFF':
			i, spaced, newline = i+size, true, newline || r == '\n'
			continue
		case strings.HasPrefix(rest, "//") || strings.HasPrefix(rest, "/@") || i == 0 && strings.HasPrefix(rest, "#!"):
			comment, _, _ := strings.Cut(rest, "\n")
			if rest[1] == '@' {
				comment = rest[:p.delimited(i, "/@", "@/", "comment")]
			}
			p.comments = append(p.comments, Comment{Pos(i), comment})
			i, spaced = i+len(comment), true
			continue
		case r == '"':
			kind, size = p.quoted(i)
		case r == '\'':
			kind, size = stringToken, p.delimited(i, "'", "'", "string")
		case strings.HasPrefix(rest, `@"`):
			kind, size = stringToken, p.delimited(i, `@"`, `"@`, "string")
		case isDigit(rest[0]):
			kind, size = numberToken, numberSize(rest)
		case r == '_' || unicode.IsLetter(r):
			kind, size = wordToken, prefixSize(rest, isWordRune)
		case r == '∑' || r == '∏':
			kind = wordToken
		case r == '(' || r == '[' || r == '{':
			open = append(open, len(p.tokens))
		case (r == ')' || r == ']' || r == '}') && len(open) > 0:
			p.tokens[open[len(open)-1]].match = int32(len(p.tokens))
			open = open[:len(open)-1]
		}
		p.tokens = append(p.tokens, token{text: rest[:size], pos: Pos(i), kind: kind, spaced: spaced, newline: newline})
		i, spaced, newline = i+size, false, false
	}
	for _, i := range open {
		p.tokens[i].match = int32(len(p.tokens))
	}
	p.tokens = append(p.tokens, token{pos: Pos(len(strings.TrimRight(text, "\n"))), spaced: true, newline: true})
}

func (p *parser) delimited(start int, opening, closing, what string) int {
	n := strings.Index(p.source.Text[start+len(opening):], closing)
	if n < 0 {
		p.failAt(Pos(start), "this %s has no closing %s", what, closing)
	}
	return len(opening) + n + len(closing)
}

func (p *parser) quoted(start int) (kind tokenKind, size int) {
	text := p.source.Text[start:]
	for i := 1; i < len(text) && text[i] != '\n'; i++ {
		switch text[i] {
		case '\\':
			i++
		case '"':
			return stringToken, i + 1
		}
	}
	fault := &Error{p.source.Position(Pos(start)), `this string has no closing " on its line; write @"…"@ for several lines`}
	if p.unclosed == nil || len(*p.unclosed) == maxSyntaxErrors {
		panic(fault)
	}
	*p.unclosed = append(*p.unclosed, fault)
	return punctToken, unclosedSize(text) // which no statement can hold
}

func isDigit(b byte) bool { return '0' <= b && b <= '9' }

func isWordRune(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func prefixSize(s string, in func(rune) bool) int { return len(s) - len(strings.TrimLeftFunc(s, in)) }

func numberSize(s string) int {
	digits := func(from int, set string) int { return len(s) - len(strings.TrimLeft(s[from:], set)) }
	const decimal = "0123456789"
	if len(s) > 2 && s[0] == '0' && s[1]|0x20 == 'x' {
		if n := digits(2, decimal+"abcdefABCDEF"); n > 2 {
			return n
		}
	}
	n := digits(0, decimal)
	if n+1 < len(s) && s[n] == '.' && isDigit(s[n+1]) {
		n = digits(n+1, decimal)
	}
	if n+1 < len(s) && s[n]|0x20 == 'e' {
		exponent := n + 1
		if s[exponent] == '+' || s[exponent] == '-' {
			exponent++
		}
		if end := digits(exponent, decimal); end > exponent {
			return end
		}
	}
	return n
}

// numberValue returns an int64, or a float64 if the number does not fit one.
func (p *parser) numberValue(t token) any {
	if len(t.text) > 2 && t.text[1]|0x20 == 'x' {
		n, err := strconv.ParseUint(t.text[2:], 16, 64)
		if err != nil {
			p.failAt(t.pos, "this number has more than 64 bits")
		}
		return int64(n)
	}
	if n, err := strconv.ParseInt(t.text, 10, 64); err == nil {
		return n
	}
	x, err := strconv.ParseFloat(t.text, 64)
	if errors.Is(err, strconv.ErrRange) {
		p.failAt(t.pos, "this number is too large")
	}
	return x
}

func stringValue(written string) string {
	if written[0] == '@' {
		return written[2 : len(written)-2]
	}
	body := written[1 : len(written)-1]
	if written[0] == '\'' || !strings.Contains(body, `\`) {
		return body
	}
	var b strings.Builder
	for i := 0; i < len(body); i++ {
		c := body[i]
		if c == '\\' {
			i++
			c = body[i]
			if known := strings.IndexByte("nrt", c); known >= 0 {
				c = "\n\r\t"[known]
			}
		}
		b.WriteByte(c)
	}
	return b.String()
}
