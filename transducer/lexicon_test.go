package transducer

import (
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"sync"
	"testing"

	"pgregory.net/rapid"
)

func TestMain(m *testing.M) {
	_ = flag.Set("rapid.seed", "1")
	_ = flag.Set("rapid.nofailfile", "true")
	_ = flag.Set("rapid.shrinktime", "3s")
	os.Exit(m.Run())
}

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Fatal(...any)
}

func check(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func built(t failer, b *Builder) *Lexicon {
	t.Helper()
	lex, err := b.Build()
	check(t, err)
	return lex
}

func fromSource(t failer, b Builder, text string) *Lexicon {
	t.Helper()
	_, err := b.AddSource(strings.NewReader(text), "source", "")
	check(t, err)
	return built(t, &b)
}

// analyses spells out a search's readings as "lemma|tags", or its error.
func analyses(readings []Reading, err error) string {
	if err != nil {
		return err.Error()
	}
	var all []string
	for _, r := range readings {
		all = append(all, r.Lemma+"|"+r.Tags)
	}
	return strings.Join(all, " ")
}

func forms(readings []Reading, err error) string {
	if err != nil {
		return err.Error()
	}
	var all []string
	for _, r := range readings {
		all = append(all, r.Form)
	}
	return strings.Join(all, " ")
}

func equal(t *testing.T, what, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %q, want %q", what, got, want)
	}
}

func words(alphabet string, maxLength int) *rapid.Generator[string] {
	return rapid.StringOfN(rapid.RuneFrom([]rune(alphabet)), 1, maxLength, -1)
}

// A lexicon must hold what a slice does, however it was put together.
func TestAgainstSlice(t *testing.T) {
	file := t.TempDir() + "/x.tra"
	rapid.Check(t, func(t *rapid.T) {
		var b Builder
		var entries []Reading
		word, affix := words("abé+я語", 5), rapid.SampledFrom([]string{"", "", "ge", "s", "é"})
		for range rapid.IntRange(0, 60).Draw(t, "size") {
			r := Reading{Lemma: word.Draw(t, "lemma"), Tags: rapid.SampledFrom([]string{"+N", "+N+Pl", "<v>"}).Draw(t, "tags")}
			stem := rapid.OneOf(word, rapid.Just(r.Lemma)).Draw(t, "stem")
			r.Form = affix.Draw(t, "prefix") + stem + affix.Draw(t, "suffix")
			check(t, b.Add(r.Form, r.Lemma+"\t"+r.Tags))
			if !slices.Contains(entries, r) {
				entries = append(entries, r)
			}
			if rapid.IntRange(0, 9).Draw(t, "build now") == 0 {
				built(t, &b)
			}
		}
		lex := built(t, &b)
		if rapid.IntRange(0, 4).Draw(t, "through a file") == 0 {
			check(t, lex.Save(file))
			var err error
			lex, err = Open(file)
			check(t, err)
		}
		for _, query := range append(entries, Reading{Form: word.Draw(t, "query"), Lemma: "x"}) {
			want := slices.DeleteFunc(slices.Clone(entries), func(r Reading) bool { return r.Form != query.Form })
			if got, err := lex.Lookup(query.Form); err != nil || !slices.Equal(got, want) {
				t.Fatalf("Lookup(%q) = %v, %v; want %v", query.Form, got, err, want)
			}
			want = slices.DeleteFunc(slices.Clone(entries), func(r Reading) bool { return r.Lemma != query.Lemma || r.Tags != query.Tags })
			got, err := lex.Generate(query.Lemma + "\t" + query.Tags)
			if err != nil || !slices.Equal(sorted(got), sorted(want)) {
				t.Fatalf("Generate(%v) = %v, %v; want %v", query, got, err, want)
			}
		}
	})
}

func sorted(readings []Reading) []Reading {
	return slices.SortedFunc(slices.Values(readings), func(a, b Reading) int { return strings.Compare(fmt.Sprint(a), fmt.Sprint(b)) })
}

func TestSplitAnalysis(t *testing.T) {
	for _, want := range []string{"a|+N+Pl", "c++|+N", "C++|", "+|+Sym", "a|<n><pl>", "<|<sym>", "a<b|", "kissa|[N][Sg]", "a[1]b|", "x|"} {
		lemma, tags := splitAnalysis(strings.Replace(want, "|", "", 1))
		equal(t, "split", lemma+"|"+tags, want)
	}
}

func TestGenerate(t *testing.T) {
	lex := fromSource(t, Builder{}, "went\tgo+V+Past\ngone\tgo+V+PastPart\ngoes\tgo+N+Pl\ncats\tcat\tNNS\nC\tC\n")
	for query, want := range map[string]string{
		"go+V+Past": "went", "go\t+V+Past": "went", "go +V+Past": "went", "go+V;Past": "went", "go\tV;Past": "went",
		"go+V+*": "went gone", "go+V+Past+*": "went", "go+*": "went gone goes", "cat+NNS": "cats", "C": "C", "C\t": "C",
		"go": "", "go+V": "", "goV+Past": "", "C+": "", "": "",
	} {
		equal(t, query, forms(lex.Generate(query)), want)
	}
}

