package pipeline

import (
	"bytes"
	"errors"
	"reflect"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/ml/crf"
)

func TestTaggerColumns(t *testing.T) {
	s := &corpora.Sentence{
		Words: []corpora.Word{{Form: "Été-24", Feats: "Number=Sing"}, {Form: "a"}},
		Spans: []corpora.Span{{From: 0, To: 2, Label: "DATE"}, {From: 0, To: 1, Label: "OWN"}, {From: 1, To: 2, Label: "PER", Guessed: true}},
	}
	table := wordTable{hidden: []string{"OWN"}}
	table.setColumns(strings.Fields("lower shape prefix2 suffix4 Number span"))
	rows, err := table.rows(s, new(tableScratch))
	want := crf.Rows{{"été-24", "Xx-d", "ét", "é-24", "Sing", "B-DATE"}, {"a", "x", "a", "a", "_", "I-DATE"}}
	if err != nil || !reflect.DeepEqual(rows, want) {
		t.Errorf("got %q and %v, want %q", rows, err, want)
	}
}

func TestTaggerReplacesItsOwnSpansAndSurvivesItsFile(t *testing.T) {
	gold, err := ReadLabelled(testenv.Project(t, "examples/ships-train.iob"))
	if err != nil {
		t.Fatal(err)
	}
	trained, err := TrainTagger(t.Context(), gold, TaggerOptions{})
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	if _, err := trained.WriteTo(&file); err != nil {
		t.Fatal(err)
	}
	if _, err := decodeTagger(file.Bytes()[:file.Len()-1]); !errors.Is(err, envelope.ErrTruncated) {
		t.Errorf("a cut file gives %v", err)
	}
	tagger, err := decodeTagger(file.Bytes())
	if err != nil {
		t.Fatal(err)
	}
	s, other := gold[0], corpora.Span{From: 6, To: 8, Label: "TIME"}
	want := append(s.Spans, other)
	s.Spans = []corpora.Span{{From: 0, To: 1, Label: "PORT"}, other}
	if _, err := tagger.NewWorker()(t.Context(), gold[:1]); err != nil || !reflect.DeepEqual(s.Spans, want) {
		t.Errorf("got %v and %v, want %v", s.Spans, err, want)
	}
}

func TestTaggerOnATreebank(t *testing.T) {
	read := func(split string) []*corpora.Sentence {
		sentences, err := ReadLabelled(testenv.Shared(t, "data/ud/fr_sequoia-"+split+".conllu.gz"))
		if err != nil {
			t.Fatal(err)
		}
		return sentences
	}
	tagger, err := TrainTagger(t.Context(), read("train"), TaggerOptions{Training: &crf.Options{Algorithm: crf.Perceptron, Iterations: 4}})
	if err != nil {
		t.Fatal(err)
	}
	if report, err := tagger.Evaluate(read("dev")); err != nil || report.Total().F1() < 0.96 {
		t.Errorf("got %v and\n%s", err, report)
	}
}
