package transducer

import (
	"math"
	"slices"
	"strings"
	"testing"
	"unicode"

	"pgregory.net/rapid"
)

// plainDistance is the textbook table, in tenths.
func plainDistance(word, form []rune, edits Edits) int {
	const never = 1000
	price := func(edit Edits, cost int) int {
		if edits&edit == 0 {
			return never
		}
		return cost
	}
	same := func(a, b rune) int {
		if a == b {
			return 0
		} else if unicode.ToLower(a) == unicode.ToLower(b) {
			return price(Recase, 1)
		}
		return never
	}
	d := make([][]int, len(word)+1)
	for i := range d {
		d[i] = make([]int, len(form)+1)
		for j := range d[i] {
			if i == 0 || j == 0 {
				d[i][j] = i*price(Delete, 10) + j*price(Insert, 10)
				continue
			}
			d[i][j] = min(d[i-1][j]+price(Delete, 10), d[i][j-1]+price(Insert, 10),
				d[i-1][j-1]+min(same(word[i-1], form[j-1]), price(Change, 10)))
			if i > 1 && j > 1 {
				d[i][j] = min(d[i][j], d[i-2][j-2]+price(Switch, 10)+same(word[i-1], form[j-2])+same(word[i-2], form[j-1]))
			}
		}
	}
	return d[len(word)][len(form)]
}

func bruteForce(all []string, word string, tenths int, edits Edits) []Reading {
	first := []rune(word)[0]
	fixed := edits&First == 0 && slices.ContainsFunc(all, func(form string) bool { return []rune(form)[0] == first })
	var near []Reading
	for _, form := range all {
		begins := []rune(form)[0]
		if fixed && begins != first && (edits&Recase == 0 || unicode.ToLower(begins) != unicode.ToLower(first)) {
			continue
		}
		if d := plainDistance([]rune(word), []rune(form), edits); d <= tenths {
			near = append(near, Reading{Form: form, Lemma: form, Distance: float64(d) / 10})
		}
	}
	return near
}

func TestNearAgainstBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		word := words(rapid.SampledFrom([]string{"ab", "abcA", "aéÉя語😀"}).Draw(t, "alphabet"), 6)
		all := rapid.SliceOfNDistinct(word, 1, 60, rapid.ID).Draw(t, "forms")
		var list, net Builder
		for _, form := range all {
			check(t, list.Add(form, form))
		}
		check(t, net.AddPattern("{"+strings.Join(all, " ")+"}"))
		lexicons := []*Lexicon{built(t, &list), built(t, &net)}
		for range 20 {
			query := word.Draw(t, "query")
			tenths := rapid.SampledFrom([]int{0, 1, 3, 10, 11, 20, 22, 30, 80}).Draw(t, "limit")
			edits := Edits(rapid.OneOf(rapid.Just(int(Typos)), rapid.IntRange(0, 63)).Draw(t, "edits"))
			want := sorted(bruteForce(all, query, tenths, edits))
			for i, lex := range lexicons {
				got, err := lex.Near(query, float64(tenths)/10, edits)
				if err != nil || !slices.Equal(sorted(got), want) {
					t.Fatalf("lexicon %d: got %v, %v; want %v", i, got, err, want)
				}
				if !slices.IsSortedFunc(got, func(a, b Reading) int { return int(100 * (a.Distance - b.Distance)) }) {
					t.Fatalf("not nearest first: %v", got)
				}
			}
		}
	})
}

func TestEachEdit(t *testing.T) {
	lex := fromSource(t, Builder{}, "plum\tplum+N\nbee\tbee+N\n")
	for typo, needed := range map[string]Edits{
		"plim": Change, "plumb": Delete, "pum": Insert, "pulm": Switch, "pLUM": Recase, "blum": Change | First,
	} {
		equal(t, typo, forms(lex.Near(typo, 1, needed)), "plum")
		equal(t, typo+" without its edit", forms(lex.Near(typo, 1, (Typos|Recase)&^needed)), "")
	}
	equal(t, "a first letter that is kept", forms(lex.Near("blum", 1, Change)), "")
	equal(t, "a first letter that no form has", forms(lex.Near("slum", 1, Change)), "plum")
	equal(t, "no word", forms(lex.Near("", 3, Typos)), "bee")
	for _, limit := range []float64{-1, 101, math.NaN()} {
		if _, err := lex.Near("plum", limit, Typos); err == nil {
			t.Errorf("a distance of %v was accepted", limit)
		}
	}
}

func TestNearRefusesMillionsOfForms(t *testing.T) {
	var b Builder
	check(t, b.AddPattern("[一-龥]+"))
	if _, err := built(t, &b).Near("東京", 2, Typos); err == nil || !strings.Contains(err.Error(), "too many paths") {
		t.Errorf("got %v", err)
	}
}

func TestNearObeysFlags(t *testing.T) {
	equal(t, "near", forms(fromSource(t, Builder{}, flagsATT).Near("nhatless", 1, Typos)), "hatless")
}