func TestFoldCase(t *testing.T) {
	const source = "Polish\tPolish+A\npolish\tpolish+V\nοδός\tοδός+N\n"
	lex := fromSource(t, Builder{}, source)
	equal(t, "exact", analyses(lex.Lookup("POLISH")), "")
	b := lex.Extend()
	b.FoldCase = true
	folded := built(t, b)
	equal(t, "capitals", forms(folded.Lookup("POLISH")), "Polish polish")
	equal(t, "own case first", forms(folded.Lookup("polish")), "polish Polish")
	equal(t, "final sigma", forms(folded.Lookup("ΟΔΌΣ")), "οδός")
	equal(t, "generation", forms(folded.Generate("Polish+A")), "Polish")
	equal(t, "the original", analyses(lex.Lookup("POLISH")), "")
}

func TestLatinEncodings(t *testing.T) {
	const cyrillic = "\xd4\xde\xdc"
	lex := fromSource(t, Builder{Latin: 5}, cyrillic+"\t"+cyrillic+"+N\n")
	equal(t, "UTF-8", analyses(lex.Lookup("дом")), "дом|+N")
	equal(t, "ISO 8859-5", analyses(lex.Lookup(cyrillic)), "дом|+N")
	equal(t, "a UTF-8 source", analyses(fromSource(t, Builder{Latin: 5}, "дом\tдом+N").Lookup(cyrillic)), "дом|+N")
	lex = fromSource(t, Builder{}, "été\tété+N")
	equal(t, "the default", scanned(t, lex, "l'\xe9t\xe9"), "l ' [\xe9t\xe9]")
	if _, err := (&Builder{Latin: 12}).Build(); err == nil {
		t.Error("ISO 8859-12 was accepted")
	}
}

func TestCombiningMarksOnEveryRoute(t *testing.T) {
	spellings := []string{"pin\u0303a", "pi\u00f1a"}
	for _, entry := range spellings {
		var pattern Builder
		check(t, pattern.AddPattern(entry+"!1", "+N"))
		att := ""
		for i, r := range []rune(entry) {
			att += fmt.Sprintf("%d\t%d\t%c\t%[3]c\n", i, i+1, r)
		}
		att += fmt.Sprintf("%d\t9\t+N\t@0@\n9\n", len([]rune(entry)))
		for kind, lex := range map[string]*Lexicon{
			"list": fromSource(t, Builder{}, entry+"\t"+entry+"+N"), "pattern": built(t, &pattern), "att": fromSource(t, Builder{}, att),
		} {
			for _, query := range spellings {
				what := fmt.Sprintf("%+q in the %s of %+q", query, kind, entry)
				equal(t, "lookup of "+what, analyses(lex.Lookup(query)), entry+"|+N")
				equal(t, "generation of "+what, forms(lex.Generate(query+"+N")), entry)
				equal(t, "search near "+what, analyses(lex.Near(query+"s", 1, Typos)), entry+"|+N")
				equal(t, "scan for "+what, scanned(t, lex, "una "+query+"."), "una ["+query+"] .")
			}
		}
	}
}

func TestBadEntries(t *testing.T) {
	for _, c := range [][3]string{
		{"", "a+N", "the form is empty"},
		{"a", "\t+N", "the lemma of \"a\" is empty"},
		{"a\nb", "a+N", "stray tab or line break"},
		{"a", "a\t+N\t+Pl", "stray tab or line break"},
		{strings.Repeat("a", 1025), "a+N", "longer than 1024 bytes"},
		{"a", "a\t" + strings.Repeat("+", 70_000), "longer than 65536 bytes"},
	} {
		if err := new(Builder).Add(c[0], c[1]); err == nil || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("got %v, want %q", err, c[2])
		}
	}
}

func TestManyFormsOfOneLemma(t *testing.T) {
	var b Builder
	for i := range 600 {
		check(t, b.Add(fmt.Sprint("w", i%300), "?\t+X"))
	}
	if readings, err := built(t, &b).Generate("?+X"); err != nil || len(readings) != 300 {
		t.Errorf("got %d forms, %v", len(readings), err)
	}
}

func TestBuildingAfterEachEntryKeepsFewLists(t *testing.T) {
	var b Builder
	for i := range 500 {
		check(t, b.Add(fmt.Sprint("w", i), "w+N"))
		if lists := len(built(t, &b).lists); lists > 9 {
			t.Fatalf("%d entries are in %d lists", i+1, lists)
		}
	}
}

func TestSearchesFromManyGoroutines(t *testing.T) {
	b := fromSource(t, Builder{}, flagsATT).Extend()
	check(t, b.Add("hats", "hat+Pl"))
	lex := built(t, b)
	var group sync.WaitGroup
	for range 8 {
		group.Go(func() {
			for range 100 {
				equal(t, "lookup", analyses(lex.Lookup("unhat")), "unhat|")
				equal(t, "near", forms(lex.Near("hatz", 1, Typos)), "hats hat")
			}
		})
	}
	group.Wait()
}
