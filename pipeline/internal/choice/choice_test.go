package choice

import (
	"math/rand/v2"
	"testing"

	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

func TestLearnsARuleAndItsException(t *testing.T) {
	describe := func(n int) []feature.Hash {
		return []feature.Hash{feature.Of(1, feature.Hash(n%2)), feature.Of(2, feature.Hash(n))}
	}
	yes := func(n int) bool { return n%2 == 0 && n != 4 }
	var examples Examples
	for i := range 2000 {
		examples.AddQuestion(describe(i%40), 1, yes(i%40))
	}
	m := Train(&examples, rand.New(rand.NewPCG(1, 2)))
	for n := range 60 {
		if score := 1 + m.Score(describe(n)); score > 0 != yes(n) {
			t.Errorf("%d scores %v", n, score)
		}
	}
}

func TestAChoiceWithNoRightOptionTeachesNothing(t *testing.T) {
	var examples Examples
	features := []feature.Hash{feature.Of(1)}
	examples.AddOption(nil, 0, false)
	examples.AddOption(features, 0, false)
	examples.EndChoice()
	if score := Train(&examples, rand.New(rand.NewPCG(1, 2))).Score(features); score != 0 {
		t.Errorf("score %v, want 0", score)
	}
}
