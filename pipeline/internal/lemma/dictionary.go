package lemma

import (
	"math/bits"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// A memory answers for the words that training met.
type memory interface {
	// lookUp returns the commonest lemma under a key, or "", and the number of
	// binary digits in its count.
	lookUp(key feature.Hash) (lemma string, fame int)
}

// tags names a word's part of speech, and all its tags together.
type tags struct{ upos, whole feature.Hash }

func tagsOf(w *corpora.Word) tags {
	upos := feature.Hash(0).WithString(w.UPOS)
	return tags{upos, upos.WithString(w.XPOS).WithString(w.Feats)}
}

func (t tags) exactKey(form string) feature.Hash { return t.whole.WithString(form) }

// looseKeys ignore the case of a form, and more and more of its tags.
func (t tags) looseKeys(folded feature.Hash) [3]feature.Hash {
	return [3]feature.Hash{folded.With(t.whole), folded.With(t.upos), folded}
}

// lemmaKeys ask whether a lemma is known at all, and with this part of speech.
func (t tags) lemmaKeys(lemma string) [2]feature.Hash {
	alone := feature.Hash(1).WithString(lemma)
	return [2]feature.Hash{alone, alone.With(t.upos)}
}

func fold(form string) (h feature.Hash) {
	for _, r := range form {
		h = h.With(feature.Hash(feature.Fold(r)))
	}
	return h
}

const maxFame = 8

func fameOf(count int) int { return min(bits.Len(uint(count)), maxFame-1) }

// A dictionary is the memory of a trained model.
type dictionary struct {
	lemmas  []string
	keys    *feature.Index
	answers []int32 // for each key, maxFame × the place of its lemma + its fame
}

func (d *dictionary) lookUp(key feature.Hash) (string, int) {
	id, ok := d.keys.Find(key)
	if !ok {
		return "", 0
	}
	return d.lemmas[d.answers[id]/maxFame], int(d.answers[id] % maxFame)
}

func (d *dictionary) write(w *wire.Writer) {
	w.Strings(d.lemmas)
	d.keys.Write(w)
	wire.WriteList(w, d.answers, func(a int32) { w.Int(int(a)) })
}

func readDictionary(r *wire.Reader) dictionary {
	d := dictionary{lemmas: r.Strings(), keys: feature.ReadIndex(r)}
	d.answers = wire.ReadList(r, func() int32 { return int32(r.Int(maxFame * len(d.lemmas))) })
	r.Require(len(d.answers) == d.keys.Len())
	return d
}
