package corpora

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"github.com/athanor-nlp/athanor/corpora/internal/record"
	"github.com/athanor-nlp/athanor/internal/textfile"
)

// The columns of CoNLL-U.
const (
	colID = iota
	colForm
	colLemma
	colUPOS
	colXPOS
	colFeats
	colHead
	colDeprel
	colDeps
	colMisc
	columnCount
)

var columnNames = [columnCount]string{"ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC"}

// A conlluReader copies each sentence's lines into one string, of which every
// field is a slice.
type conlluReader struct {
	in  *textfile.Reader
	doc *Document

	started            bool
	offset, charOffset int

	block []byte
	lines []blockLine
	text  []byte
}

type blockLine struct{ end, number int }

func (r *conlluReader) Read() (*Sentence, error) {
	comments, err := r.readBlock()
	if err != nil {
		return nil, err
	}
	s := &Sentence{Doc: r.doc, Line: r.lines[0].number, NewDocument: !r.started, fromCoNLLU: true}
	r.started = true
	s.Words = make([]Word, 0, len(r.lines)-comments)
	if comments > 0 {
		s.Comments = make([]string, 0, comments)
	}
	block, start := string(r.block), 0
	var farthest struct{ head, line int }
	for i, line := range r.lines {
		if i < comments {
			s.addComment(block[start:line.end])
		} else if head, err := s.addLine(block[start:line.end]); err != nil {
			return nil, r.errorAt(line.number, err)
		} else if head > farthest.head {
			farthest.head, farthest.line = head, line.number
		}
		start = line.end
	}
	lastLine := r.lines[len(r.lines)-1].number
	switch {
	case len(s.Words) == 0:
		return nil, r.errorAt(lastLine, errors.New("the sentence has no words"))
	case farthest.head > len(s.Words):
		return nil, r.errorAt(farthest.line, fmt.Errorf("HEAD is %d, but the sentence ends at word %d", farthest.head, len(s.Words)))
	case s.rangeEnd() > len(s.Words):
		return nil, r.errorAt(lastLine, fmt.Errorf("the sentence ends at word %d, inside a range that runs to %d", len(s.Words), s.rangeEnd()))
	}
	s.NewParagraph = s.NewParagraph || s.NewDocument
	r.placeWords(s)
	if strings.Contains(block, spanKey+"=") {
		s.readSpans()
	}
	s.readRelations()
	s.readVector()
	return s, nil
}

func (r *conlluReader) errorAt(line int, err error) error {
	return record.Error{Err: fmt.Errorf("%s:%d: %w", r.doc.Name, line, err)}
}

func (r *conlluReader) tooLarge(line int) error {
	return fmt.Errorf("%s:%d: the sentence is over the limit of %d MiB", r.doc.Name, line, record.MaxSize>>20)
}

// readBlock gathers the lines of the next sentence, and says how many comments lead them.
func (r *conlluReader) readBlock() (comments int, err error) {
	r.block, r.lines = r.block[:0], r.lines[:0]
	for r.in.Scan() {
		line := r.in.Bytes()
		if len(line) > 0 && line[0] == '#' {
			if len(r.lines) > comments {
				err = r.errorAt(r.in.Line(), errors.New("a comment stands among the words; a blank line must end each sentence"))
				for r.in.Scan() && len(trimBlanks(r.in.Bytes())) > 0 {
				}
				return 0, err
			}
			comments++
		} else if line = trimBlanks(line); len(line) == 0 {
			if len(r.lines) > comments {
				return comments, nil
			}
			continue
		}
		r.block = append(r.block, line...)
		r.lines = append(r.lines, blockLine{len(r.block), r.in.Line()})
		if len(r.block) > record.MaxSize {
			return 0, r.tooLarge(r.lines[0].number)
		}
	}
	if r.in.Err() == nil && len(r.lines) == 0 {
		return 0, io.EOF
	}
	return comments, r.in.Err()
}

// trimBlanks drops what editors and spreadsheets leave at the end of a line.
func trimBlanks(line []byte) []byte {
	for len(line) > 0 && (line[len(line)-1] == ' ' || line[len(line)-1] == '\t') {
		line = line[:len(line)-1]
	}
	return line
}

func (s *Sentence) addComment(comment string) {
	s.Comments = append(s.Comments, comment)
	if rest, ok := afterKeyword(comment, "new"); ok {
		kind, _, _ := strings.Cut(rest, " ")
		s.NewDocument = s.NewDocument || kind == "doc"
		s.NewParagraph = s.NewParagraph || kind == "par"
	}
}

