package draw

import (
	"encoding/xml"
	"errors"
	"io"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
)

func sentence(text string, heads ...int) *corpora.Sentence {
	s := &corpora.Sentence{Text: text}
	for i, form := range strings.Fields(text) {
		s.Words = append(s.Words, corpora.Word{Form: form, UPOS: "X", Head: heads[i], Deprel: "dep"})
	}
	return s
}

func drawn(format Format, s *corpora.Sentence) (string, error) {
	var out strings.Builder
	w, err := NewWriter(&out, format)
	if err == nil {
		err = errors.Join(w.Write(s), w.Close())
	}
	return out.String(), err
}

func TestTextShowsCrossingArcs(t *testing.T) {
	got, err := drawn(Text, sentence("news came of \x1b[2Jrain", 2, 0, 4, 1))
	want := "<text>: news came of \uFFFD[2Jrain\n" +
		"1  ╭─┬─── dep  X  news\n" +
		"2 ─┴─│─── dep  X  came\n" +
		"3    │ ╭─ dep  X  of\n" +
		"4    ╰─┴─ dep  X  \uFFFD[2Jrain\n\n"
	if got != want || err != nil {
		t.Errorf("got\n%swant\n%serror %v", got, want, err)
	}
}

func TestCorpusTextStaysText(t *testing.T) {
	const nasty = `</text></svg><script>"&amp;'`
	s := sentence(nasty+" \x00\uFFFF\xff", 0, 1)
	s.Words[0].Lemma, s.Words[0].UPOS, s.Words[1].Deprel = nasty, nasty, nasty
	s.Comments = []string{"# sent_id = " + nasty}
	s.Spans = []corpora.Span{{From: 0, To: 2, Label: nasty}}
	s.Relations = []corpora.Relation{{Name: nasty, Feats: nasty, Args: []int{0}}}
	if page, err := drawn(HTML, s); err != nil || strings.Contains(page, "<script") || strings.Count(page, "&lt;script") != 10 {
		t.Errorf("error %v in\n%s", err, page)
	}
	image, err := drawn(SVG, s)
	var texts []string
	for decoder := xml.NewDecoder(strings.NewReader(image)); err == nil; {
		var token xml.Token
		token, err = decoder.Token()
		if text, ok := token.(xml.CharData); ok {
			texts = append(texts, string(text))
		}
	}
	if !errors.Is(err, io.EOF) || !slices.Contains(texts, nasty) {
		t.Errorf("error %v in\n%s", err, image)
	}
}

func TestRightToLeftStartsOnTheRight(t *testing.T) {
	for text, want := range map[string]bool{"ינשופים צדים mice": true, "owls hunt עכבר": false} {
		if d := newDiagram(sentence(text, 2, 0, 2)); d.x(d.middles[0]) > d.x(d.middles[2]) != want {
			t.Errorf("%s runs the wrong way", text)
		}
	}
}

func TestArcsOnOneLevelDoNotOverlap(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 6))
	for range 200 {
		heads := make([]int, 12)
		for i := range heads {
			heads[i] = (i+1+random.IntN(11))%12 + 1
		}
		d := newDiagram(sentence(strings.Repeat("w ", 12), heads...))
		for a := range heads {
			for b := range a {
				from, to := max(min(a, heads[a]-1), min(b, heads[b]-1)), min(max(a, heads[a]-1), max(b, heads[b]-1))
				if from < to && d.levels[a] == d.levels[b] {
					t.Fatalf("heads %v: the arcs of words %d and %d overlap", heads, a+1, b+1)
				}
			}
		}
	}
}

func TestWhatCannotBeDrawn(t *testing.T) {
	if _, err := drawn(Text, sentence("a b", 2, 1)); err == nil || !strings.Contains(err.Error(), "cycle") {
		t.Errorf("a cycle: got %v", err)
	}
	if _, err := drawn(HTML, &corpora.Sentence{Words: make([]corpora.Word, MaxWords+1)}); err == nil {
		t.Error("a sentence past the limit was drawn")
	}
	for _, format := range []Format{Text, SVG, HTML} {
		if got, err := drawn(format, sentence("not parsed", corpora.NoHead, corpora.NoHead)); err != nil || !strings.Contains(got, "parsed") {
			t.Errorf("no tree, as %s: got %s, error %v", format, got, err)
		}
	}
}
