package are

import (
	"errors"
	"math/rand/v2"
	"regexp"
	"slices"
	"strings"
	"testing"
)

func mustCompile(t *testing.T, source string) *Expr {
	t.Helper()
	e, err := Compile(source)
	if err != nil {
		t.Fatal(err)
	}
	return e
}

func TestMatch(t *testing.T) {
	for _, c := range []struct{ source, yes, no string }{
		{"owl%c", "owls owlé", "owl owlS owlss"},
		{"%C%a+", "Émile Pin\u0303a ǅep", "émile E"},
		{"%a+", "हिन्दी 한국", "a1"},
		{"b%d*", "b b7 b2024", "bx 7"},
		{"%p", "< ¬ € “ _ \\ ^ `", "a 1"},
		{"x?z", "xyz x?z x𝄞z", "xz"},
		{"x%?%%", "x?%", "xy%"},
		{"o*h", "h oh oooh", "ah"},
		{"un%*ed", "uned unfolded", "unfold"},
		{"un%+ed", "unfolded", "uned"},
		{"colo(u)r", "color colour", "colouur"},
		{"walk(ing)", "walk walking", "walki"},
		{"(ab)+c", "abc ababc", "c"},
		{"n[%d,xy]+", "n1 nx ny2x", "n n, nz"},
		{"1[.,]5", "1.5 1,5", "1x5"},
		{"[a,,,b]", "a , b", "c"},
		{"+Pl[*+]", "+Pl* +Pl+", "Pl+"},
		{"a.b|c$^{2}", "a.b|c$^{2}", "axb"},
		{"%(%[%]%)", "([])", "[]"},
	} {
		e := mustCompile(t, c.source)
		for _, s := range strings.Fields(c.yes) {
			if !e.Match(s) {
				t.Errorf("%s does not match %s", e, s)
			}
		}
		for _, s := range strings.Fields(c.no) {
			if e.Match(s) {
				t.Errorf("%s matches %s", e, s)
			}
		}
	}
}

func TestFindAll(t *testing.T) {
	for _, c := range []struct {
		source, text string
		want         []string
	}{
		{"%d+%c", "é 10x, 7y 8", []string{"10x", "7y"}},
		{"%d*", "ŋŋ12ŋ3", []string{"12", "3"}},
		{"(a)(ab)", "ab", []string{"ab"}},
		{"a%*b", "a\nb", []string{"a\nb"}},
		{"", "abc", nil},
		{strings.Repeat("(a)", 30) + "%*b", strings.Repeat("a", 5000), nil},
	} {
		var got []string
		for _, at := range mustCompile(t, c.source).FindAll(c.text) {
			got = append(got, c.text[at[0]:at[1]])
		}
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: got %q, want %q", c.source, got, c.want)
		}
	}
}

func TestFindAllAgreesWithRegexp(t *testing.T) {
	random := rand.New(rand.NewPCG(7, 8))
	pick := func(options ...string) string { return options[random.IntN(len(options))] }
	for range 1000 {
		var source, text string
		for range 1 + random.IntN(4) {
			source += pick("a", "é", "?", "%d", "%c", "[a,%d]", "(a%*1)", "((a)1*)", "%+") + pick("", "", "*", "+", "%1")
		}
		for range random.IntN(12) {
			text += pick("a", "é", "1", "\n", "\u0303", "\xc3")
		}
		e := mustCompile(t, source)
		var want [][2]int
		for _, at := range e.part.FindAllStringIndex(text, -1) {
			if at[0] < at[1] {
				want = append(want, [2]int(at))
			}
		}
		start, end, found := e.Find(text)
		if got := e.FindAll(text); !slices.Equal(got, want) || found != (want != nil) || found && want[0] != [2]int{start, end} {
			t.Fatalf("%s in %q: got %v, first %d-%d; want %v", source, text, got, start, end, want)
		}
	}
}

func TestReplace(t *testing.T) {
	for _, c := range [][4]string{
		{"%d+", "3 owls, 40 mice", "N", "N owls, N mice"},
		{"%d%1kg", "25kg 7g", "%1", "25 7g"},
		{"%a+%1-%d+%2", "ab-12, c-3", "%2:%1", "12:ab, 3:c"},
		{"a(b)%1", "a ab", "<%1>", "<> <b>"},
		{"x", "x", "$1 %3 %é 5%% %", "$1 %3 %é 5% %"},
	} {
		if got := mustCompile(t, c[0]).Replace(c[1], c[2]); got != c[3] {
			t.Errorf("%s: got %q, want %q", c[0], got, c[3])
		}
	}
}

func TestErrors(t *testing.T) {
	for source, want := range map[string]string{
		"é(b":                    `column 2: "(" is never closed`,
		"ab)":                    `column 3: ")" closes nothing`,
		"a[b,":                   `column 2: "[" is never closed`,
		"[]":                     "column 1: the brackets are empty",
		"5%":                     "column 2: % ends",
		"%w":                     "column 1: unknown class %w",
		"%1a":                    "column 1: the variable %1 must follow",
		strings.Repeat("(", 500): "column 101: parentheses nest",
	} {
		_, err := Compile(source)
		if !errors.As(err, new(*SyntaxError)) || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", source, err, want)
		}
	}
}

func TestClassesAgreeWithTheirPatterns(t *testing.T) {
	for letter, c := range Classes {
		pattern := regexp.MustCompile(`\A` + c.pattern + `\z`)
		for r := range rune(0x3200) {
			if s := string(r); c.Covers(s) != pattern.MatchString(s) {
				t.Errorf("%%%c: the test and the pattern differ on %U", letter, r)
			}
		}
	}
}
