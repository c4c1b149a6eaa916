package corpora

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
)

func owls(t *testing.T) *Sentence {
	return read(t, tabbed("# text = Owls hunt mice",
		"1 Owls owl NOUN NNS Number=Plur 2 nsubj _ Style=Odd", "2 hunt hunt VERB _ _ 0 root", "3 mice mouse NOUN _ _ 2 obj"), CoNLLU)[0]
}

func TestSetFeature(t *testing.T) {
	for _, c := range []struct{ name, value, want string }{
		{"lemma", " night\t\nbird ", "\tnight bird\t"},
		{"lemma", "e\u0301", "\té\t"},
		{"form", "Hawks", "# text = Hawks hunt mice\n1\tHawks\t"},
		{"deprel", "nsubj:mine", "\tnsubj:mine\t"},
		{"head", "3", "\t3\tnsubj"},
		{"Case", "Nom,Acc,Nom", "\tCase=Acc,Nom|Number=Plur\t"},
		{"NumType", "Card", "\tNumber=Plur|NumType=Card\t"},
		{"Number", "", "\tNNS\t_\t"},
		{"Number", "many", "\t_\t2\tnsubj\t_\tStyle=Odd|Number=many\n"},
		{"Style", "Plain", "\tStyle=Plain\n"},
		{"Gloss", "Bird", "|Gloss=Bird\n"},
		{"role", "a|b\nSpaceAfter=No", `|role=a\pb\nSpaceAfter\u003DNo` + "\n"},
		{"feats", "Person=3|Case=Nom", "\tCase=Nom|Person=3\t"},
		{"ner", "BIRD", "|Span=BIRD:1-1\n"},
	} {
		s := owls(t)
		if err := s.SetFeature(0, c.name, c.value); err != nil || !strings.Contains(write(t, CoNLLU, s), c.want) {
			t.Errorf("%s = %q: got %v and\n%s", c.name, c.value, err, write(t, CoNLLU, s))
		}
		if got := read(t, write(t, CoNLLU, s), CoNLLU)[0].Feature(0, c.name); got != s.Feature(0, c.name) {
			t.Errorf("%s = %q reads back as %q", c.name, c.value, got)
		}
	}
}

func TestSetFeatureRefusesWhatIsInvalid(t *testing.T) {
	for _, c := range [][2]string{
		{"form", " "}, {"lemma", "\xFF"}, {"upos", "Bird"}, {"upos", ""}, {"xpos", "a b"}, {"deprel", "agent"},
		{"deprel", "nsubj:A"}, {"head", "0"}, {"head", "1"}, {"head", "4"}, {"head", "x"}, {"id", "2"}, {"feats", "plural"},
		{"SpaceAfter", "No"}, {"Span", "x"}, {"a=b", "c"}, {"a b", "c"}, {"", "c"},
	} {
		s := owls(t)
		if err := s.SetFeature(0, c[0], c[1]); err == nil || write(t, CoNLLU, s) != write(t, CoNLLU, owls(t)) {
			t.Errorf("%q: got %v and\n%s", c, err, write(t, CoNLLU, s))
		}
	}
}

func TestLabelsJoinAndSplitSpans(t *testing.T) {
	s := owls(t)
	for _, step := range []struct {
		word  int
		label string
		want  []Span
	}{
		{0, "A", []Span{{0, 1, "A", false}}},
		{2, "A", []Span{{0, 1, "A", false}, {2, 3, "A", false}}},
		{1, "A", []Span{{0, 3, "A", false}}},
		{1, "B", []Span{{0, 1, "A", false}, {1, 2, "B", false}, {2, 3, "A", false}}},
		{0, "", []Span{{1, 2, "B", false}, {2, 3, "A", false}}},
	} {
		if err := s.SetFeature(step.word, "ner", step.label); err != nil || !slices.Equal(s.Spans, step.want) {
			t.Fatalf("%v: got %v, %v", step, s.Spans, err)
		}
	}
}

func TestFeatures(t *testing.T) {
	if got := fmt.Sprint(maps.Collect(owls(t).Features(0))); got != "map[Number:Plur Style:Odd deprel:nsubj form:Owls lemma:owl upos:NOUN xpos:NNS]" {
		t.Errorf("got %s", got)
	}
}

func TestSetComment(t *testing.T) {
	s := owls(t)
	for _, c := range [][2]string{{"label", "ham"}, {"gone", "soon"}, {"label", "spam\n1"}, {"gone", ""}} {
		if err := s.SetComment(c[0], c[1]); err != nil {
			t.Fatal(err)
		}
	}
	for _, c := range [][2]string{{"text", "x"}, {"a\nb", "x"}, {"a=b", "x"}, {"a", "\xFF"}, {"sent_id", "a b"}} {
		if s.SetComment(c[0], c[1]) == nil {
			t.Errorf("%q was set", c)
		}
	}
	if !slices.Equal(s.Comments, []string{"# text = Owls hunt mice", "# label = spam 1"}) {
		t.Errorf("got %q", s.Comments)
	}
}

func TestGuessedSpansGiveWay(t *testing.T) {
	var s Sentence
	for _, span := range []Span{
		{6, 7, "LOC", true}, {0, 2, "PER", true}, {1, 2, "UNIT", false}, {1, 3, "DOSE", false}, {1, 2, "UNIT", false}, {2, 4, "ORG", true},
	} {
		s.AddSpan(span)
	}
	if !slices.Equal(s.Spans, []Span{{1, 3, "DOSE", false}, {1, 2, "UNIT", false}, {6, 7, "LOC", true}}) {
		t.Errorf("got %v", s.Spans)
	}
}
