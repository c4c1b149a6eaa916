package rx

import (
	"errors"
	"math/rand/v2"
	"reflect"
	"strings"
	"testing"
	"time"
)

func compile(t *testing.T, expr string) *Pattern {
	t.Helper()
	p, err := Compile(expr)
	if err != nil {
		t.Fatal(err)
	}
	return p
}

func TestReplace(t *testing.T) {
	for _, c := range [][4]string{
		{`\w+`, "été, река", "<$&>", "<été>, <река>"},
		{`\bt\w*`, "été tôt", "X", "été X"},
		{`\bt\w*`, "ete tot", "X", "ete X"},
		{`[^\W\d]+`, "né42", "X", "X42"},
		{`[[:upper:]][]\s]`, "É]É\u00a0", "X", "XX"},
		{`\\w\Q\d.\E`, `\w\d.`, "X", "X"},
		{`(\w)\1`, "ééa bb", `\1`, "éa b"},
		{`(?<=é)t(?!é)`, "été ét", "X", "été éX"},
		{`(?P<x>a)(b)?`, "a ab", "${x}$2$$$3 $10", "a$$3 a0 ab$$3 a0"},
		{`(?<x>a)(?=.)(b)`, "ab", "$2${x}$1", "baa"},
		{`(?<=\xe9)x`, "\xff\xfeéx", "X", "\xff\xfeéX"},
	} {
		if got, err := compile(t, c[0]).Replace(c[1], c[2], -1, 100); got != c[3] || err != nil {
			t.Errorf("%s on %q gives %q, %v; want %q", c[0], c[1], got, err, c[3])
		}
	}
}

func TestEnginesAgree(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	pick := func(choices string, n int) (s string) {
		for all := strings.Split(choices, ","); n > 0; n-- {
			s += all[rng.IntN(len(all))]
		}
		return s
	}
	for range 150 {
		expr := pick(`a,é,\w+,\W,\d*,\s?,(a|é1),[^a\s],[\S],.,^,$,(é)?`, 1+rng.IntN(3))
		linear, backtracking := compile(t, expr), compile(t, "(?=)"+expr)
		for range 20 {
			s := pick("a,é,1, ,\n,-", rng.IntN(8))
			want, _ := linear.Find(s, -1)
			if got, err := backtracking.Find(s, -1); err != nil || !reflect.DeepEqual(got, want) {
				t.Fatalf("%s on %q: %v, %v; want %v", expr, s, got, err, want)
			}
		}
	}
}

func TestMatchesTriesEveryAlternative(t *testing.T) {
	if ok, err := compile(t, `a|ab`).Matches("ab"); !ok {
		t.Error("no match", err)
	}
}

func TestLimits(t *testing.T) {
	defer func(limit time.Duration) { timeLimit = limit }(timeLimit)
	timeLimit = 20 * time.Millisecond
	hard := strings.Repeat("a", 60) + "!b"
	if _, err := compile(t, `(?=a)(a|aa)+\1b`).Find(hard, 1); !errors.Is(err, errTooSlow) {
		t.Error("backtracking:", err)
	}
	if found, err := compile(t, `(a|aa)+b`).Find(hard, 1); found != nil || err != nil {
		t.Error("no backtracking:", found, err)
	}
	if _, err := compile(t, `a*b|a`).Find(strings.Repeat("a", 100_000), -1); !errors.Is(err, errRescans) {
		t.Error("rereading:", err)
	}
	if _, err := compile(t, `a`).Replace(hard, "xx", -1, 100); !errors.Is(err, ErrTooLong) {
		t.Error("size:", err)
	}
}

func TestErrorQuotesThePatternAsWritten(t *testing.T) {
	for expr, cause := range map[string]string{`(\w`: "missing closing )", `(?=\w`: "missing closing )", `a\`: "trailing backslash at end of expression"} {
		if _, err := Compile(expr); err == nil || err.Error() != "bad regular expression '"+expr+"': "+cause {
			t.Error(err)
		}
	}
}
