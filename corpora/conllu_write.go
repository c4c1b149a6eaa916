package corpora

import (
	"bytes"
	"errors"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// A conlluEncoder writes a sentence that came from CoNLL-U as it stands. For any
// other it derives the usual comments, and the spacing that rebuilds the input.
type conlluEncoder struct {
	outline
	unspaced bool // the last sentence ended with SpaceAfter=No
}

func (e *conlluEncoder) encode(b []byte, s *Sentence) ([]byte, error) {
	if len(s.Words) == 0 {
		return nil, errors.New("CoNLL-U needs words, and this text has not been tokenised; annotate it with a model")
	}
	start := len(b)
	gaps := spacing{s: s, derived: !s.fromCoNLLU && s.hasOffsets()}
	b, comments := e.appendComments(b, s, gaps)
	wordsStart := len(b)
	b, lines := appendWords(b, s, gaps)
	e.unspaced = gaps.derived && s.After == ""

	// Counting afterwards is much cheaper than searching every field.
	if bytes.Count(b[wordsStart:], []byte("\t")) != lines*(columnCount-1) ||
		bytes.Count(b[start:], []byte("\n")) != comments+lines || bytes.IndexByte(b[start:], '\r') >= 0 {
		return nil, errors.New("a field holds a tab or a line end, which CoNLL-U cannot")
	}
	return append(b, '\n'), nil
}

func (e *conlluEncoder) appendComments(b []byte, s *Sentence, gaps spacing) (_ []byte, lines int) {
	newDocument, newParagraph := e.advance(s)
	endLine := func() { b, lines = append(b, '\n'), lines+1 }
	if !s.fromCoNLLU {
		// The format forbids a break after SpaceAfter=No. They meet only if a
		// stage has dropped what stood between them.
		if newDocument && !e.unspaced && !s.hasKeyword("newdoc") {
			b = append(b, "# newdoc"...)
			if id := s.DocumentID(); id != "" && id != textfile.Stdin {
				b = append(append(b, " id = "...), oneLine(strings.ToValidUTF8(id, "\uFFFD"))...)
			}
			endLine()
		}
		if newParagraph && !e.unspaced && !s.hasKeyword("newpar") {
			b = append(b, "# newpar"...)
			endLine()
		}
		if _, ok := s.Comment("sent_id"); !ok {
			b = appendInt(append(b, "# sent_id = "...), e.sentences)
			endLine()
		}
		if _, ok := s.Comment("text"); !ok {
			b = appendText(b, s, gaps)
			endLine()
		}
	}
	reworded := s.fromCoNLLU && s.reworded()
	for _, comment := range s.Comments {
		switch {
		case s.Vector != nil && isComment(comment, "vector"):
			continue
		case reworded && isComment(comment, "text"):
			b = appendText(b, s, gaps)
		default:
			b = append(b, comment...)
		}
		endLine()
	}
	if s.Vector != nil {
		b = appendVector(b, s.Vector)
		endLine()
	}
	for _, r := range s.Relations {
		b = r.appendComment(b)
		endLine()
	}
	return b, lines
}

func (s *Sentence) hasKeyword(keyword string) bool {
	return slices.ContainsFunc(s.Comments, func(comment string) bool {
		rest, ok := afterKeyword(comment, keyword)
		return ok && (rest == "" || rest[0] == ' ')
	})
}

// reworded reports whether a stage has changed a token, so that "# text" is stale.
func (s *Sentence) reworded() bool {
	for t := range s.tokens() {
		if w := &s.Words[t.from]; w.Start < 0 || w.Start > w.End || w.End > len(s.Text) || s.Text[w.Start:w.End] != t.form {
			return true
		}
	}
	return false
}

// oneLine trims text, and makes each run of white space in it one space.
func oneLine(text string) string { return strings.Join(strings.FieldsFunc(text, IsSpace), " ") }

// appendText builds "# text" from the tokens, with which it must agree.
func appendText(b []byte, s *Sentence, gaps spacing) []byte {
	b = append(b, "# text = "...)
	for t := range s.tokens() {
		b = append(b, t.form...)
		if t.to < len(s.Words) && gaps.after(t) != "" {
			b = append(b, ' ')
		}
	}
	return b
}

// spacing finds the white space around a sentence's tokens.
type spacing struct {
	s       *Sentence
	derived bool // from the offsets, because MISC does not give it
}

func (g spacing) after(t token) string {
	if !g.derived {
		return gapAfter(t.misc)
	}
	end := g.s.Words[t.from].End
	if t.to < len(g.s.Words) {
		return g.s.Text[end:g.s.Words[t.to].Start]
	}
	return g.s.Text[end:] + g.s.After
}

// appendMisc writes a token's MISC, with its spacing.
func (g spacing) appendMisc(b []byte, t token) []byte {
	b = append(b, t.misc...)
	if !g.derived || t.misc != "" && gapAfter(t.misc) != " " {
		return b
	}
	switch gap := g.after(t); gap {
	case " ":
	case "":
		b = appendAttribute(b, "SpaceAfter=No")
	default:
		b = appendEscaped(appendAttribute(b, "SpacesAfter="), gap, "")
	}
	if t.from == 0 {
		if gap := g.s.Before + g.s.Text[:g.s.Words[0].Start]; gap != "" {
			b = appendEscaped(appendAttribute(b, "SpacesBefore="), gap, "")
		}
	}
	return b
}

func appendWords(b []byte, s *Sentence, gaps spacing) (_ []byte, lines int) {
	spans := s.spanAttributes()
	b, empty := appendEmptyNodes(b, s.EmptyNodes, 0)
	for t := range s.tokens() {
		if m := t.multiword; m != nil {
			b = appendInt(append(appendInt(b, t.from+1), '-'), t.to)
			b = appendColumns(b, &Word{Form: m.Form, Feats: m.Feats, Head: NoHead})
			b = endMisc(gaps.appendMisc(b, t))
			lines++
		}
		for i := t.from; i < t.to; i++ {
			b = appendColumns(appendInt(b, i+1), &s.Words[i])
			if gaps.derived && t.multiword == nil {
				b = gaps.appendMisc(b, t)
			} else {
				b = append(b, s.Words[i].Misc...)
			}
			if spans != nil && spans[i] != "" {
				b = appendAttribute(b, spans[i])
			}
			if b = endMisc(b); len(empty) > 0 {
				b, empty = appendEmptyNodes(b, empty, i+1)
			}
		}
	}
	return b, lines + len(s.Words) + len(s.EmptyNodes)
}

// appendEmptyNodes writes the nodes that follow word id, and returns the rest.
func appendEmptyNodes(b []byte, nodes []EmptyNode, id int) ([]byte, []EmptyNode) {
	for ; len(nodes) > 0 && nodes[0].After <= id; nodes = nodes[1:] {
		node := &nodes[0]
		b = appendInt(append(appendInt(b, node.After), '.'), node.Index)
		b = endMisc(append(appendColumns(b, &node.Word), node.Misc...))
	}
	return b, nodes
}

// appendColumns writes all that lies between ID and MISC.
func appendColumns(b []byte, w *Word) []byte {
	b = appendColumn(b, w.Form)
	b = appendColumn(b, w.Lemma)
	b = appendColumn(b, w.UPOS)
	b = appendColumn(b, w.XPOS)
	b = appendColumn(b, w.Feats)
	if w.Head == NoHead {
		b = appendColumn(b, "")
	} else {
		b = appendInt(append(b, '\t'), w.Head)
	}
	b = appendColumn(b, w.Deprel)
	b = appendColumn(b, w.Deps)
	return append(b, '\t')
}

func appendColumn(b []byte, value string) []byte {
	if value == "" {
		return append(b, '\t', '_')
	}
	return append(append(b, '\t'), value...)
}

// appendAttribute and endMisc know an empty MISC by the tab before it.
func appendAttribute(b []byte, attribute string) []byte {
	if b[len(b)-1] != '\t' {
		b = append(b, '|')
	}
	return append(b, attribute...)
}

func endMisc(b []byte) []byte {
	if b[len(b)-1] == '\t' {
		b = append(b, '_')
	}
	return append(b, '\n')
}
