// Package edit says how a form differs from its lemma, in a way that can be
// applied to other forms.
package edit

import (
	"strings"

	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// An Edit turns a form into its lemma: it sets the case, then replaces the two ends.
type Edit struct {
	casing             casing
	cutFront, addFront string
	cutBack, addBack   string
}

type casing int

const (
	asWritten casing = iota
	lowered
	capitalised
	raised
	casings
)

// A Form is a word in each casing.
type Form [casings]string

// FormOf prepares a word for editing.
func FormOf(word string) (f Form) {
	f[asWritten], f[lowered], f[raised] = word, strings.ToLower(word), strings.ToUpper(word)
	f[capitalised] = feature.Capitalise(f[lowered])
	return f
}

// MaxBytes bounds the words that are edited, since [Between] takes cubic time.
const MaxBytes = 100

// Between returns the edit that keeps the longest stretch of the word.
func Between(word, lemma string) Edit {
	f := FormOf(word)
	best, kept := Edit{casing: lowered, cutBack: f[lowered], addBack: lemma}, 0
	// Of equals, the first is the likeliest to suit other words.
	for _, c := range []casing{lowered, asWritten, capitalised, raised} {
		s := f[c]
		for i := range s {
			for j := range lemma {
				if n := commonPrefix(s[i:], lemma[j:]); n > kept {
					best, kept = Edit{c, s[:i], lemma[:j], s[i+n:], lemma[j+n:]}, n
				}
				if kept == len(lemma) {
					return best
				}
			}
		}
	}
	return best
}

// commonPrefix returns the bytes in the whole characters with which a and b both begin.
func commonPrefix(a, b string) int {
	for i, r := range a {
		if !strings.HasPrefix(b[i:], string(r)) {
			return i
		}
	}
	return len(a)
}

// Apply returns the lemma, if the edit fits the form.
func (e *Edit) Apply(f *Form) (string, bool) {
	stem, front := strings.CutPrefix(f[e.casing], e.cutFront)
	stem, back := strings.CutSuffix(stem, e.cutBack)
	if !front || !back {
		return "", false
	}
	lemma := e.addFront + stem + e.addBack
	return lemma, lemma != "" && strings.TrimSpace(lemma) == lemma
}

// Change names what the edit does apart from the case.
func (e *Edit) Change() feature.Hash {
	return feature.Hash(0).WithString(e.cutFront).WithString(e.addFront).WithString(e.cutBack).WithString(e.addBack)
}

// Write saves the edit.
func (e *Edit) Write(w *wire.Writer) {
	w.Int(int(e.casing))
	for _, s := range []string{e.cutFront, e.addFront, e.cutBack, e.addBack} {
		w.String(s)
	}
}

// Read loads an edit.
func Read(r *wire.Reader) Edit {
	return Edit{casing(r.Int(int(casings))), r.String(), r.String(), r.String(), r.String()}
}
