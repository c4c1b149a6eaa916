package text

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

func randomText(rng *rand.Rand, size int) string {
	alphabet := []string{"a", "b", "é", "ж", "語", "😀", "\xe9", "\xff"}
	alphabet = alphabet[:2+rng.IntN(len(alphabet)-1)]
	var b strings.Builder
	for range rng.IntN(size + 1) {
		b.WriteString(alphabet[rng.IntN(len(alphabet))])
	}
	return b.String()
}

func plainDistance(a, b []string) int {
	row := make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		diagonal := row[0]
		row[0] = i + 1
		for j := range b {
			if a[i] != b[j] {
				diagonal++
			}
			diagonal, row[j+1] = row[j+1], min(diagonal, row[j]+1, row[j+1]+1)
		}
	}
	return row[len(b)]
}

func TestDistanceAgreesWithThePlainTable(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for i := range 2000 {
		size := []int{6, 70, 200}[i%3]
		a, b := randomText(rng, size), randomText(rng, size)
		for _, u := range []Unit{Chars, Bytes} {
			got, err := u.Distance(a, b)
			if want := plainDistance(u.Ngrams(a, 1), u.Ngrams(b, 1)); err != nil || got != want {
				t.Fatalf("Distance(%q, %q) = %d, %v; want %d", a, b, got, err, want)
			}
		}
	}
}

func TestDistanceRefusesHugeStrings(t *testing.T) {
	if _, err := Chars.Distance(strings.Repeat("a", 300_000), strings.Repeat("b", 300_000)); err == nil {
		t.Error("no error")
	}
}

func TestStrayBytesSurvive(t *testing.T) {
	rng := rand.New(rand.NewPCG(3, 4))
	for range 500 {
		s := randomText(rng, 12)
		chars := strings.Split(s, "")
		if got := Chars.Split(s, "", false); !slices.Equal(got, chars) {
			t.Fatalf("Split(%q) = %q", s, got)
		}
		n := rng.IntN(len(chars) + 1)
		if left := s[:Chars.Offset(s, n)]; left != strings.Join(chars[:n], "") {
			t.Fatalf("the first %d of %q are not %q", n, s, left)
		}
		if right := s[Chars.OffsetFromEnd(s, n):]; right != strings.Join(chars[len(chars)-n:], "") {
			t.Fatalf("the last %d of %q are not %q", n, s, right)
		}
		slices.Reverse(chars)
		if got := Chars.Reverse(s); got != strings.Join(chars, "") {
			t.Fatalf("Reverse(%q) = %q", s, got)
		}
		if got := Lower(Upper(s)); got != s {
			t.Fatalf("Lower(Upper(%q)) = %q", s, got)
		}
	}
}

func TestRewrites(t *testing.T) {
	for _, c := range []struct {
		f        func(string) string
		in, want string
	}{
		{Deaccentuate, "Łódź smørrebrød Việt ά", "Lodz smorrebrod Viet α"},
		{Deaccentuate, "pin\u0303a мой мои\u0306 ёж за\u0301мок", "pina мой мои\u0306 еж замок"},
		{Deaccentuate, "हिंदी 한글 が", "हिंदी 한글 が"},
		{Evaluate, `\065\x42\u0043\ud83d\ude00\t\\n`, "ABC😀\t\\n"},
		{Evaluate, `\6 \xZ1 \ud83d \`, `\6 \xZ1 \ud83d \`},
		{Evaluate, "&amp;lt; &#x41;&#66;&semi; R&D&hellip;", "&lt; AB; R&D…"},
		{Evaluate, "?a=1&copy=2 &notes; &; &", "?a=1&copy=2 &notes; &; &"},
		{HTML, `<a b="ß">ж & '`, "&lt;a b=&quot;&szlig;&quot;&gt;&#1078; &amp; '"},
		{Mend, "caf\xe9 \x93né\x94 \x81", "café “né” \u0081"},
	} {
		if got := c.f(c.in); got != c.want {
			t.Errorf("%q gives %q, want %q", c.in, got, c.want)
		}
	}
}

func TestEvaluateUndoesHTML(t *testing.T) {
	for r := rune(0xa0); r < 0x3000; r++ {
		if got := Evaluate(HTML(string(r))); got != string(r) {
			t.Errorf("%U comes back as %q", r, got)
		}
	}
}

func TestCodepagesRoundTrip(t *testing.T) {
	for part, sample := range map[int]string{1: "año", 2: "łąka", 5: "река", 7: "νερό", 11: "น้ำ", 15: "œuf €"} {
		page, err := Latin(part)
		if err != nil {
			t.Fatal(err)
		}
		encoded, err := page.Encode(sample)
		if err != nil || len(encoded) != Chars.Len(sample) {
			t.Errorf("part %d encodes %q as %q, %v", part, sample, encoded, err)
		}
		if back, err := page.Decode(encoded); back != sample {
			t.Errorf("part %d gives back %q, %v", part, back, err)
		}
	}
}

func TestExtract(t *testing.T) {
	for _, c := range []struct {
		s, opener string
		closers   []string
		want      string
	}{
		{`"a" or "b" or "c`, `"`, []string{`"`}, "[a b]"},
		{"k=1,k=22;k=,", "k=", []string{";", "", ","}, "[1 22 ]"},
		{"abc", "", []string{"c"}, "[]"},
		{"ab", "b", []string{"b"}, "[]"},
	} {
		if got := fmt.Sprint(Extract(c.s, c.opener, c.closers)); got != c.want {
			t.Errorf("Extract(%q) = %s, want %s", c.s, got, c.want)
		}
	}
}

func TestFormatDoesNotExpandValues(t *testing.T) {
	if got := strings.Join(Format("%1 %2 %10 %3 %0 5%", []string{"%2", "b"}), ""); got != "%2 b %20 %3 %0 5%" {
		t.Error(got)
	}
}

func TestBrackets(t *testing.T) {
	for _, c := range [][4]string{
		{"(a (b c)d)()", "(", ")", "[{ [{a []} { [{b []} {c []}]} {d []}]} { []}]"},
		{"DO DOOR OD", "DO", "OD", "[{ [{DOOR []}]}]"},
		{"<x</", "<", "</", "[{ [{x []}]}]"},
		{"(a\n é(b", "(", ")", `the "(" at line 2, column 3 of the string is never closed`},
		{"a)", "(", ")", `the ")" at line 1, column 2 of the string closes nothing`},
		{strings.Repeat("(", 5000), "(", ")", `the "(" at line 1, column 1001 of the string nests deeper than 1000 levels`},
	} {
		nodes, err := Brackets(c[0], c[1], c[2])
		got := fmt.Sprint(nodes)
		if err != nil {
			got = err.Error()
		}
		if got != c[3] {
			t.Errorf("Brackets(%.20q) = %s, want %s", c[0], got, c[3])
		}
	}
}
