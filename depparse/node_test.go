package depparse

import (
	"errors"
	"strings"
	"testing"
)

func forms(nodes ...Node) string {
	var all []string
	for _, n := range nodes {
		form, _ := n.Feature("form")
		all = append(all, form)
	}
	return strings.Join(all, ",")
}

func TestConstituents(t *testing.T) {
	node := func(form string) Node { return NewNode(Features{{"form", form}}) }
	s, np, adv, vp, n, v := node("S"), node("NP"), node("ADV"), node("VP"), node("N"), node("V")
	if err := errors.Join(s.AddChild(adv), adv.AddNext(vp), adv.AddPrevious(np), np.AddChild(n), vp.AddChild(v)); err != nil {
		t.Fatal(err)
	}
	if got := forms(append(s.Children(), s.LastChild(), vp.Previous(), v.Parent(), s.Parent())...); got != "NP,ADV,VP,VP,ADV,VP," {
		t.Errorf("got %s", got)
	}
	order := []Node{s, np, n, adv, vp, v}
	for i, a := range order {
		for j, b := range order {
			if a.Precedes(b) != (i < j) {
				t.Errorf("Precedes is wrong on %s", forms(a, b))
			}
		}
	}
	word := WordNode(parsed(t, owls), 0)
	for i, err := range []error{v.AddChild(s), v.AddNext(s), s.AddChild(s), s.AddChild(n), s.AddChild(Node{}), s.AddChild(word), word.AddNext(node("x"))} {
		if err == nil {
			t.Errorf("link %d was allowed", i)
		}
	}
}

func TestWords(t *testing.T) {
	s := parsed(t, seen)
	verb, often := WordNode(s, 5), WordNode(s, 4)
	if got := forms(append(verb.Children(), verb.LastChild(), often.Next(), often.Previous(), often.Parent(), verb.Next())...); got != "owl,was,often,here,us,us,here,was,seen," {
		t.Errorf("got %s", got)
	}
	if err := often.SetFeature("lemma", "oft"); err != nil || s.Words[4].Lemma != "oft" {
		t.Errorf("the sentence has %q, error %v", s.Words[4].Lemma, err)
	}
	s.Words[5].Head = 5
	if WordNode(s, 0).Dominates(verb) {
		t.Error("a word outside a cycle dominates it")
	}
}
