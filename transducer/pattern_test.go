package transducer

import (
	"regexp"
	"strings"
	"testing"

	"pgregory.net/rapid"
)

func TestPatterns(t *testing.T) {
	for pattern, cases := range map[string]map[string]string{
		"([+ -])[0-9]+!1(%,[0-9]+!2($°C!3))": {"-4": "+A", "+40,5": "+B", "1,5°C": "+C", "4,": "", "4°C": "", "-": ""},
		"{one two}+!1":                       {"twoone": "+A", "tw": ""},
		"[а-я ё]+$ка!2":                      {"ёлка": "+B", "ка": ""},
		"(a+)(b+)c!1":                        {"aabc": "+A", "c": "+A", "bac": ""},
		"x!1 (%! %+ %  %%!2":                 {"x": "+A", "x!+ %": "+B"},
		"a!3b":                               {"a": "+C", "ab": "+C"},
		"[a-]!1":                             {"-": "+A", "b": ""},
	} {
		var b Builder
		check(t, b.AddPattern(pattern, "+A", "\t+B", "+C"))
		lex := built(t, &b)
		for word, tags := range cases {
			if tags == "" {
				equal(t, pattern, analyses(lex.Lookup(word)), "")
				continue
			}
			equal(t, pattern, analyses(lex.Lookup(word)), word+"|"+tags)
			equal(t, pattern, forms(lex.Generate(word+"\t"+tags)), word)
		}
	}
}

func TestBadPatterns(t *testing.T) {
	for pattern, want := range map[string]string{
		"":                        "the pattern is empty",
		"a[bc":                    "character 2: this [ is never closed",
		"{a b":                    "character 1: this { is never closed",
		"a)":                      "character 2: this ) closes nothing",
		"[]":                      "nothing to choose from",
		"[z-a]":                   "the interval z-a runs backwards",
		"a!2":                     "character 2: ! needs the number of one of the 1 features",
		"a!":                      "! needs the number",
		"+a":                      "write %+ for the character",
		"a%":                      "% needs a character",
		"$ a":                     "$ needs a string",
		strings.Repeat("(", 1000): "nest more than 100 deep",
		"[\u0001-\U0010ffff]":     "narrow its intervals",
	} {
		if err := new(Builder).AddPattern(pattern, "+A"); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%.20q: got %v, want %q", pattern, err, want)
		}
	}
}

// drawPattern returns a pattern in our syntax and in regexp's.
func drawPattern(t *rapid.T, depth int) (ours, theirs string) {
	for range rapid.IntRange(1, 3).Draw(t, "length") {
		atoms := [][2]string{{"a", "a"}, {"[a-b]", "[ab]"}, {"{ab b}", "(ab|b)"}, {"$ba ", "(ba)"}}
		atom := rapid.SampledFrom(atoms).Draw(t, "atom")
		if depth > 0 && rapid.Bool().Draw(t, "nest") {
			o, r := drawPattern(t, depth-1)
			atom = [2]string{"(" + o + ")", "((" + r + ")?)"}
		}
		repeat := rapid.SampledFrom([]string{"", "+"}).Draw(t, "repeat")
		ours, theirs = ours+atom[0]+repeat, theirs+atom[1]+repeat
	}
	return ours, theirs
}

func TestPatternsAgainstRegexp(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		ours, theirs := drawPattern(t, 2)
		var b Builder
		check(t, b.AddPattern(ours))
		lex, plain := built(t, &b), regexp.MustCompile("^("+theirs+")$")
		for range 5 {
			word := words("ab", 8).Draw(t, "word")
			if readings, err := lex.Lookup(word); err != nil || (len(readings) == 1) != plain.MatchString(word) {
				t.Fatalf("%s on %s: got %v, %v", ours, word, readings, err)
			}
		}
	})
}
