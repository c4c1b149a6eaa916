package tagger

import (
	"math/rand/v2"
	"slices"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

// The shares of things that training hides or alters.
const (
	spellingsHidden = 0.35
	piecesHidden    = 0.2
	misspelt        = 0.02
	namesSwapped    = 0.2

	// These are shares of sentences.
	recased      = 0.04
	namesLowered = 0.05
	namesHidden  = 0.15
)

// A noise makes training text look more like new text.
type noise struct {
	random *rand.Rand
	counts *feature.Tally[feature.Hash] // of spellings
	names  map[role][]string
}

// A role is a word's tag and its place in an entity. Words of one role can stand for each other.
type role struct{ tag, place int }

func namesByRole(examples []example) map[role][]string {
	type name struct {
		role
		form string
	}
	var seen feature.Tally[name]
	for _, e := range examples {
		for i, w := range e.words {
			if e.places[i] > outside {
				seen.Add(name{role{e.tags[i], e.places[i]}, w.Form})
			}
		}
	}
	names := map[role][]string{}
	for _, n := range seen.AtLeast(1) {
		names[n.role] = append(names[n.role], n.form)
	}
	return names
}

func (n *noise) chance(share float32) bool { return n.random.Float32() < share }

func (n *noise) addSentence(in *input, v *vocabulary, e example) {
	in.lengths = append(in.lengths, len(e.words))
	recase, lowerNames, hideNames := n.recasing(), n.chance(namesLowered), n.chance(namesHidden)
	for i := range e.words {
		form, isName := e.words[i].Form, e.places[i] > outside
		if isName && n.chance(namesSwapped) {
			others := n.names[role{e.tags[i], e.places[i]}]
			form = others[n.random.IntN(len(others))]
		}
		if isName && lowerNames {
			form = strings.ToLower(form)
		}
		if n.chance(misspelt) {
			form = n.misspell(form)
		}
		spelling, pieces, letters := in.speller.spell(recase(form), v.list)
		if isName && hideNames {
			spelling, pieces = hidden, pieces[:letters]
		}
		// Rare spellings are hidden most, since unknown words are most like them.
		if n.chance(spellingsHidden + 1/(1+float32(n.counts.Count(spelling)))) {
			spelling = hidden
		}
		in.addWord(v, spelling, slices.DeleteFunc(pieces, func(feature.Hash) bool { return n.chance(piecesHidden) }))
	}
}

// recasing returns what to do to the forms of one sentence: now and then, it is
// all in lower case or all in capitals.
func (n *noise) recasing() func(string) string {
	switch r := n.random.Float32(); {
	case r < recased/4:
		return strings.ToUpper
	case r < recased:
		return strings.ToLower
	}
	return func(form string) string { return form }
}

// misspell drops, doubles or swaps a letter inside a word in lower case.
// Otherwise nearly all the unlisted words in training would be names.
func (n *noise) misspell(form string) string {
	const shortest = 4
	letters := []rune(form)
	if len(letters) < shortest || slices.ContainsFunc(letters, func(r rune) bool { return !unicode.IsLower(r) }) {
		return form
	}
	switch i := 1 + n.random.IntN(len(letters)-2); n.random.IntN(3) {
	case 0:
		letters = slices.Delete(letters, i, i+1)
	case 1:
		letters = slices.Insert(letters, i, letters[i])
	default:
		letters[i], letters[i+1] = letters[i+1], letters[i]
	}
	return string(letters)
}
