package record

import (
	"cmp"
	"errors"
	"io"
	"slices"
	"strconv"
	"strings"
)

// maxTitleLines is how far down the header may stand.
const maxTitleLines = 50

// A table reads CSV and its kin. encoding/csv cannot limit a record, go on after
// a bad one at the right line, or tell a quoted cell of TSV from a quotation.
type table struct {
	Source
	separator string
	header    []string // nil until it is found
	text      int      // its column
	ahead     []line   // read from In but not used, the next one last
	number    int
	warned    bool // of a short row
}

type line struct {
	text   string
	number int
}

// NewTable reads a row as a record. The header decides the separator; the given
// one wins a tie.
func NewTable(s Source, separator string) Reader {
	return &table{Source: s, separator: separator}
}

func (t *table) Read() (Record, error) {
	if t.header == nil {
		if err := t.findHeader(); err != nil {
			return Record{}, err
		}
	}
	for {
		first, ok := t.nextLine()
		if !ok {
			return Record{}, cmp.Or(t.In.Err(), io.EOF)
		}
		cells, err := t.row(first)
		if err == nil && (filled(cells) == 0 || slices.Equal(cells, t.header)) { // joined files repeat the header
			continue
		}
		if t.number++; err != nil {
			return Record{}, err
		}
		return t.record(first.number, cells)
	}
}

func (t *table) record(line int, cells []string) (Record, error) {
	switch columns := len(t.header); {
	case len(cells) <= t.text:
		return Record{}, t.badRecord(line, "the row ends after cell %d, but the text is in column %d", len(cells), t.text+1)
	case len(cells) > columns && filled(cells[columns:]) > 0:
		return Record{}, t.badRecord(line, "the row has %d cells, but the table has %d columns; a cell that holds %q needs quotes around it", len(cells), columns, t.separator)
	case len(cells) < columns && filled(t.header[len(cells):]) > 0 && !t.warned:
		t.warned = true
		t.warn(line, "this row, and perhaps others, has only %d of the %d cells; a cell that holds a line end needs quotes around it", len(cells), columns)
	}
	r := Record{Number: t.number, Line: line, Text: cells[t.text]}
	for i, cell := range cells[:min(len(cells), len(t.header))] {
		if name := t.header[i]; i != t.text && name+cell != "" {
			r.Fields = append(r.Fields, Field{Name: cmp.Or(name, "column"+strconv.Itoa(i+1)), Value: cell})
		}
	}
	return r, nil
}

func filled(cells []string) (n int) {
	for _, cell := range cells {
		if cell != "" {
			n++
		}
	}
	return n
}

// findHeader takes the first row that names the text's column. One that is no
// wider than a full row above it is data that happens to hold the name.
func (t *table) findHeader() error {
	var widest []string
	titles, widestLine := 0, 0
	for ; titles < maxTitleLines; titles++ {
		first, ok := t.nextLine()
		if ok && strings.HasPrefix(first.text, "sep=") { // a hint for Excel
			first, ok = t.nextLine()
		}
		if !ok {
			break
		}
		cells, separator := t.asHeader(first)
		if column, err := strconv.Atoi(t.TextField); err == nil && column > 0 {
			t.header, t.separator, t.text = make([]string, len(cells)), separator, column-1
			t.unread(first)
			return nil
		}
		if t.text = t.findText(cells); t.text >= 0 && (filled(widest) < 3 || filled(cells) > filled(widest)) {
			t.header, t.separator = cells, separator
			if titles > 0 {
				t.warn(first.number, "taking this line for the header, and passing over those above it")
			}
			t.announce(first.number, cells[t.text])
			_, _, _ = t.split(first, separator) // only to pass its further lines
			return nil
		}
		if filled(cells) > filled(widest) {
			widest, widestLine = cells, first.number
		}
	}
	if widest == nil || t.In.Err() != nil {
		return cmp.Or(t.In.Err(), io.EOF)
	}
	return t.errorAt(widestLine, "no column is named %q; give --text-field one of %s, or a column's number if there is no header",
		cmp.Or(t.TextField, "text"), listNames(widest))
}

