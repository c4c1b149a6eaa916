package corpora

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"regexp"
	"strings"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// A Format is a way to lay sentences out in a file.
type Format string

// The formats.
const (
	Detect Format = ""       // for reading: CoNLL-U if the name or the first lines say so, else Text
	Text   Format = "text"   // for reading: running text, with blank lines between paragraphs
	Lines  Format = "lines"  // for reading: one sentence a line
	CoNLLU Format = "conllu" // for reading and writing
	JSONL  Format = "jsonl"  // for writing: one JSON object a sentence
	None   Format = "none"   // for writing: nothing
)

// A Reader gives sentences one at a time, and io.EOF after the last. The caller
// may keep and change them.
type Reader interface {
	Read() (*Sentence, error)
}

// NewReader reads one document, which it calls name. The source may be gzipped,
// and in UTF-8 or UTF-16. Nothing is read from it before the first Read.
func NewReader(source io.Reader, name string, format Format) Reader {
	return &document{in: textfile.NewReader(source, name), format: format}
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

// ReadFile returns all the sentences of a file.
func ReadFile(name string, format Format) ([]*Sentence, error) {
	files, err := Open(format, name)
	if err != nil {
		return nil, err
	}
	defer files.Close()
	return ReadAll(files)
}

// A document reads one source, in a format that its first Read settles.
type document struct {
	in     *textfile.Reader
	format Format
	reader Reader
	err    error
}

func (d *document) Read() (s *Sentence, err error) {
	if d.err != nil {
		return nil, d.err
	}
	if d.reader == nil {
		doc := &Document{Name: d.in.Name()}
		if d.format == Detect {
			d.format = detect(d.in)
		}
		switch d.format {
		case CoNLLU:
			d.reader = &conlluReader{in: d.in, doc: doc}
		case IOB:
			d.reader = &iobReader{conlluReader: conlluReader{in: d.in, doc: doc}}
		case Text, Lines:
			d.reader = &rawReader{in: d.in, doc: doc, byLine: d.format == Lines}
		default:
			return nil, unreadable(d.format)
		}
	}
	s, d.err = d.reader.Read()
	return s, d.err
}

func unreadable(format Format) error {
	return fmt.Errorf("cannot read the format %q; choose text, lines, conllu or iob", format)
}

// These are loose on purpose: CoNLL-U with a fault should get an error, not be
// read as prose.
var (
	looksLikeWordLine = regexp.MustCompile(`^\d+([-.]\d+)?(\t[^\t]*){5}|^1(-\d+)?( +\S+){5} +(\d+|_)( +\S+){2} +(_|\S+=\S+) *$`)
	looksLikeMetadata = regexp.MustCompile(`^#\s*(sent_id|text|newdoc id)\s*=`)
)

// detect judges by the name, or else by the first line that is neither blank
// nor a comment. It consumes nothing.
func detect(in *textfile.Reader) Format {
	if strings.HasSuffix(strings.TrimSuffix(strings.ToLower(in.Name()), ".gz"), ".conllu") {
		return CoNLLU
	}
	if iobName.MatchString(in.Name()) {
		return IOB
	}
	const lookAhead = 1 << 20
	for start := 0; start < lookAhead; {
		rest := in.Window()[start:]
		end := bytes.IndexAny(rest, "\r\n")
		if end < 0 {
			if len(rest) < lookAhead && in.Fill() {
				continue
			}
			rest = in.Window()[start:]
			end, start = len(rest), lookAhead
		}
		switch line := bytes.TrimLeftFunc(rest[:end], IsSpace); {
		case looksLikeMetadata.Match(line) || looksLikeWordLine.Match(line):
			return CoNLLU
		case len(line) > 0 && line[0] != '#':
			return Text
		}
		start += end + 1
	}
	return Text
}

// Files reads several files in turn, each as a document.
type Files struct {
	format  Format
	names   []string // still to open
	current Reader
	file    atomic.Pointer[textfile.Reader] // Close may come while Read waits
}

// Open prepares to read the named files; "-" is standard input. It fails at once
// if any of them cannot be opened, but keeps only one open at a time.
func Open(format Format, names ...string) (*Files, error) {
	if format != Detect && format != Text && format != Lines && format != CoNLLU && format != IOB {
		return nil, unreadable(format)
	}
	for _, name := range names {
		if err := textfile.Check(name); err != nil {
			return nil, err
		}
	}
	return &Files{format: format, names: names}, nil
}

// Read returns the next sentence.
func (f *Files) Read() (*Sentence, error) {
	for {
		if f.current == nil {
			if len(f.names) == 0 {
				return nil, io.EOF
			}
			in, err := textfile.Open(f.names[0])
			if err != nil {
				return nil, err
			}
			f.file.Store(in)
			f.names, f.current = f.names[1:], &document{in: in, format: f.format}
		}
		s, err := f.current.Read()
		if err == nil && s.After == "" && !s.fromCoNLLU && len(f.names) > 0 && f.atEnd() {
			s.After = "\n" // CoNLL-U forbids SpaceAfter=No before a new document
		}
		if !errors.Is(err, io.EOF) {
			return s, err
		}
		f.current = nil
		if err := f.Close(); err != nil {
			return nil, err
		}
	}
}

func (f *Files) atEnd() bool {
	in := f.file.Load()
	return in != nil && in.Ended() && len(in.Window()) == 0
}

// Close closes the file that is being read.
func (f *Files) Close() error {
	if in := f.file.Swap(nil); in != nil {
		return in.Close()
	}
	return nil
}
