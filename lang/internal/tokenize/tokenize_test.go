package tokenize

import (
	"math/rand/v2"
	"strings"
	"testing"
)

func TestSplit(t *testing.T) {
	for _, c := range []struct {
		in   string
		opt  Options
		want string
	}{
		{"Wait... it's a well-known fact_1?!", Options{}, "Wait|...|it|'|s|a|well-known|fact_1|?|!"},
		{"-2.5e-3 or 0x1F, 7.", Options{}, "-2.5e-3|or|0x1F|,|7|."},
		{"See https://a.example/b?c=d. Or jo.do@a.example.", Options{}, "See|https://a.example/b?c=d|.|Or|jo.do@a.example|."},
		{"#tag and/or /usr/bin.", Options{}, "#tag|and|/|or|/usr/bin|."},
		{"\ufeff«\u00a0pin\u0303a\u00a0» हिंदी。", Options{}, "«|pin\u0303a|»|हिंदी|。"},
		{"ok👍🏽🇫🇷!", Options{}, "ok|👍🏽|🇫🇷|!"},
		{"1,234.5", Options{}, "1|,|234.5"},
		{"1,234,567.5 1,23 1234,567", Options{Thousands: true}, "1,234,567.5|1|,|23|1234|,|567"},
		{"1.234,5", Options{Thousands: true, DecimalComma: true}, "1.234,5"},
		{"2.5kg 4x4 3 m", Options{KeepUnits: true}, "2.5kg|4x4|3|m"},
		{"New York City, e.g. New Yorker", Options{Keep: []string{"New York", "New York City", "e.g."}}, "New York City|,|e.g.|New|Yorker"},
	} {
		if got := strings.Join(Split(c.in, c.opt), "|"); got != c.want {
			t.Errorf("Split(%q) = %s, want %s", c.in, got, c.want)
		}
	}
}

func TestOnlyBlanksAreLost(t *testing.T) {
	pieces := strings.Split("a|7|.|,|-|+|e|0x|@|#|/|:|http://| |\n|é|\xe9|\x00|😀|\u200d|\ufe0f", "|")
	rng := rand.New(rand.NewPCG(1, 2))
	for range 5000 {
		s := ""
		for range rng.IntN(12) {
			s += pieces[rng.IntN(len(pieces))]
		}
		tokens := Split(s, Options{DecimalComma: rng.IntN(2) == 0, Thousands: rng.IntN(2) == 0, KeepUnits: rng.IntN(2) == 0})
		if strings.Join(tokens, "") != strings.Join(strings.Fields(s), "") {
			t.Fatalf("Split(%q) = %q", s, tokens)
		}
	}
}

func TestAddressLookalikesAreScannedOnce(t *testing.T) {
	for unit, each := range map[string]int{"7.b.": 4, "a.": 2, "a+": 2} {
		if n := len(Split(strings.Repeat(unit, 100_000), Options{})); n != each*100_000 {
			t.Errorf("%q gives %d tokens", unit, n)
		}
	}
}
