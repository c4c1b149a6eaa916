package main

import (
	_ "embed"
	"regexp"
	"slices"
	"strings"
)

var (
	//go:embed closed.txt
	closedClasses string
	//go:embed verbs.txt
	verbList string
	//go:embed nouns.txt
	nounList string
)

// rows returns the fields of each line that is not blank or a comment.
func rows(text string) [][]string {
	var all [][]string
	for line := range strings.Lines(text) {
		if fields := strings.Fields(line); len(fields) > 0 && fields[0] != "#" {
			all = append(all, fields)
		}
	}
	return all
}

// table reads items of the shape lemma:form:form, in which a form may be
// alternatives divided by "/".
func table(text string) map[string][][]string {
	items := map[string][][]string{}
	for _, item := range slices.Concat(rows(text)...) {
		fields := strings.Split(item, ":")
		items[fields[0]] = [][]string{}
		for _, forms := range fields[1:] {
			items[fields[0]] = append(items[fields[0]], strings.Split(forms, "/"))
		}
	}
	return items
}

func set(words string) map[string]bool {
	members := map[string]bool{}
	for w := range strings.FieldsSeq(words) {
		members[w] = true
	}
	return members
}

func matcher(expression string) func(string) bool { return regexp.MustCompile(expression).MatchString }

var (
	endsInConsonantY = matcher(`([^aeiou]|qu)y$`)
	endsInSibilant   = matcher(`(s|x|z|sh|ch)$`)
	endsInHardCh     = matcher(`^(loch|Czech|mach)$|(stomach|[nilrgxtpe]arch|epoch|eunuch|tech|tych|stich|psych)$`)
	endsInSoftArch   = matcher(`(search|starch|^larch|^parch)$`)
	isShortSyllable  = matcher(`^([^aeiouy]*|y|s?qu)[aeiouy][bdfgklmnprtvz]$`)
	isMonosyllable   = matcher(`^([^aeiouy]*|y|s?qu)([aeiou]+y?|y)[^aeiouy]*$|^([^aeiouy]*|s?qu)[aeiouy]+([^aeiouy]|[nr][gcsv])e$`)

	particles = set(`about above across after against ahead along apart around aside at away back behind by down for
		forth forward from in into of off on onto out over round through to together towards under up upon with without`)
)

// withS spells a regular plural or third person.
func withS(stem string) string {
	switch {
	case endsInConsonantY(stem):
		return stem[:len(stem)-1] + "ies"
	case endsInSibilant(stem) && (!endsInHardCh(stem) || endsInSoftArch(stem)):
		return stem + "es"
	}
	return stem + "s"
}

// withE spells a regular -ed, -er or -est.
func withE(stem, ending string) string {
	switch {
	case endsInConsonantY(stem):
		return stem[:len(stem)-1] + "i" + ending
	case isShortSyllable(stem):
		return doubled(stem) + ending
	}
	return strings.TrimSuffix(stem, "e") + ending
}

func doubled(stem string) string { return stem + stem[len(stem)-1:] }

// around returns each form between two strings.
func around(before string, forms []string, after string) []string {
	var all []string
	for _, form := range forms {
		all = append(all, before+form+after)
	}
	return all
}

// lastPart divides a compound before its last word.
func lastPart(lemma string) (before, last string) {
	i := strings.LastIndexAny(lemma, " -") + 1
	return lemma[:i], lemma[i:]
}
