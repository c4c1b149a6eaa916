package randomlib

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A sequence is a parsed template, or one choice within its braces.
type sequence []piece

// A piece is text, a name or a choice, which is written from least to most times.
type piece struct {
	kind        pieceKind
	text        string // or the name
	choices     []sequence
	least, most int
	separator   string
}

type pieceKind uint8

const (
	textPiece     pieceKind = iota
	choicePiece             // {a|b}
	valuePiece              // ${name}
	templatePiece           // @{name}
)

const (
	maxBraces  = 100
	maxRepeats = 1_000_000
)

type templateParser struct {
	source, rest string
	depth        int
	err          error
}

func parseTemplate(source string) (sequence, error) {
	p := templateParser{source: source, rest: source}
	parsed := p.sequence()
	if p.rest != "" {
		p.fail(p.rest, "this } closes nothing; write \\} for the sign")
	}
	return parsed, p.err
}

// fail notes the first fault, at the start of a tail of the source, and ends the parse.
func (p *templateParser) fail(at, cause string) {
	if p.err == nil {
		position := utf8.RuneCountInString(p.source[:len(p.source)-len(at)])
		p.err = fmt.Errorf("the template %.60q is faulty at position %d: %s", p.source, position, cause)
	}
	p.rest = ""
}

func (p *templateParser) accept(prefix string) (ok bool) {
	p.rest, ok = strings.CutPrefix(p.rest, prefix)
	return ok
}

// text reads up to where ends says so, with \ making the next sign plain.
func (p *templateParser) text(ends func(rest string) bool) string {
	var b strings.Builder
	for ; p.rest != "" && !ends(p.rest); p.rest = p.rest[1:] {
		if len(p.rest) > 1 && p.rest[0] == '\\' && strings.IndexByte(`\{}|$@*()-0123456789`, p.rest[1]) >= 0 {
			p.rest = p.rest[1:]
		}
		b.WriteByte(p.rest[0])
	}
	return b.String()
}

func (p *templateParser) sequence() (pieces sequence) {
	closes := func(s string) bool { return s[0] == '}' || s[0] == '|' && p.depth > 0 }
	opens := func(s string) bool { return s[0] == '{' || strings.HasPrefix(s, "${") || strings.HasPrefix(s, "@{") }
	for p.rest != "" && !closes(p.rest) {
		if opens(p.rest) {
			pieces = append(pieces, p.braces())
		} else {
			pieces = append(pieces, piece{text: p.text(func(s string) bool { return opens(s) || closes(s) }), least: 1, most: 1})
		}
	}
	return pieces
}

func (p *templateParser) braces() piece {
	start, part := p.rest, piece{kind: choicePiece, least: 1, most: 1}
	if p.accept("$") {
		part.kind = valuePiece
	} else if p.accept("@") {
		part.kind = templatePiece
	}
	p.accept("{")
	if p.depth++; p.depth > maxBraces {
		p.fail(start, "braces are nested too deeply")
	}
	if part.kind != choicePiece {
		part.text = p.text(func(s string) bool { return s[0] == '}' })
	}
	for more := part.kind == choicePiece; more; more = p.accept("|") {
		part.choices = append(part.choices, p.sequence())
	}
	if p.depth--; !p.accept("}") {
		p.fail(start, "this { is not closed")
	}
	p.repeat(&part)
	return part
}

// repeat reads *2, *2-4 or *2-4(separator), if that comes next.
func (p *templateParser) repeat(part *piece) {
	start := p.rest
	if !p.count("*", &part.least) {
		return
	}
	if !p.count("-", &part.most) {
		part.most = part.least
	}
	if part.least > part.most || part.most > maxRepeats {
		p.fail(start, "a repeat goes from a smaller count to a greater, of at most a million")
	}
	if start = p.rest; p.accept("(") {
		if part.separator = p.text(func(s string) bool { return s[0] == ')' }); !p.accept(")") {
			p.fail(start, "this ( is not closed")
		}
	}
}

// count reads a sign with digits after it, or nothing.
func (p *templateParser) count(sign string, n *int) bool {
	digits, ok := strings.CutPrefix(p.rest, sign)
	after := strings.TrimLeft(digits, "0123456789")
	if !ok || len(after) == len(digits) {
		return false
	}
	*n, _ = strconv.Atoi(digits[:len(digits)-len(after)]) // out of range, it is the greatest int
	p.rest = after
	return true
}
