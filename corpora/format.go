package corpora

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/compress"
)

// A Format is a way to lay sentences out in a file. docs/formats.md describes each.
type Format string

// The formats.
const (
	Detect   Format = ""         // by the name of a file, and for reading by its start too
	Text     Format = "text"     // running text, with blank lines between paragraphs
	Lines    Format = "lines"    // one sentence a line
	CoNLLU   Format = "conllu"   // the format of Universal Dependencies
	IOB      Format = "iob"      // one word a line, with a tag such as B-PER
	JSONL    Format = "jsonl"    // one JSON object a line
	CSV      Format = "csv"      // a table with a header
	TSV      Format = "tsv"      // the same, with tabs
	HTML     Format = "html"     // the visible text of a page
	XML      Format = "xml"      // the text of the elements
	Penn     Format = "penn"     // constituent trees in brackets
	Vertical Format = "vertical" // for the Corpus Workbench and Sketch Engine
	SQLite   Format = "sqlite"   // a database; package output writes it
	None     Format = "none"     // nothing
)

// ReadFormats returns the formats that can be read.
func ReadFormats() []Format {
	return []Format{Text, Lines, CoNLLU, IOB, JSONL, CSV, TSV, HTML, XML, Penn}
}

// WriteFormats returns the formats that can be written.
func WriteFormats() []Format { return []Format{CoNLLU, JSONL, IOB, Vertical, CSV, TSV, SQLite, None} }

// extensions has the usual one first.
var extensions = map[Format][]string{
	Text:     {".txt"},
	CoNLLU:   {".conllu"},
	IOB:      {".iob", ".iob1", ".iob2", ".bio", ".bioes"},
	JSONL:    {".jsonl", ".ndjson"},
	CSV:      {".csv"},
	TSV:      {".tsv"},
	HTML:     {".html", ".htm", ".xhtml"},
	XML:      {".xml", ".tei"},
	Penn:     {".mrg", ".ptb", ".penn"},
	Vertical: {".vrt", ".vert"},
	SQLite:   {".sqlite", ".sqlite3", ".db"},
}

// Extension returns the usual end of a file's name, such as ".conllu", or "".
func (f Format) Extension() string {
	if len(extensions[f]) == 0 {
		return ""
	}
	return extensions[f][0]
}

// FormatOf returns the format that a file's name claims, or Detect. It looks
// past an extension such as .gz.
func FormatOf(name string) Format {
	name, _ = compress.Split(name)
	extension := strings.ToLower(filepath.Ext(name))
	for format, known := range extensions {
		if slices.Contains(known, extension) {
			return format
		}
	}
	return Detect
}

func refuseFormat(verb string, format Format, choices []Format) error {
	return fmt.Errorf("cannot %s the format %q; choose from %s", verb, format, joinNames(choices))
}

func joinNames[S ~string](names []S) string {
	list := make([]string, len(names))
	for i, name := range names {
		list[i] = string(name)
	}
	return strings.Join(list, ", ")
}
