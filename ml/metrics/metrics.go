// Package metrics scores predicted labels against the right ones.
package metrics

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"unicode/utf8"
)

// Counts are the outcomes for one label, or for all.
type Counts struct {
	Correct, Predicted, Gold int
}

// Precision is the share of predictions that are right, or 0 if there are none.
func (c Counts) Precision() float64 { return share(c.Correct, c.Predicted) }

// Recall is the share of gold labels that were found, or 0 if there are none.
func (c Counts) Recall() float64 { return share(c.Correct, c.Gold) }

// F1 is the harmonic mean of precision and recall.
func (c Counts) F1() float64 { return share(2*c.Correct, c.Predicted+c.Gold) }

func share(part, whole int) float64 {
	if whole == 0 {
		return 0
	}
	return float64(part) / float64(whole)
}

// A Report holds the counts of each label. Make one with Report{}.
type Report map[string]Counts

// Add records one decision. An empty string is no label: a span that was missed
// has no prediction, and a spurious one no gold label.
func (r Report) Add(gold, predicted string) {
	if gold != "" {
		c := r[gold]
		c.Gold++
		if gold == predicted {
			c.Correct++
		}
		r[gold] = c
	}
	if predicted != "" {
		c := r[predicted]
		c.Predicted++
		r[predicted] = c
	}
}

// Total sums the counts. If every decision has both labels, its precision,
// recall and F1 are all the accuracy.
func (r Report) Total() Counts {
	var total Counts
	for _, c := range r {
		total = Counts{total.Correct + c.Correct, total.Predicted + c.Predicted, total.Gold + c.Gold}
	}
	return total
}

// String lays the report out as a table in percent: the labels in order, then the total.
func (r Report) String() string {
	labels := slices.Sorted(maps.Keys(r))
	width := len("label")
	for _, label := range labels {
		width = max(width, utf8.RuneCountInString(label))
	}
	var b strings.Builder
	row := func(label string, c Counts) {
		fmt.Fprintf(&b, "%-*s %10.2f %7.2f %7.2f %7d %10d\n", width, label,
			100*c.Precision(), 100*c.Recall(), 100*c.F1(), c.Gold, c.Predicted)
	}
	fmt.Fprintf(&b, "%-*s  precision  recall      F1    gold  predicted\n", width, "label")
	for _, label := range labels {
		row(label, r[label])
	}
	row("(all)", r.Total())
	return b.String()
}
