package corpora

import (
	"bytes"
	"cmp"
	"io"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// Limits on a Text, in bytes. They bound memory whatever the input.
const (
	maxPassage = 16 << 10
	maxLine    = 64 << 10
)

// A rawReader gives the paragraphs of running text, or its lines.
//
// It hands each over as soon as the line end or blank line that closes it has
// arrived, since a pipe may wait for the answer before it sends more. Further
// white space therefore goes Before the next.
type rawReader struct {
	in     *textfile.Reader
	doc    *Document
	byLine bool

	offset, charOffset int
	paragraph          int
	open               bool // the last Text was cut from a longer paragraph or line
}

func (r *rawReader) Read() (*Sentence, error) {
	start, _ := r.skipGap(0, -1)
	if start == len(r.in.Window()) {
		return nil, cmp.Or(r.in.Err(), io.EOF)
	}
	s := &Sentence{Doc: r.doc, Before: r.consume(start), Passage: !r.byLine, NewDocument: r.paragraph == 0}
	s.Line, s.Offset, s.CharOffset = r.in.Line()+1, r.offset, r.charOffset
	s.NewParagraph = s.NewDocument || !r.open && (!r.byLine || strings.ContainsAny(s.Before, "\r\n"))
	if s.NewParagraph {
		r.paragraph++
	}
	s.paragraph = r.paragraph

	end, closed, likely := r.findEnd()
	if !closed && end == len(r.in.Window()) && r.in.Err() != nil {
		return nil, r.in.Err()
	}
	r.open, s.CutShort = !closed, !closed && !likely
	text := r.consume(r.withTrailingSpace(end))
	s.Text = strings.TrimRightFunc(text, IsSpace)
	s.After = text[len(s.Text):]
	return s, nil
}

func (r *rawReader) consume(n int) string {
	text := string(r.in.Window()[:n])
	r.in.Discard(n)
	r.offset += n
	r.charOffset += utf8.RuneCountInString(text)
	return text
}

// findEnd returns the length of the next Text and its After. If that does not
// close the paragraph or line, likely tells whether a sentence seems to end there.
func (r *rawReader) findEnd() (end int, closed, likely bool) {
	limit, lineEnds := maxPassage, 2
	if r.byLine {
		limit, lineEnds = maxLine, 1
	}
	for pos := 0; ; {
		window := r.in.Window()
		if i := indexLineEnd(window[min(pos, limit):min(len(window), limit)]); i >= 0 {
			if pos, closed = r.skipGap(pos+i, lineEnds); closed {
				return pos, true, false
			}
			continue
		}
		if len(window) > limit {
			cut, likely := chooseCut(window, limit)
			end, closed = r.skipGap(len(bytes.TrimRightFunc(window[:cut], IsSpace)), lineEnds)
			return end, closed, likely && !r.byLine
		}
		if pos = len(window); !r.in.Fill() {
			return pos, r.in.Ended(), false
		}
	}
}

func indexLineEnd(text []byte) int {
	for i, c := range text {
		if c == '\n' || c == '\r' {
			return i
		}
	}
	return -1
}

// skipGap passes the white space at window[pos:]. It is closed, and stops, once
// it has passed the given number of line ends or reached the end of the file.
func (r *rawReader) skipGap(pos, lineEnds int) (end int, closed bool) {
	for lineEnds != 0 {
		if !r.has(pos) {
			return pos, r.in.Ended()
		}
		c, size := utf8.DecodeRune(r.in.Window()[pos:])
		if !IsSpace(c) {
			return pos, false
		}
		pos += size
		if c == '\n' || c == '\r' && (!r.has(pos) || r.in.Window()[pos] != '\n') {
			lineEnds--
		}
	}
	return pos, true
}

func (r *rawReader) has(pos int) bool { return pos < len(r.in.Window()) || r.in.Fill() }

// withTrailingSpace extends end over the blank lines that finish a file, which
// no later sentence could carry. A pipe is waited for only if it has sent such
// a line, and only briefly.
func (r *rawReader) withTrailingSpace(end int) int {
	for pos := end; ; {
		window := r.in.Window()
		if len(bytes.TrimLeftFunc(window[pos:], IsSpace)) > 0 {
			return end
		}
		var patience time.Duration
		if pos = len(window); pos > end {
			patience = 100 * time.Millisecond
		}
		if !r.in.FillWithin(patience) {
			if r.in.Ended() {
				return pos
			}
			return end
		}
	}
}
