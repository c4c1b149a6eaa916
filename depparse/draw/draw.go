// Package draw pictures sentences with their dependency trees, tags and spans:
// as text for a terminal, as SVG, or as a web page.
package draw

import (
	"bytes"
	"fmt"
	"io"
	"strconv"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/corpora"
)

// A Format is a kind of picture.
type Format string

// The formats.
const (
	Text Format = "text" // one word a line, with the tree in the margin
	SVG  Format = "svg"  // one image of all the sentences, held in memory until Close
	HTML Format = "html" // a page that needs no other file and runs no script
)

// MaxWords is the longest sentence that can be drawn. A picture grows with the
// square of its length.
const MaxWords = 2000

// A Writer draws sentences. It is a [corpora.Writer] that must also be closed.
type Writer struct {
	out    io.Writer
	format Format
	buffer bytes.Buffer

	width, height int // of an SVG image so far
}

// NewWriter returns a writer that draws to out.
func NewWriter(out io.Writer, format Format) (*Writer, error) {
	w := &Writer{out: out, format: format}
	switch format {
	case HTML:
		w.buffer.WriteString(pageStart)
	case Text, SVG:
	default:
		return nil, fmt.Errorf("cannot draw in the format %q; choose text, svg or html", format)
	}
	return w, nil
}

// Write draws a sentence.
func (w *Writer) Write(s *corpora.Sentence) error {
	if len(s.Words) > MaxWords {
		return fmt.Errorf("%s: the sentence has %d words, and at most %d can be drawn", s.Place(), len(s.Words), MaxWords)
	}
	switch w.format {
	case SVG:
		d := newDiagram(s)
		fmt.Fprintf(&w.buffer, "<g transform=\"translate(0 %d)\">\n", w.height)
		d.write(&w.buffer)
		w.buffer.WriteString("</g>\n")
		w.width, w.height = max(w.width, d.width), w.height+d.height
	case HTML:
		writeFigure(&w.buffer, s)
	default:
		return writeText(&w.buffer, s)
	}
	return nil
}

// Flush writes out what has been drawn, as far as the format allows.
func (w *Writer) Flush() error {
	if w.format == SVG {
		return nil
	}
	_, err := w.buffer.WriteTo(w.out)
	return err
}

// Close completes the picture. It does not close the underlying writer.
func (w *Writer) Close() error {
	switch w.format {
	case SVG:
		if _, err := fmt.Fprintf(w.out, imageStart, w.width, w.height); err != nil {
			return err
		}
		w.buffer.WriteString("</svg>\n")
	case HTML:
		w.buffer.WriteString(pageEnd)
	}
	_, err := w.buffer.WriteTo(w.out)
	return err
}

// printable keeps corpus text from steering a terminal or breaking XML.
func printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r) || r == 0xFFFE || r == 0xFFFF:
			return unicode.ReplacementChar
		}
		return r
	}, text)
}

// title is the id of a sentence, or else its place.
func title(s *corpora.Sentence) string {
	if id, ok := s.Comment("sent_id"); ok {
		return id
	}
	return s.Place()
}

// head returns the index of the head of a word, or -1.
func head(s *corpora.Sentence, word int) int {
	if h := s.Words[word].Head; 0 < h && h <= len(s.Words) {
		return h - 1
	}
	return -1
}

// relations spells out the dependencies that rules have made: "act(Owls-1, hunt-2)".
func relations(s *corpora.Sentence) (all []string) {
	for _, r := range s.Relations {
		name := r.Name
		if r.Feats != "" {
			name += "[" + r.Feats + "]"
		}
		var args []string
		for _, word := range r.Args {
			args = append(args, s.Words[word].Form+"-"+strconv.Itoa(word+1))
		}
		all = append(all, name+"("+strings.Join(args, ", ")+")")
	}
	return all
}
