package tagger

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline/internal/feature"
)

var testLabels = []string{"A", "B"}

func totalOf(spans []corpora.Span, scores [][]float32) (total float32) {
	for i, place := range placesOf(spans, len(scores), feature.IDs(testLabels)) {
		total += scores[i][place]
	}
	return total
}

// bestByTrial tries every way to add spans from word i on.
func bestByTrial(spans []corpora.Span, i int, scores [][]float32) float32 {
	if i == len(scores) {
		return totalOf(spans, scores)
	}
	best := bestByTrial(spans, i+1, scores)
	for to := i + 1; to <= len(scores); to++ {
		for _, label := range testLabels {
			best = max(best, bestByTrial(append(slices.Clip(spans), corpora.Span{From: i, To: to, Label: label}), to, scores))
		}
	}
	return best
}

func TestDecodeEqualsTryingEverySetOfSpans(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	var d spanDecoder
	for range 300 {
		scores := make([][]float32, 1+r.IntN(5))
		for i := range scores {
			for range 1 + places*len(testLabels) {
				scores[i] = append(scores[i], float32(r.IntN(21)-10))
			}
		}
		var spans []corpora.Span
		end := len(scores)
		d.decode(len(scores), len(testLabels), func(i int) []float32 { return scores[i] }, func(from, to, label int) {
			if from >= to || to > end {
				t.Fatalf("%v: the span %d-%d is empty or overlaps", scores, from, to)
			}
			spans, end = append(spans, corpora.Span{From: from, To: to, Label: testLabels[label]}), from
		})
		if got, want := totalOf(spans, scores), bestByTrial(nil, 0, scores); got != want {
			t.Fatalf("%v: %v score %v, want %v", scores, spans, got, want)
		}
	}
}
