package main

import (
	"slices"
	"strings"
)

var (
	irregularDegrees = table(`good:better:best well:better:best bad:worse:worst ill:worse:worst
		far:farther/further:farthest/furthest little:less/littler:least/littlest many:more:most much:more:most
		old:older/elder:oldest/eldest dry:drier/dryer:driest shy:shyer/shier:shyest/shiest sly:slyer/slier:slyest/sliest
		cruel:crueler/crueller:cruelest/cruellest
		best chic chief dead done due east first known last least left less like live main male more most next north
		off on out own past prime real right same sole south up wee west whole worse worst wrong`)
	adverbDegrees = table(`well:better:best badly:worse:worst ill:worse:worst far:farther/further:farthest/furthest
		little:less:least much:more:most soon:sooner:soonest fast:faster:fastest hard:harder:hardest
		early:earlier:earliest late:later:latest long:longer:longest near:nearer:nearest close:closer:closest
		high:higher:highest low:lower:lowest deep:deeper:deepest loud:louder:loudest quick:quicker:quickest
		slow:slower:slowest straight:straighter:straightest tight:tighter:tightest wide:wider:widest`)
	gradedDisyllables = set(`able ample clever common feeble gentle handsome hollow humble mellow narrow nimble noble
		pleasant polite quiet remote severe shallow simple sincere stupid subtle tender yellow`)
)

func degrees(tags, lemma string, forms [][]string) []inflection {
	paradigm := []inflection{{tags, []string{lemma}}}
	if len(forms) > 0 {
		paradigm = append(paradigm, inflection{tags + "+Cmp", forms[0]}, inflection{tags + "+Sup", forms[1]})
	}
	return paradigm
}

// adjectiveDegrees returns the comparatives and superlatives, if there are any.
func (wn *wordNet) adjectiveDegrees(lemma string) [][]string {
	if forms, ok := irregularDegrees[lemma]; ok {
		return forms
	}
	comparative, superlative := withE(lemma, "er"), withE(lemma, "est")
	// A short adjective that has a noun in -ness names a quality, and so has degrees.
	quality := wn.has(lemma+"ness", noun) && isMonosyllable(lemma) && !strings.HasSuffix(lemma, "ed") ||
		endsInConsonantY(lemma) && isMonosyllable(lemma[:len(lemma)-1]) && wn.has(lemma[:len(lemma)-1]+"iness", noun)
	used := wn.attested[superlative] && !wn.has(superlative, noun) && !wn.has(superlative, verb) && !wn.has(superlative, adjective) ||
		wn.attested[superlative] && wn.attested[comparative] && isMonosyllable(lemma)
	if isLowerCase(lemma) && (quality || used || gradedDisyllables[lemma] ||
		slices.Contains(wn.exceptions[entry{lemma, adjective}], superlative)) {
		return [][]string{{comparative}, {superlative}}
	}
	return nil
}
