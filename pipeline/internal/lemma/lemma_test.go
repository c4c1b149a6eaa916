package lemma

import (
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
	"github.com/athanor-nlp/athanor/pipeline/internal/wordlist"
)

// words reads items of the shape form/TAG/lemma.
func words(list string) (ws []corpora.Word) {
	for item := range strings.FieldsSeq(list) {
		f := strings.Split(item, "/")
		ws = append(ws, corpora.Word{Form: f[0], UPOS: f[1], Lemma: f[2]})
	}
	return ws
}

// trained returns a model that has been saved and loaded.
func trained(t *testing.T, list []wordlist.Line, treebank string) *Worker {
	t.Helper()
	var file wire.Writer
	listed := wordlist.New(list)
	listed.Write(&file)
	Train([]*corpora.Sentence{{Words: words(treebank)}}, listed, rand.New(rand.NewPCG(1, 2))).Write(&file)
	r := wire.NewReader(file.Data)
	m := Read(r, wordlist.Read(r))
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	return m.NewWorker()
}

func wantLemmas(t *testing.T, worker *Worker, want string) {
	t.Helper()
	for _, w := range words(want) {
		if got := worker.Lemma(&w); got != w.Lemma {
			t.Errorf("%s as %s: got %q, want %q", w.Form, w.UPOS, got, w.Lemma)
		}
	}
}

func TestLemmas(t *testing.T) {
	w := trained(t, nil, `
		owls/N/owl Bees/N/bee cats/N/cat dogs/N/dog Hens/N/hen pigs/N/pig flies/N/fly ponies/N/pony puppies/N/puppy
		geese/N/goose saw/N/saw saw/V/see saw/V/see saw/V/saw cafés/N/café
		Oslo/P/Oslo Lima/P/Lima Quito/P/Quito
		gemacht/V/machen gesagt/V/sagen gelacht/V/lachen`)
	wantLemmas(t, w, `Geese/N/goose saw/N/saw saw/V/see cafe`+"\u0301"+`s/N/café
		Moles/N/mole daisies/N/daisy Accra/P/Accra gekauft/V/kaufen s/N/s Hm/X/Hm`)
}

func TestTheListGivesIrregularLemmasByClass(t *testing.T) {
	var list []wordlist.Line
	for _, w := range words(`mice/pl/mouse feet/pl/foot teeth/pl/tooth oxen/pl/ox geese/pl/goose
		went/past/go sang/past/sing bit/past/bite bit/sg/bit felt/past/feel felt/sg/felt dove/past/dive dove/sg/dove`) {
		list = append(list, wordlist.Line{Form: w.Form, Lemma: w.Lemma, Class: w.UPOS})
	}
	w := trained(t, list, `mice/N/mouse feet/N/foot teeth/N/tooth oxen/N/ox bit/N/bit felt/N/felt
		went/V/go sang/V/sing bit/V/bite felt/V/feel`)
	wantLemmas(t, w, "Geese/N/goose dove/V/dive dove/N/dove")
}

func TestMisspellingsAreMendedOnlyIfTheTreebankMendsThem(t *testing.T) {
	const known = "harbour/N/harbour lantern/N/lantern compass/N/compass rudder/N/rudder anchor/N/anchor "
	list := []wordlist.Line{{Form: "anchors", Class: "pl"}, {Form: "anchoor", Class: "dialect"}}
	mending := trained(t, list, known+"harbuor/N/harbour lanttern/N/lantern compas/N/compass ruddre/N/rudder lantren/N/lantern")
	wantLemmas(t, mending, "anhcor/N/anchor anchhor/N/anchor anchoor/N/anchoor anhcor/V/anhcor")
	literal := trained(t, list, known+"harbuor/N/harbuor lanttern/N/lanttern compas/N/compas ruddre/N/ruddre lantren/N/lantren")
	wantLemmas(t, literal, "anhcor/N/anhcor")
	wantLemmas(t, trained(t, list, known), "anhcor/N/anhcor")
}

func TestEachSlipIsUndone(t *testing.T) {
	for written, want := range map[string]feature.Hash{
		"ruddre": swapped, "ruudder": doubled, "rudider": added, "ruder": undoubled, "rdder": dropped, "rodder": replaced,
	} {
		var slips []feature.Hash
		eachMending(feature.AppendChars(nil, written), []rune("deru"), func(mended, slip feature.Hash, _ bool) {
			if mended == fold("rudder") {
				slips = append(slips, slip)
			}
		})
		if len(slips) != 1 || slips[0] != want {
			t.Errorf("%s: got the slips %v, want %v", written, slips, want)
		}
	}
}

func TestNoLemmasNoModel(t *testing.T) {
	if m := Train([]*corpora.Sentence{{Words: words("owls/N/")}}, wordlist.New(nil), nil); m != nil {
		t.Error("got a model")
	}
}
