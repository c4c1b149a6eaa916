package corpora

import (
	"cmp"
	"slices"
	"strings"
	"unicode/utf8"
)

// A verticalEncoder writes a word on each line, between lines of XML tags.
type verticalEncoder struct {
	outline
	tags []string
}

func (e *verticalEncoder) encode(b []byte, s *Sentence) ([]byte, error) {
	if len(s.Words) == 0 {
		return nil, errNoWords
	}
	opened := e.sentences > 0
	switch newDocument, newParagraph := e.advance(s); {
	case newDocument || !opened:
		if opened {
			b = e.end(b)
		}
		b = append(appendXML(append(b, `<doc id="`...), e.document, true), "\">\n<p>\n"...)
	case newParagraph:
		b = append(b, "</p>\n<p>\n"...)
	}
	b = append(appendXML(append(b, `<s id="`...), e.sentenceID(s), true), '"')
	names := []string{"id"}
	for key, value := range s.Metadata() {
		name := attributeName(key)
		for slices.Contains(names, name) {
			name = "meta_" + name
		}
		names = append(names, name)
		b = append(appendXML(append(append(append(b, ' '), name...), '=', '"'), value, true), '"')
	}
	b = append(b, ">\n"...)

	e.tags = s.spanTags(e.tags)
	gaps := spacing{s: s, derived: !s.fromCoNLLU && s.hasOffsets()}
	for t := range s.tokens() {
		if t.multiword != nil {
			b = append(appendXML(append(b, `<mwt form="`...), t.form, true), "\">\n"...)
		}
		for i := t.from; i < t.to; i++ {
			b = e.appendWord(b, &s.Words[i], i)
		}
		if t.multiword != nil {
			b = append(b, "</mwt>\n"...)
		}
		if t.to < len(s.Words) && gaps.after(t) == "" {
			b = append(b, "<g/>\n"...)
		}
	}
	return append(b, "</s>\n"...), nil
}

func (e *verticalEncoder) appendWord(b []byte, w *Word, i int) []byte {
	for _, value := range [...]string{w.Form, w.Lemma, w.UPOS, w.XPOS, w.Feats} {
		b = append(appendXML(b, cmp.Or(value, "_"), false), '\t')
	}
	if b = append(appendInt(b, i+1), '\t'); w.Head == NoHead {
		b = append(b, '_')
	} else {
		b = appendInt(b, w.Head)
	}
	b = appendXML(append(b, '\t'), cmp.Or(w.Deprel, "_"), false)
	return append(appendXML(append(b, '\t'), e.tags[i], false), '\n')
}

func (e *verticalEncoder) end(b []byte) []byte {
	if e.sentences == 0 {
		return b
	}
	return append(b, "</p>\n</doc>\n"...)
}

// attributeName keeps to the letters that the Corpus Workbench allows in a name.
func attributeName(key string) string {
	name := strings.Map(func(c rune) rune {
		if 'a' <= c && c <= 'z' || '0' <= c && c <= '9' {
			return c
		}
		return '_'
	}, strings.ToLower(key))
	if name == "" || name[0] <= '9' {
		return "meta_" + name
	}
	return name
}

// appendXML keeps text from being read as a tag, a column or a line.
func appendXML(b []byte, text string, inQuotes bool) []byte {
	for _, c := range text {
		switch {
		case c == '&':
			b = append(b, "&amp;"...)
		case c == '<':
			b = append(b, "&lt;"...)
		case c == '>':
			b = append(b, "&gt;"...)
		case c == '"' && inQuotes:
			b = append(b, "&quot;"...)
		case c == '\t' || c == '\r' || c == '\n':
			b = append(b, ' ')
		case c < ' ': // XML has no way to write it
			b = utf8.AppendRune(b, utf8.RuneError)
		default:
			b = utf8.AppendRune(b, c)
		}
	}
	return b
}
