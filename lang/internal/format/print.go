package format

import (
	"bytes"
	"cmp"
	"slices"
	"strings"

	"github.com/rivo/uniseg"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

const indentation = "    "

type printer struct {
	*layout
	lines    []line
	open     []construct
	comments []syntax.Comment // those yet to come
	from     syntax.Pos       // the end of what was printed last
	opened   bool             // that was an opening bracket
}

type line struct {
	indent  int
	code    []byte
	comment string // one that follows code
}

// A construct is a statement or a bracket, whose further lines are indented.
type construct struct{ indent, end int }

// print lays out a run of whole statements; if that is all of them, with the
// comments around them.
func (l *layout) print(first, last int) string {
	p := &printer{layout: l, comments: l.Comments, open: []construct{{-1, len(l.tokens)}}}
	whole := first == 0 && last == len(l.tokens)-1
	if !whole {
		p.from = l.tokens[first].Pos
		n, _ := slices.BinarySearchFunc(p.comments, p.from, func(c syntax.Comment, pos syntax.Pos) int { return cmp.Compare(c.Pos, pos) })
		p.comments = p.comments[n:]
	}
	for i := first; i <= last; i++ {
		p.token(i)
	}
	if whole {
		p.commentsBefore(syntax.Pos(len(l.Source.Text)), 0)
	}
	return p.String()
}

func (p *printer) token(i int) {
	for p.open[len(p.open)-1].end <= i {
		p.open = p.open[:len(p.open)-1]
	}
	t, around := p.tokens[i], p.open[len(p.open)-1]
	indent, inner := around.indent+1, around.indent+1
	if t.resumes {
		indent, inner = max(around.indent, 0), max(around.indent, 0)
	} else if t.closes {
		indent = around.indent
	}

	lines, comments := len(p.lines), len(p.comments)
	if t.verbatim {
		for len(p.comments) > 0 && p.comments[0].Pos < t.Pos {
			p.comments = p.comments[1:]
		}
		p.write(p.Source.Text[p.from:t.Pos])
	} else {
		p.commentsBefore(t.Pos, inner)
		breaks, commented := p.breaksBefore(t.Pos), len(p.comments) < comments
		switch {
		case p.lines == nil, breaks > 0 && (t.placing != onSameLine || commented), t.placing == onNewLine && len(p.lines) == lines:
			p.newLine(indent, breaks > 1 && !t.closes && !t.resumes)
		case commented || p.spaced(i):
			p.write(" ")
		}
	}
	p.write(t.Text)
	p.from, p.opened = t.Pos+syntax.Pos(len(t.Text)), t.closer > 0

	here := p.lines[len(p.lines)-1].indent
	if t.statementEnd > 0 {
		p.open = append(p.open, construct{here, t.statementEnd})
	}
	if t.block && t.resumes {
		here = indent // not that of a long condition's last line
	}
	if t.closer > 0 {
		p.open = append(p.open, construct{here, t.closer + 1})
	}
}

func (p *printer) breaksBefore(pos syntax.Pos) int {
	return strings.Count(p.Source.Text[p.from:pos], "\n")
}

func (p *printer) commentsBefore(pos syntax.Pos, indent int) {
	for ; len(p.comments) > 0 && p.comments[0].Pos < pos; p.comments = p.comments[1:] {
		c := p.comments[0]
		switch breaks := p.breaksBefore(c.Pos); {
		case breaks > 0 || p.lines == nil:
			p.newLine(indent, breaks > 1)
			p.write(trimmed(c))
		case strings.HasPrefix(c.Text, "//"):
			p.lines[len(p.lines)-1].comment = trimmed(c)
		default:
			p.write(" " + c.Text)
		}
		p.from, p.opened = c.Pos+syntax.Pos(len(c.Text)), false
	}
}

func (p *printer) newLine(indent int, afterBlank bool) {
	if afterBlank && p.lines != nil && !p.opened {
		p.lines = append(p.lines, line{})
	}
	p.lines = append(p.lines, line{indent: indent, code: []byte(strings.Repeat(indentation, indent))})
}

func (p *printer) write(text string) {
	last := &p.lines[len(p.lines)-1]
	last.code = append(last.code, text...)
}

// String lines up the comments that end neighbouring lines.
func (p *printer) String() string {
	const longLine = 100 // one of them must not push all comments away
	var b strings.Builder
	for rest := p.lines; len(rest) > 0; {
		n, column := 1, rest[0].commentedWidth()
		for ; n < len(rest) && 0 < column && column <= longLine && rest[n].indent == rest[0].indent; n++ {
			width := rest[n].commentedWidth()
			if width == 0 || width > longLine {
				break
			}
			column = max(column, width)
		}
		for _, l := range rest[:n] {
			if b.Write(l.code); l.comment != "" {
				b.WriteString(strings.Repeat(" ", column-l.commentedWidth()+2) + l.comment)
			}
			b.WriteByte('\n')
		}
		rest = rest[n:]
	}
	return b.String()
}

// commentedWidth returns the width of the code before a comment, or 0 if there is none.
func (l line) commentedWidth() int {
	if l.comment == "" {
		return 0
	}
	return uniseg.StringWidth(string(l.code[bytes.LastIndexByte(l.code, '\n')+1:]))
}
