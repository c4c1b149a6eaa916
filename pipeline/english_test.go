package pipeline

import (
	"reflect"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/testenv"
)

func mustEnglish(t testing.TB) *Model {
	t.Helper()
	m, err := English()
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func TestEnglishIsSmall(t *testing.T) {
	if size := len(englishFile); size > 15_000_000 {
		t.Errorf("the model has %d bytes", size)
	}
}

// This also fails if a change to the features leaves the model stale.
func TestEnglishKeepsItsAccuracy(t *testing.T) {
	if testing.Short() {
		t.Skip("annotates 25,000 words")
	}
	dev, err := corpora.ReadFile(testenv.Shared(t, "data/ud/en_ewt-dev.conllu.gz"), corpora.CoNLLU)
	if err != nil {
		t.Fatal(err)
	}
	scores, err := mustEnglish(t).scoreFromRawText(t.Context(), dev)
	if err != nil {
		t.Fatal(err)
	}
	floors := map[string]float64{"Words": 99, "UPOS": 95.2, "Lemmas": 96.8, "LAS": 83.6}
	for name, score := range scores.All() {
		if got := 100 * score.F1(); got < floors[name] {
			t.Errorf("%s is %.2f, below %v", name, got, floors[name])
		}
		delete(floors, name)
	}
	if len(floors) > 0 {
		t.Errorf("no scores for %v", floors)
	}
}

func TestEnglishFindsEntities(t *testing.T) {
	s := annotateWith(t, mustEnglish(t), &corpora.Sentence{Text: "Prof. Helen Oduya left Microsoft and moved to Lima."})[0]
	want := []corpora.Span{{From: 1, To: 3, Label: "PER", Guessed: true}, {From: 4, To: 5, Label: "ORG", Guessed: true}, {From: 8, To: 9, Label: "LOC", Guessed: true}}
	if !reflect.DeepEqual(s.Spans, want) {
		t.Errorf("got %v, want %v", s.Spans, want)
	}
	if testing.Short() {
		t.Skip("annotates 25,000 words")
	}
	dev, err := corpora.ReadFile(testenv.Shared(t, "data/ner/en_ewt-dev.iob2.gz"), corpora.IOB)
	if err != nil {
		t.Fatal(err)
	}
	if scores, err := mustEnglish(t).scoreFromWords(t.Context(), dev); err != nil || scores.Spans.F1() < 0.72 {
		t.Errorf("got %+v, %v; want an F1 of 72", scores, err)
	}
}

func TestAnnotationIgnoresTheBatchAndTheTypography(t *testing.T) {
	analyses := func(s *corpora.Sentence) (words []corpora.Word) {
		for _, w := range s.Words {
			words = append(words, corpora.Word{UPOS: w.UPOS, XPOS: w.XPOS, Feats: w.Feats, Head: w.Head, Deprel: w.Deprel})
		}
		return words
	}
	const plain = `"We didn't see the café," Zoë said.`
	m := mustEnglish(t)
	want := analyses(annotateWith(t, m, &corpora.Sentence{Text: plain})[0])
	batch := annotateWith(t, m,
		&corpora.Sentence{Text: strings.Repeat("Long ago and far away, ", 9)},
		&corpora.Sentence{Text: plain},
		&corpora.Sentence{Text: "“We didn’t\u00a0see the\r\ncafe\u0301,” Zoe\u0308  said."})
	for _, s := range batch[1:] {
		if got := analyses(s); !reflect.DeepEqual(got, want) {
			t.Errorf("%q:\n got %v\nwant %v", s.Text, got, want)
		}
	}
}

func TestOnlyLeavesTheOtherLayersAlone(t *testing.T) {
	first := func(layers Layers) corpora.Word {
		return annotateWith(t, mustEnglish(t).Only(layers), &corpora.Sentence{Text: "Dogs eat meat."})[0].Words[0]
	}
	words := corpora.Word{Form: "Dogs", Head: corpora.NoHead, End: 4}
	tags, tree := words, words
	tags.UPOS, tags.XPOS, tags.Feats = "NOUN", "NNS", "Number=Plur"
	tree.Head, tree.Deprel = 2, "nsubj"
	lemmas := tags
	lemmas.Lemma = "dog"
	for layers, want := range map[Layers]corpora.Word{Words: words, Tags: tags, Lemmas: lemmas, Tree: tree} {
		if got := first(layers); got != want {
			t.Errorf("%v: got %+v, want %+v", layers, got, want)
		}
	}
}

func BenchmarkEnglish(b *testing.B) {
	dev, err := corpora.ReadFile(testenv.Shared(b, "data/ud/en_ewt-dev.conllu.gz"), corpora.CoNLLU)
	if err != nil {
		b.Fatal(err)
	}
	var text strings.Builder
	for _, s := range dev {
		if s.NewParagraph {
			text.WriteString("\n\n")
		}
		text.WriteString(s.Text + " ")
	}
	stages := mustEnglish(b).Stages()
	for i, stage := range stages {
		b.Run("to "+stage.Describe().Name, func(b *testing.B) {
			p, err := New(stages[:i+1]...)
			words := 0
			for err == nil && b.Loop() {
				var out []*corpora.Sentence
				out, err = p.Apply(b.Context(), text.String())
				for _, s := range out {
					words += len(s.Words)
				}
			}
			if err != nil {
				b.Fatal(err)
			}
			b.ReportMetric(float64(words)/b.Elapsed().Seconds(), "words/s")
		})
	}
}
