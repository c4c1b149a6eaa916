package record

import (
	"bytes"
	"cmp"
	"encoding/json"
	"io"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// A jsonReader reads objects: one a line, or spread over lines, or in one array.
// It finds the end of each itself, to keep to the limits and know the line.
type jsonReader struct {
	Source
	number  int
	spread  bool // an object may take several lines
	inArray bool
	named   bool // the user gave TextField
}

// NewJSON reads an object as a record.
func NewJSON(s Source) Reader {
	return &jsonReader{Source: s, named: s.TextField != ""}
}

func (j *jsonReader) Read() (Record, error) {
	if err := j.skipToObject(); err != nil {
		return Record{}, err
	}
	j.number++
	line := j.In.Line() + 1
	if j.In.Window()[0] != '{' {
		if !j.In.Scan() {
			return Record{}, j.In.Err()
		}
		return Record{}, j.fault(line, "a record is a JSON object in braces, but this starts %.20q", j.In.Bytes())
	}
	end, err := j.objectEnd(line)
	if err != nil {
		return Record{}, err
	}
	data := j.In.Window()[:end]
	j.In.Discard(end)
	var object map[string]json.RawMessage
	if err := json.Unmarshal(data, &object); err != nil {
		if !j.spread && data[end-1] == '}' {
			j.In.Scan() // what is left of the line is no record
		}
		return Record{}, j.fault(line, "the record is not valid JSON: %v", err)
	}
	if !j.named && object["words"] != nil && object["empty_nodes"] != nil && object["start_byte"] != nil {
		return Record{Line: line, Sentence: data}, nil
	}
	return j.record(line, object)
}

// fault lets reading go on only where the next line is sure to start a record.
func (j *jsonReader) fault(line int, format string, args ...any) error {
	if j.spread {
		return j.errorAt(line, format, args...)
	}
	return j.badRecord(line, format, args...)
}

func (j *jsonReader) skipToObject() error {
	for len(j.In.Window()) > 0 || j.In.Fill() {
		c, size := utf8.DecodeRune(j.In.Window())
		switch {
		case c == '[' && j.number == 0 && !j.inArray:
			j.inArray, j.spread = true, true
		case c == ']' && j.inArray:
			j.inArray = false
		case !strings.ContainsRune(" \t\r\n,\x1E\uFEFF", c):
			return nil
		}
		j.In.Discard(size)
	}
	if j.inArray && j.In.Err() == nil {
		return j.errorAt(j.In.Line()+1, "the file ends inside its array; it may be cut short")
	}
	return cmp.Or(j.In.Err(), io.EOF)
}

// objectEnd returns the length of the object that starts the window, or of as
// much of it as there is.
func (j *jsonReader) objectEnd(line int) (int, error) {
	depth, inString, escaped := 0, false, false
	for end := 0; ; {
		for _, c := range j.In.Window()[end:] {
			switch end++; {
			case c == '\n' || c == '\r':
				// A first object that is cut short tends to stop inside a string or after a value.
				if !j.spread && (j.number > 1 || inString || !expectsMore(j.In.Window()[:end])) {
					return end, nil
				}
				j.spread = true
			case escaped:
				escaped = false
			case inString:
				escaped, inString = c == '\\', c != '"'
			case c == '"':
				inString = true
			case c == '{' || c == '[':
				if depth++; depth > MaxDepth {
					if !j.In.Scan() {
						return 0, j.In.Err()
					}
					return 0, j.fault(line, tooDeep, MaxDepth)
				}
			case c == '}' || c == ']':
				if depth--; depth == 0 && end <= MaxSize {
					return end, nil
				}
			}
		}
		if end > MaxSize {
			return 0, j.tooLarge(line, "the record")
		} else if !j.In.Fill() {
			return end, j.In.Err()
		}
	}
}

func expectsMore(line []byte) bool {
	line = bytes.TrimSpace(line)
	return bytes.ContainsAny(line[len(line)-1:], "{[,")
}

func (j *jsonReader) record(line int, object map[string]json.RawMessage) (Record, error) {
	names := slices.Sorted(maps.Keys(object))
	r := Record{Number: j.number, Line: line}
	var text json.RawMessage
	if i := j.findText(names); i >= 0 {
		j.announce(line, names[i])
		j.TextField = names[i] // a record that lacks it must not fall back on another
		text = object[j.TextField]
		names = slices.Delete(names, i, i+1)
	} else if text = takeNested(object, j.TextField); text == nil {
		return r, j.badRecord(line, "the record has no field %q; give --text-field one of %s", cmp.Or(j.TextField, "text"), listNames(names))
	}
	var paragraphs []string
	switch {
	case text[0] == '[' && json.Unmarshal(text, &paragraphs) == nil:
		r.Text = strings.Join(paragraphs, "\n\n")
	case text[0] == '-' || '0' <= text[0] && text[0] <= '9': // as a spreadsheet exports a text of digits
		r.Text = string(text)
	case json.Unmarshal(text, &r.Text) != nil:
		return r, j.badRecord(line, "the field %q holds %.20s, not a string", j.TextField, text)
	}
	r.Text = strings.ReplaceAll(r.Text, "\x00", " ")
	for _, name := range names {
		r.Fields = append(r.Fields, jsonField(name, object[name]))
	}
	return r, nil
}

// takeNested removes and returns what a path such as "post.body" names, or nil.
func takeNested(object map[string]json.RawMessage, path string) (value json.RawMessage) {
	if value = object[path]; value != nil {
		delete(object, path)
		return value
	}
	name, rest, _ := strings.Cut(path, ".")
	var inner map[string]json.RawMessage
	if json.Unmarshal(object[name], &inner) == nil {
		if value = takeNested(inner, rest); value != nil {
			object[name], _ = json.Marshal(inner) // it has just been parsed
		}
	}
	return value
}

func jsonField(name string, value json.RawMessage) Field {
	var compact bytes.Buffer
	_ = json.Compact(&compact, value) // it has just been parsed
	f := Field{Name: name, JSON: compact.String()}
	if json.Unmarshal(value, &f.Value) != nil {
		f.Value = f.JSON
	}
	return f
}
