package corpora

import (
	"cmp"
	"errors"
	"fmt"
	"iter"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/internal/lazy"
)

// Feature returns a feature of Words[i] by name, or "" if it has none. The names
// are form, lemma, upos, xpos, deprel, ner (the label of the first span that
// covers the word), id, head, feats (the whole column), and those in FEATS and MISC.
func (s *Sentence) Feature(i int, name string) string {
	w := &s.Words[i]
	switch name {
	case "form":
		return w.Form
	case "lemma":
		return w.Lemma
	case "upos":
		return w.UPOS
	case "xpos":
		return w.XPOS
	case "deprel":
		return w.Deprel
	case "feats":
		return w.Feats
	case "id":
		return strconv.Itoa(i + 1)
	case "head":
		if w.Head == NoHead {
			return ""
		}
		return strconv.Itoa(w.Head)
	case "ner":
		for _, span := range s.Spans {
			if span.From <= i && i < span.To {
				return span.Label
			}
		}
		return ""
	}
	value, ok := attribute(w.Feats, name)
	if !ok {
		value, _ = miscValue(w.Misc, name)
	}
	return value
}

// Features gives the names and values of the features that Words[i] has: form,
// lemma, upos, xpos, deprel, ner, then FEATS, then MISC apart from spacing.
func (s *Sentence) Features(i int) iter.Seq2[string, string] {
	return func(yield func(name, value string) bool) {
		for _, name := range [...]string{"form", "lemma", "upos", "xpos", "deprel", "ner"} {
			if value := s.Feature(i, name); value != "" && !yield(name, value) {
				return
			}
		}
		for name, value := range attributes(s.Words[i].Feats) {
			if !yield(name, value) {
				return
			}
		}
		for name, value := range attributes(s.Words[i].Misc) {
			if value != "" && !isSpacing(name) && !yield(name, unescape(value)) {
				return
			}
		}
	}
}

// SetFeature changes what Feature returns; "" removes a feature. It refuses a
// change that would make the sentence invalid as CoNLL-U.
//
// A name and value that Universal Dependencies allows in FEATS go there, in
// order; any other goes to MISC. In a form or lemma, each run of white space
// becomes one space. Setting ner takes the word out of its spans and gives it
// the label, in one span with its neighbours that have it too.
func (s *Sentence) SetFeature(i int, name, value string) error {
	if value == s.Feature(i, name) {
		return nil
	}
	if !utf8.ValidString(value) || strings.ContainsRune(value, 0) {
		return fmt.Errorf("%s cannot be %q, which is not text", name, value)
	}
	w, value := &s.Words[i], norm.NFC.String(value)
	switch name {
	case "form":
		if value = oneLine(value); value == "" {
			return errors.New("a word's form cannot be empty")
		}
		w.Form = value
	case "lemma":
		w.Lemma = oneLine(value)
	case "upos":
		if !slices.Contains(universalTags, value) {
			return fmt.Errorf("upos cannot be %q; choose from %s, or put a tag of your own in xpos", value, strings.Join(universalTags, " "))
		}
		w.UPOS = value
	case "xpos":
		if strings.ContainsFunc(value, IsSpace) {
			return fmt.Errorf("xpos cannot be %q, which holds white space", value)
		}
		w.XPOS = value
	case "deprel":
		if base, _, _ := strings.Cut(value, ":"); relationKinds[base] == unknownRelation || !validRelation().MatchString(value) {
			return fmt.Errorf("deprel cannot be %q; use a Universal Dependencies relation, with a subtype of your own if need be, as in dep:mine", value)
		}
		w.Deprel = value
	case "head":
		return s.setHead(i, value)
	case "feats":
		return w.setFeats(given(value))
	case "id":
		return errors.New("a word's id is its place in the sentence, and cannot be set")
	case "ner":
		s.setLabel(i, value)
	default:
		return w.setAttribute(name, value)
	}
	return nil
}

