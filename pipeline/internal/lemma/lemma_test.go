package lemma

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/wire"
)

// words reads items of the shape form/TAG/lemma.
func words(list string) (ws []corpora.Word) {
	for item := range strings.FieldsSeq(list) {
		f := strings.Split(item, "/")
		ws = append(ws, corpora.Word{Form: f[0], UPOS: f[1], Lemma: f[2]})
	}
	return ws
}

func TestLemmas(t *testing.T) {
	trained := Train([]*corpora.Sentence{{Words: words(`
		owls/N/owl Bees/N/bee cats/N/cat dogs/N/dog Hens/N/hen pigs/N/pig flies/N/fly ponies/N/pony puppies/N/puppy
		geese/N/goose saw/N/saw saw/V/see saw/V/see saw/V/saw cafés/N/café
		Oslo/P/Oslo Lima/P/Lima Quito/P/Quito
		gemacht/V/machen gesagt/V/sagen gelacht/V/lachen`)}}, rand.New(rand.NewPCG(1, 2)))
	var file wire.Writer
	trained.Write(&file)
	r := wire.NewReader(file.Data)
	worker := Read(r).NewWorker()
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	for _, w := range words(`Geese/N/goose saw/N/saw saw/V/see cafe` + "\u0301" + `s/N/café
		Moles/N/mole daisies/N/daisy Accra/P/Accra gekauft/V/kaufen s/N/s Hm/X/Hm`) {
		if got := worker.Lemma(&w); got != w.Lemma {
			t.Errorf("%s as %s: got %q, want %q", w.Form, w.UPOS, got, w.Lemma)
		}
	}
}

func TestNoLemmasNoModel(t *testing.T) {
	if m := Train([]*corpora.Sentence{{Words: words("owls/N/")}}, nil); m != nil {
		t.Error("got a model")
	}
}

func TestAnEditRebuildsItsLemma(t *testing.T) {
	r, letters := rand.New(rand.NewPCG(1, 2)), []rune("abAİıßé")
	affix := func() (s string) {
		for range r.IntN(5) {
			s += string(letters[r.IntN(len(letters))])
		}
		return s
	}
	for range 2000 {
		form, lemma := affix()+"x"+affix(), affix()+"x"+affix()
		cased := inCases(form)
		if got, _ := editOf(form, lemma).apply(&cased); got != lemma {
			t.Fatalf("%q became %q, want %q", form, got, lemma)
		}
	}
}
