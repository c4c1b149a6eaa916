package transducer

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/transducer/internal/automaton"
	"github.com/athanor-nlp/athanor/transducer/internal/wordlist"
)

// A Format is a way to write down a lexicon.
type Format string

// The formats of source files.
const (
	TwoLine  Format = "two-line" // a form on one line; its lemma, a tab and its tags on the next
	Pairs    Format = "pairs"    // a form, a tab and an analysis, which may have a tab before its tags
	UniMorph Format = "unimorph" // lemma, form and features
	CoNLLU   Format = "conllu"   // the words of a treebank, with their commonest readings first
	Words    Format = "words"    // a form on each line, which is its own lemma; never detected
	ATT      Format = "att"      // a transducer in AT&T text, whichever way round it is
	ATT3     Format = "att3"     // one that has its forms in column 3, as HFST's and lttoolbox's analysers do
	ATT4     Format = "att4"     // one that has them in column 4, as foma's do
)

// Check returns an error unless f is one of the formats, or empty.
func (f Format) Check() error {
	if slices.Contains([]Format{"", TwoLine, Pairs, UniMorph, CoNLLU, Words, ATT, ATT3, ATT4}, f) {
		return nil
	}
	return fmt.Errorf("unknown format %q; choose two-line, pairs, unimorph, conllu, words, att, att3 or att4", string(f))
}

// AddSource adds the content of a source file, which may be gzipped and in any
// order, and calls it name in errors. If format is empty it is detected.
// AddSource returns the format that it read. After an error it has added nothing.
func (b *Builder) AddSource(r io.Reader, name string, format Format) (Format, error) {
	if _, err := latinTable(b.Latin); err != nil {
		return "", err
	}
	if err := format.Check(); err != nil {
		return "", err
	}
	buffered := bufio.NewReader(r)
	head, err := buffered.Peek(len(fileFormat.Signature))
	if err == nil || errors.Is(err, io.EOF) {
		err = refuseForeign(string(head))
	}
	if err == nil {
		r, err = b.transcode(buffered)
	}
	if err != nil {
		return "", fmt.Errorf("%s: %w", name, err)
	}
	s := &source{Reader: textfile.NewReader(r, name)}
	if format == "" {
		if format, err = s.detectFormat(); err != nil {
			return "", fmt.Errorf("%s: %w", name, err)
		}
	}
	switch format {
	case ATT, ATT3, ATT4:
		net, format, err := s.readATT(format)
		if err == nil {
			b.addNet(net)
		}
		return format, err
	case TwoLine:
		err = s.readTwoLine()
	case CoNLLU:
		err = s.readCoNLLU()
	case Pairs, UniMorph, Words:
		err = s.readColumns(format)
	}
	if err = cmp.Or(err, s.Err()); err != nil {
		return format, err
	}
	if len(s.entries) == 0 {
		return format, fmt.Errorf("%s: has no entries", name)
	}
	if len(b.pending) == 0 {
		b.pending = s.entries
	} else {
		b.pending = append(b.pending, s.entries...)
	}
	return format, nil
}

// transcode turns a source in the builder's Latin encoding into UTF-8.
func (b *Builder) transcode(r io.Reader) (io.Reader, error) {
	if b.Latin == 0 {
		return r, nil
	}
	data, err := io.ReadAll(r)
	if bytes.IndexByte(data, 0) >= 0 { // gzip or UTF-16
		return bytes.NewReader(data), err
	}
	return strings.NewReader(fromLatin(string(data), b.Latin)), err
}

// A source is a file being read.
type source struct {
	*textfile.Reader
	entries []wordlist.Entry
}

// next moves to the next line that is not blank.
func (s *source) next() bool {
	for s.Scan() {
		if len(bytes.TrimSpace(s.Bytes())) > 0 {
			return true
		}
	}
	return false
}

func (s *source) add(form, lemma, tags string) error {
	entry := wordlist.Entry{Form: form, Lemma: lemma, Tags: tags}
	if err := checkEntry(entry); err != nil {
		return s.Errorf("%w", err)
	}
	if len(s.entries) == cap(s.entries) {
		s.entries = slices.Grow(s.entries, len(s.entries)) // append's small steps would copy a long list five times over
	}
	s.entries = append(s.entries, entry)
	return nil
}

// columns appends the fields of a line, without padding or empty ones at the end.
func columns(fields []string, line string) []string {
	for field := range strings.SplitSeq(line, "\t") {
		fields = append(fields, strings.TrimSpace(field))
	}
	for len(fields) > 1 && fields[len(fields)-1] == "" {
		fields = fields[:len(fields)-1]
	}
	return fields
}

// unquoted undoes a spreadsheet's quoting, where that cannot be the text itself:
// around every field of a row, or around a doubled quotation mark.
func unquoted(fields []string) []string {
	isBare := func(field string) bool {
		return len(field) < 3 || field[0] != '"' || field[len(field)-1] != '"' ||
			strings.Contains(strings.ReplaceAll(field[1:len(field)-1], `""`, ""), `"`)
	}
	all := len(fields) > 1 && !slices.ContainsFunc(fields, isBare)
	for i, field := range fields {
		if !isBare(field) && (all || strings.Contains(field, `""`)) {
			fields[i] = strings.ReplaceAll(field[1:len(field)-1], `""`, `"`)
		}
	}
	return fields
}

func isComment(line string) bool {
	return strings.HasPrefix(line, "# ") && !strings.Contains(strings.TrimRight(line, "\t"), "\t")
}

