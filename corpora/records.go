package corpora

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/corpora/internal/record"
	"github.com/athanor-nlp/athanor/internal/textfile"
)

// maxRepeated is the length of the longest field that every sentence of a record
// carries. Repeating longer ones would make the output grow with the square of the input.
const maxRepeated = 1 << 10

// An origin is the record that a sentence comes from. It does not change.
type origin struct {
	id       string
	line     int               // in the input from which our own JSONL was made, or 0
	comments []string          // the metadata that every sentence carries
	json     map[string]string // for a comment, its value as JSON had it
}

// DocumentID names the text that the sentence's offsets count in: its file, or
// for the third record of a file "name#3".
func (s *Sentence) DocumentID() string {
	switch {
	case s.origin != nil:
		return s.origin.id
	case s.Doc != nil:
		return s.Doc.Name
	}
	return ""
}

// A recordReader reads the text of each record as running text.
type recordReader struct {
	records record.Reader
	warn    func(message string)
	raw     rawReader

	number, line int      // of the current record
	origin       *origin  // of the current document
	first        []string // the comments of its first passage, until that is read
	fresh        bool

	empty, firstEmpty int // how many records had no text, and the line of one
}

func (r *recordReader) Read() (*Sentence, error) {
	for {
		if r.raw.in != nil {
			if s, err := r.raw.Read(); err == nil {
				return r.adopt(s), nil
			}
			r.raw.in = nil
		}
		next, err := r.records.Read()
		switch {
		case errors.Is(err, io.EOF) && r.empty > 0 && r.warn != nil:
			r.warn(fmt.Sprintf("%s:%d: this record has no text, so it gives no sentence (%d such in the file)", r.raw.doc.Name, r.firstEmpty, r.empty))
			return nil, err
		case err != nil:
			return nil, err
		case next.Sentence != nil:
			return r.decode(next)
		case strings.TrimFunc(next.Text, IsSpace) == "":
			if r.empty++; r.empty == 1 {
				r.firstEmpty = next.Line
			}
		default:
			r.begin(next)
		}
	}
}

func (r *recordReader) decode(next record.Record) (*Sentence, error) {
	s, err := decodeSentence(next.Sentence)
	if err != nil {
		return nil, record.Error{Err: fmt.Errorf("%s:%d: %w", r.raw.doc.Name, next.Line, err)}
	}
	s.Doc, s.Line = r.raw.doc, next.Line
	return s, nil
}

func (r *recordReader) begin(next record.Record) {
	r.raw.in, r.line = textfile.FromString(next.Text), next.Line
	if r.origin != nil && next.Number == r.number {
		return
	}
	r.number, r.fresh, r.first, r.raw.offset, r.raw.charOffset = next.Number, true, nil, 0, 0
	if r.origin = (&origin{id: r.raw.doc.Name}); next.Number > 0 {
		r.origin.id += "#" + strconv.Itoa(next.Number)
	}
	slices.SortStableFunc(next.Fields, func(a, b record.Field) int { return strings.Compare(a.Name, b.Name) })
	uses := make(map[string]int, len(next.Fields))
	for _, f := range next.Fields {
		key := commentKey(f.Name)
		if uses[key]++; uses[key] > 1 {
			key += "_" + strconv.Itoa(uses[key])
		}
		comment := norm.NFC.String(oneLine(strings.ReplaceAll("# "+key+" = "+f.Value, "\x00", " ")))
		if r.first = append(r.first, comment); len(comment) <= maxRepeated {
			r.origin.comments = append(r.origin.comments, comment)
		}
		if f.JSON == "" && !strings.HasSuffix(comment, f.Value) {
			f.JSON = string(jsonText(nil).quoted(f.Value))
		}
		r.origin.keepJSON(comment, f.JSON)
	}
}

func (o *origin) keepJSON(comment, value string) {
	if value != "" {
		if o.json == nil {
			o.json = map[string]string{}
		}
		o.json[comment] = value
	}
}

// commentKey keeps a field from posing as a comment that means something.
func commentKey(name string) string {
	key := strings.Join(strings.FieldsFunc(name, func(c rune) bool { return IsSpace(c) || c == '=' || c == 0 }), "_")
	for _, prefix := range []string{"sent_id", "newdoc", "newpar", "parallel_id", "global."} {
		if strings.HasPrefix(key, prefix) {
			return "meta_" + key
		}
	}
	if key == "" || key == "text" || key == "tree" || key == "relation" || key == "vector" {
		return "meta_" + key
	}
	return key
}

func (r *recordReader) adopt(s *Sentence) *Sentence {
	s.origin, s.Line, s.NewDocument = r.origin, r.line, r.fresh
	if s.Comments = r.first; !r.fresh {
		s.Comments = slices.Clone(r.origin.comments)
	}
	r.fresh = false
	if s.After == "" && len(r.raw.in.Window()) == 0 {
		s.After = "\n" // CoNLL-U forbids SpaceAfter=No before a new document
	}
	return s
}
