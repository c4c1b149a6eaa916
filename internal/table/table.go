// Package table counts things and prints them in rows: lined up for people, or
// as TSV, CSV or JSON for programs.
package table

import (
	"bufio"
	"bytes"
	"encoding/json"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/rivo/uniseg"
)

// Formats returns the names of the formats.
func Formats() []string { return []string{"text", "tsv", "csv", "jsonl", "json"} }

// A Writer writes rows of strings, ints and float64s. It must be closed.
type Writer struct {
	out     *bufio.Writer // keeps its first error for Flush
	format  string
	columns []string
	rows    int
	held    [][]any // text waits until the widths are known
	line    []byte
}

// NewWriter starts a table in one of the [Formats].
func NewWriter(w io.Writer, format string, columns ...string) *Writer {
	return &Writer{out: bufio.NewWriterSize(w, 64<<10), format: format, columns: columns}
}

// Row adds a row, with a value for each column.
func (w *Writer) Row(values ...any) {
	switch w.format {
	case "tsv", "csv":
		if w.rows == 0 {
			w.separated(w.header())
		}
		w.separated(values)
	case "jsonl":
		w.put(append(w.appendObject(w.line[:0], values), '\n'))
	case "json":
		lead := ",\n"
		if w.rows == 0 {
			lead = "[\n"
		}
		w.put(w.appendObject(append(w.line[:0], lead...), values))
	default:
		w.held = append(w.held, values)
	}
	w.rows++
}

// Flush writes the rows that need not wait.
func (w *Writer) Flush() error { return w.out.Flush() }

// Close ends the table.
func (w *Writer) Close() error {
	switch w.format {
	case "tsv", "csv":
		if w.rows == 0 {
			w.separated(w.header())
		}
	case "jsonl":
	case "json":
		if w.rows == 0 {
			w.put([]byte("["))
		}
		w.put([]byte("\n]\n"))
	default:
		w.lineUp()
	}
	return w.Flush()
}

func (w *Writer) put(line []byte) {
	w.line = line
	_, _ = w.out.Write(line)
}

func (w *Writer) header() []any {
	names := make([]any, len(w.columns))
	for i, name := range w.columns {
		names[i] = name
	}
	return names
}

func (w *Writer) separated(values []any) {
	separator, line := byte('\t'), w.line[:0]
	if w.format == "csv" {
		separator = ','
	}
	for _, value := range values {
		if text, ok := value.(string); ok {
			line = AppendCell(line, Printable(text))
		} else {
			line = appendNumber(line, value, 4)
		}
		line = append(line, separator)
	}
	line[len(line)-1] = '\n'
	w.put(line)
}

func (w *Writer) appendObject(b []byte, values []any) []byte {
	opening := byte('{')
	for i, value := range values {
		b, opening = append(appendJSON(append(b, opening), w.columns[i]), ':'), ','
		if text, ok := value.(string); ok {
			b = appendJSON(b, text)
		} else {
			b = appendNumber(b, value, -1)
		}
	}
	return append(b, '}')
}

func appendJSON(b []byte, text string) []byte {
	buffer := bytes.NewBuffer(b)
	encoder := json.NewEncoder(buffer)
	encoder.SetEscapeHTML(false)
	_ = encoder.Encode(text) // neither a string nor a buffer can fail
	return bytes.TrimSuffix(buffer.Bytes(), []byte("\n"))
}

func appendNumber(b []byte, value any, decimals int) []byte {
	if x, ok := value.(float64); ok {
		return strconv.AppendFloat(b, x, 'f', decimals, 64)
	}
	return fmt.Append(b, value)
}

// widest keeps one long address from spreading all the other rows.
const widest = 48

func (w *Writer) lineUp() {
	show := func(value any) string {
		if text, ok := value.(string); ok {
			return Printable(text)
		}
		return string(appendNumber(nil, value, 2))
	}
	rows := append([][]any{w.header()}, w.held...)
	widths := make([]int, len(w.columns))
	for _, row := range rows {
		for i, value := range row {
			widths[i] = min(max(widths[i], uniseg.StringWidth(show(value))), widest)
		}
	}
	for _, row := range rows {
		line := w.line[:0]
		for i, value := range row {
			cell := show(value)
			padding := strings.Repeat(" ", max(widths[i]-uniseg.StringWidth(cell), 0))
			if _, isText := rows[len(rows)-1][i].(string); isText {
				line = append(line, Isolate(cell)+padding+"  "...)
			} else {
				line = append(line, padding+cell+"  "...)
			}
		}
		w.put(append(bytes.TrimRight(line, " "), '\n'))
	}
}
