// Package syntax reads Athanor scripts into syntax trees.
//
// The parser is a recursive descent that never backs up. What "<", "." or a
// name means depends on context, so the scanner leaves punctuation as single
// characters, notes the spacing around each token, and pairs up brackets; the
// parser then settles every choice by looking a fixed way ahead, or just past a
// matching bracket. Time is therefore linear in the size of the source.
package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/rivo/uniseg"
	"golang.org/x/text/encoding/unicode"
)

// A Source is the text of a script, with no byte-order mark and no CRLF.
type Source struct {
	Name, Text  string
	LinesBefore int // if it is a part of a console's input
}

// NewSource returns the source of a script as any editor may have saved it:
// in UTF-8 or marked UTF-16, with any line ends.
func NewSource(name, text string) *Source {
	if strings.HasPrefix(text, "\xff\xfe") || strings.HasPrefix(text, "\xfe\xff") {
		if decoded, err := unicode.UTF16(unicode.BigEndian, unicode.ExpectBOM).NewDecoder().String(text); err == nil {
			text = decoded
		}
	}
	lineEnd := "\r\n"
	if !strings.Contains(text, "\n") {
		lineEnd = "\r"
	}
	return &Source{Name: name, Text: strings.ReplaceAll(strings.TrimPrefix(text, "\uFEFF"), lineEnd, "\n")}
}

// A Pos is a byte offset in a Source.
type Pos int32

// Start returns p; nodes embed a Pos to get this method.
func (p Pos) Start() Pos { return p }

// A Position is a Pos as people read it. Its line and column are worked out
// only when asked for.
type Position struct {
	Source *Source
	Pos    Pos
}

// Position returns the position of p in s.
func (s *Source) Position(p Pos) Position { return Position{s, p} }

// LineColumn returns the line and the column, in characters, both from 1.
func (p Position) LineColumn() (line, column int) {
	before := p.Source.Text[:p.Pos]
	start := strings.LastIndexByte(before, '\n') + 1
	return p.Source.LinesBefore + strings.Count(before, "\n") + 1, utf8.RuneCountInString(before[start:]) + 1
}

func (p Position) String() string {
	line, column := p.LineColumn()
	return fmt.Sprintf("%s:%d:%d", p.Source.Name, line, column)
}

// Describe returns the position and a message, over the source line and a caret.
func (p Position) Describe(message string) string {
	const context = 80 // characters shown on each side
	text := p.Source.Text
	before := []rune(text[strings.LastIndexByte(text[:p.Pos], '\n')+1 : p.Pos])
	rest, _, _ := strings.Cut(text[p.Pos:], "\n")
	after := []rune(rest)
	if len(before) > context {
		before = append([]rune("…"), before[len(before)-context:]...)
	}
	if len(after) > context {
		after = append(after[:context], '…')
	}
	var indent strings.Builder
	for _, r := range before {
		indent.WriteString(blankFor(r))
	}
	line := strings.Map(func(r rune) rune {
		if r < ' ' && r != '\t' || r == 0x7f {
			return utf8.RuneError
		}
		return r
	}, string(before)+string(after))
	return fmt.Sprintf("%v: %s\n    %s\n    %s^", p, message, line, indent.String())
}

// blankFor returns white space as wide as r is on a terminal.
func blankFor(r rune) string {
	if r == '\t' {
		return "\t"
	}
	return strings.Repeat(" ", uniseg.StringWidth(string(r)))
}

// An Error is a fault in a script that is found before it runs.
type Error struct {
	Position
	Message string
}

func (e *Error) Error() string { return e.Describe(e.Message) }

// Errors are all the faults found in a script, in the order of the source.
type Errors []*Error

func (list Errors) Error() string {
	return Summary(len(list), func(i int) string { return list[i].Error() })
}

// Summary describes the first few of n faults, and counts the rest.
func Summary(n int, describe func(int) string) string {
	const shown = 10
	var parts []string
	for i := range min(n, shown) {
		parts = append(parts, describe(i))
	}
	if n > shown {
		parts = append(parts, fmt.Sprintf("… and %d more", n-shown))
	}
	return strings.Join(parts, "\n")
}
