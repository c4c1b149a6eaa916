package main

import (
	"regexp"
	"slices"
	"strings"
)

var (
	listedPlurals = table(nounList)

	isLowerCase     = matcher(`^[a-z']+$`)
	isAcronym       = matcher(`^[A-Z]{2,}$`)
	looksPlural     = matcher(`[^aiousc']s$|[^i]cs$`)
	isUsuallyMass   = matcher(`(ness|ics|itis|ware|'s)$`)
	isPeopleAsWhole = matcher(`(ese|ish|[^a]ch|ss|ois|ux)$`)
	hasMen          = matcher(`^[a-z]*man$|^[A-Z].*([seh]|wo)man$`)
	allowsRegular   = matcher(`(a|o|eau|fish)$`)
	// The head of "bird of prey" is the word before this.
	postmodifier = regexp.MustCompile(`[ -](of|in|at|on|to|for|by|with|de|du)[ -]`)
)

func (wn *wordNet) nounParadigm(w *word) []inflection {
	plurals := wn.plurals(w)
	tags := "+N"
	if _, last := lastPart(w.lemma); !w.kind || plurals == nil && w.lemma != strings.ToLower(w.lemma) && !wn.isCommonNoun(last) {
		tags = "+PropN"
	}
	singulars := []string{w.lemma}
	if tags == "+N" && isPluralOnly(w.lemma) {
		singulars, plurals = nil, singulars
	}
	paradigm := []inflection{{tags + "+Sg", singulars}, {tags + "+Pl", plurals}}
	if strings.ContainsAny(w.lemma, " '.") {
		return paradigm
	}
	paradigm = append(paradigm, inflection{tags + "+Sg+Gen", around("", singulars, "'s")})
	for _, plural := range plurals {
		if strings.HasSuffix(plural, "s") {
			plural += "'"
		} else {
			plural += "'s"
		}
		paradigm = append(paradigm, inflection{tags + "+Pl+Gen", []string{plural}})
	}
	return paradigm
}

func (wn *wordNet) isCommonNoun(lemma string) bool { return isLowerCase(lemma) && wn.has(lemma, noun) }

// nounHead divides a compound around the word that takes its number.
func nounHead(lemma string) (before, head, after string) {
	if at := postmodifier.FindStringIndex(lemma); at != nil {
		lemma, after = lemma[:at[0]], lemma[at[0]:]
	}
	before, head = lastPart(lemma)
	return before, head, after
}

// isPluralOnly tells nouns like "scissors".
func isPluralOnly(lemma string) bool {
	_, head, _ := nounHead(lemma)
	if listed, ok := listedPlurals[head]; ok {
		return len(listed) == 2
	}
	return isLowerCase(head) && len(head) > 3 && looksPlural(head)
}

func (wn *wordNet) plurals(w *word) []string {
	before, head, after := nounHead(w.lemma)
	exceptions := wn.exceptions[w.entry]
	switch {
	case !w.kind:
		return nil
	case head == w.lemma && isLowerCase(head):
		return wn.simplePlurals(head)
	case head != w.lemma && exceptions != nil:
		return exceptions
	case particles[head]:
		return []string{before + head + "s" + after}
	case wn.isCommonNoun(head), isLowerCase(head) && strings.HasSuffix(before, "-"):
		return around(before, wn.simplePlurals(head), after)
	case head != w.lemma && !isLowerCase(head) && !isAcronym(head) && wn.has(head, noun) && w.countable:
		return around(before, wn.plurals(wn.index[entry{head, noun}]), after) // "South African"
	case head != w.lemma || len(head) < 2 || !w.countable && !strings.HasSuffix(head, "day"):
		return nil
	case isAcronym(head):
		return []string{head + "s"}
	case !isLowerCase(head[1:]) || looksPlural(head):
		return nil
	case hasMen(head):
		return []string{strings.TrimSuffix(head, "man") + "men"}
	case isPeopleAsWhole(head) && head != "Czech":
		return []string{head}
	}
	return []string{withS(head)}
}

func (wn *wordNet) simplePlurals(lemma string) []string {
	if listed, ok := listedPlurals[lemma]; ok {
		if len(listed) != 1 {
			return nil
		}
		return listed[0]
	}
	regular := withS(lemma)
	// WordNet also lists the plurals of variant spellings here.
	irregular := slices.DeleteFunc(slices.Clone(wn.exceptions[entry{lemma, noun}]), func(form string) bool {
		stem, cut := strings.CutSuffix(form, "s")
		return form[0] != lemma[0] || form == regular || cut && wn.has(stem, noun) && !strings.HasSuffix(stem, "e")
	})
	switch {
	case len(irregular) > 0 && wn.attested[regular] && !strings.HasSuffix(lemma, "sis"):
		return append([]string{regular}, irregular...)
	case len(irregular) > 0 && allowsRegular(lemma):
		return append(irregular, regular)
	case len(irregular) > 0:
		return irregular
	case strings.HasSuffix(lemma, "sis"):
		return []string{strings.TrimSuffix(lemma, "is") + "es"}
	case hasMen(lemma):
		return []string{strings.TrimSuffix(lemma, "man") + "men"}
	case len(lemma) <= 2, (looksPlural(lemma) || isUsuallyMass(lemma)) && !wn.attested[regular]:
		return nil
	case strings.HasSuffix(lemma, "fish"):
		return []string{lemma, regular}
	}
	return []string{regular}
}
