package segment

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/corpora"
)

// A passage is running text rebuilt from a treebank, with its right tokens.
type passage struct {
	text   string
	tokens []goldToken
}

type goldToken struct {
	start, end   int
	tag          string
	words        []string // if there are several
	endsSentence bool
}

// Paragraphs returns the running text of a treebank.
func Paragraphs(sentences []*corpora.Sentence) []string {
	var texts []string
	for _, p := range passagesOf(sentences, func(string) bool { return true }) {
		texts = append(texts, p.text)
	}
	return texts
}

// lacksStop tells training where a paragraph break must stay. After a full stop
// it can run on, and show one more sentence end; after a heading, that would
// teach the model to end sentences for no reason.
func lacksStop(paragraph string) bool {
	r, _ := utf8.DecodeLastRuneInString(paragraph)
	return !unicode.Is(unicode.Sentence_Terminal, r)
}

// passagesOf joins sentences, up to each paragraph break that keepBreak wants.
func passagesOf(sentences []*corpora.Sentence, keepBreak func(before string) bool) []passage {
	spacingGiven := slices.ContainsFunc(sentences, func(s *corpora.Sentence) bool {
		return slices.ContainsFunc(tokensOf(s), func(t treebankToken) bool { return t.joined })
	})
	var passages []passage
	var text strings.Builder
	var tokens []goldToken
	flush := func() {
		if len(tokens) > 0 {
			passages, tokens = append(passages, passage{text.String(), tokens}), nil
			text.Reset()
		}
	}
	var previous treebankToken
	for _, s := range sentences {
		if (s.NewParagraph || s.NewDocument) && keepBreak(text.String()) {
			flush()
		}
		for _, t := range tokensOf(s) {
			if text.Len() > 0 && !previous.joined && (spacingGiven || !usuallyJoined(previous.form, t.form)) {
				text.WriteByte(' ')
			}
			t.start, t.end = text.Len(), text.Len()+len(t.form)
			text.WriteString(t.form)
			tokens, previous = append(tokens, t.goldToken), t
		}
		if len(tokens) > 0 {
			tokens[len(tokens)-1].endsSentence = true
		}
	}
	flush()
	return passages
}

// usuallyJoined guesses the spacing of a treebank that gives none. Otherwise the
// model would learn that only a space ends a token.
func usuallyJoined(left, right string) bool {
	l, _ := utf8.DecodeLastRuneInString(left)
	r, _ := utf8.DecodeRuneInString(right)
	return unicode.Is(unicode.Ps, l) || unicode.In(r, unicode.Terminal_Punctuation, unicode.Pe)
}

type treebankToken struct {
	goldToken
	form   string
	joined bool // no space follows
}

func tokensOf(s *corpora.Sentence) []treebankToken {
	var tokens []treebankToken
	multiwords := s.Multiwords
	for i := 0; i < len(s.Words); {
		w := s.Words[i]
		t, misc, next := treebankToken{goldToken: goldToken{tag: w.UPOS}, form: w.Form}, w.Misc, i+1
		if len(multiwords) > 0 && multiwords[0].From == i {
			t.form, misc, next = multiwords[0].Form, multiwords[0].Misc, multiwords[0].To
			for _, part := range s.Words[i:next] {
				t.words = append(t.words, part.Form)
			}
			multiwords = multiwords[1:]
		}
		t.joined = strings.Contains(misc, "SpaceAfter=No") || w.End > 0 && next < len(s.Words) && s.Words[next].Start == w.End
		if t.form = strings.TrimFunc(t.form, corpora.IsSpace); t.form != "" {
			tokens = append(tokens, t)
		}
		i = next
	}
	return tokens
}
