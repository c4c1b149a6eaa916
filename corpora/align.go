package corpora

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/language"
)

// A layout is a corpus laid along its text, with the spaces taken out, so that
// two annotations of one text can be compared by position.
type layout struct {
	source            []*Sentence
	text              []byte
	sentences, tokens []extent
	words             []scoredWord
	contentWords      int
	spans             map[labelledExtent]bool
}

type extent struct{ start, end int }

type labelledExtent struct {
	extent
	label string
}

type scoredWord struct {
	*Word
	extent               // of its token
	inMultiword   bool   // so its extent is shared
	relation      string // without a subtype
	parent        *scoredWord
	functionWords []*scoredWord // among its dependents
	gold          *scoredWord   // for a system's word, the one it is aligned with
}

func layOut(sentences []*Sentence) (*layout, error) {
	total := 0
	for _, s := range sentences {
		total += len(s.Words)
	}
	l := &layout{source: sentences, spans: map[labelledExtent]bool{}}
	l.words = make([]scoredWord, 0, total) // never moves, as words point at words
	for _, s := range sentences {
		if err := l.add(s); err != nil {
			return nil, fmt.Errorf("%s: %w", s.Place(), err)
		}
	}
	return l, nil
}

func (l *layout) add(s *Sentence) error {
	if slices.ContainsFunc(s.Words, func(w Word) bool { return w.Head != NoHead }) {
		if err := s.CheckTree(); err != nil {
			return err
		}
	}
	start, first := len(l.text), len(l.words)
	for t := range s.tokens() {
		form := withoutSpaces(t.form)
		if form == "" {
			return fmt.Errorf("word %d has an empty form", t.from+1)
		}
		place := extent{len(l.text), len(l.text) + len(form)}
		l.text, l.tokens = append(l.text, form...), append(l.tokens, place)
		for i := t.from; i < t.to; i++ {
			relation, _, _ := strings.Cut(s.Words[i].Deprel, ":")
			l.words = append(l.words, scoredWord{Word: &s.Words[i], extent: place, inMultiword: t.multiword != nil, relation: relation})
		}
	}
	l.sentences = append(l.sentences, extent{start, len(l.text)})

	words := l.words[first:]
	for _, span := range s.Spans {
		if span.From < 0 || span.From >= span.To || span.To > len(words) {
			return fmt.Errorf("the span %s is outside the sentence", span.Label)
		}
		l.spans[labelledExtent{extent{words[span.From].start, words[span.To-1].end}, span.Label}] = true
	}
	for i := range words {
		w := &words[i]
		if w.Head > 0 {
			w.parent = &words[w.Head-1]
		}
		if kind := relationKinds[w.relation]; kind == contentRelation {
			l.contentWords++
		} else if kind == functionRelation && w.parent != nil {
			w.parent.functionWords = append(w.parent.functionWords, w)
		}
	}
	return nil
}

func withoutSpaces(form string) string {
	return strings.Map(func(c rune) rune {
		if unicode.Is(unicode.Zs, c) {
			return -1
		}
		return c
	}, form)
}

// describe says which token holds the byte at.
func (l *layout) describe(whose string, at int) string {
	holds := func(e extent) bool { return at < e.end }
	if at >= len(l.text) {
		return whose + " ends there"
	}
	token := l.tokens[slices.IndexFunc(l.tokens, holds)]
	return fmt.Sprintf("the sentence at %s has %.40q", l.source[slices.IndexFunc(l.sentences, holds)].Place(), l.text[token.start:token.end])
}

// align pairs words that cover the same characters. Where multiword tokens
// make that impossible, it pairs them by their forms.
func align(gold, system []scoredWord) {
	lower := cases.Lower(language.Und)
	for len(gold) > 0 && len(system) > 0 {
		switch g, y := &gold[0], &system[0]; {
		case g.inMultiword || y.inMultiword:
			end := y.end
			if g.inMultiword {
				end = g.end
			}
			if !y.inMultiword && y.start < g.start {
				system = system[1:]
			} else if !g.inMultiword && g.start < y.start {
				gold = gold[1:]
			}
			m, n := multiwordRegion(gold, system, end)
			alignForms(gold[:m], system[:n], lower)
			gold, system = gold[m:], system[n:]
		case g.extent == y.extent:
			y.gold = g
			gold, system = gold[1:], system[1:]
		case g.start <= y.start:
			gold = gold[1:]
		default:
			system = system[1:]
		}
	}
}

// multiwordRegion counts the words of each side up to end, which moves on while
// a multiword token reaches past it.
func multiwordRegion(gold, system []scoredWord, end int) (m, n int) {
	inside := func(words []scoredWord) bool {
		return len(words) > 0 && (words[0].end <= end || words[0].inMultiword && words[0].start < end)
	}
	for inside(gold[m:]) || inside(system[n:]) {
		var next *scoredWord
		if m < len(gold) && (n == len(system) || gold[m].start <= system[n].start) {
			next, m = &gold[m], m+1
		} else {
			next, n = &system[n], n+1
		}
		if next.inMultiword {
			end = max(end, next.end)
		}
	}
	return m, n
}

// alignForms pairs a longest common subsequence of forms, case aside. Ties
// break as in the official scorer.
func alignForms(gold, system []scoredWord, lower cases.Caser) {
	forms := func(words []scoredWord) []string {
		forms := make([]string, len(words))
		for i, w := range words {
			if forms[i] = lower.String(w.Form); !w.inMultiword {
				forms[i] = withoutSpaces(forms[i])
			}
		}
		return forms
	}
	a, b := forms(gold), forms(system)
	// common[i][j] is the length of that subsequence for a[i:] and b[j:].
	common := make([][]int, len(a)+1)
	for i := len(a); i >= 0; i-- {
		common[i] = make([]int, len(b)+1)
		for j := len(b) - 1; j >= 0 && i < len(a); j-- {
			if common[i][j] = max(common[i+1][j], common[i][j+1]); a[i] == b[j] {
				common[i][j] = common[i+1][j+1] + 1
			}
		}
	}
	for i, j := 0, 0; i < len(a) && j < len(b); {
		switch {
		case a[i] == b[j]:
			system[j].gold = &gold[i]
			i, j = i+1, j+1
		case common[i][j] == common[i+1][j]:
			i++
		default:
			j++
		}
	}
}