var (
	validRelation = lazy.Regexp(`^[a-z]+(:[a-z]+)?$`)
	validFeature  = lazy.Regexp(`^[A-Z][A-Za-z0-9]*(\[[a-z0-9]+\])?=[A-Z0-9][A-Za-z0-9]*(,[A-Z0-9][A-Za-z0-9]*)*$`)

	// usualInMisc look like features, but by convention are not.
	usualInMisc = strings.Fields("CorrectForm Entity Gloss LDeriv LId LTranslit Lang NE NER Ref Translit")
)

func isSpacing(name string) bool {
	return strings.HasSuffix(name, "SpaceAfter") || name == "SpacesAfter" || name == "SpacesBefore"
}

func (s *Sentence) setHead(i int, value string) error {
	w, old := &s.Words[i], s.Words[i].Head
	head, ok := parseNumber(value)
	if !ok {
		return fmt.Errorf("head cannot be %q, which is no word's id", value)
	}
	w.Head = head
	if err := s.CheckTree(); err != nil {
		w.Head = old
		return fmt.Errorf("head cannot be %d: %w", head, err)
	}
	return nil
}

func (w *Word) setFeats(list string) error {
	feats := ""
	for name, value := range attributes(list) {
		if !validFeature().MatchString(name + "=" + value) {
			return fmt.Errorf("feats cannot be %q; write it like Number=Plur|Person=3", list)
		}
		feats = withFeature(feats, name, value)
	}
	w.Feats = feats
	return nil
}

func (w *Word) setAttribute(name, value string) error {
	switch {
	case isSpacing(name) || name == spanKey:
		return fmt.Errorf("%s comes from the sentence's text and spans, and cannot be set", name)
	case name == "" || !utf8.ValidString(name) || !norm.NFC.IsNormalString(name) || string(appendEscaped(nil, name, "=")) != name:
		return fmt.Errorf("%q cannot name a feature: a name holds no white space, =, | or backslash", name)
	}
	_, inMisc := attribute(w.Misc, name)
	if !inMisc && !slices.Contains(usualInMisc, name) && validFeature().MatchString(name+"="+value) {
		w.Feats = withFeature(w.Feats, name, value)
		return nil
	}
	if _, inFeats := attribute(w.Feats, name); inFeats {
		w.Feats = strings.Join(itemsWithout(w.Feats, name), "|")
	}
	items := itemsWithout(w.Misc, name)
	if value != "" {
		items = append(items, name+"="+string(appendEscaped(nil, value, "")))
	}
	w.Misc = strings.Join(items, "|")
	return nil
}

// withFeature keeps features, and the values of each, in the order that the format asks.
func withFeature(feats, name, value string) string {
	alphabetical := func(a, b string) int {
		return cmp.Or(strings.Compare(strings.ToLower(a), strings.ToLower(b)), strings.Compare(a, b))
	}
	values := slices.Compact(slices.SortedFunc(strings.SplitSeq(value, ","), alphabetical))
	items := append(itemsWithout(feats, name), name+"="+strings.Join(values, ","))
	slices.SortFunc(items, alphabetical)
	return strings.Join(items, "|")
}

func itemsWithout(list, name string) []string {
	return slices.DeleteFunc(strings.Split(list, "|"), func(item string) bool {
		return item == "" || strings.HasPrefix(item, name+"=")
	})
}

func (s *Sentence) setLabel(i int, label string) {
	own := Span{From: i, To: i + 1, Label: label}
	var spans []Span
	keep := func(span Span) {
		switch {
		case span.From >= span.To:
		case span.Label == label && (span.To == i || span.From == i+1):
			own.From, own.To = min(own.From, span.From), max(own.To, span.To)
		default:
			spans = append(spans, span)
		}
	}
	for _, span := range s.Spans {
		if span.From <= i && i < span.To {
			keep(Span{span.From, i, span.Label, span.Guessed})
			span.From = i + 1
		}
		keep(span)
	}
	if label != "" {
		spans = append(spans, own)
	}
	slices.SortFunc(spans, compareSpans)
	s.Spans = spans
}
