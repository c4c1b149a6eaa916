// Mkenglish makes the built-in English lexicon from WordNet 3.0, as Debian's
// wordnet-base installs it, and from the word lists beside this file.
//
// WordNet has the open-class lemmas, and lists irregular forms without saying
// which form each is. Spelling rules and our lists supply the rest. Where a rule
// might overreach ("informations", "beautifuller"), it applies only to the
// forms that WordNet's own glosses use.
package main

import (
	"cmp"
	"flag"
	"log"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/transducer"
)

func main() {
	folder := flag.String("wordnet", "/usr/share/wordnet", "WordNet's `folder`")
	output := flag.String("o", "english.tra", "the `file` to write")
	flag.Parse()
	lex, err := build(*folder)
	if err == nil {
		err = lex.Save(*output)
	}
	if err != nil {
		log.Fatal(err)
	}
}

// An inflection is the forms that a lemma has with some tags.
type inflection struct {
	tags  string
	forms []string
}

func build(folder string) (*transducer.Lexicon, error) {
	wn, err := readWordNet(folder)
	if err != nil {
		return nil, err
	}
	builder := transducer.Builder{FoldCase: true}
	add := func(lemma string, paradigm ...inflection) {
		for _, in := range paradigm {
			for _, form := range in.forms {
				err = cmp.Or(err, builder.Add(form, lemma+"\t"+in.tags))
			}
		}
	}
	// The order of adding is the order of a form's readings: commonest first.
	for _, row := range rows(closedClasses) {
		for _, item := range row[1:] {
			form, lemma, _ := strings.Cut(strings.ReplaceAll(item, "_", " "), "=")
			add(cmp.Or(lemma, form), inflection{row[0], []string{form, strings.ReplaceAll(form, "'", "’")}})
		}
	}
	slices.SortStableFunc(wn.words, func(a, b *word) int { return b.frequency - a.frequency })
	for _, w := range wn.words {
		switch w.class {
		case noun:
			add(w.lemma, wn.nounParadigm(w)...)
		case verb:
			add(w.lemma, wn.verbParadigm(w.lemma)...)
		case adjective:
			add(w.lemma, degrees("+A", w.lemma, wn.adjectiveDegrees(w.lemma))...)
		case adverb:
			add(w.lemma, degrees("+Adv", w.lemma, adverbDegrees[w.lemma])...)
		}
	}
	if err != nil {
		return nil, err
	}
	return builder.Build()
}