// addLine adds a word, a range or an empty node, and returns the head that it names.
func (s *Sentence) addLine(line string) (head int, err error) {
	var columns [columnCount]string
	if err := splitColumns(line, &columns); err != nil {
		return 0, err
	}
	id, ok := parseNumber(columns[colID])
	switch {
	case !ok && strings.Contains(columns[colID], "-"):
		return 0, s.addMultiword(&columns)
	case !ok:
		return 0, s.addEmptyNode(&columns)
	case id == 1 && len(s.Words) > 0:
		return 0, fmt.Errorf("ID is 1 where %d should follow; a blank line must end each sentence", len(s.Words)+1)
	case id != len(s.Words)+1:
		return 0, fmt.Errorf("ID is %d where %d should follow", id, len(s.Words)+1)
	}
	s.Words = s.Words[:id]
	w := &s.Words[id-1]
	err = w.fill(&columns)
	return w.Head, err
}

func splitColumns(line string, columns *[columnCount]string) error {
	n, start := 0, 0
	for i := 0; i < len(line); i++ {
		if line[i] == '\t' {
			if i == start || n == colMisc {
				return columnsError(line)
			}
			columns[n] = line[start:i]
			n, start = n+1, i+1
		}
	}
	if n != colMisc {
		return columnsError(line)
	}
	columns[colMisc] = line[start:]
	return nil
}

func columnsError(line string) error {
	columns := strings.Split(line, "\t")
	if len(columns) == 1 {
		return fmt.Errorf("a CoNLL-U line has 10 columns between tabs, but this has no tab: %.40q", line)
	}
	if len(columns) == columnCount {
		for i, column := range columns {
			if column == "" {
				return fmt.Errorf("%s is empty; write _ for no value", columnNames[i])
			}
		}
	}
	return fmt.Errorf("a CoNLL-U line has 10 columns between tabs, but this has %d", len(columns))
}

func (w *Word) fill(columns *[columnCount]string) error {
	w.Form = columns[colForm] // here "_" is an underscore
	w.Lemma, w.UPOS, w.XPOS = given(columns[colLemma]), given(columns[colUPOS]), given(columns[colXPOS])
	w.Feats, w.Deprel = given(columns[colFeats]), given(columns[colDeprel])
	w.Deps, w.Misc = given(columns[colDeps]), given(columns[colMisc])
	w.Head = NoHead
	if head, ok := parseNumber(columns[colHead]); ok {
		w.Head = head
	} else if columns[colHead] != "_" {
		return fmt.Errorf("HEAD is %.40q, not a word's ID, 0 or _", columns[colHead])
	}
	return nil
}

func given(column string) string {
	if column == "_" {
		return ""
	}
	return column
}

// parseNumber accepts only the spelling that we would write back.
func parseNumber(digits string) (n int, ok bool) {
	if digits == "" || len(digits) > 9 || digits[0] == '0' && len(digits) > 1 {
		return 0, false
	}
	for i := range len(digits) {
		digit := digits[i] - '0'
		if digit > 9 {
			return 0, false
		}
		n = n*10 + int(digit)
	}
	return n, true
}

func parsePair(text, separator string) (first, second int, ok bool) {
	left, right, _ := strings.Cut(text, separator)
	first, leftOK := parseNumber(left)
	second, rightOK := parseNumber(right)
	return first, second, leftOK && rightOK
}

func idError(id string) error {
	return fmt.Errorf("ID is %.40q, not a number, a range such as 3-4 or an empty node such as 5.1", id)
}

// rangeEnd returns the ID of the last word that a range has claimed.
func (s *Sentence) rangeEnd() int {
	if len(s.Multiwords) == 0 {
		return 0
	}
	return s.Multiwords[len(s.Multiwords)-1].To
}

func (s *Sentence) addMultiword(columns *[columnCount]string) error {
	id := columns[colID]
	first, last, ok := parsePair(id, "-")
	switch {
	case !ok:
		return idError(id)
	case last < first:
		return fmt.Errorf("the range %s runs backwards", id)
	case first <= s.rangeEnd():
		return fmt.Errorf("the range %s overlaps the one before it", id)
	case first != len(s.Words)+1:
		return fmt.Errorf("the range %s must stand just before word %d", id, first)
	}
	for i := colLemma; i < colMisc; i++ {
		if i != colFeats && columns[i] != "_" {
			return fmt.Errorf("the range %s has a %s; only its words may", id, columnNames[i])
		}
	}
	s.Multiwords = append(s.Multiwords, Multiword{first - 1, last, columns[colForm], given(columns[colFeats]), given(columns[colMisc])})
	return nil
}

func (s *Sentence) addEmptyNode(columns *[columnCount]string) error {
	after, index, ok := parsePair(columns[colID], ".")
	if !ok {
		return idError(columns[colID])
	}
	node := EmptyNode{After: len(s.Words), Index: 1}
	if n := len(s.EmptyNodes); n > 0 && s.EmptyNodes[n-1].After == node.After {
		node.Index = s.EmptyNodes[n-1].Index + 1
	}
	if after != node.After || index != node.Index {
		return fmt.Errorf("ID is %s, but an empty node here must be %d.%d", columns[colID], node.After, node.Index)
	}
	err := node.fill(columns)
	s.EmptyNodes = append(s.EmptyNodes, node)
	return err
}
