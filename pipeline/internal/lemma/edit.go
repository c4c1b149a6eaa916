package lemma

import (
	"strings"

	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// An edit turns a form into its lemma: it sets the case, then replaces the two ends.
type edit struct {
	casing             casing
	cutFront, addFront string
	cutBack, addBack   string
}

type casing int

const (
	asWritten casing = iota
	lowered
	capitalised
	casings
)

// inCases returns a form in each casing.
func inCases(form string) (cased [casings]string) {
	cased[asWritten], cased[lowered] = form, strings.ToLower(form)
	cased[capitalised] = feature.Capitalise(cased[lowered])
	return cased
}

// maxEdited bounds the bytes of the forms from which edits are learnt.
const maxEdited = 100

// editOf returns the edit that keeps the longest stretch of the form.
func editOf(form, lemma string) edit {
	cased := inCases(form)
	best, kept := edit{casing: lowered, cutBack: cased[lowered], addBack: lemma}, 0
	// Of equals, the first is the likeliest to suit other words.
	for _, c := range []casing{lowered, asWritten, capitalised} {
		s := cased[c]
		for i := range s {
			for j := range lemma {
				if n := commonPrefix(s[i:], lemma[j:]); n > kept {
					best, kept = edit{c, s[:i], lemma[:j], s[i+n:], lemma[j+n:]}, n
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

// apply returns the lemma, if the edit fits the form.
func (e edit) apply(cased *[casings]string) (string, bool) {
	stem, front := strings.CutPrefix(cased[e.casing], e.cutFront)
	stem, back := strings.CutSuffix(stem, e.cutBack)
	if !front || !back || stem == "" {
		return "", false
	}
	return e.addFront + stem + e.addBack, true
}

// change names what the edit does apart from the case.
func (e edit) change() feature.Hash {
	return feature.Hash(0).WithString(e.cutFront).WithString(e.addFront).WithString(e.cutBack).WithString(e.addBack)
}
