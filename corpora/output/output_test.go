package output

import (
	"database/sql"
	"os"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

const sample = "# sent_id = s1\n# text = Ça va\n# by = x'); DROP TABLE words;\n" +
	"1\tÇa\tça\tPRON\t_\t_\t2\tnsubj\t_\tSpan=X:1-1\n2\tva\t_\t_\t_\t_\t0\troot\t_\t_\n\n"

func create(t *testing.T, name string) *File {
	t.Helper()
	f, err := Create(name, corpora.Detect)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(f.Discard)
	s, _ := corpora.NewReader(strings.NewReader(sample), "in", corpora.CoNLLU).Read()
	if err := f.Write(s); err != nil {
		t.Fatal(err)
	}
	return f
}

func TestTheNameChoosesFormatAndCompression(t *testing.T) {
	t.Chdir(t.TempDir())
	for name, start := range map[string]string{"a": "# sent_id", "a.jsonl.gz": "\x1F\x8B", "a.IOB.zst": "\x28\xB5", "a.bz2": "BZh", "a.conllu.xz": "\xFD7zXZ"} {
		err := create(t, name).Commit()
		data, _ := os.ReadFile(name)
		back, readErr := corpora.ReadFile(name, corpora.Detect)
		if err != nil || readErr != nil || !strings.HasPrefix(string(data), start) || len(back) != 1 || back[0].Text != "Ça va" || len(back[0].Spans) != 1 {
			t.Errorf("%s: got %.20q, %v, %v", name, data, err, readErr)
		}
	}
}

func TestSQLite(t *testing.T) {
	t.Chdir(t.TempDir())
	create(t, "dropped.db").Discard()
	if err := create(t, "a.db").Commit(); err != nil {
		t.Fatal(err)
	}
	if entries, _ := os.ReadDir("."); len(entries) != 1 {
		t.Errorf("the folder holds %v", entries)
	}
	db, err := sql.Open("sqlite", "a.db")
	if err != nil {
		t.Fatal(err)
	}
	defer db.Close()
	var got string
	err = db.QueryRow(`SELECT concat_ws('|', name, sent_id, value, label, form, lemma IS NULL, w.start_byte, w.start_char)
		FROM documents, sentences, meta, spans, words w WHERE head = 0`).Scan(&got)
	if want := "in|s1|x'); DROP TABLE words;|X|va|1|4|3"; got != want || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
}
