package pipeline

import (
	"fmt"
	"os"
	"reflect"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

// The files here were written by the first release. They have to open in every
// later one, so they are never written again.

func TestVersion1ModelOpens(t *testing.T) {
	m, err := LoadModel("testdata/version1.model")
	if err != nil {
		t.Fatal(err)
	}
	// Only its word list has geese, and watchold is its kind of multiword token.
	sentences := annotateWith(t, m, &corpora.Sentence{Text: "Owls chase geese. Voles watchold crows.", Passage: true})
	var got []string
	for _, s := range sentences {
		for _, w := range s.Words {
			got = append(got, fmt.Sprint(w.Lemma, "/", w.UPOS, "/", w.XPOS, "/", w.Deprel, "/", w.Head))
		}
		got = append(got, fmt.Sprint(s.Spans))
	}
	want := []string{
		"owl/NOUN/n/nsubj/2", "chase/VERB/v/root/0", "goose/NOUN/n/obj/2", "./PUNCT/p/punct/2", "[]",
		"vole/NOUN/n/nsubj/2", "watch/VERB/v/root/0", "old/ADJ/a/amod/4", "crow/NOUN/n/obj/2", "./PUNCT/p/punct/2", "[{3 4 BIRD true}]",
	}
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestVersion1TaggerOpens(t *testing.T) {
	tagger, err := LoadTagger("testdata/version1.tagger")
	if err != nil {
		t.Fatal(err)
	}
	s := new(corpora.Sentence)
	for form := range strings.FieldsSeq("The Grey Gull reached Oslo") { // only its lexicon has Oslo
		s.Words = append(s.Words, corpora.Word{Form: form, Start: len(s.Text), End: len(s.Text) + len(form)})
		s.Text += form + " "
	}
	want := []corpora.Span{{From: 1, To: 3, Label: "SHIP"}, {From: 4, To: 5, Label: "PORT"}}
	if _, err := tagger.NewWorker()(t.Context(), []*corpora.Sentence{s}); err != nil || !reflect.DeepEqual(s.Spans, want) {
		t.Errorf("got %v, %v", s.Spans, err)
	}
	if readings, err := tagger.table.lexicons[0].Lookup("Oslo"); err != nil || len(readings) != 1 || readings[0].Tags != "+Port" {
		t.Errorf("its lexicon gives %v, %v", readings, err)
	}
}

func TestVersion1BatchResumes(t *testing.T) {
	folder := t.TempDir()
	if err := os.CopyFS(folder, os.DirFS("testdata/version1-batch")); err != nil {
		t.Fatal(err)
	}
	t.Chdir(folder)
	if err := os.WriteFile("in/b.txt", []byte("It came late.\n"), 0o666); err != nil { // as long as before
		t.Fatal(err)
	}
	job := Job{Inputs: []string{"in"}, Output: "out/"}
	if found, err := job.Survey(); err != nil || found != (Progress{Files: 2, UpToDate: 1}) {
		t.Errorf("got %+v, %v", found, err)
	}
}
