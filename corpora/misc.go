package corpora

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"
)

// FEATS and MISC are lists of attributes: "Name=Value|Name=Value".

func attributes(list string) iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for item := range strings.SplitSeq(list, "|") {
			if name, value, _ := strings.Cut(item, "="); item != "" && !yield(name, value) {
				return
			}
		}
	}
}

func attribute(list, name string) (value string, ok bool) {
	for list != "" {
		var item string
		item, list, _ = strings.Cut(list, "|")
		if len(item) > len(name) && item[len(name)] == '=' && item[:len(name)] == name {
			return item[len(name)+1:], true
		}
	}
	return "", false
}

func miscValue(misc, name string) (value string, ok bool) {
	value, ok = attribute(misc, name)
	return unescape(value), ok
}

// appendEscaped writes a value for MISC, with the escapes that Universal
// Dependencies defines for SpacesAfter. The characters in also are escaped too.
func appendEscaped(b []byte, value, also string) []byte {
	for i, c := range value {
		if short := strings.IndexRune(" \t\r\n|\\", c); short >= 0 {
			b = append(b, '\\', `strnp\`[short])
		} else if IsSpace(c) || unicode.IsControl(c) || strings.ContainsRune(also, c) ||
			c == '=' && strings.HasSuffix(value[:i], "SpaceAfter") { // tools search all of MISC for that
			b = fmt.Appendf(b, `\u%04X`, c)
		} else {
			b = utf8.AppendRune(b, c)
		}
	}
	return b
}

// unescape leaves alone a backslash that starts no escape.
func unescape(value string) string {
	if !strings.Contains(value, `\`) {
		return value
	}
	var b strings.Builder
	for i := 0; i < len(value); i++ {
		if value[i] == '\\' && i+1 < len(value) {
			if short := strings.IndexByte(`strnp\`, value[i+1]); short >= 0 {
				b.WriteByte(" \t\r\n|\\"[short])
				i++
				continue
			}
			if value[i+1] == 'u' && i+6 <= len(value) {
				if c, err := strconv.ParseUint(value[i+2:i+6], 16, 16); err == nil {
					b.WriteRune(rune(c))
					i += 5
					continue
				}
			}
		}
		b.WriteByte(value[i])
	}
	return b.String()
}

// Every word of a span names it last in MISC, with the IDs of its first and last
// words: "Span=DOSE:4-5,UNIT:5-5". Unlike B- and I- tags, that keeps spans that
// nest or cross.
const spanKey = "Span"

// spanAttributes returns that attribute for each word, or nil if there are no spans.
func (s *Sentence) spanAttributes() []string {
	if len(s.Spans) == 0 {
		return nil
	}
	marks := make([]string, len(s.Words))
	for _, span := range s.Spans {
		mark := fmt.Sprintf("%s:%d-%d", appendEscaped(nil, span.Label, ","), span.From+1, span.To)
		for i := max(span.From, 0); i < min(span.To, len(marks)); i++ {
			if marks[i] == "" {
				marks[i] = spanKey + "=" + mark
			} else {
				marks[i] += "," + mark
			}
		}
	}
	return marks
}

// readSpans moves spans from MISC to Spans, provided that writing them gives the
// same bytes. Anything else under that name is someone else's, and stays.
func (s *Sentence) readSpans() {
	marks := make([]string, len(s.Words))
	mentions, covered := 0, 0
	for i := range s.Words {
		misc := s.Words[i].Misc
		last := misc[strings.LastIndexByte(misc, '|')+1:]
		list, ok := strings.CutPrefix(last, spanKey+"=")
		if !ok || misc == "|"+last || misc == "_|"+last {
			continue
		}
		marks[i] = last
		for mark := range strings.SplitSeq(list, ",") {
			mentions++
			colon := strings.LastIndexByte(mark, ':')
			if first, end, ok := parsePair(mark[colon+1:], "-"); ok && colon >= 0 && first == i+1 && first <= end && end <= len(s.Words) {
				s.Spans = append(s.Spans, Span{From: i, To: end, Label: unescape(mark[:colon])})
				covered += end - i
			}
		}
	}
	if covered != mentions || !slices.Equal(marks, s.spanAttributes()) {
		s.Spans = nil
		return
	}
	for i, mark := range marks {
		if w := &s.Words[i]; mark != "" {
			w.Misc = strings.TrimSuffix(strings.TrimSuffix(w.Misc, mark), "|")
		}
	}
}
