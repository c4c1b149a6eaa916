package lemma

import (
	"math/rand/v2"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline/internal/choice"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// Train learns from the words that have a lemma. It returns nil if none has.
func Train(sentences []*corpora.Sentence, random *rand.Rand) *Model {
	var uses feature.Tally[corpora.Word]
	for _, s := range sentences {
		for _, w := range s.Words {
			if w.Lemma != "" && w.Lemma != "_" {
				uses.Add(corpora.Word{Form: norm.NFC.String(w.Form), Lemma: norm.NFC.String(w.Lemma), UPOS: w.UPOS, XPOS: w.XPOS, Feats: w.Feats})
			}
		}
	}
	types := uses.AtLeast(1)
	if len(types) == 0 {
		return nil
	}
	m := new(Model)
	m.learnEntries(types, &uses)
	m.learnEdits(types)
	m.learnGuesser(types, random)
	return m
}

func (m *Model) learnEntries(types []corpora.Word, uses *feature.Tally[corpora.Word]) {
	type entry struct {
		key   feature.Hash
		lemma string
	}
	var entries feature.Tally[entry]
	var lemmas feature.Tally[string]
	for _, w := range types {
		lemmas.Add(w.Lemma)
		for _, key := range keys(w.Form, &w) {
			for range uses.Count(w) {
				entries.Add(entry{key, w.Lemma})
			}
		}
	}
	commonest := map[feature.Hash]string{}
	for _, e := range entries.AtLeast(1) {
		if commonest[e.key] == "" {
			commonest[e.key] = e.lemma
		}
	}

	// An entry is stored only if the less exact ones would answer otherwise.
	m.lemmas = lemmas.AtLeast(1)
	lemmaIDs, stored := feature.IDs(m.lemmas), map[feature.Hash]bool{}
	var needed []feature.Hash
	for _, w := range types {
		k := keys(w.Form, &w)
		for i, key := range k {
			if !stored[key] && (i+1 == len(k) || commonest[key] != commonest[k[i+1]]) {
				stored[key] = true
				needed, m.lemmaOf = append(needed, key), append(m.lemmaOf, lemmaIDs[commonest[key]])
			}
		}
	}
	m.entries = feature.NewIndex(needed)
}

// learnEdits keeps the edits that served several words, since the others are
// exceptions or mistakes.
func (m *Model) learnEdits(types []corpora.Word) {
	var edits feature.Tally[taggedEdit]
	for _, w := range types {
		if max(len(w.Form), len(w.Lemma)) <= maxEdited {
			edits.Add(taggedEdit{w.UPOS, editOf(w.Form, w.Lemma)})
		}
	}
	m.byTag = edits.AtLeast(2)
	m.indexEdits()
}

// learnGuesser treats each word as if it were new: its lemma counts as known
// only if some other word has it too.
func (m *Model) learnGuesser(types []corpora.Word, random *rand.Rand) {
	var known feature.Tally[feature.Hash]
	for _, w := range types {
		upos, _ := tagHashes(&w)
		alone, tagged := knownKeys(w.Lemma, upos)
		known.Add(alone)
		known.Add(tagged)
	}
	m.known = feature.NewIndex(known.AtLeast(1))

	var examples choice.Examples
	worker := m.NewWorker()
	for _, w := range types {
		upos, _ := tagHashes(&w)
		alone, tagged := knownKeys(w.Lemma, upos)
		knownOtherwise := func(h feature.Hash) bool { return known.Count(h) > int(feature.If(h == alone || h == tagged)) }
		worker.guess(w.Form, &w, knownOtherwise, func(lemma string, features []feature.Hash) {
			examples.AddOption(features, 0, lemma == w.Lemma)
		})
		examples.EndChoice()
	}
	m.guesser = choice.Train(&examples, random)
}
