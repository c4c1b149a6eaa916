// Package lemma learns to find the lemma of a tagged word.
//
// A word that training met with the same tag takes the lemma that it had most
// often. For any other, a linear model chooses among the edits that made other
// words' lemmas, by the word's ending and tags and by whether the result is a
// known lemma.
package lemma

import (
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/choice"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// A Model is a trained lemmatiser. It does not change while it is used.
type Model struct {
	entries *feature.Index // by the keys of a word
	lemmaOf []int          // for each entry
	lemmas  []string
	known   *feature.Index // lemmas, alone and with their part of speech
	edits   map[string][]candidate
	guesser *choice.Model
	byTag   []taggedEdit
}

// A taggedEdit is an edit that words with one part of speech may take.
type taggedEdit struct {
	upos string
	edit
}

type candidate struct {
	edit
	change feature.Hash
}

func (m *Model) indexEdits() {
	m.edits = map[string][]candidate{}
	for _, e := range m.byTag {
		m.edits[e.upos] = append(m.edits[e.upos], candidate{e.edit, e.change()})
	}
}

// keys returns the keys under which a word is looked up, the most exact first.
func keys(form string, w *corpora.Word) [3]feature.Hash {
	var folded feature.Hash
	for _, r := range form {
		folded = folded.With(feature.Hash(feature.Fold(r)))
	}
	upos, tag := tagHashes(w)
	return [3]feature.Hash{tag.WithString(form), feature.Of(tag, folded), feature.Of(upos, folded)}
}

func tagHashes(w *corpora.Word) (upos, whole feature.Hash) {
	upos = feature.Hash(0).WithString(w.UPOS)
	return upos, upos.WithString(w.XPOS).WithString(w.Feats)
}

// A Worker finds lemmas on one goroutine.
type Worker struct {
	*Model
	chars    []feature.Char
	features []feature.Hash
}

// NewWorker returns a worker with scratch space of its own.
func (m *Model) NewWorker() *Worker { return &Worker{Model: m} }

// Lemma returns the lemma of a word whose tags are set.
func (w *Worker) Lemma(word *corpora.Word) string {
	form := norm.NFC.String(word.Form)
	for _, key := range keys(form, word) {
		if id, ok := w.entries.Find(key); ok {
			return w.lemmas[w.lemmaOf[id]]
		}
	}
	best, found, top := form, false, float32(0)
	w.guess(form, word, w.known.Has, func(lemma string, features []feature.Hash) {
		if score := w.guesser.Score(features); !found || score > top {
			best, found, top = lemma, true, score
		}
	})
	return best
}

func knownKeys(lemma string, upos feature.Hash) (alone, tagged feature.Hash) {
	alone = feature.Hash(0).WithString(lemma)
	return alone, alone.With(upos)
}

// guess calls option with each lemma that an edit gives, and its features.
func (w *Worker) guess(form string, word *corpora.Word, known func(feature.Hash) bool, option func(string, []feature.Hash)) {
	if len(form) > maxEdited {
		return
	}
	of := feature.Of
	cased := inCases(form)
	upos, tag := tagHashes(word)
	w.chars = feature.AppendChars(w.chars[:0], form)
	outline, n := feature.Outline(w.chars), len(w.chars)
	var endings [6]feature.Hash
	for i := range endings {
		endings[i] = feature.Spelling(w.chars[max(n-1-i, 0):])
	}
	beginning := feature.Spelling(w.chars[:min(n, 2)])
	doubled := feature.If(n > 4 && w.chars[n-4].Key == w.chars[n-5].Key) | feature.If(n > 3 && w.chars[n-3].Key == w.chars[n-4].Key)<<1

	for _, c := range w.edits[word.UPOS] {
		lemma, ok := c.apply(&cased)
		if !ok || strings.TrimSpace(lemma) != lemma {
			continue
		}
		alone, tagged := knownKeys(lemma, upos)
		seen, e := feature.If(known(alone))+feature.If(known(tagged)), c.change
		w.features = append(w.features[:0],
			of(1, e, upos), of(2, e, tag), of(3, seen), of(4, seen, e), of(5, seen, tag), of(6, e, tag, doubled),
			of(7, feature.Hash(c.casing), upos, outline), of(8, feature.Hash(c.casing), tag, outline, feature.Hash(min(n, 6))),
			of(9, e, upos, outline), of(10, e, beginning), of(11, feature.If(lemma == form), upos, outline))
		for i, ending := range endings {
			w.features = append(w.features, of(12, feature.Hash(i), e, ending), of(13, feature.Hash(i), e, ending, tag))
		}
		option(lemma, w.features)
	}
}

// Write saves the model.
func (m *Model) Write(w *wire.Writer) {
	w.Strings(m.lemmas)
	m.entries.Write(w)
	wire.WriteList(w, m.lemmaOf, w.Int)
	m.known.Write(w)
	wire.WriteList(w, m.byTag, func(e taggedEdit) {
		w.String(e.upos)
		w.Int(int(e.casing))
		for _, s := range []string{e.cutFront, e.addFront, e.cutBack, e.addBack} {
			w.String(s)
		}
	})
	m.guesser.Write(w)
}

// Read loads a model.
func Read(r *wire.Reader) *Model {
	m := &Model{lemmas: r.Strings(), entries: feature.ReadIndex(r)}
	m.lemmaOf = wire.ReadList(r, func() int { return r.Int(len(m.lemmas)) })
	m.known = feature.ReadIndex(r)
	m.byTag = wire.ReadList(r, func() taggedEdit {
		return taggedEdit{r.String(), edit{casing(r.Int(int(casings))), r.String(), r.String(), r.String(), r.String()}}
	})
	m.guesser = choice.Read(r)
	r.Require(len(m.lemmaOf) == m.entries.Len())
	m.indexEdits()
	return m
}
