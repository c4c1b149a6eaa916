package tagger

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
)

// The network gives each word a place: outside, or one of four in a span of some
// label, numbered 1 + places*label + place.
const (
	first = iota
	middle
	last
	only
	places

	outside = 0
)

// placesOf returns the place of each of n words. Of spans that overlap, the first counts.
func placesOf(spans []corpora.Span, n int, labelIDs map[string]int) []int {
	result := make([]int, n)
	for _, span := range spans {
		words := result[span.From:span.To]
		if len(words) == 0 || slices.Max(words) != outside {
			continue
		}
		base := 1 + places*labelIDs[span.Label]
		for i := range words {
			words[i] = base + middle
		}
		words[0], words[len(words)-1] = base+first, base+last
		if len(words) == 1 {
			words[0] = base + only
		}
	}
	return result
}

// A spanDecoder finds the well-formed sequence of places with the highest total.
type spanDecoder struct {
	open   []partial // for each label, the best path that is inside a span of it
	closed []partial // for each prefix, the best path that is inside none
}

// A partial path ends with the span of label that begins at from, or with a word
// outside if label is negative.
type partial struct {
	score       float32
	from, label int
}

// decode calls yield with each span, last first. Row(i) scores the places of word i.
func (d *spanDecoder) decode(n, labels int, row func(i int) []float32, yield func(from, to, label int)) {
	d.open, d.closed = d.open[:0], append(d.closed[:0], partial{})
	for label := range labels {
		d.open = append(d.open, partial{score: float32(math.Inf(-1)), label: label})
	}
	better := func(best *partial, p partial, gain float32) {
		if p.score += gain; p.score > best.score {
			*best = p
		}
	}
	for i := range n {
		scores, before := row(i), d.closed[i].score
		best := partial{before + scores[outside], i, -1}
		for label := range d.open {
			at, open, fresh := scores[1+places*label:], &d.open[label], partial{before, i, label}
			better(&best, fresh, at[only])
			better(&best, *open, at[last])
			open.score += at[middle]
			better(open, fresh, at[first])
		}
		d.closed = append(d.closed, best)
	}
	for to := n; to > 0; to = d.closed[to].from {
		if p := d.closed[to]; p.label >= 0 {
			yield(p.from, to, p.label)
		}
	}
}
