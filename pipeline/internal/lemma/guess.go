package lemma

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline/internal/edit"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
	"github.com/athanor-nlp/athanor/pipeline/internal/wordlist"
)

// A guess is a lemma with the features that all its sources give it.
type guess struct {
	lemma    string
	features []feature.Hash
}

// A subject is the word whose lemma is being guessed.
type subject struct {
	tags
	text    string
	folded  feature.Hash
	edits   []namedEdit // for its part of speech
	form    edit.Form
	chars   []feature.Char
	outline feature.Hash
	entry   *wordlist.Entry
}

func (w *Worker) consider(form string, word *corpora.Word) {
	chars := feature.AppendChars(w.word.chars[:0], form)
	w.word = subject{
		tags: tagsOf(word), text: form, folded: fold(form), edits: w.edits[word.UPOS], form: edit.FormOf(form),
		chars: chars, outline: feature.Outline(chars), entry: w.list.Find(feature.Spelling(chars)),
	}
}

// inflections returns the lemmas that the subject may have if it is spelt right.
// They are valid until the next guesses are made.
func (w *Worker) inflections() []guess {
	w.guesses = w.guesses[:0]
	w.propose(w.word.text, feature.Of(0, feature.If(len(w.word.edits) == 0)))
	w.guessByEdits()
	w.guessFromList()
	w.guessFromMemory()
	for i := range w.guesses {
		w.describe(&w.guesses[i])
	}
	return w.guesses
}

// propose adds features to the guess of a lemma.
func (w *Worker) propose(lemma string, features ...feature.Hash) *guess {
	i := slices.IndexFunc(w.guesses, func(g guess) bool { return g.lemma == lemma })
	if i < 0 {
		i = len(w.guesses)
		w.guesses = slices.Grow(w.guesses, 1)[:i+1]
		w.guesses[i] = guess{lemma, w.guesses[i].features[:0]}
	}
	g := &w.guesses[i]
	g.features = append(g.features, features...)
	return g
}

// describe adds the features that a lemma has whatever its source.
func (w *Worker) describe(g *guess) {
	s, of, lemma := &w.word, feature.Of, g.lemma
	w.chars = feature.AppendChars(w.chars[:0], lemma)
	shapes := s.outline.With(feature.Outline(w.chars))
	unchanged := feature.If(lemma == s.text) + feature.If(strings.EqualFold(lemma, s.text))
	entry := w.list.Find(feature.Spelling(w.chars))
	listed := feature.If(len(entry.Readings) > 0) | feature.If(len(s.entry.Readings) > 0)<<1
	seen := w.seen(lemma)
	g.features = append(g.features,
		of(1, seen), of(2, seen, s.whole), of(3, seen, listed, unchanged), of(4, listed, unchanged, s.whole),
		of(5, shapes, s.upos), of(6, shapes, s.whole, feature.Hash(min(len(s.chars), 6))), of(7, unchanged, s.upos, s.outline),
		of(8, shapes, s.upos, listed), of(9, shapes, s.upos, entry.Classes))
}

// seen is 2 for a known lemma of the subject's part of speech, and 1 for one of another.
func (w *Worker) seen(lemma string) (n feature.Hash) {
	for _, key := range w.word.lemmaKeys(lemma) {
		if known, _ := w.memory.lookUp(key); known == "" {
			break
		}
		n++
	}
	return n
}

func (w *Worker) guessByEdits() {
	s, of, n := &w.word, feature.Of, len(w.word.chars)
	var endings [6]feature.Hash
	for i := range endings {
		endings[i] = feature.Spelling(s.chars[max(n-1-i, 0):])
	}
	beginning := feature.Spelling(s.chars[:min(n, 2)])
	twinLetters := feature.If(n > 4 && s.chars[n-4].Key == s.chars[n-5].Key) | feature.If(n > 3 && s.chars[n-3].Key == s.chars[n-4].Key)<<1

	type result struct {
		lemma  string
		change feature.Hash
	}
	done := make([]result, 0, 32)
	for i := range s.edits {
		lemma, ok := s.edits[i].Apply(&s.form)
		e := s.edits[i].change
		// Edits that differ only in casing often agree.
		if !ok || slices.Contains(done, result{lemma, e}) {
			continue
		}
		done = append(done, result{lemma, e})
		g := w.propose(lemma, of(10, e, s.upos), of(11, e, s.whole), of(12, w.seen(lemma), e), of(13, e, s.whole, twinLetters),
			of(14, e, s.upos, s.outline), of(15, e, beginning))
		for i, ending := range endings {
			g.features = append(g.features, of(16, feature.Hash(i), e, ending), of(17, feature.Hash(i), e, ending, s.whole))
		}
	}
}

func (w *Worker) guessFromList() {
	s, of := &w.word, feature.Of
	for _, r := range s.entry.Readings {
		if lemma, ok := w.list.Lemma(r, &s.form); ok {
			class := w.list.Class(r)
			w.propose(lemma, of(20), of(21, class, s.upos), of(22, class, s.whole), of(23, class, s.upos, s.outline))
		}
	}
}

func (w *Worker) guessFromMemory() {
	s, of := &w.word, feature.Of
	for i, key := range s.looseKeys(s.folded) {
		if lemma, fame := w.memory.lookUp(key); lemma != "" {
			level, sameLetters := feature.Hash(i), feature.If(strings.EqualFold(lemma, s.text))
			w.propose(lemma, of(30, level, sameLetters), of(31, level, sameLetters, feature.Hash(fame)), of(32, level, sameLetters, s.upos))
		}
	}
}
