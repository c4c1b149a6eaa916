package corpora

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"
)

// A jsonlEncoder writes one object a line. It spells the JSON out, since
// encoding/json would be slower than the parser that feeds it.
type jsonlEncoder struct {
	outline
	places []place // of each word
}

// A place is a stretch of a document, end excluded.
type place struct{ startByte, endByte, startChar, endChar int }

func (e *jsonlEncoder) encode(b []byte, s *Sentence) ([]byte, error) {
	newDocument, newParagraph := e.advance(s)
	e.locate(s)
	line := s.Line
	if s.origin != nil && s.origin.line > 0 {
		line = s.origin.line
	}
	j := jsonText(b).open('{').text("id", e.sentenceID(s)).optional("doc", s.DocumentID())
	j = j.number("line", line).flag("newdoc", newDocument).flag("newpar", newParagraph)
	j = j.optional("before", s.Before).text("text", s.Text).text("after", s.After)
	j = j.place(place{s.Offset, s.Offset + len(s.Text), s.CharOffset, s.CharOffset + utf8.RuneCountInString(s.Text)})
	j = j.comments(s).vector(s.Vector)

	j = j.key("words").open('[')
	for i := range s.Words {
		j = append(e.stretch(j.open('{').number("id", i+1).word(&s.Words[i]), i, i+1), '}')
	}
	j = append(j, ']').key("multiwords").open('[')
	for _, m := range s.Multiwords {
		j = j.open('{').number("first", m.From+1).number("last", m.To).text("form", m.Form)
		j = append(e.stretch(j.features(m.Feats).optional("misc", m.Misc), m.From, m.To), '}')
	}
	j = append(j, ']').key("empty_nodes").open('[')
	for i, node := range s.EmptyNodes {
		j = append(j.open('{').text("id", fmt.Sprintf("%d.%d", node.After, node.Index)).word(&s.EmptyNodes[i].Word), '}')
	}
	j = append(j, ']').key("spans").open('[')
	for _, span := range s.Spans {
		j = j.open('{').text("label", span.Label).number("first", span.From+1).number("last", span.To)
		j = append(e.stretch(j.text("text", s.TextOf(span.From, span.To)), span.From, span.To), '}')
	}
	j = append(j, ']').key("relations").open('[')
	for _, r := range s.Relations {
		j = j.open('{').text("name", r.Name).features(r.Feats).key("args").open('[')
		for _, arg := range r.Args {
			j = appendInt(j.comma(), arg+1)
		}
		j = append(j, "]}"...)
	}
	return append(j, "]}\n"...), nil
}

// locate fills e.places, or leaves it empty if the words have no offsets.
func (e *jsonlEncoder) locate(s *Sentence) {
	if e.places = e.places[:0]; !s.hasOffsets() {
		return
	}
	end, endChar := 0, s.CharOffset
	for t := range s.tokens() {
		w := &s.Words[t.from]
		startChar := endChar + utf8.RuneCountInString(s.Text[end:w.Start])
		end, endChar = w.End, startChar+utf8.RuneCountInString(s.Text[w.Start:w.End])
		for range t.to - t.from {
			e.places = append(e.places, place{s.Offset + w.Start, s.Offset + end, startChar, endChar})
		}
	}
}

// stretch writes the place of Words[from:to].
func (e *jsonlEncoder) stretch(j jsonText, from, to int) jsonText {
	if from < 0 || from >= to || to > len(e.places) {
		return j
	}
	first, last := e.places[from], e.places[to-1]
	return j.place(place{first.startByte, last.endByte, first.startChar, last.endChar})
}

// jsonText is JSON under construction. Its last byte tells whether a comma is due.
type jsonText []byte

func (j jsonText) comma() jsonText {
	if len(j) == 0 {
		return j
	}
	switch j[len(j)-1] {
	case '{', '[', ':', '\n':
		return j
	}
	return append(j, ',')
}

