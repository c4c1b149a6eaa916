package table

import (
	"encoding/csv"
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

func TestCellsAreNeverFormulas(t *testing.T) {
	for value, want := range map[string]string{
		"=1+1": "'=1+1", "+1": "'+1", "-": "'-", "@a": "'@a", " =1": "' =1", "\t1": "'\t1", "＝1": "'＝1", "'=1": "''=1",
		"'s": "'s", "a=b": "a=b", `"=1"`: `"=1"`, "a;=1": "a;=1", "a\t=1": "a\t=1",
	} {
		for _, separator := range ",;\t" {
			r := csv.NewReader(strings.NewReader(string(AppendCell(nil, value))))
			r.Comma = separator
			if cells, err := r.Read(); err != nil || len(cells) != 1 || cells[0] != want {
				t.Errorf("%q split at %q: got %q, %v", value, separator, cells, err)
			}
		}
	}
}

func TestPrintableCannotSteerATerminal(t *testing.T) {
	if got := Printable("a\x1b[2J\r\n\u202eb"); got != "a\uFFFD[2J  b" {
		t.Errorf("got %q", got)
	}
}
