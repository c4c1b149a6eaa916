package chain

import "github.com/athanor-nlp/athanor/ml/metrics"

// A Tally counts the labels that a model gets right.
type Tally struct {
	Labels                    []metrics.Counts
	Items, RightItems         int
	Sequences, RightSequences int
	Unknown                   int // items whose gold label the model lacks; they count as wrong
}

// NewTally returns an empty tally for a number of labels.
func NewTally(labels int) *Tally { return &Tally{Labels: make([]metrics.Counts, labels)} }

// Add counts one sequence.
func (t *Tally) Add(gold, predicted []int32) {
	right := 0
	for i, y := range gold {
		t.Labels[predicted[i]].Predicted++
		if y == None {
			t.Unknown++
			continue
		}
		t.Labels[y].Gold++
		if y == predicted[i] {
			t.Labels[y].Correct++
			right++
		}
	}
	t.Items, t.RightItems, t.Sequences = t.Items+len(gold), t.RightItems+right, t.Sequences+1
	if right == len(gold) {
		t.RightSequences++
	}
}

// Merge adds the counts of another tally.
func (t *Tally) Merge(other *Tally) {
	for y, c := range other.Labels {
		t.Labels[y].Correct += c.Correct
		t.Labels[y].Predicted += c.Predicted
		t.Labels[y].Gold += c.Gold
	}
	t.Items += other.Items
	t.RightItems += other.RightItems
	t.Sequences += other.Sequences
	t.RightSequences += other.RightSequences
	t.Unknown += other.Unknown
}

// Accuracy returns the shares of items and of whole sequences that are right.
func (t *Tally) Accuracy() (items, sequences float64) {
	return float64(t.RightItems) / float64(max(t.Items, 1)), float64(t.RightSequences) / float64(max(t.Sequences, 1))
}