func (j jsonText) open(bracket byte) jsonText { return append(j.comma(), bracket) }

// key takes a name that needs no escapes.
func (j jsonText) key(name string) jsonText {
	return append(append(append(j.comma(), '"'), name...), '"', ':')
}

func (j jsonText) number(name string, n int) jsonText { return appendInt(j.key(name), n) }

func (j jsonText) text(name, value string) jsonText { return j.key(name).quoted(value) }

func (j jsonText) optional(name, value string) jsonText {
	if value == "" {
		return j
	}
	return j.text(name, value)
}

func (j jsonText) flag(name string, set bool) jsonText {
	if !set {
		return j
	}
	return append(j.key(name), "true"...)
}

func (j jsonText) place(p place) jsonText {
	j = j.number("start_byte", p.startByte).number("end_byte", p.endByte)
	return j.number("start_char", p.startChar).number("end_char", p.endChar)
}

// comments writes the lines as they are, and again as an object those of the
// form "# key = value".
func (j jsonText) comments(s *Sentence) jsonText {
	if len(s.Comments) == 0 {
		return j
	}
	j = j.key("comments").open('[')
	for _, comment := range s.Comments {
		j = j.comma().quoted(comment)
	}
	return append(j, ']').key("meta").meta(s)
}

// meta gives the fields of a record their own JSON back, unless a stage has changed them.
func (j jsonText) meta(s *Sentence) jsonText {
	j = j.open('{')
	for comment := range s.metadataComments() {
		key, value, _ := splitComment(comment)
		if j = append(j.comma().quoted(key), ':'); s.origin != nil && s.origin.json[comment] != "" {
			j = append(j, lineSeparators.Replace(s.origin.json[comment])...)
		} else {
			j = j.quoted(value)
		}
	}
	return append(j, '}')
}

// lineSeparators keeps JSON from elsewhere on one line, as quoted does ours.
var lineSeparators = strings.NewReplacer("\n", "", "\r", "", "\u0085", `\u0085`, "\u2028", `\u2028`, "\u2029", `\u2029`)

func (j jsonText) vector(vector []float32) jsonText {
	if vector == nil {
		return j
	}
	j = j.key("vector").open('[')
	for _, x := range vector {
		if x := float64(x); math.IsNaN(x) || math.IsInf(x, 0) {
			j = append(j.comma(), "null"...)
		} else {
			j = strconv.AppendFloat(j.comma(), x, 'g', -1, 32)
		}
	}
	return append(j, ']')
}

func (j jsonText) word(w *Word) jsonText {
	j = j.text("form", w.Form).optional("lemma", w.Lemma).optional("upos", w.UPOS).optional("xpos", w.XPOS)
	if j = j.features(w.Feats); w.Head != NoHead {
		j = j.number("head", w.Head)
	}
	return j.optional("deprel", w.Deprel).optional("deps", w.Deps).optional("misc", w.Misc)
}

func (j jsonText) features(feats string) jsonText {
	if feats == "" {
		return j
	}
	j = j.key("feats").open('{')
	for name, value := range attributes(feats) {
		j = append(j.comma().quoted(name), ':').quoted(unescape(value))
	}
	return append(j, '}')
}

// quoted also escapes the Unicode line separators, at which some programs split lines.
func (j jsonText) quoted(value string) jsonText {
	j = append(j, '"')
	plain := 0
	for i, c := range value {
		if c >= ' ' && c != '"' && c != '\\' && c != 0x85 && c != '\u2028' && c != '\u2029' && c != utf8.RuneError {
			continue
		}
		j = append(j, value[plain:i]...)
		_, size := utf8.DecodeRuneInString(value[i:])
		plain = i + size
		if short := strings.IndexRune("\"\\\n\r\t", c); short >= 0 {
			j = append(j, '\\', `"\nrt`[short])
		} else {
			j = fmt.Appendf(j, `\u%04x`, c)
		}
	}
	return append(append(j, value[plain:]...), '"')
}
