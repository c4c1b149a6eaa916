package corpora

import (
	"strings"
	"testing"
)

// forms makes a sentence of tokens such as "im=in+dem", without a tree.
func forms(tokens string) []*Sentence {
	s := new(Sentence)
	for token := range strings.FieldsSeq(tokens) {
		form, words, isMultiword := strings.Cut(strings.ReplaceAll(token, "~", "\u00A0"), "=")
		if !isMultiword {
			words = form
		}
		from := len(s.Words)
		for word := range strings.SplitSeq(words, "+") {
			s.Words = append(s.Words, Word{Form: word, Head: NoHead})
		}
		if isMultiword {
			s.Multiwords = append(s.Multiwords, Multiword{From: from, To: len(s.Words), Form: form})
		}
	}
	return []*Sentence{s}
}

func TestAlignment(t *testing.T) {
	for _, c := range []struct {
		gold, system  string
		tokens, words int
	}{
		{"to day we go", "today we go", 2, 2},
		{"1~000 cats", "1000 cats", 2, 2},
		{"im=in+dem Harz", "im Harz", 2, 1},
		{"Im=In+dem Harz", "Im=in+das Harz", 2, 2},
		{"dont=do+nt go", "do nt go", 1, 3},
		{"a bc=b+c de=d+e", "ab=a+b cd=c+d e", 0, 5},
		{"xy=p+q+r", "xy=r+p+q", 1, 2},
	} {
		for _, pair := range [][2]string{{c.gold, c.system}, {c.system, c.gold}} {
			scores, err := Evaluate(forms(pair[0]), forms(pair[1]))
			if err != nil || scores.Tokens.Correct != c.tokens || scores.Words.Correct != c.words || scores.UAS.Correct != 0 {
				t.Errorf("%q: got %+v, %v", pair, scores, err)
			}
		}
	}
}

func TestFunctionWordsCountOnlyInMLAS(t *testing.T) {
	gold := tabbed("1 The the DET _ Definite=Def 2 det", "2 owl owl NOUN _ _ 3 nsubj", "3 slept _ VERB _ _ 0 root")
	system := strings.NewReplacer("Definite=Def", "Definite=Ind", "slept\t_", "slept\tsleep").Replace(gold)
	scores, err := Evaluate(read(t, gold, CoNLLU), read(t, system, CoNLLU))
	if err != nil {
		t.Fatal(err)
	}
	for name, score := range scores.All() {
		if wrong := map[string]int{"UFeats": 1, "AllTags": 1, "MLAS": 1}[name]; score.Correct != score.Gold-wrong {
			t.Errorf("%s is %+v", name, score)
		}
	}
}
