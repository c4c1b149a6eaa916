package corpora

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/lazy"

	"github.com/athanor-nlp/athanor/corpora/internal/record"
)

// maxIOBWords is where a sentence that no blank line ends is split: at the next
// word outside any span, and at the latest at twice as many.
const maxIOBWords = 4096

var iobComment = lazy.Regexp(`^# *[\w. -]+ =( |$)`)

// SpansFromTags returns the spans that a sentence's tags mark, in the schemes
// BIO, IOB1, BIOES and BILOU. An I- tag that continues nothing starts a span.
// Whatever is no such tag stands outside.
func SpansFromTags(tags []string) []Span {
	var spans []Span
	open := false
	for i, tag := range tags {
		if tag == "O" || !isSpanTag(tag) {
			open = false
			continue
		}
		place, label := tag[0], tag[min(2, len(tag)):]
		if label == "" {
			label = "SPAN"
		}
		if open && strings.IndexByte("IEL", place) >= 0 && spans[len(spans)-1].Label == label {
			spans[len(spans)-1].To++
		} else {
			spans = append(spans, Span{From: i, To: i + 1, Label: label})
		}
		open = place == 'B' || place == 'I'
	}
	return spans
}

func isSpanTag(tag string) bool {
	if len(tag) == 1 {
		return strings.Contains("OBIES", tag)
	}
	return len(tag) > 2 && strings.IndexByte("BIESLU", tag[0]) >= 0 && (tag[1] == '-' || tag[1] == '_')
}

// An iobReader takes its layout from the first sentence.
type iobReader struct {
	conlluReader // for its errors and offsets

	columns, form, tag int
}

type iobRow struct {
	line   int
	tabbed bool
	fields []string
}

func (r *iobReader) Read() (*Sentence, error) {
	s := &Sentence{Doc: r.doc, NewDocument: !r.started}
	rows, err := r.readRows(s)
	if err != nil {
		return nil, err
	}
	if !r.started {
		r.settleLayout(rows)
		r.started = true
	}
	tags := make([]string, len(rows))
	for i, row := range rows {
		if err := r.check(row, i); err != nil {
			return nil, r.errorAt(row.line, err)
		}
		word := Word{Form: row.fields[r.form], Head: NoHead}
		if r.form == 0 && (r.columns == 3 || r.columns == 4) {
			word.XPOS = given(row.fields[1])
		}
		s.Words, tags[i] = append(s.Words, word), row.fields[r.tag]
	}
	s.Spans = SpansFromTags(tags)
	s.NewParagraph = s.NewParagraph || s.NewDocument
	r.placeWords(s)
	return s, nil
}

// readRows returns the lines of the next sentence, and gives s its comments.
func (r *iobReader) readRows(s *Sentence) (rows []iobRow, err error) {
	size := 0
	for r.in.Scan() {
		line := strings.Trim(r.in.Text(), " \t")
		row := iobRow{line: r.in.Line(), tabbed: strings.Contains(line, "\t")}
		if row.tabbed {
			for field := range strings.SplitSeq(line, "\t") {
				row.fields = append(row.fields, strings.Trim(field, " "))
			}
		} else {
			row.fields = strings.FieldsFunc(line, func(c rune) bool { return c == ' ' })
		}
		switch {
		case line == "" && len(rows) > 0:
			return rows, nil
		case line == "":
			continue
		case row.fields[0] == "-DOCSTART-" && len(rows) == 0:
			s.NewDocument = true
			continue
		case len(rows) == 0 && line[0] == '#' && (iobComment().MatchString(line) || !isSpanTag(row.fields[len(row.fields)-1])):
			s.addComment(line) // a hashtag has a tag after it
		default:
			rows = append(rows, row)
		}
		if s.Line == 0 {
			s.Line = row.line
		}
		if size += len(line); size > record.MaxSize {
			return nil, r.tooLarge(s.Line)
		}
		if n := len(rows); n >= maxIOBWords && row.fields[0] != strconv.Itoa(n) && (row.fields[len(row.fields)-1] == "O" || n == 2*maxIOBWords) {
			s.CutShort = true
			return rows, nil
		}
	}
	if r.in.Err() == nil && len(rows) == 0 {
		return nil, io.EOF
	}
	return rows, r.in.Err()
}

func (r *iobReader) settleLayout(rows []iobRow) {
	first := rows[0].fields
	r.columns, r.tag = len(first), len(first)-1
	for i, row := range rows {
		if !row.tabbed || len(row.fields) < 3 || row.fields[0] != strconv.Itoa(i+1) {
			return
		}
	}
	r.form, r.tag = 1, 2+max(0, slices.IndexFunc(first[2:], isSpanTag))
}

// check returns what is wrong with the row of word i.
func (r *iobReader) check(row iobRow, i int) error {
	switch n, numbered := len(row.fields), r.form == 1; {
	case n < 2:
		return fmt.Errorf("an IOB line has a word and a tag, but this has only %.40q", row.fields[0])
	case n <= r.tag || n != r.columns && !numbered:
		return fmt.Errorf("this line has %d columns, but the first had %d", n, r.columns)
	case numbered && row.fields[0] != strconv.Itoa(i+1):
		return fmt.Errorf("the word's number is %.40q where %d should follow; a blank line must end each sentence", row.fields[0], i+1)
	case row.fields[r.form] == "":
		return errors.New("the word is empty")
	case !isSpanTag(row.fields[r.tag]):
		return fmt.Errorf("column %d holds %.40q, not a tag such as O, B-PER or I-PER", r.tag+1, row.fields[r.tag])
	}
	return nil
}
