package transducer

import (
	"strings"
	"testing"
)

func TestEnglishIsWholeAndInTheCurrentFormat(t *testing.T) {
	_, version, err := fileFormat.Open(englishFile)
	check(t, err)
	if version != fileFormat.Version {
		t.Errorf("english.tra has format %d, not %d: run go generate", version, fileFormat.Version)
	}
}

func TestEnglishInflections(t *testing.T) {
	lex, err := English()
	check(t, err)
	for analysis, want := range map[string]string{
		"goose+N+Pl": "geese", "city+N+Pl": "cities", "day+N+Pl": "days", "box+N+Pl": "boxes", "stomach+N+Pl": "stomachs",
		"church+N+Pl": "churches", "search+N+Pl": "searches", "crisis+N+Pl": "crises", "sheep+N+Pl": "sheep", "potato+N+Pl": "potatoes",
		"photo+N+Pl": "photos", "fireman+N+Pl": "firemen", "human+N+Pl": "humans", "German+N+Pl": "Germans", "Frenchman+N+Pl": "Frenchmen",
		"bird of prey+N+Pl": "birds of prey", "field mouse+N+Pl": "field mice", "Monday+N+Pl": "Mondays", "child+N+Pl+Gen": "children's",
		"information+N+Pl": "", "physics+N+Pl": "", "sadness+N+Pl": "", "Paris+PropN+Pl": "", "scissors+N+*": "scissors scissors'",

		"stop+V+*": "stop stops stopped stopped stopping", "visit+V+*": "visit visits visited visited visiting",
		"try+V+*": "try tries tried tried trying", "tie+V+*": "tie ties tied tied tying", "put+V+*": "put puts put put putting",
		"go+V+*": "go goes went gone going", "see+V+*": "see sees saw seen seeing", "panic+V+*": "panic panics panicked panicked panicking",
		"undo+V+*": "undo undoes undid undone undoing", "give up+V+*": "give up gives up gave up given up giving up",
		"begin+V+Prog": "beginning", "prefer+V+Past": "preferred", "offer+V+Past": "offered", "travel+V+Past": "traveled travelled",
		"control+V+Past": "controlled", "behave+V+Past": "behaved", "understand+V+Past": "understood", "be+V+Past": "was were",
		"be+V+Prog": "being", "have+V+Pres3": "has", "quiz+V+Pres3": "quizzes", "ice skate+V+Past": "ice skated",

		"big+A+*": "big bigger biggest", "happy+A+*": "happy happier happiest", "nice+A+*": "nice nicer nicest",
		"good+A+*": "good better best", "beautiful+A+*": "beautiful", "narrow+A+Sup": "narrowest", "soon+Adv+Cmp": "sooner",
	} {
		equal(t, analysis, forms(lex.Generate(analysis)), want)
	}
	for word, want := range map[string]string{
		"The": "the|+Det+Def", "saw": "see|+V+Past", "was": "be|+V+Past", "is": "be|+V+Pres3", "them": "they|+Pron",
		"of": "of|+Prep", "although": "although|+Conj", "won’t": "will|+Aux+Neg", "paris": "Paris|+PropN",
	} {
		if got := analyses(lex.Lookup(word)); !strings.HasPrefix(got, want) {
			t.Errorf("%s: got %q, want %q first", word, got, want)
		}
	}
	for word := range strings.FieldsSeq("goed runned childs mouses's sheeps informations stoped hitted happyer beautifuller") {
		equal(t, word, analyses(lex.Lookup(word)), "")
	}
}
