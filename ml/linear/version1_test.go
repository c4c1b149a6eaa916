package linear

import (
	"fmt"
	"slices"
	"testing"
)

// The file was written by the first release, and has to open in every later one.
func TestVersion1ClassifierOpens(t *testing.T) {
	c := must(LoadText("testdata/version1.classifier"))
	if !slices.Equal(c.Labels(), []string{"food", "weather", "tram"}) {
		t.Errorf("the labels are %q", c.Labels())
	}
	for text, want := range map[string]string{"SOUP": "food 0.676", "raining": "weather 0.567", "下雨了": "weather 0.650", "café": "tram 0.536"} {
		label, probabilities := c.Classify(text)
		if got := fmt.Sprintf("%s %.3f", label, slices.Max(probabilities)); got != want {
			t.Errorf("%s is %s, want %s", text, got, want)
		}
	}
}

// Only Athanor writes this variant of LIBLINEAR's format.
func TestVersion1PairwiseModelOpens(t *testing.T) {
	m := must(Load("testdata/version1-pairwise.model"))
	for class := 1; class <= 3; class++ {
		if p := must(m.Predict([]Feature{{Index: class, Value: 1}}, false)); p.Label != float64(class) {
			t.Errorf("feature %d gives the class %v", class, p.Label)
		}
	}
}
