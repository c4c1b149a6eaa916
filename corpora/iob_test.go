package corpora_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/testenv"
)

func TestIOB(t *testing.T) {
	for name, c := range map[string]struct{ file, want string }{
		"BIO":        {"Ana B-PER\nRuiz I-PER\nLeo B-PER\nsang O\n\n\nOslo\tB-LOC", "Ana Ruiz Leo sang [{0 2 PER false} {2 3 PER false}];Oslo [{0 1 LOC false}];"},
		"IOB1":       {"Ana I-PER\nLeo B-PER\nOslo I-LOC\n", "Ana Leo Oslo [{0 1 PER false} {1 2 PER false} {2 3 LOC false}];"},
		"BIOES":      {"a S-X\nb S-X\nc B-X\nd E-X\ne I-X\n", "a b c d e [{0 1 X false} {1 2 X false} {2 4 X false} {4 5 X false}];"},
		"CoNLL-2003": {"-DOCSTART- -X- -X- O\r\n\r\n1 CD B-NP O\r\nOslo NNP I-NP I-LOC\r\n", "1 Oslo [{1 2 LOC false}];"},
		"numbered":   {"# text = Hi, Jackie O\n1\tHi\tO\t-\t-\n2\t,\tO\t-\t-\n3\tJackie O\tB-PER\t-\tx\n", "Hi, Jackie O [{2 3 PER false}];"},
		"hashtag":    {"# a note\n#oslo B-LOC\n# O\n", "#oslo # [{0 1 LOC false}];"},
		"no tag":     {"a O\nb\n", `f.iob:2: an IOB line has a word and a tag, but this has only "b"`},
		"bad tag":    {"a O\nb PER\n", `f.iob:2: column 2 holds "PER", not a tag such as O, B-PER or I-PER`},
		"ragged":     {"a O\n\nb c O\n", "f.iob:3: this line has 3 columns, but the first had 2"},
	} {
		sentences, err := corpora.ReadAll(corpora.NewReader(strings.NewReader(c.file), "f.iob", corpora.Detect))
		got := ""
		for _, s := range sentences {
			got += fmt.Sprintf("%s %v;", s.Text, s.Spans)
		}
		if err != nil {
			got = err.Error()
		}
		if got != c.want {
			t.Errorf("%s: got %s, want %s", name, got, c.want)
		}
	}
}

func TestUniversalNER(t *testing.T) {
	sentences, err := corpora.ReadFile(testenv.Shared(t, "data/ner/en_ewt-dev.iob2.gz"), corpora.IOB)
	spans := 0
	for _, s := range sentences {
		spans += len(s.Spans)
	}
	if err != nil || len(sentences) != 2001 || spans != 966 {
		t.Errorf("got %d sentences, %d spans and %v; want 2001 and 966", len(sentences), spans, err)
	}
}
