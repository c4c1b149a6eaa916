// Package lemma learns to find the lemma of a tagged word.
//
// A word that training met with the same tag takes the lemma that it had most
// often. For a word that is neither known nor listed, one linear model asks
// whether it is a misspelling of a known one. Otherwise a second chooses among
// guesses from three sources: the same word in another case or with another tag,
// the word list, and the edits that made other words' lemmas.
package lemma

import (
	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/choice"
	"github.com/athanor-nlp/athanor/pipeline/internal/edit"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
	"github.com/athanor-nlp/athanor/pipeline/internal/wordlist"
)

// A Model is a trained lemmatiser. It does not change while it is used.
type Model struct {
	dictionary
	list    *wordlist.List
	byTag   []taggedEdit
	edits   map[string][]namedEdit // byTag, by part of speech
	letters []rune                 // that a misspelling may lack; none if misspellings are not mended

	mender, guesser *choice.Model
}

// A taggedEdit is an edit that words with one part of speech may take.
type taggedEdit struct {
	upos string
	edit.Edit
}

type namedEdit struct {
	edit.Edit
	change feature.Hash
}

func (m *Model) indexEdits() {
	m.edits = map[string][]namedEdit{}
	for _, e := range m.byTag {
		m.edits[e.upos] = append(m.edits[e.upos], namedEdit{e.Edit, e.Change()})
	}
}

// A Worker finds lemmas on one goroutine.
type Worker struct {
	*Model
	memory  memory
	word    subject
	guesses []guess
	chars   []feature.Char
}

// NewWorker returns a worker with scratch space of its own.
func (m *Model) NewWorker() *Worker { return &Worker{Model: m, memory: &m.dictionary} }

// Lemma returns the lemma of a word whose tags are set.
func (w *Worker) Lemma(word *corpora.Word) string {
	form := norm.NFC.String(word.Form)
	if lemma, _ := w.lookUp(tagsOf(word).exactKey(form)); lemma != "" {
		return lemma
	}
	if len(form) > edit.MaxBytes {
		return form
	}
	w.consider(form, word)
	// Treebanks overlook many slips, which teaches too much caution.
	const enough = -1
	if meant, score := best(w.mender, w.mendings()); meant != "" && score > enough {
		return meant
	}
	lemma, _ := best(w.guesser, w.inflections())
	return lemma
}

func best(judge *choice.Model, guesses []guess) (lemma string, top float32) {
	for i, g := range guesses {
		if score := judge.Score(g.features); i == 0 || score > top {
			lemma, top = g.lemma, score
		}
	}
	return lemma, top
}

// Write saves the model, without its word list.
func (m *Model) Write(w *wire.Writer) {
	m.write(w)
	wire.WriteList(w, m.byTag, func(e taggedEdit) {
		w.String(e.upos)
		e.Write(w)
	})
	w.String(string(m.letters))
	m.mender.Write(w)
	m.guesser.Write(w)
}

// Read loads a model.
func Read(r *wire.Reader, list *wordlist.List) *Model {
	m := &Model{dictionary: readDictionary(r), list: list}
	m.byTag = wire.ReadList(r, func() taggedEdit { return taggedEdit{r.String(), edit.Read(r)} })
	m.letters, m.mender, m.guesser = []rune(r.String()), choice.Read(r), choice.Read(r)
	r.Require(len(m.letters) <= maxLetters)
	m.indexEdits()
	return m
}