// asHeader splits a line at the separator that shows the text's column, or else
// gives the most cells.
func (t *table) asHeader(first line) (best []string, separator string) {
	for _, candidate := range []string{t.separator, "\t", ";", ",", "|"} {
		cells, further, _ := t.split(first, candidate)
		t.unread(further...)
		shows, shown := t.findText(cells) >= 0, t.findText(best) >= 0
		_, numbered := strconv.Atoi(t.TextField)
		if numbered == nil && len(best) > 1 { // a text may hold any number of commas
			break
		}
		if shows && !shown || shows == shown && len(cells) > len(best) {
			best, separator = cells, candidate
		}
	}
	return best, cmp.Or(separator, t.separator)
}

// nextLine passes over blank lines.
func (t *table) nextLine() (line, bool) {
	for {
		if l, ok := t.anyLine(); !ok || strings.TrimSpace(l.text) != "" {
			return l, ok
		}
	}
}

func (t *table) anyLine() (l line, ok bool) {
	if n := len(t.ahead); n > 0 {
		l, t.ahead = t.ahead[n-1], t.ahead[:n-1]
		return l, true
	}
	ok = t.In.Scan()
	return line{t.In.Text(), t.In.Line()}, ok
}

func (t *table) unread(lines ...line) {
	for _, l := range slices.Backward(lines) {
		t.ahead = append(t.ahead, l)
	}
}

var (
	errUnclosed   = errors.New("a quote opens a cell and is never closed")
	errAfterQuote = errors.New(`a cell goes on after its closing quote; write "" for a quote inside one`)
	errTooLarge   = errors.New("too large")
)

// row returns the cells of the row that starts at first. Most programs never
// quote in TSV, so there a quote is text unless it makes sense as a mark.
func (t *table) row(first line) ([]string, error) {
	cells, further, err := t.split(first, t.separator)
	if t.separator == "\t" && (err != nil || len(further) > 0 || len(cells) != len(t.header)) {
		isRow := func(l line) bool { return strings.Count(l.text, "\t") == len(t.header)-1 }
		if isRow(first) && (err != nil || len(further) == 0 || len(t.header) > 1 && isRow(further[0])) {
			t.unread(further...)
			cells = strings.Split(first.text, "\t")
			for i := range cells {
				cells[i] = strings.TrimSpace(cells[i])
			}
			return cells, nil
		}
	}
	switch {
	case err == nil:
		return cells, nil
	case errors.Is(err, errUnclosed) && t.In.Err() != nil:
		return nil, t.In.Err()
	case errors.Is(err, errTooLarge):
		return nil, t.tooLarge(first.number, "the row, whose quote may never close,")
	}
	t.unread(further...)
	return nil, t.badRecord(first.number, "%v", err)
}

// split returns trimmed cells, and the further lines that quoted ones took.
func (t *table) split(first line, separator string) (cells []string, further []line, err error) {
	const lineCost = 32 // so that blank lines count too
	size := len(first.text)
	for rest, more := first.text, true; more; {
		var cell string
		quoted, ok := strings.CutPrefix(strings.TrimLeft(rest, " "), `"`)
		if !ok {
			cell, rest, more = strings.Cut(rest, separator)
			cells = append(cells, strings.TrimSpace(cell))
			continue
		}
		var b strings.Builder
		for {
			part, after, closed := strings.Cut(quoted, `"`)
			b.WriteString(part)
			if !closed {
				l, ok := t.anyLine()
				if !ok {
					return nil, further, errUnclosed
				}
				further, quoted = append(further, l), l.text
				if size += len(l.text) + lineCost; size > MaxSize {
					return nil, further, errTooLarge
				}
				b.WriteByte('\n')
			} else if quoted, ok = strings.CutPrefix(after, `"`); ok {
				b.WriteByte('"')
			} else {
				break
			}
		}
		if cell, rest, more = strings.Cut(quoted, separator); strings.TrimSpace(cell) != "" {
			return nil, further, errAfterQuote
		}
		cells = append(cells, strings.TrimSpace(b.String()))
	}
	return cells, further, nil
}
