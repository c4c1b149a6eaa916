package lemma

import (
	"math/rand/v2"
	"slices"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline/internal/choice"
	"github.com/athanor-nlp/athanor/pipeline/internal/edit"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
	"github.com/athanor-nlp/athanor/pipeline/internal/wordlist"
)

// Train learns from the words that have a lemma. It returns nil if none has.
func Train(sentences []*corpora.Sentence, list *wordlist.List, random *rand.Rand) *Model {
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
	c := &census{votes: map[feature.Hash][]vote{}}
	for _, w := range types {
		c.add(&w, uses.Count(w))
	}
	m := &Model{dictionary: c.dictionary(), list: list}
	m.learnEdits(types)
	// Without a list, a misspelling cannot be told from a rare word.
	if !list.Empty() {
		m.learnLetters(types)
	}

	m.learnJudges(c, types, &uses, random)
	return m
}

// learnJudges learns from each word as if training had not met it.
func (m *Model) learnJudges(c *census, types []corpora.Word, uses *feature.Tally[corpora.Word], random *rand.Rand) {
	var mendings, inflections choice.Examples
	worker := &Worker{Model: m, memory: c}
	suspects, slips := 0, 0
	for _, w := range types {
		if len(w.Form) > edit.MaxBytes {
			continue
		}
		offer := func(examples *choice.Examples, guesses []guess) (found bool) {
			for _, g := range guesses {
				examples.AddOption(g.features, 0, g.lemma == w.Lemma)
				found = found || g.lemma == w.Lemma
			}
			return found
		}
		c.add(&w, -uses.Count(w))
		worker.consider(w.Form, &w)
		meant := worker.mendings()
		suspects += min(len(meant), 1)
		mended := offer(&mendings, meant)
		regular := offer(&inflections, worker.inflections())
		if mended && !regular {
			slips++
		}
		mendings.AddOption(nil, 0, regular || !mended)
		mendings.EndChoice()
		inflections.EndChoice()
		c.add(&w, uses.Count(w))
	}
	if 10*slips <= suspects {
		m.letters = nil // this treebank leaves misspellings as they are
	}
	m.mender, m.guesser = choice.Train(&mendings, random), choice.Train(&inflections, random)
}

// learnEdits keeps the edits that served several words, since the others are
// exceptions or mistakes.
func (m *Model) learnEdits(types []corpora.Word) {
	var edits feature.Tally[taggedEdit]
	for _, w := range types {
		if max(len(w.Form), len(w.Lemma)) <= edit.MaxBytes {
			edits.Add(taggedEdit{w.UPOS, edit.Between(w.Form, w.Lemma)})
		}
	}
	m.byTag = edits.AtLeast(2)
	m.indexEdits()
}

func (m *Model) learnLetters(types []corpora.Word) {
	var letters feature.Tally[rune]
	for _, w := range types {
		for _, r := range w.Form {
			if unicode.IsLower(r) {
				letters.Add(r)
			}
		}
	}
	m.letters = letters.AtLeast(1 + len(types)/200)
	m.letters = m.letters[:min(len(m.letters), maxLetters)]
}

// A census is a memory that can forget.
type census struct {
	keys  []feature.Hash // in the order of their coming
	votes map[feature.Hash][]vote
}

type vote struct {
	lemma string
	count int
}

// add counts a word n times more.
func (c *census) add(w *corpora.Word, n int) {
	t := tagsOf(w)
	loose, lemmas := t.looseKeys(fold(w.Form)), t.lemmaKeys(w.Lemma)
	for _, key := range slices.Concat([]feature.Hash{t.exactKey(w.Form)}, loose[:], lemmas[:]) {
		votes := c.votes[key]
		if votes == nil {
			c.keys = append(c.keys, key)
		}
		if i := slices.IndexFunc(votes, func(v vote) bool { return v.lemma == w.Lemma }); i >= 0 {
			votes[i].count += n
		} else {
			c.votes[key] = append(votes, vote{w.Lemma, n})
		}
	}
}

func (c *census) lookUp(key feature.Hash) (lemma string, fame int) {
	var best vote
	for _, v := range c.votes[key] {
		if v.count > best.count {
			best = v
		}
	}
	return best.lemma, fameOf(best.count)
}

func (c *census) dictionary() dictionary {
	d, ids := dictionary{keys: feature.NewIndex(c.keys)}, map[string]int{}
	for _, key := range c.keys {
		lemma, fame := c.lookUp(key)
		if _, ok := ids[lemma]; !ok {
			ids[lemma], d.lemmas = len(d.lemmas), append(d.lemmas, lemma)
		}
		d.answers = append(d.answers, int32(maxFame*ids[lemma]+fame))
	}
	return d
}
