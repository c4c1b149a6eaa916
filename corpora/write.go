package corpora

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

// A Writer writes sentences. It buffers them until Flush.
type Writer interface {
	Write(*Sentence) error
	Flush() error
}

// A WriteCloser is a Writer whose Close flushes and ends the format.
type WriteCloser interface {
	Writer
	io.Closer
}

// NewWriter writes to w, which Close leaves open.
func NewWriter(w io.Writer, format Format) (WriteCloser, error) {
	switch format {
	case CoNLLU:
		return &writer{out: w, encode: new(conlluEncoder).encode}, nil
	case JSONL:
		return &writer{out: w, encode: new(jsonlEncoder).encode}, nil
	case IOB:
		return &writer{out: w, encode: new(iobEncoder).encode}, nil
	case Vertical:
		e := new(verticalEncoder)
		return &writer{out: w, encode: e.encode, end: e.end}, nil
	case CSV, TSV:
		e := &tableEncoder{separator: ','}
		if format == TSV {
			e.separator = '\t'
		}
		return &writer{out: w, encode: e.encode, end: e.header}, nil // an empty table has a header too
	case SQLite:
		return nil, errors.New("a database is written by package corpora/output")
	case None:
		return &writer{out: w, encode: func(b []byte, _ *Sentence) ([]byte, error) { return b, nil }}, nil
	}
	return nil, refuseFormat("write", format, WriteFormats())
}

// A writer sends only whole sentences to its output.
type writer struct {
	out    io.Writer
	encode func(b []byte, s *Sentence) ([]byte, error)
	end    func(b []byte) []byte // may be nil
	buffer []byte
}

func (w *writer) Write(s *Sentence) error {
	longer, err := w.encode(w.buffer, s)
	if err != nil {
		return fmt.Errorf("%s: %w", s.Place(), err)
	}
	if w.buffer = longer; len(w.buffer) >= 64<<10 {
		return w.Flush()
	}
	return nil
}

func (w *writer) Flush() error {
	if len(w.buffer) == 0 {
		return nil
	}
	_, err := w.out.Write(w.buffer)
	w.buffer = w.buffer[:0]
	return err
}

func (w *writer) Close() error {
	if w.end != nil {
		w.buffer, w.end = w.end(w.buffer), nil
	}
	return w.Flush()
}

// An outline follows the documents and paragraphs of an output. It still sees
// them begin when a stage has dropped their first sentences.
type outline struct {
	doc       *Document
	id        string // the last DocumentID
	document  string // the same, or the name that CoNLL-U gives
	paragraph int
	sentences int
}

func (o *outline) advance(s *Sentence) (newDocument, newParagraph bool) {
	newDocument = s.NewDocument || s.Doc != o.doc || s.DocumentID() != o.id
	if newDocument {
		name, _ := s.Comment("newdoc id")
		o.id, o.document = s.DocumentID(), strings.ToValidUTF8(cmp.Or(name, s.DocumentID()), "\uFFFD")
	}
	newParagraph = s.NewParagraph || s.paragraph > 0 && (newDocument || s.paragraph != o.paragraph)
	o.doc, o.paragraph = s.Doc, s.paragraph
	o.sentences++
	return newDocument, newParagraph
}

// sentenceID is for the sentence that advance has just seen.
func (o *outline) sentenceID(s *Sentence) string {
	if id, ok := s.Comment("sent_id"); ok {
		return id
	}
	return strconv.Itoa(o.sentences)
}

func appendInt(b []byte, n int) []byte {
	switch {
	case uint(n) < 10:
		return append(b, byte('0'+n))
	case uint(n) < 100:
		return append(b, byte('0'+n/10), byte('0'+n%10))
	}
	return strconv.AppendInt(b, int64(n), 10)
}
