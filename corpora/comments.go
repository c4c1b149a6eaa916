package corpora

import (
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"
)

// Comment returns the value of the comment "# key = value".
func (s *Sentence) Comment(key string) (value string, ok bool) {
	for _, comment := range s.Comments {
		if value, ok := commentValue(comment, key); ok {
			return value, true
		}
	}
	return "", false
}

// Metadata gives the comments of the form "# key = value", each key once, apart
// from text and sent_id. The other fields of a record arrive as such comments.
func (s *Sentence) Metadata() iter.Seq2[string, string] {
	return func(yield func(key, value string) bool) {
		for comment := range s.metadataComments() {
			if key, value, _ := splitComment(comment); !yield(key, value) {
				return
			}
		}
	}
}

func (s *Sentence) metadataComments() iter.Seq[string] {
	return func(yield func(string) bool) {
		seen := map[string]bool{"text": true, "sent_id": true}
		for _, comment := range s.Comments {
			if key, _, ok := splitComment(comment); ok && !seen[key] {
				if seen[key] = true; !yield(comment) {
					return
				}
			}
		}
	}
}

func splitComment(comment string) (key, value string, ok bool) {
	key, value, ok = strings.Cut(strings.TrimPrefix(comment, "#"), "=")
	return strings.TrimSpace(key), strings.TrimSpace(value), ok
}

func commentValue(comment, key string) (value string, ok bool) {
	rest, ok := afterKeyword(comment, key)
	if !ok {
		return "", false
	}
	value, ok = strings.CutPrefix(strings.TrimLeft(rest, " \t"), "=")
	return strings.TrimSpace(value), ok
}

func afterKeyword(comment, keyword string) (rest string, ok bool) {
	return strings.CutPrefix(strings.TrimLeft(strings.TrimPrefix(comment, "#"), " \t"), keyword)
}

func isComment(comment, key string) bool {
	_, ok := commentValue(comment, key)
	return ok
}

// SetComment adds or replaces the comment "# key = value"; "" removes it. Each
// run of white space in the value becomes one space.
func (s *Sentence) SetComment(key, value string) error {
	value = oneLine(value)
	comment := norm.NFC.String("# " + key + " = " + value)
	switch {
	case key == "" || strings.ContainsFunc(key, IsSpace) || strings.Contains(key, "="):
		return fmt.Errorf("%q cannot name a comment: a name holds no white space or =", key)
	case !utf8.ValidString(comment) || strings.ContainsRune(comment, 0):
		return fmt.Errorf("the comment %q is not text", comment)
	case slices.Contains([]string{"text", "newdoc", "newpar", "relation", "vector"}, key):
		return fmt.Errorf("the comment %s comes from the sentence itself, and cannot be set", key)
	case key == "sent_id" && (value == "" || strings.Contains(value, " ")):
		return fmt.Errorf("sent_id cannot be %q; it is one word", value)
	}
	switch i := slices.IndexFunc(s.Comments, func(old string) bool { return isComment(old, key) }); {
	case i >= 0 && value == "":
		s.Comments = slices.Delete(s.Comments, i, i+1)
	case i >= 0:
		s.Comments[i] = comment
	case value != "":
		s.Comments = append(s.Comments, comment)
	}
	return nil
}

// A vector is the last comment before the relations: "# vector = 0.5 -0.25".
const vectorPrefix = "# vector ="

func appendVector(b []byte, vector []float32) []byte {
	b = append(b, vectorPrefix...)
	for _, x := range vector {
		b = strconv.AppendFloat(append(b, ' '), float64(x), 'g', -1, 32)
	}
	return b
}

// readVector moves a vector from Comments to Vector, on the same terms as readSpans.
func (s *Sentence) readVector() {
	last := len(s.Comments) - 1
	if last < 0 || !strings.HasPrefix(s.Comments[last], vectorPrefix) {
		return
	}
	var vector []float32
	for number := range strings.FieldsSeq(s.Comments[last][len(vectorPrefix):]) {
		x, err := strconv.ParseFloat(number, 32)
		if err != nil {
			return
		}
		vector = append(vector, float32(x))
	}
	comment := s.Comments[last]
	if rest := s.Comments[:last]; vector != nil && string(appendVector(nil, vector)) == comment &&
		!slices.ContainsFunc(rest, func(other string) bool { return isComment(other, "vector") }) {
		s.Comments, s.Vector = rest, vector
	}
}

// Relations are a sentence's last comments: "# relation = name[A=b|C=d](2,1,3)".
const relationPrefix = "# relation = "

func (r Relation) appendComment(b []byte) []byte {
	b = appendEscaped(append(b, relationPrefix...), r.Name, "[(")
	if r.Feats != "" {
		b = append(append(append(b, '['), r.Feats...), ']')
	}
	b = append(b, '(')
	for i, arg := range r.Args {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendInt(b, arg+1)
	}
	return append(b, ')')
}

// readRelations moves relations from Comments to Relations, on the same terms as readSpans.
func (s *Sentence) readRelations() {
	for len(s.Comments) > 0 {
		last := len(s.Comments) - 1
		r, ok := parseRelation(s.Comments[last], len(s.Words))
		if !ok {
			break
		}
		s.Comments, s.Relations = s.Comments[:last], append(s.Relations, r)
	}
	slices.Reverse(s.Relations)
}

func parseRelation(comment string, words int) (r Relation, ok bool) {
	text, ok := strings.CutPrefix(comment, relationPrefix)
	if !ok {
		return r, false
	}
	open := strings.LastIndexByte(text, '(')
	if open < 0 {
		return r, false
	}
	name, feats, _ := strings.Cut(text[:open], "[")
	r.Name, r.Feats = unescape(name), strings.TrimSuffix(feats, "]")
	for arg := range strings.FieldsFuncSeq(text[open+1:], func(c rune) bool { return c == ',' || c == ')' }) {
		id, ok := parseNumber(arg)
		if !ok || id < 1 || id > words {
			return r, false
		}
		r.Args = append(r.Args, id-1)
	}
	return r, string(r.appendComment(nil)) == comment
}
