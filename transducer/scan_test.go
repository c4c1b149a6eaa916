package transducer

import (
	"strings"
	"testing"
)

// scanned spells out the matches in text, with brackets around known ones.
func scanned(t *testing.T, lex *Lexicon, text string) string {
	t.Helper()
	matches, err := lex.Scan(text)
	check(t, err)
	var parts []string
	for _, m := range matches {
		if part := text[m.Start:m.End]; len(m.Readings) > 0 {
			parts = append(parts, "["+part+"]")
		} else {
			parts = append(parts, part)
		}
	}
	return strings.Join(parts, " ")
}

func TestScan(t *testing.T) {
	var b Builder
	for _, form := range []string{"new", "new york", "new york stock exchange", "york", "e.g.", "don't", "東京", "京都", "10\u00a0%"} {
		check(t, b.Add(form, "x+X"))
	}
	check(t, b.AddPattern("[0-9]+ %. [0-9]+"))
	lex := built(t, &b)
	for text, want := range map[string]string{
		"":                         "",
		"new york stock exchange.": "[new york stock exchange] .",
		"ŋŋŋ new york stock":       "ŋŋŋ [new york] stock",
		"new yorker, renew":        "[new] yorker , renew",
		"  new \r\n\tyork":         "[new \r\n\tyork]",
		"(e.g., don't)":            "( [e.g.] , [don't] )",
		"3.14 or 3. 14":            "[3.14] or 3 . 14",
		"東京都へ":                     "[東京] 都 へ",
		"10\u00a0% york\u0301":     "[10\u00a0%] york\u0301",
	} {
		equal(t, text, scanned(t, lex, text), want)
	}
}

func TestScanBoundsAMatch(t *testing.T) {
	var b Builder
	check(t, b.AddPattern("[a % ]+"))
	if matches, err := built(t, &b).Scan(strings.Repeat("a ", 3*maxMatchTokens)); err != nil || len(matches) != 3 {
		t.Errorf("got %d matches, %v", len(matches), err)
	}
}

func TestScanTokensRefusesBadOffsets(t *testing.T) {
	for _, tokens := range [][]Token{{{0, 9}}, {{-1, 1}}, {{2, 1}}, {{2, 3}, {0, 1}}} {
		if _, err := new(Lexicon).ScanTokens("abc", tokens); err == nil {
			t.Errorf("%v was accepted", tokens)
		}
	}
}
