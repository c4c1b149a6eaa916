package edit

import (
	"math/rand/v2"
	"testing"
)

func TestAnEditRebuildsItsLemma(t *testing.T) {
	r, letters := rand.New(rand.NewPCG(1, 2)), []rune("abAİıßé")
	affix := func() (s string) {
		for range r.IntN(5) {
			s += string(letters[r.IntN(len(letters))])
		}
		return s
	}
	for range 2000 {
		word, lemma := affix()+"x"+affix(), affix()+"y"+affix()
		form, e := FormOf(word), Between(word, lemma)
		if got, ok := e.Apply(&form); !ok || got != lemma {
			t.Fatalf("%q became %q, want %q", word, got, lemma)
		}
	}
}
