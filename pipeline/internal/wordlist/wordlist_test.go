package wordlist

import (
	"bytes"
	"slices"
	"testing"

	"github.com/athanor-nlp/athanor/internal/wire"
	"github.com/athanor-nlp/athanor/pipeline/internal/edit"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

var lines = []Line{
	{"owls", "owl", "pl"}, {"hens", "hen", "pl"}, {"hens", "hen", "pl"}, {"geese", "goose", "pl"},
	{"turkey", "turkey", "sg"}, {"Turkey", "Turkey", "name"}, {"Lima", "", "name"}, {"ice floe", "", "sg"},
}

func saved(lines []Line) []byte {
	var w wire.Writer
	New(lines).Write(&w)
	return w.Data
}

func TestASavedListGivesLemmasInAnyCase(t *testing.T) {
	r := wire.NewReader(saved(lines))
	l := Read(r)
	if err := r.Close(); err != nil {
		t.Fatal(err)
	}
	find := func(word string) *Entry { return l.Find(feature.Spelling(feature.AppendChars(nil, word))) }
	for word, want := range map[string][]string{
		"Hens": {"hen"}, "GEESE": {"goose"}, "turkey": {"Turkey", "turkey"}, "lima": nil, "ice floe": nil, "auk": nil,
	} {
		var got []string
		for _, reading := range find(word).Readings {
			if lemma, ok := l.Lemma(reading, new(edit.FormOf(word))); ok {
				got = append(got, lemma)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: got %q, want %q", word, got, want)
		}
	}
	if find("owls") != find("hens") || find("owls").Classes != find("geese").Classes || find("lima").Classes == find("auk").Classes {
		t.Error("entries and classes are not shared as they should be")
	}
}

func TestTheOrderOfLinesDecidesNothing(t *testing.T) {
	reversed := slices.Clone(lines)
	slices.Reverse(reversed)
	if !bytes.Equal(saved(lines), saved(reversed)) {
		t.Error("the files differ")
	}
}
