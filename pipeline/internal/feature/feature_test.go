package feature

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func TestCharsKeepClustersWhole(t *testing.T) {
	for text, want := range map[string][]string{
		"a \t\n b":          {"a", " \t\n ", "b"},
		"ne\u0301e":         {"n", "e\u0301", "e"},
		"👨\u200d👩\u200d👧👍🏽": {"👨\u200d👩\u200d👧", "👍🏽"},
		"🇦🇲🇫🇷":              {"🇦🇲", "🇫🇷"},
		" \u0301x":          {" ", "\u0301", "x"},
		"\xffé":             {"\xff", "é"},
	} {
		var got []string
		rest := text
		for _, c := range slices.Backward(AppendChars(nil, text)) {
			got, rest = append([]string{rest[c.Start:]}, got...), rest[:c.Start]
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %q, want %q", text, got, want)
		}
	}
}

func TestSpellingAndOutline(t *testing.T) {
	for _, c := range []struct {
		a, b              string
		spelling, outline bool // whether they are the same
	}{
		{"Née", "ne\u0301e", true, false},
		{"née", "nee", false, true},
		{"한", "\u1112\u1161\u11ab", true, true},
		{"it’s", "it's", true, true},
		{"1984", "2026", true, true},
		{"McCoy", "DeWitt", false, true},
		{"A", "AB", false, false},
		{"ab", "ba", false, true},
	} {
		a, b := AppendChars(nil, c.a), AppendChars(nil, c.b)
		if spelling, outline := Spelling(a) == Spelling(b), Outline(a) == Outline(b); spelling != c.spelling || outline != c.outline {
			t.Errorf("%q and %q: same spelling %v, same outline %v", c.a, c.b, spelling, outline)
		}
	}
}

func TestAFloodOfMarksIsCutUp(t *testing.T) {
	const marks = 10_000
	if n := len(AppendChars(nil, "a"+strings.Repeat("\u0301", marks))); n < marks*2/maxCluster {
		t.Errorf("%d marks made only %d characters", marks, n)
	}
}

func TestIndexAnswersAsAMapDoes(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 50 {
		var seen Tally[Hash]
		for range n {
			seen.Add(Of(Hash(r.IntN(100))))
		}
		index, ids := NewIndex(seen.AtLeast(1)), IDs(seen.AtLeast(1))
		for i := range Hash(100) {
			want, wantOK := ids[Of(i)]
			if got, ok := index.Find(Of(i)); ok != wantOK || ok && int(got) != want || index.Has(Of(i)) != ok {
				t.Fatalf("of %d hashes: got %d, %v; want %d, %v", n, got, ok, want, wantOK)
			}
		}
	}
}
