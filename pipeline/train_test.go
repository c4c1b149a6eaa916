package pipeline

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

// toyTreebank returns sentences such as "Owls chase old moles." with every column.
func toyTreebank(seed uint64, n int) []*corpora.Sentence {
	r := rand.New(rand.NewPCG(seed, 0))
	pick := func(list string) string {
		words := strings.Fields(list)
		return words[r.IntN(len(words))]
	}
	var sentences []*corpora.Sentence
	for range n {
		const nouns = "owl mole hare stoat crow vole"
		subject, verb, object := pick(nouns), pick("chase watch follow"), pick(nouns)
		words := []corpora.Word{
			{Form: strings.ToUpper(subject[:1]) + subject[1:] + "s", Lemma: subject, UPOS: "NOUN", XPOS: "n", Feats: "Number=Plur", Head: 2, Deprel: "nsubj"},
			{Form: verb, Lemma: verb, UPOS: "VERB", XPOS: "v", Deprel: "root"},
		}
		if r.IntN(2) == 0 {
			adjective := pick("old shy wet")
			words = append(words, corpora.Word{Form: adjective, Lemma: adjective, UPOS: "ADJ", XPOS: "a", Head: 4, Deprel: "amod"})
		}
		sentences = append(sentences, &corpora.Sentence{Words: append(words,
			corpora.Word{Form: object + "s", Lemma: object, UPOS: "NOUN", XPOS: "n", Feats: "Number=Plur", Head: 2, Deprel: "obj", Misc: "SpaceAfter=No"},
			corpora.Word{Form: ".", Lemma: ".", UPOS: "PUNCT", XPOS: "p", Head: 2, Deprel: "punct"})})
	}
	return sentences
}

func eachWord(sentences []*corpora.Sentence, change func(*corpora.Word)) []*corpora.Sentence {
	for _, s := range sentences {
		for i := range s.Words {
			change(&s.Words[i])
		}
	}
	return sentences
}

func mustTrain(t *testing.T, train, dev []*corpora.Sentence, options TrainOptions) *Model {
	t.Helper()
	m, err := Train(t.Context(), TrainingData{Treebank: train, TreebankDev: dev}, options)
	if err != nil {
		t.Fatal(err)
	}
	return m
}

func annotateWith(t *testing.T, m *Model, batch ...*corpora.Sentence) []*corpora.Sentence {
	t.Helper()
	for _, stage := range m.Stages() {
		var err error
		if batch, err = stage.NewWorker()(t.Context(), batch); err != nil {
			t.Fatal(err)
		}
	}
	return batch
}

func TestTrainLearnsEveryColumnAndKeepsTheBestEpoch(t *testing.T) {
	var kept Epoch
	dev := toyTreebank(2, 20)
	m := mustTrain(t, toyTreebank(1, 60), dev, TrainOptions{Epochs: 6, Progress: func(e Epoch) {
		if e.Best {
			kept = e
		}
	}})
	scores, err := m.scoreFromRawText(t.Context(), dev)
	if err != nil || *scores != *kept.Dev {
		t.Fatalf("the model scores %+v, %v, but epoch %d scored %+v", scores, err, kept.Number, kept.Dev)
	}
	for name, score := range scores.All() {
		if score.F1() != 1 {
			t.Errorf("%s is %v, want 1", name, score.F1())
		}
	}
}

func TestTheWordListCarriesEntitiesToUnseenWords(t *testing.T) {
	// Nothing but the list tells a bird from a beast.
	var data TrainingData
	r := rand.New(rand.NewPCG(1, 2))
	sighting := func() *corpora.Sentence {
		name, class := "", []string{"bird", "beast"}[r.IntN(2)]
		for range 6 {
			name += string(rune('a' + r.IntN(26)))
		}
		data.WordList = append(data.WordList, ListedWord{Form: name, Class: class})
		s := &corpora.Sentence{Spans: []corpora.Span{{From: 1, To: 3, Label: strings.ToUpper(class)}}}
		for _, form := range []string{"a", "grey", name, "passed"} {
			s.Words = append(s.Words, corpora.Word{Form: form, Head: corpora.NoHead})
		}
		return s
	}
	for range 80 {
		data.Entities = append(data.Entities, sighting())
	}
	for range 20 {
		data.EntitiesDev = append(data.EntitiesDev, sighting())
	}
	m, err := Train(t.Context(), data, TrainOptions{Epochs: 5})
	if err != nil {
		t.Fatal(err)
	}
	if scores, err := m.scoreFromWords(t.Context(), data.EntitiesDev); err != nil || scores.Spans.F1() != 1 {
		t.Errorf("got %+v, %v; want every span right", scores, err)
	}
}

func TestReadWordList(t *testing.T) {
	name := filepath.Join(t.TempDir(), "list.tsv")
	text := "geese\tgoose\tpl\r\n\nLima \tcity\t\n\"\tquote\n\"5\"\"\"\t\"size\"\n"
	if err := os.WriteFile(name, []byte(text), 0o666); err != nil {
		t.Fatal(err)
	}
	var data TrainingData
	want := []ListedWord{{"geese", "goose", "pl"}, {"Lima", "", "city"}, {`"`, "", "quote"}, {`5"`, "", "size"}}
	if err := data.ReadWordList(name); err != nil || !slices.Equal(data.WordList, want) {
		t.Errorf("got %q, %v", data.WordList, err)
	}
}