func (s *source) readTwoLine() error {
	var fields []string
	for s.next() {
		if fields = columns(fields[:0], s.Text()); isComment(fields[0]) && len(s.entries) == 0 {
			continue
		} else if len(fields) > 1 {
			return s.Errorf("expected a form, but the line has a tab; is the form missing above it?")
		}
		form, formLine := fields[0], s.Line()
		if !s.next() {
			return cmp.Or(s.Err(), fmt.Errorf("%s:%d: %.40q has no line of analysis after it; the file has an odd number of lines%s",
				s.Name(), formLine, form, textfile.TabHint(form)))
		}
		line := s.Text()
		if !strings.Contains(strings.TrimSpace(line), "\t") {
			line = strings.Replace(line, " +", "\t+", 1) // as editors expand tabs
		}
		if !strings.Contains(line, "\t") {
			return s.Errorf("missing tab: expected the lemma of %.40q, a tab and its tags%s",
				form, cmp.Or(textfile.TabHint(line), ` (a plain list of words needs the format "words")`))
		}
		if fields = append(columns(fields[:0], line), ""); len(fields) > 3 {
			return s.Errorf("expected a lemma, a tab and its tags, but the line has more tabs")
		}
		if err := s.add(form, fields[0], fields[1]); err != nil {
			return err
		}
	}
	return nil
}

func (s *source) readColumns(format Format) error {
	var fields []string
	for first := true; s.next(); {
		line := s.Text()
		if isComment(line) {
			continue
		}
		fields = unquoted(columns(fields[:0], line))
		if !first || !isHeader(fields) {
			if err := s.addColumns(format, fields, strings.Count(line, "\t")); err != nil {
				return err
			}
		}
		first = false
	}
	return nil
}

func (s *source) addColumns(format Format, fields []string, tabs int) error {
	expected := "a form, a tab and its analysis"
	if format == UniMorph {
		expected = "a lemma, a form and its features, with tabs between them"
	}
	switch {
	case format == Words && len(fields) == 1:
		return s.add(fields[0], fields[0], "")
	case format == Words:
		return s.Errorf("expected one form, but the line has a tab")
	case tabs == 0 || format == UniMorph && tabs == 1:
		return s.Errorf("missing tab: expected %s%s", expected, textfile.TabHint(s.Text()))
	case len(fields) == 1 || len(fields) > 3 || format == UniMorph && len(fields) == 2:
		return s.Errorf("expected %s, but found %d filled columns", expected, len(fields))
	case format == UniMorph:
		return s.add(fields[1], fields[0], "+"+plusSeparated(fields[2]))
	case len(fields) == 3:
		if _, tags := splitAnalysis(fields[1]); tags != "" && isNumber(fields[2]) {
			return s.Errorf("a word list cannot have weights; only AT&T text can")
		}
		return s.add(fields[0], fields[1], fields[2])
	case tabs == 2 && !strings.Contains(strings.TrimRight(fields[1], "+"), "+"):
		return s.add(fields[0], fields[1], "")
	}
	lemma, tags := splitAnalysis(fields[1])
	return s.add(fields[0], strings.TrimRight(lemma, " "), tags)
}

func isNumber(s string) bool {
	if s == "" || s[len(s)-1] < '0' || s[len(s)-1] > '9' {
		return false // "INF" is a tag
	}
	_, err := strconv.ParseFloat(s, 64)
	return err == nil
}

// isHeader reports whether a first row names its columns.
func isHeader(fields []string) bool {
	names := []string{"form", "word", "surface", "lemma", "analysis", "tag", "tags", "features"}
	for _, field := range fields {
		i := slices.Index(names, strings.ToLower(field))
		if i < 0 {
			return false
		}
		names = slices.Delete(names, i, i+1)
	}
	return len(fields) > 1
}

const conlluColumns = 10

func (s *source) readCoNLLU() error {
	counts := map[wordlist.Entry]int{}
	var fields []string
	for s.next() {
		if s.Bytes()[0] == '#' {
			continue
		}
		if fields = columns(fields[:0], s.Text()); len(fields) != conlluColumns {
			return s.Errorf("a CoNLL-U word has %d columns separated by tabs, but this line has %d", conlluColumns, len(fields))
		}
		id, form, lemma := fields[0], fields[1], fields[2]
		if strings.ContainsAny(id, "-.") || lemma == "_" && form != "_" {
			continue // a multiword token, an empty node, or a word without a lemma
		}
		tags := ""
		for _, column := range [...]string{fields[3], fields[5]} {
			if column != "_" {
				tags += "+" + plusSeparated(column)
			}
		}
		entry := wordlist.Entry{Form: form, Lemma: lemma, Tags: tags}
		if counts[entry]++; counts[entry] == 1 {
			if err := s.add(form, lemma, tags); err != nil {
				return err
			}
		}
	}
	slices.SortStableFunc(s.entries, func(a, b wordlist.Entry) int { return counts[b] - counts[a] })
	return nil
}

func (s *source) readATT(format Format) (*automaton.Net, Format, error) {
	reader := automaton.NewATTReader()
	for s.next() {
		if line := s.Text(); !isComment(line) {
			if err := reader.Add(line); err != nil {
				return nil, format, s.Errorf("%w", err)
			}
		}
	}
	if s.Err() != nil {
		return nil, format, s.Err()
	}
	net, column, err := reader.Finish(map[Format]int{ATT3: 3, ATT4: 4}[format])
	if err != nil {
		return nil, format, fmt.Errorf("%s: %w", s.Name(), err)
	}
	return net, map[int]Format{3: ATT3, 4: ATT4}[column], nil
}
