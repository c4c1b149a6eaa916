package corpora

import (
	"strings"
	"unicode/utf8"
)

// placeWords gives the sentence its text, and its words their offsets.
func (r *conlluReader) placeWords(s *Sentence) {
	if !s.placeInComment() {
		r.text = r.text[:0]
		gap := ""
		for t := range s.tokens() {
			r.text = append(r.text, gap...)
			s.placeToken(t, len(r.text))
			r.text = append(r.text, t.form...)
			gap = gapAfter(t.misc)
		}
		s.Text, s.After = string(r.text), gap
	}
	for t := range s.tokens() {
		s.Before, _ = miscValue(t.misc, "SpacesBefore")
		break
	}
	s.Offset = r.offset + len(s.Before)
	s.CharOffset = r.charOffset + utf8.RuneCountInString(s.Before)
	r.offset = s.Offset + len(s.Text) + len(s.After)
	r.charOffset = s.CharOffset + utf8.RuneCountInString(s.Text) + utf8.RuneCountInString(s.After)
}

// placeInComment uses "# text", unless the tokens contradict it or know the
// spacing better.
func (s *Sentence) placeInComment() bool {
	text, _ := s.Comment("text")
	pos, misc := 0, ""
	for t := range s.tokens() {
		for pos < len(text) && text[pos] == ' ' {
			pos++
		}
		if !strings.HasPrefix(text[pos:], t.form) || misc != "" && strings.Contains(misc, "SpacesAfter=") {
			return false
		}
		s.placeToken(t, pos)
		pos, misc = pos+len(t.form), t.misc
	}
	s.Text, s.After = text, gapAfter(misc)
	return pos == len(text)
}

func (s *Sentence) placeToken(t token, start int) {
	for i := t.from; i < t.to; i++ {
		s.Words[i].Start, s.Words[i].End = start, start+len(t.form)
	}
}

// gapAfter returns the white space that a token's MISC puts after it.
func gapAfter(misc string) string {
	if misc == "" {
		return " "
	}
	if gap, ok := miscValue(misc, "SpacesAfter"); ok {
		return gap
	}
	if value, _ := attribute(misc, "SpaceAfter"); value == "No" {
		return ""
	}
	return " "
}