func TestTheSeedAloneDecidesTheModel(t *testing.T) {
	file := func(cores int, seed uint64) []byte {
		defer runtime.GOMAXPROCS(runtime.GOMAXPROCS(cores))
		var b bytes.Buffer
		if _, err := mustTrain(t, toyTreebank(1, 20), nil, TrainOptions{Seed: seed, Epochs: 1}).WriteTo(&b); err != nil {
			t.Fatal(err)
		}
		return b.Bytes()
	}
	want := file(1, 5)
	if !bytes.Equal(file(8, 5), want) {
		t.Error("one core and eight gave different models")
	}
	if bytes.Equal(file(1, 6), want) {
		t.Error("another seed gave the same model")
	}
}

func TestAbsentColumnsAreNeitherLearntNorWritten(t *testing.T) {
	given := corpora.Word{Form: "Owls", Lemma: "mine", UPOS: "X", XPOS: "mine", Feats: "Mine=Yes", Head: 7, Deprel: "mine"}
	for name, c := range map[string]struct {
		keep  func(w corpora.Word) corpora.Word
		gives Layers
	}{
		"nothing": {func(corpora.Word) corpora.Word { return corpora.Word{Head: corpora.NoHead} }, 0},
		"lemmas":  {func(w corpora.Word) corpora.Word { return corpora.Word{Lemma: w.Lemma, Head: corpora.NoHead} }, Lemmas},
		"XPOS":    {func(w corpora.Word) corpora.Word { return corpora.Word{XPOS: w.XPOS, Head: corpora.NoHead} }, Tags},
		"trees":   {func(w corpora.Word) corpora.Word { return corpora.Word{Head: w.Head, Deprel: w.Deprel} }, Tree},
	} {
		t.Run(name, func(t *testing.T) {
			m := mustTrain(t, eachWord(toyTreebank(1, 8), func(w *corpora.Word) {
				form := w.Form
				*w = c.keep(*w)
				w.Form = form
			}), nil, TrainOptions{Epochs: 1})
			if got := (annotator{m}).Describe().Gives; got != c.gives {
				t.Errorf("it gives %q, want %q", got, c.gives)
			}
			w := annotateWith(t, m, &corpora.Sentence{Words: []corpora.Word{given}})[0].Words[0]
			var wrote Layers
			for layer, changed := range map[Layers]bool{Lemmas: w.Lemma != given.Lemma, Tags: w.XPOS != given.XPOS, Tree: w.Head != given.Head} {
				if changed {
					wrote |= layer
				}
			}
			if wrote != c.gives || w.UPOS != given.UPOS || w.Feats != given.Feats {
				t.Errorf("it made %+v of %+v", w, given)
			}
		})
	}
}

func TestAFillerLemmaMayServeHundredsOfForms(t *testing.T) {
	var train []*corpora.Sentence
	for i := range 300 {
		train = append(train, &corpora.Sentence{Words: []corpora.Word{{Form: fmt.Sprint("w", i+1), Lemma: "?", Head: corpora.NoHead}}})
	}
	got := annotateWith(t, mustTrain(t, train, nil, TrainOptions{}), &corpora.Sentence{Text: "w299"})
	if lemma := got[0].Words[0].Lemma; lemma != "?" {
		t.Errorf("got the lemma %q", lemma)
	}
}

func TestAnOverlongSentenceTrainsAndBecomesOneTree(t *testing.T) {
	chain := func() *corpora.Sentence {
		s := new(corpora.Sentence)
		for i := range 620 {
			s.Words = append(s.Words, corpora.Word{Form: "kg", Head: i, Deprel: "list"})
		}
		return s
	}
	m := mustTrain(t, []*corpora.Sentence{chain()}, nil, TrainOptions{Epochs: 1})
	if err := annotateWith(t, m, chain())[0].CheckTree(); err != nil {
		t.Error(err)
	}
}

func TestTrainStopsWhenCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	_, err := Train(ctx, TrainingData{Treebank: toyTreebank(1, 4)}, TrainOptions{Epochs: 1 << 20, Progress: func(Epoch) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

// A checksum catches accidents. This is about a file whose checksum is right.
func TestAMalformedPayloadIsRefusedOrHarmless(t *testing.T) {
	m := mustTrain(t, eachWord(toyTreebank(1, 8), func(w *corpora.Word) {
		w.UPOS, w.XPOS, w.Feats, w.Head = "", "", "", corpora.NoHead
	}), nil, TrainOptions{})
	payload, _, err := modelFormat.Open(m.file)
	if err != nil {
		t.Fatal(err)
	}
	r := rand.New(rand.NewPCG(1, 2))
	for range 40 {
		at := r.IntN(min(len(payload), 4000))
		if _, err := decodeModel(modelFormat.Seal(payload[:at])); err == nil {
			t.Fatalf("the first %d bytes passed for a model", at)
		}
		changed := bytes.Clone(payload)
		changed[at] = byte(r.Uint32())
		if m, err := decodeModel(modelFormat.Seal(changed)); err == nil {
			annotateWith(t, m, &corpora.Sentence{Text: "Voles watch newts. So.", Passage: true})
		}
	}
}
