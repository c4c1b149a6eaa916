package main

import (
	"slices"
	"strings"
)

var (
	irregularVerbs = table(verbList)

	// A verb made of one of these and an irregular verb is irregular too.
	verbPrefixes = set(`back be bottle breast broad chicken color copy counter cross dog fine fist for fore hand house
		in inter joy lip mis off out over pod pre prize proof re rebroad rough sharp sight spoon sports sub tele trouble
		type un under up with`)
	// These double their last letter, although WordNet does not say so.
	unlistedDoublers = set(`bedhop besot blacktop bobsled bootstrap cooccur defat defog egotrip instil lollygag namedrop
		readmit reallot resubmit shrinkwrap suntan whistlestop wiretap`)
	// Only the British double a final l, unless it ends a stressed syllable.
	hasStressedL = matcher(`((com|dis|ex|im|pro|re|rap)pel|trol|stil|nul|extol|enrol|thral|fulfil|excel|rebel|appal|corral|cabal|instal)$`)
	endsInShortL = matcher(`[^aeiou][aeio]l$`)
	keepsE       = matcher(`([eyo]e|^singe|^swinge|^be)$`)
	// In "take place" the first word is the verb, but in "ice skate" it is the last.
	lightVerbs = set(`be bear betake break bring buy carry cast catch change clean click come court curry cut do draw
		drive drop express fall feel find fly follow gain get give go have head hit hold join keep lay lead leave leg let
		lie look lose luck make move open pass pay play press pull put raise ram remain run see sell send serve set shake
		shed sit sound stand stay strike take talk think throw tickle touch turn wear weigh wish write`)
)

func (wn *wordNet) verbParadigm(lemma string) []inflection {
	before, head, after := wn.verbHead(lemma)
	past, participle := wn.pastForms(head)
	return []inflection{
		{"+V+Inf", []string{lemma}},
		{"+V+Pres3", around(before, wn.thirdPerson(head), after)},
		{"+V+Past", around(before, past, after)},
		{"+V+PastPart", around(before, participle, after)},
		{"+V+Prog", around(before, wn.withVerbEnding(head, "ing"), after)},
	}
}

// verbHead divides a compound around the word that inflects.
func (wn *wordNet) verbHead(lemma string) (before, head, after string) {
	words := strings.FieldsFunc(lemma, func(r rune) bool { return r == ' ' || r == '-' })
	before, last := lastPart(lemma)
	first := words[0]
	if len(words) > 1 && wn.has(first, verb) && (slices.ContainsFunc(words[1:], func(w string) bool { return particles[w] }) ||
		lemma[len(first)] == ' ' && (lightVerbs[first] || len(words) > 2 || !wn.has(last, verb))) {
		return "", first, lemma[len(first):]
	}
	if len(words) > 1 && particles[last] {
		return "", first, lemma[len(first):]
	}
	return before, last, ""
}

// listedVerb finds the row for a verb, or for the verb that it adds a prefix to.
func (wn *wordNet) listedVerb(lemma string) (prefix string, forms [][]string) {
	if forms, ok := irregularVerbs[lemma]; ok {
		return "", forms
	}
	for i := range len(lemma) {
		prefix, forms = lemma[:i], irregularVerbs[lemma[i:]]
		if len(forms) == 0 {
			continue
		}
		confirmed := slices.ContainsFunc(around(prefix, slices.Concat(forms[:2]...), ""), func(form string) bool {
			return !strings.HasSuffix(form, "ed") && wn.isListed(lemma, form)
		})
		if confirmed || verbPrefixes[prefix] && !slices.Contains(forms[0], withE(lemma[i:], "ed")) {
			return prefix, forms
		}
	}
	return "", nil
}

func (wn *wordNet) isListed(lemma, form string) bool {
	return slices.Contains(wn.exceptions[entry{lemma, verb}], form)
}

func (wn *wordNet) pastForms(lemma string) (past, participle []string) {
	if prefix, forms := wn.listedVerb(lemma); len(forms) > 0 {
		return around(prefix, forms[0], ""), around(prefix, forms[1], "")
	}
	past = wn.withVerbEnding(lemma, "ed")
	return past, past
}

func (wn *wordNet) thirdPerson(lemma string) []string {
	prefix, forms := wn.listedVerb(lemma)
	switch {
	case len(forms) > 2:
		return around(prefix, forms[2], "")
	case strings.HasSuffix(lemma, "z") && isShortSyllable(lemma):
		return []string{doubled(lemma) + "es"}
	case strings.HasSuffix(lemma, "o") && (wn.isListed(lemma, lemma+"es") || slices.Contains(wn.exceptions[entry{lemma, noun}], lemma+"es")):
		return []string{lemma + "es"}
	case wn.isListed(lemma, doubled(lemma)+"es"):
		return []string{withS(lemma), doubled(lemma) + "es"}
	}
	return []string{withS(lemma)}
}

// withVerbEnding spells a verb with "ed" or "ing".
func (wn *wordNet) withVerbEnding(lemma, ending string) []string {
	prefix, forms := wn.listedVerb(lemma)
	if ending == "ing" && len(forms) > 3 {
		return around(prefix, forms[3], "")
	}
	single, double := lemma+ending, doubled(lemma)+ending
	switch {
	case strings.HasSuffix(lemma, "ic") || wn.isListed(lemma, lemma+"k"+ending):
		return []string{lemma + "k" + ending}
	case isShortSyllable(lemma), prefix != "" && isShortSyllable(lemma[len(prefix):]), hasStressedL(lemma):
		return []string{double}
	case wn.isListed(lemma, doubled(lemma)+"ed"), wn.isListed(lemma, doubled(lemma)+"ing"),
		unlistedDoublers[lemma], endsInShortL(lemma) && lemma != "parallel", wn.hasShortStem(lemma):
		if strings.HasSuffix(lemma, "l") || wn.attested[single] && !wn.has(lemma+"e", verb) {
			return []string{single, double}
		}
		return []string{double}
	case ending == "ed":
		return []string{withE(lemma, ending)}
	case strings.HasSuffix(lemma, "ie"):
		return []string{strings.TrimSuffix(lemma, "ie") + "ying"}
	case keepsE(lemma):
		return []string{single}
	}
	return []string{strings.TrimSuffix(lemma, "e") + ending}
}

// hasShortStem tells verbs like "unzip", of which WordNet does not list all.
func (wn *wordNet) hasShortStem(lemma string) bool {
	for i := range len(lemma) {
		if stem := lemma[i:]; verbPrefixes[lemma[:i]] && isShortSyllable(stem) && wn.has(stem, verb) {
			return true
		}
	}
	return false
}
