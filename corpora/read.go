package corpora

import (
	"errors"
	"io"
	"slices"

	"github.com/athanor-nlp/athanor/corpora/internal/record"
	"github.com/athanor-nlp/athanor/internal/textfile"
)

// A Reader gives sentences one at a time, and io.EOF after the last. The caller
// may keep and change them.
type Reader interface {
	Read() (*Sentence, error)
}

// ReadOptions say how to read. The zero value detects what it can, and stops at
// the first fault.
type ReadOptions struct {
	Format    Format
	TextField string // the key of JSONL, the column of a table or the element of XML that holds the text
	Encoding  string // such as "windows-1252"

	// Warn receives notices, from the goroutine that reads. Without it, a binary
	// file is an error, and so is an encoding that could only be guessed.
	Warn func(message string)
	// Skip, if set, receives the error of each bad record, which is passed over.
	// Where reading cannot go on after a fault, [Files] moves to the next file.
	Skip func(error)
}

// Check returns an error if the options name an unknown format or encoding.
func (o ReadOptions) Check() error {
	if o.Format != Detect && !slices.Contains(ReadFormats(), o.Format) {
		return refuseFormat("read", o.Format, ReadFormats())
	}
	return o.text().Check()
}

func (o ReadOptions) text() textfile.Options {
	return textfile.Options{Encoding: o.Encoding, Warn: o.Warn}
}

// NewReader reads one input, which it calls name and which may be compressed.
// Nothing is read from it before the first Read.
func (o ReadOptions) NewReader(input io.Reader, name string) Reader {
	return &source{in: o.text().NewReader(input, name), options: o, err: o.Check()}
}

// NewReader is [ReadOptions.NewReader] with only a format.
func NewReader(input io.Reader, name string, format Format) Reader {
	return ReadOptions{Format: format}.NewReader(input, name)
}

// ReadAll returns all the sentences that r has left.
func ReadAll(r Reader) ([]*Sentence, error) {
	var sentences []*Sentence
	for {
		s, err := r.Read()
		if errors.Is(err, io.EOF) {
			return sentences, nil
		} else if err != nil {
			return nil, err
		}
		sentences = append(sentences, s)
	}
}

// ReadFile returns all the sentences of a file, or of a folder or glob.
func ReadFile(name string, format Format) ([]*Sentence, error) {
	inputs, err := List(name)
	if err != nil {
		return nil, err
	}
	files, err := ReadOptions{Format: format}.Open(inputs...)
	if err != nil {
		return nil, err
	}
	defer files.Close()
	return ReadAll(files)
}

// A source reads one input, in a format that its first Read settles.
type source struct {
	in      *textfile.Reader
	options ReadOptions
	reader  Reader
	err     error
}

func (r *source) Read() (s *Sentence, err error) {
	if r.err != nil {
		return nil, r.err
	}
	if r.reader == nil {
		r.reader = r.start()
	}
	for {
		s, r.err = r.reader.Read()
		if _, ok := errors.AsType[record.Error](r.err); !ok || r.options.Skip == nil {
			return s, r.err
		}
		r.options.Skip(r.err)
	}
}

func (r *source) start() Reader {
	doc, format := &Document{Name: r.in.Name()}, r.options.Format
	if format == Detect {
		format = detect(r.in, r.options.TextField)
	}
	r.in.LimitLines(record.MaxSize)
	from := record.Source{In: r.in, TextField: r.options.TextField, Warn: r.options.Warn}
	var records record.Reader
	switch format {
	case CoNLLU:
		return &conlluReader{in: r.in, doc: doc}
	case IOB:
		return &iobReader{conlluReader: conlluReader{in: r.in, doc: doc}}
	case Penn:
		return &pennReader{conlluReader: conlluReader{in: r.in, doc: doc}}
	case JSONL:
		records = record.NewJSON(from)
	case CSV:
		records = record.NewTable(from, ",")
	case TSV:
		records = record.NewTable(from, "\t")
	case HTML:
		records = record.NewHTML(from)
	case XML:
		records = record.NewXML(from)
	default:
		return &rawReader{in: r.in, doc: doc, byLine: format == Lines}
	}
	return &recordReader{records: records, warn: r.options.Warn, raw: rawReader{doc: doc}}
}
