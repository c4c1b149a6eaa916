package corpora

import (
	"bytes"
	"io"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/internal/textfile"
)

func treebank(t testing.TB, name string) string {
	t.Helper()
	text, err := textfile.ReadFile(testenv.Shared(t, "data/ud/"+name+".conllu.gz"))
	if err != nil {
		t.Fatal(err)
	}
	return text
}

func read(t testing.TB, text string, format Format) []*Sentence {
	t.Helper()
	sentences, err := ReadAll(NewReader(strings.NewReader(text), "in", format))
	if err != nil {
		t.Fatal(err)
	}
	return sentences
}

func write(t testing.TB, format Format, sentences ...*Sentence) string {
	t.Helper()
	var out bytes.Buffer
	w, err := NewWriter(&out, format)
	if err != nil {
		t.Fatal(err)
	}
	for _, s := range sentences {
		if err := w.Write(s); err != nil {
			t.Fatal(err)
		}
	}
	if err := w.Flush(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestTreebanksPassThrough(t *testing.T) {
	for _, name := range []string{"en_ewt-dev", "fr_sequoia-dev", "hy_bsut-dev"} {
		text := treebank(t, name)
		sentences := read(t, text, Detect)
		if write(t, CoNLLU, sentences...) != text {
			t.Errorf("%s changed", name)
		}
		for _, s := range sentences {
			if comment, _ := s.Comment("text"); s.reworded() || oneLine(s.Text) != oneLine(comment) {
				t.Fatalf("%s: the words are misplaced in %q", s.Place(), s.Text)
			}
		}
		scores, err := Evaluate(sentences, sentences)
		if err != nil {
			t.Fatal(err)
		}
		for measure, score := range scores.All() {
			if score.F1() != 1 {
				t.Errorf("%s against itself: %s is %+v", name, measure, score)
			}
		}
	}
}

func BenchmarkReadCoNLLU(b *testing.B) {
	text, words := treebank(b, "en_ewt-dev"), 0
	for b.Loop() {
		r := NewReader(strings.NewReader(text), "in", CoNLLU)
		for s, err := r.Read(); err == nil; s, err = r.Read() {
			words += len(s.Words)
		}
	}
	b.ReportMetric(float64(words)/b.Elapsed().Seconds(), "words/s")
}

func BenchmarkWrite(b *testing.B) {
	sentences := read(b, treebank(b, "en_ewt-dev"), CoNLLU)
	for _, format := range []Format{CoNLLU, JSONL} {
		b.Run(string(format), func(b *testing.B) {
			w, _ := NewWriter(io.Discard, format)
			words := 0
			for b.Loop() {
				for _, s := range sentences {
					if words += len(s.Words); w.Write(s) != nil {
						b.Fatal(s.Place())
					}
				}
			}
			b.ReportMetric(float64(words)/b.Elapsed().Seconds(), "words/s")
		})
	}
}
