package record

import (
	"bytes"
	"encoding/xml"
	"errors"
	"io"
	"maps"
	"strings"

	"golang.org/x/net/html"

	"github.com/athanor-nlp/athanor/internal/lazy"
)

// An xmlReader knows no schema. An element runs on in its parent's text if the
// parent has text of its own, and otherwise stands as a paragraph; the usual
// names of TEI and HTML settle what that cannot.
type xmlReader struct {
	Source
	tokens *xml.Decoder
	budget int // how much more the current token may read
	paragraph

	open     []element
	breakDue bool // an element has ended, and the paragraph too unless its parent's text goes on
	skipped  int  // the depth of the header being passed over, or 0
	chosen   int  // the depth of the element that TextField names, or 0
	number   int
	fields   []Field
	ready    []Record
}

type element struct {
	xml.StartElement
	inline, hasText bool
}

// NewXML reads the text of the elements, a paragraph at a time. With a TextField,
// it reads only the elements of that name, each as a document.
func NewXML(s Source) Reader {
	x := &xmlReader{Source: s}
	x.tokens = xml.NewDecoder(readerFunc(x.readLimited))
	x.tokens.Entity = xml.HTMLEntity
	x.tokens.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	return x
}

type readerFunc func([]byte) (int, error)

func (f readerFunc) Read(p []byte) (int, error) { return f(p) }

// readLimited also makes a lone CR an LF, by which the decoder counts lines.
func (x *xmlReader) readLimited(p []byte) (int, error) {
	if x.budget < 0 {
		return 0, errTooLarge
	}
	n, err := x.In.Read(p)
	x.budget -= n
	if bytes.IndexByte(p[:n], '\n') < 0 {
		for i := range n - 1 {
			if p[i] == '\r' {
				p[i] = '\n'
			}
		}
	}
	return n, err
}

func (x *xmlReader) Read() (Record, error) {
	for len(x.ready) == 0 {
		if err := x.step(); err != nil {
			// The decoder repeats its end, so the last paragraph can go first.
			if x.endParagraph(); len(x.ready) == 0 || !errors.Is(err, io.EOF) {
				return Record{}, err
			}
		}
	}
	r := x.ready[0]
	x.ready = x.ready[1:]
	return r, nil
}

func (x *xmlReader) step() error {
	line, _ := x.tokens.InputPos()
	x.budget = MaxSize
	token, err := x.tokens.Token()
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return x.errorAt(syntax.Line, "the XML is not well-formed: %s; --from html reads loose markup", syntax.Msg)
	}
	switch {
	case errors.Is(err, errTooLarge) || len(x.text) > MaxSize:
		return x.tooLarge(line, "a tag or paragraph")
	case errors.Is(err, io.EOF) && x.TextField != "" && x.number == 0:
		return x.errorAt(line, "no element is named %q; check --text-field", x.TextField)
	case errors.Is(err, io.EOF) || err != nil && errors.Is(err, x.In.Err()):
		return err
	case err != nil:
		return x.errorAt(line, "%v", err)
	}
	switch token := token.(type) {
	case xml.StartElement:
		if len(x.open) == MaxDepth {
			return x.errorAt(line, tooDeep, MaxDepth)
		}
		x.start(token)
	case xml.EndElement:
		x.end()
	case xml.CharData:
		x.addText(token, line)
	case xml.Directive:
		x.defineEntities(token)
	}
	return nil
}

func (x *xmlReader) start(tag xml.StartElement) {
	name := tag.Name.Local
	amidText := len(x.open) > 0 && x.open[len(x.open)-1].hasText
	e := element{StartElement: tag, inline: isPhrase(name) || amidText && !isDivision(name)}
	if x.open = append(x.open, e); !e.inline || x.breakDue {
		x.endParagraph()
	}
	switch {
	case x.chosen == 0 && x.TextField != "" && strings.EqualFold(name, x.TextField[strings.IndexByte(x.TextField, ':')+1:]):
		x.chosen, x.fields = len(x.open), x.attributes()
		x.number++
	case x.skipped == 0 && x.TextField == "" && name == "teiHeader":
		x.skipped = len(x.open)
	case name == "w" || (name == "lb" || name == "br") && !joinsWords(tag):
		x.space()
	}
}

func joinsWords(tag xml.StartElement) bool {
	for _, a := range tag.Attr {
		if a.Name.Local == "break" {
			return a.Value == "no"
		}
	}
	return false
}

// attributes returns those of the open elements, the outer ones as "element.name".
func (x *xmlReader) attributes() (fields []Field) {
	for i, e := range x.open {
		for _, a := range e.Attr {
			name := a.Name.Local
			if i < len(x.open)-1 {
				name = e.Name.Local + "." + name
			}
			if a.Name.Space != "xmlns" && a.Name.Local != "xmlns" {
				fields = append(fields, Field{Name: name, Value: a.Value})
			}
		}
	}
	return fields
}

func (x *xmlReader) end() {
	depth := len(x.open)
	e := x.open[depth-1]
	if x.open = x.open[:depth-1]; depth == x.chosen || isDivision(e.Name.Local) || x.breakDue {
		x.endParagraph()
	}
	x.breakDue = !e.inline
	switch depth {
	case x.chosen:
		x.chosen = 0
	case x.skipped:
		x.skipped = 0
	}
}

func (x *xmlReader) addText(text []byte, line int) {
	if x.skipped > 0 || x.TextField != "" && x.chosen == 0 {
		return
	}
	if len(x.open) > 0 && len(bytes.TrimSpace(text)) > 0 {
		x.open[len(x.open)-1].hasText, x.breakDue = true, false
	}
	x.add(text, line, true)
}

func (x *xmlReader) endParagraph() {
	x.breakDue = false
	if r, ok := x.take(); ok {
		r.Number, r.Fields = x.number, x.fields
		x.ready = append(x.ready, r)
	}
}

// An entity counts only if it is short plain text, which may have numbered
// characters: none is fetched, and none can multiply the input.
var plainEntity = lazy.Regexp(`<!ENTITY\s+([^\s%]+)\s+(?:"((?:[^"&<]|&#)*)"|'((?:[^'&<]|&#)*)')`)

func (x *xmlReader) defineEntities(doctype []byte) {
	const maxLength = 256
	matches := plainEntity().FindAllSubmatch(doctype, -1)
	if len(matches) > 0 && len(x.tokens.Entity) == len(xml.HTMLEntity) {
		x.tokens.Entity = maps.Clone(x.tokens.Entity)
	}
	for _, match := range matches {
		if value := string(match[2]) + string(match[3]); len(value) <= maxLength {
			x.tokens.Entity[string(match[1])] = html.UnescapeString(value)
		}
	}
}

func isPhrase(name string) bool {
	switch name {
	case "a", "abbr", "b", "bold", "br", "c", "em", "emph", "emphasis", "foreign", "hi", "i", "italic", "lb", "pb", "pc",
		"persName", "placeName", "orgName", "q", "ref", "rs", "span", "strong", "sub", "sup", "term", "w", "xref":
		return true
	}
	return false
}

func isDivision(name string) bool {
	switch name {
	case "div", "head", "item", "li", "list", "note", "p", "para", "s", "table":
		return true
	}
	return false
}
