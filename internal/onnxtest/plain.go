package onnxtest

import (
	"math"
	"slices"
)

// States returns what the encoder makes of each id, with the special tokens put around them.
func (b *BERT) States(ids []int) [][]float64 {
	w, size := b.Width, b.Width/b.Heads
	var states [][]float64
	for place, id := range slices.Concat([]int{startID}, ids, []int{endID}) {
		x := make([]float64, w)
		for i := range x {
			x[i] = float64(b.tokens[id*w+i]) + float64(b.types[i]) + float64(b.positions[place*w+i])
		}
		states = append(states, normalise(x, make([]float64, w)))
	}
	for _, l := range b.layers {
		var keys, values [][]float64
		for _, x := range states {
			keys, values = append(keys, l.key.apply(x)), append(values, l.value.apply(x))
		}
		for at, x := range states {
			query, seen := l.query.apply(x), make([]float64, w)
			for from := 0; from < w; from += size {
				scores := make([]float64, len(keys))
				for other, key := range keys {
					for i := from; i < from+size; i++ {
						scores[other] += query[i] * key[i] / math.Sqrt(float64(size))
					}
				}
				for other, share := range softmax(scores) {
					for i := from; i < from+size; i++ {
						seen[i] += share * values[other][i]
					}
				}
			}
			x = normalise(x, l.mix.apply(seen))
			wide := l.widen.apply(x)
			for i, y := range wide {
				wide[i] = y * (1 + math.Erf(y/math.Sqrt2)) / 2
			}
			states[at] = normalise(x, l.narrow.apply(wide))
		}
	}
	return states
}

// Logits returns the head's score of each label for a state.
func (b *BERT) Logits(state []float64) []float64 { return b.head.apply(state) }

// Probabilities returns the softmax of the logits.
func (b *BERT) Probabilities(state []float64) []float64 { return softmax(b.Logits(state)) }

func (d dense) apply(x []float64) []float64 {
	y := make([]float64, len(d.bias))
	for j := range y {
		y[j] = float64(d.bias[j])
		for i := range x {
			y[j] += x[i] * float64(d.weights[i*len(y)+j])
		}
	}
	return y
}

// normalise gives the sum of two vectors mean 0 and variance 1.
func normalise(x, y []float64) []float64 {
	sum, n := make([]float64, len(x)), float64(len(x))
	var mean, variance float64
	for i := range sum {
		sum[i] = x[i] + y[i]
		mean += sum[i] / n
	}
	for _, z := range sum {
		variance += (z - mean) * (z - mean) / n
	}
	for i := range sum {
		sum[i] = (sum[i] - mean) / math.Sqrt(variance+1e-5)
	}
	return sum
}

func softmax(scores []float64) []float64 {
	shares, top, total := make([]float64, len(scores)), slices.Max(scores), 0.0
	for i, x := range scores {
		shares[i] = math.Exp(x - top)
		total += shares[i]
	}
	for i := range shares {
		shares[i] /= total
	}
	return shares
}
