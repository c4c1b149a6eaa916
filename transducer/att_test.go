package transducer

import (
	"fmt"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

// att turns a compact spelling into AT&T text.
var att = strings.NewReplacer(" ", "\t", ";", "\n").Replace

// The prefix un sets a flag that the suffix less forbids.
var flagsATT = att("0 1 @P.NEG.ON@ @P.NEG.ON@;1 2 u u;2 3 n n;0 3 @0@ @0@;3 4 h h;4 5 a a;5 6 t t;6;" +
	"6 7 @D.NEG@ @D.NEG@;7 8 l l;8 9 e e;9 10 s s;10 11 s s;11")

func TestFlagsBlockPathsAndStayHidden(t *testing.T) {
	lex := fromSource(t, Builder{}, flagsATT)
	for word, want := range map[string]string{"hatless": "hatless", "unhat": "unhat", "unhatless": ""} {
		equal(t, "generation", forms(lex.Generate(word)), want)
		equal(t, "lookup", strings.TrimSuffix(analyses(lex.Lookup(word)), "|"), want)
	}
}

func TestATT(t *testing.T) {
	const owl = "0 1 o o;1 2 w w;2 3 l l;3 4 +Pl s;3 4 + x;4"
	for _, c := range []struct{ name, text, word, want string }{
		{"foma's way round", owl, "owls", "owl|+Pl"},
		{"tags show the way round", "0 1 a a;1 2 s +Pl;2", "as", "a|+Pl"},
		{"weights show the way round", "0 1 a b 0;1 0", "a", "b|"},
		{"any symbol", "0 0 o @_UNKNOWN_SYMBOL_@;0 0 o o;0", "ðq", "oo|"},
		{"a symbol of the alphabet is not unknown", "0 0 o @_UNKNOWN_SYMBOL_@;0", "o", ""},
		{"identity keeps marks", "0 1 @_IDENTITY_SYMBOL_@ @_IDENTITY_SYMBOL_@;1", "q\u0303", "q\u0303|"},
		{"a letter is one unknown symbol", "0 1 x @_UNKNOWN_SYMBOL_@;1 2 x @_UNKNOWN_SYMBOL_@;2", "é", ""},
		{"lightest first, and once", "0 1 a x 2;0 1 a y 1,5;0 2 a x 1;1 0;2 0.25", "a", "x| y|"},
		{"a loop that reads nothing", "0 0 a @0@;0 1 b b;1", "b", "ab| b|"},
		{"sections", "0 1 a x 0;1;--;0 1 a y 0;1", "a", "x| y|"},
		{"an escaped space", "0 1 @_SPACE_@ a@_SPACE_@b 0;1 0", " ", "a b|"},
		{"lttoolbox's epsilon", "0 1 a a 0 ;1 2 ε <n> 0 ;2 0", "a", "a|<n>"},
		{"lttoolbox's capitals", "0 1 a a 0 ;1 2 b b 0 ;2 3 ε <n> 0 ;3 0", "AB", "AB|<n>"},
		{"a Greek epsilon", "0 1 ε ε;1", "ε", "ε|"},
		{"no state 0", "7 3 a a;3 9 b b;9", "ab", "ab|"},
	} {
		lex := fromSource(t, Builder{}, att(c.text))
		equal(t, c.name, analyses(lex.Lookup(c.word)), c.want)
		var dump strings.Builder
		check(t, lex.Dump(&dump))
		equal(t, c.name+", dumped", analyses(fromSource(t, Builder{}, dump.String()).Lookup(c.word)), c.want)
	}
	equal(t, "the longest symbol wins", forms(fromSource(t, Builder{}, att(owl)).Generate("owl+Pl")), "owls")
	equal(t, "folded case", analyses(fromSource(t, Builder{FoldCase: true}, att(owl)).Lookup("OwLS")), "owl|+Pl")
}

func TestExponentialPaths(t *testing.T) {
	long := strings.Repeat("a", 300)
	equal(t, "that fail", analyses(fromSource(t, Builder{}, att("0 0 x a;0 0 y a;0 1 b b;1")).Lookup(long)), "")
	equal(t, "that agree", analyses(fromSource(t, Builder{}, att("0 0 a a;0 1 a a;1 0 a a;0")).Lookup(long)), long+"|")
	lex := fromSource(t, Builder{}, att("0 0 x a;0 0 y a;0"))
	if _, err := lex.Lookup(long); err == nil || !strings.Contains(err.Error(), "too many paths") {
		t.Errorf("2^300 readings: got %v", err)
	}
	equal(t, "after a refusal", analyses(lex.Lookup("a")), "x| y|")
	if _, err := lex.Lookup(strings.Repeat("b", 70_000)); err == nil || !strings.Contains(err.Error(), "at most 65536 bytes") {
		t.Errorf("a long word: got %v", err)
	}
}

// peerAnswers reads the output of a look-up tool as sorted "word analysis weight" lines.
func peerAnswers(text string) []string {
	var answers []string
	for line := range strings.Lines(text) {
		line = strings.TrimSuffix(line, "\n")
		if strings.HasPrefix(line, "^") && strings.HasSuffix(line, "$") { // lt-proc
			parts := strings.Split(line[1:len(line)-1], "/")
			for _, analysis := range parts[1:] {
				if analysis[0] != '*' {
					answers = append(answers, parts[0]+" "+analysis+" 0")
				}
			}
		} else if fields := append(strings.Split(line, "\t"), "0"); len(fields) > 2 && !strings.Contains(line, "+?") {
			weight, _ := strconv.ParseFloat(fields[2], 64)
			answers = append(answers, fmt.Sprint(fields[0], " ", fields[1], " ", weight))
		}
	}
	slices.Sort(answers)
	return slices.Compact(answers)
}

func ourAnswers(t failer, lex *Lexicon, words []string, generate bool) []string {
	search, result := lex.Lookup, func(r Reading) string { return r.Lemma + r.Tags }
	if generate {
		search, result = lex.Generate, func(r Reading) string { return r.Form }
	}
	var answers []string
	for _, word := range words {
		readings, err := search(word)
		check(t, err)
		for _, r := range readings {
			answers = append(answers, fmt.Sprint(word, " ", result(r), " ", r.Weight))
		}
	}
	slices.Sort(answers)
	return slices.Compact(answers)
}

func TestFixturesOfOtherTools(t *testing.T) {
	read := func(name string) string {
		data, err := os.ReadFile(testenv.Shared(t, "interop/att/"+name))
		check(t, err)
		return string(data)
	}
	for source, output := range map[string]string{
		"lexicon.foma.att": "lexicon.foma", "lexicon.hfst.att": "lexicon.hfst", "lexicon.lt.att": "lexicon.lt",
		"lexicon.lt-hfst.att": "lexicon.lt", "lexicon.tsv": "lexicon.foma", "flags.foma.att": "flags.foma",
		"flags.hfst.att": "flags.hfst", "rule.foma.att": "rule.foma", "weighted.hfst.att": "weighted.hfst",
	} {
		name, _, _ := strings.Cut(source, ".")
		words := strings.Split(strings.TrimSuffix(read(name+".words"), "\n"), "\n")
		got, want := ourAnswers(t, fromSource(t, Builder{}, read(source)), words, name == "rule"), peerAnswers(read(output+".out"))
		if len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s:\n got %q\nwant %q", source, got, want)
		}
	}
}
