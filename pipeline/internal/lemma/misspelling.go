package lemma

import (
	"slices"

	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

const (
	maxLetters                    = 40
	shortestMended, longestMended = 4, 20
)

// The kinds of slip.
const (
	swapped feature.Hash = iota
	doubled
	added
	undoubled
	dropped
	replaced
	drawnOut // as in "sooooo"
)

// mendings returns the lemmas of the known words that are one slip from the
// subject. Some treebanks give a misspelling the lemma of the word that was meant.
func (w *Worker) mendings() []guess {
	w.guesses = w.guesses[:0]
	s, of := &w.word, feature.Of
	if met, _ := w.memory.lookUp(s.folded); met != "" || len(s.entry.Readings) > 0 || len(w.letters) == 0 ||
		len(s.chars) < shortestMended || len(s.chars) > longestMended ||
		slices.ContainsFunc(s.chars, func(c feature.Char) bool { return c.Class > feature.Upper }) {
		return nil
	}
	length := feature.Hash(min(len(s.chars), 9))
	eachMending(s.chars, w.letters, func(mended, slip feature.Hash, inner bool) {
		keys := s.looseKeys(mended)
		lemma, fame := w.memory.lookUp(keys[1])
		if lemma == "" {
			return
		}
		exact, _ := w.memory.lookUp(keys[0])
		agrees := feature.If(exact != "")
		if !slices.ContainsFunc(w.guesses, func(g guess) bool { return g.lemma == lemma }) {
			w.propose(lemma, of(40, slip), of(41, length), of(42, feature.Hash(fame)), of(43, s.upos, s.outline),
				of(44, agrees), of(45, slip, feature.If(inner)), of(46, s.upos), of(47, s.outline))
		}
	})
	return w.guesses
}

// eachMending visits the folded forms that undo one slip, and says whether the
// slip lies away from both ends.
func eachMending(chars []feature.Char, letters []rune, visit func(mended, slip feature.Hash, inner bool)) {
	var front, single feature.Hash // chars[:i], and the same with each run of three or more as one letter
	n, runs := len(chars), false
	key := func(i int) rune {
		if i < 0 || i >= n {
			return 0
		}
		return chars[i].Key
	}
	for i := 0; i <= n; i++ {
		try := func(slip feature.Hash, rest int, middle ...rune) {
			h := front
			for _, r := range middle {
				h = h.With(feature.Hash(r))
			}
			for _, c := range chars[rest:] {
				h = h.With(feature.Hash(c.Key))
			}
			visit(h, slip, i > 0 && rest < n)
		}
		for _, r := range letters {
			switch {
			case r == key(i-1):
				try(undoubled, i, r)
			case r != key(i):
				try(dropped, i, r)
			}
			if i < n && r != key(i) {
				try(replaced, i+1, r)
			}
		}
		if i == n {
			break
		}
		switch {
		case key(i) == key(i+1):
			// The last of the run will be tried.
		case key(i) == key(i-1):
			try(doubled, i+1)
		default:
			try(added, i+1)
		}
		if i+1 < n && key(i) != key(i+1) {
			try(swapped, i+2, key(i+1), key(i))
		}
		if front = front.With(feature.Hash(key(i))); key(i) == key(i-1) && (key(i) == key(i-2) || key(i) == key(i+1)) {
			runs = true
		} else {
			single = single.With(feature.Hash(key(i)))
		}
	}
	if runs {
		visit(single, drawnOut, true)
	}
}
