package pipeline

import (
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
)

func TestRulesThatNeverSettleNameTheSentence(t *testing.T) {
	rules, err := depparse.CompileRules(`If (^nsubj(#1,#2)) repeat obj(#1,#2). If (^obj(#1,#2)) repeat nsubj(#1,#2).`, nil)
	if err != nil {
		t.Fatal(err)
	}
	p, err := New(Rewrite(rules))
	if err != nil {
		t.Fatal(err)
	}
	const corpus = "1\tRain\t_\t_\t_\t_\t2\tnsubj\t_\t_\n2\tfell\t_\t_\t_\t_\t0\troot\t_\t_\n"
	err = p.Run(t.Context(), corpora.NewReader(strings.NewReader(corpus), "a.conllu", corpora.CoNLLU), new(collector), Options{})
	if want := `a.conllu:1: in the sentence "Rain fell": the rules never settle`; err == nil || !strings.HasPrefix(err.Error(), want) {
		t.Errorf("got %v, want %s", err, want)
	}
}
