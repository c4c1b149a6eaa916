package record

import "bytes"

// A paragraph gathers the text between the tags of HTML or XML.
type paragraph struct {
	text []byte
	line int    // of its first character
	gap  string // the white space that is due before more text
}

// add appends text that starts on a line. Each run of white space becomes one
// space, unless it holds a blank line and those count.
func (p *paragraph) add(text []byte, line int, blankLines bool) {
	lineEnds, inside := 0, false
	for _, c := range text {
		switch c {
		case '\n':
			line, lineEnds = line+1, lineEnds+1
			fallthrough
		case ' ', '\t', '\r', '\f':
			p.space()
			continue
		}
		switch {
		case len(p.text) == 0:
			p.line = line
		case blankLines && inside && lineEnds > 1:
			p.text = append(p.text, "\n\n"...)
		default:
			p.text = append(p.text, p.gap...)
		}
		p.text, p.gap, lineEnds, inside = append(p.text, c), "", 0, true
	}
}

func (p *paragraph) space() {
	if p.gap == "" {
		p.gap = " "
	}
}

// breakLine is for <br>, of which two end a paragraph.
func (p *paragraph) breakLine() {
	if p.gap == "" || p.gap == " " {
		p.gap = "\n"
	} else {
		p.gap = "\n\n"
	}
}

// take empties the paragraph, and reports whether it had any text.
func (p *paragraph) take() (Record, bool) {
	text := bytes.TrimSpace(p.text)
	p.text, p.gap = p.text[:0], ""
	if len(text) == 0 {
		return Record{}, false
	}
	return Record{Line: p.line, Text: string(text) + "\n\n"}, true
}

func countLineEnds(text []byte) int {
	return bytes.Count(text, []byte("\n")) + bytes.Count(text, []byte("\r")) - bytes.Count(text, []byte("\r\n"))
}
