package syntax

import (
	"strings"
	"unicode/utf8"
)

// A Locator finds the lines and columns of many positions. If they come in
// order, it reads the source only once.
type Locator struct {
	last         Position
	line, column int
}

// LineColumn is [Position.LineColumn].
func (l *Locator) LineColumn(p Position) (line, column int) {
	if p.Source != l.last.Source || p.Pos < l.last.Pos {
		l.line, l.column = p.LineColumn()
	} else {
		between := p.Source.Text[l.last.Pos:p.Pos]
		if end := strings.LastIndexByte(between, '\n'); end >= 0 {
			l.line, l.column, between = l.line+strings.Count(between, "\n"), 1, between[end+1:]
		}
		l.column += utf8.RuneCountInString(between)
	}
	l.last = p
	return l.line, l.column
}
