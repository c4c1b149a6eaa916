package table

import (
	"strings"
	"testing"
)

func TestFormats(t *testing.T) {
	for format, want := range map[string][2]string{
		"text":  {"word  count  score\n猫       12  -0.50\n=1,2      3   2.00\n", "word  count  score\n"},
		"tsv":   {"word\tcount\tscore\n猫\t12\t-0.5000\n\"'=1,2\"\t3\t2.0000\n", "word\tcount\tscore\n"},
		"csv":   {"word,count,score\n猫,12,-0.5000\n\"'=1,2\",3,2.0000\n", "word,count,score\n"},
		"jsonl": {`{"word":"猫","count":12,"score":-0.5}` + "\n" + `{"word":"=1,2","count":3,"score":2}` + "\n", ""},
		"json":  {"[\n" + `{"word":"猫","count":12,"score":-0.5},` + "\n" + `{"word":"=1,2","count":3,"score":2}` + "\n]\n", "[\n]\n"},
	} {
		for i, rows := range [][][]any{{{"猫", 12, -0.5}, {"=1,2", 3, 2.0}}, nil} {
			var got strings.Builder
			w := NewWriter(&got, format, "word", "count", "score")
			for _, row := range rows {
				w.Row(row...)
			}
			if err := w.Close(); err != nil || got.String() != want[i] {
				t.Errorf("%s: got %q, %v; want %q", format, got.String(), err, want[i])
			}
		}
	}
}

func TestNoCellIsAFormula(t *testing.T) {
	for cell, want := range map[string]string{
		"+1": "'+1", "-": "'-", "@a": "'@a", " =a": "' =a", "＝a": "'＝a", "'=a": "''=a", "'s": "'s", "a=b": "a=b", `a;="`: `"a;="""`,
	} {
		if got := string(AppendCell(nil, cell)); got != want {
			t.Errorf("%q: got %q, want %q", cell, got, want)
		}
	}
}

func TestPrintableCannotSteerATerminal(t *testing.T) {
	if got := Printable("a\x1b[2J\r\n\u202eb"); got != "a\uFFFD[2J  b" {
		t.Errorf("got %q", got)
	}
}
