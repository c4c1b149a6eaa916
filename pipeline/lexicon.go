package pipeline

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/transducer"
)

// LexiconSpans returns a stage that labels the entries of lex. It takes the
// longest from left to right, and each begins and ends with a token.
func LexiconSpans(lex *transducer.Lexicon, label string) Stage {
	return lexiconSpans{lex, label}
}

type lexiconSpans struct {
	lexicon *transducer.Lexicon
	label   string
}

func (l lexiconSpans) Describe() Description {
	return Description{Name: "lexicon " + l.label, Needs: Words, Gives: Spans}
}

func (l lexiconSpans) NewWorker() Worker {
	var tokens []transducer.Token
	return func(_ context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		for _, s := range batch {
			tokens = appendTokens(tokens[:0], s)
			matches, err := l.lexicon.ScanTokens(s.Text, tokens)
			if err != nil {
				return nil, fmt.Errorf("%s: %w", s.Place(), err)
			}
			for _, m := range matches {
				if len(m.Readings) > 0 {
					markText(s, m.Start, m.End, l.label)
				}
			}
		}
		return batch, nil
	}
}

// appendTokens lists where a sentence's tokens are.
func appendTokens(tokens []transducer.Token, s *corpora.Sentence) []transducer.Token {
	for i := range s.Words {
		// The words of a multiword token all point at it.
		if w := &s.Words[i]; i == 0 || w.Start >= tokens[len(tokens)-1].End {
			tokens = append(tokens, transducer.Token{Start: w.Start, End: w.End})
		}
	}
	return tokens
}

// LexiconLemmas returns a stage that gives the words that lex knows its lemmas.
// Without override it touches only the words that have none.
//
// A reading whose first tag names the word's part of speech is preferred, and
// one that names another never overrides. Among equals, the word keeps its
// lemma if it can, and otherwise takes the first.
func LexiconLemmas(lex *transducer.Lexicon, override bool) Stage {
	return lexiconLemmas{lex, override}
}

type lexiconLemmas struct {
	lexicon  *transducer.Lexicon
	override bool
}

func (lexiconLemmas) Describe() Description {
	return Description{Name: "lexicon", Needs: Words, Gives: Lemmas}
}

func (l lexiconLemmas) NewWorker() Worker {
	return func(_ context.Context, batch []*corpora.Sentence) ([]*corpora.Sentence, error) {
		for _, s := range batch {
			for i := range s.Words {
				if err := l.lemmatise(&s.Words[i], i == 0); err != nil {
					return nil, fmt.Errorf("%s: %w", s.Place(), err)
				}
			}
		}
		return batch, nil
	}
}

func (l lexiconLemmas) lemmatise(w *corpora.Word, beginsSentence bool) error {
	if w.Lemma != "" && !l.override {
		return nil
	}
	readings, err := l.lexicon.Lookup(w.Form)
	if err == nil && len(readings) == 0 && beginsSentence {
		readings, err = l.lexicon.Lookup(strings.ToLower(w.Form))
	}
	best, lemma := conflicts, w.Lemma
	for _, r := range readings {
		if fit := fitOf(r.Tags, w); fit > best || fit == best && r.Lemma == w.Lemma || lemma == "" {
			best, lemma = fit, r.Lemma
		}
	}
	w.Lemma = lemma
	return err
}

// A fit is how well a reading's tags suit a word.
type fit int

const (
	conflicts fit = iota
	unknownFit
	agrees
)

func fitOf(tags string, w *corpora.Word) fit {
	notLetter := func(r rune) bool { return !unicode.IsLetter(r) }
	first := strings.TrimLeftFunc(tags, notLetter)
	if end := strings.IndexFunc(first, notLetter); end >= 0 {
		first = first[:end]
	}
	first = strings.ToUpper(first)
	classes, known := partsOfSpeech[first]
	switch {
	case first != "" && (first == w.UPOS || first == w.XPOS), slices.Contains(classes, w.UPOS):
		return agrees
	case known && w.UPOS != "":
		return conflicts
	}
	return unknownFit
}

// partsOfSpeech maps the tags that lexicons commonly use, in capitals, to the
// universal tags that they may stand for.
var partsOfSpeech = func() map[string][]string {
	table := map[string][]string{}
	for names, classes := range map[string]string{
		"N NOUN PROPN NP":                "NOUN PROPN",
		"V VERB AUX VBLEX VBSER VBHAVER": "VERB AUX",
		"A ADJ":                          "ADJ",
		"ADV":                            "ADV",
		"PRON PRO PRN DET ART":           "PRON DET",
		"ADP PREP PR POST":               "ADP",
		"CONJ CCONJ SCONJ CNJCOO CNJSUB": "CCONJ SCONJ",
		"NUM":                            "NUM",
		"PART":                           "PART",
		"INTJ IJ":                        "INTJ",
		"PUNCT":                          "PUNCT",
	} {
		for name := range strings.FieldsSeq(names) {
			table[name] = strings.Fields(classes)
		}
	}
	return table
}()
