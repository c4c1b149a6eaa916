package linear

import (
	"context"
	"errors"
	"io"
	"math"
	"slices"
	"strconv"
)

// A Model predicts a class or a number from features.
type Model struct {
	solver    Solver
	labels    []int // of the classes, if the solver has any
	features  int
	bias      float64
	threshold float64 // of OneClass
	pairwise  bool

	// weights has a row for each feature, and a last for the bias if that is not
	// negative. A column scores one class, or one against another.
	weights []float64
}

// Solver returns the solver that made the model.
func (m *Model) Solver() Solver { return m.solver }

// Labels returns the classes, in the order of [Prediction.Probabilities].
func (m *Model) Labels() []int { return slices.Clone(m.labels) }

func (m *Model) rows() int {
	if m.bias >= 0 {
		return m.features + 1
	}
	return m.features
}

func (m *Model) columns() int {
	switch k := len(m.labels); {
	case m.pairwise:
		return k * (k - 1) / 2
	case k > 2 || m.solver == CrammerSinger:
		return k
	}
	return 1
}

// A Prediction is what a model makes of one example.
type Prediction struct {
	Label         float64   // the class, or the value of a regression
	Probabilities []float64 // of each class, if they were asked for
}

var errNoProbabilities = errors.New("only logistic regression (solvers 0, 6 and 7) gives probabilities")

// Predict applies the model to one example. Features that training never saw
// count for nothing. Only logistic regression can give probabilities.
func (m *Model) Predict(features []Feature, probabilities bool) (Prediction, error) {
	if probabilities && !m.solver.logistic() {
		return Prediction{}, errNoProbabilities
	}
	features = slices.Clone(features)
	if err := order(features); err != nil {
		return Prediction{}, err
	}
	var x matrix
	for _, f := range features {
		x.push(int32(min(f.Index-1, m.features)), f.Value)
	}
	return m.predict(make([]float64, m.columns()), x.vector, probabilities), nil
}

func (m *Model) predict(scores []float64, x vector, probabilities bool) Prediction {
	p := Prediction{Label: m.decide(m.score(scores, x))}
	if probabilities {
		p.Probabilities = m.probabilities(scores)
	}
	return p
}

// score adds up in LIBLINEAR's order, with no fused multiply, to get its bits.
func (m *Model) score(scores []float64, x vector) []float64 {
	add := func(row int, value float64) {
		for c, weight := range m.weights[row*len(scores):][:len(scores)] {
			scores[c] += float64(weight * value)
		}
	}
	clear(scores)
	for k, j := range x.index {
		if int(j) < m.features {
			add(int(j), x.at(k))
		}
	}
	if m.bias >= 0 {
		add(m.features, m.bias)
	}
	return scores
}

// decide gives ties to the earlier class.
func (m *Model) decide(scores []float64) float64 {
	switch {
	case m.solver.Regresses():
		return scores[0]
	case m.solver == OneClass && scores[0] > m.threshold:
		return 1
	case m.solver == OneClass:
		return -1
	case len(m.labels) == 2 && scores[0] > 0:
		return float64(m.labels[0])
	case len(m.labels) == 2:
		return float64(m.labels[1])
	case m.pairwise:
		scores = m.tally(scores, func(score float64) float64 {
			if score > 0 {
				return 1
			}
			return 0
		})
	}
	best := 0
	for class, score := range scores {
		if score > scores[best] {
			best = class
		}
	}
	return float64(m.labels[best])
}

// tally sums for each class what it earns by its score against each other.
func (m *Model) tally(scores []float64, earns func(score float64) float64) []float64 {
	totals := make([]float64, len(m.labels))
	for first := range totals {
		for second := first + 1; second < len(totals); second++ {
			totals[first] += earns(scores[0])
			totals[second] += earns(-scores[0])
			scores = scores[1:]
		}
	}
	return totals
}

func (m *Model) probabilities(scores []float64) []float64 {
	if len(m.labels) == 2 {
		first := sigmoid(scores[0])
		return []float64{first, 1 - first}
	}
	var shares []float64
	if m.pairwise {
		// Price et al., 1995: 1/pᵢ = 1 + Σⱼ pⱼ/pᵢ, and each pair estimates its odds.
		shares = m.tally(scores, func(score float64) float64 { return math.Exp(min(-score, 700)) })
		for class, odds := range shares {
			shares[class] = 1 / (1 + odds)
		}
	} else {
		// If all scores are very low their sigmoids vanish, but keep their ratios
		// when raised together.
		raise := max(-100-slices.Max(scores), 0)
		shares = make([]float64, len(scores))
		for class, score := range scores {
			shares[class] = sigmoid(score + raise)
		}
	}
	sum := 0.0
	for _, share := range shares {
		sum += share
	}
	for class := range shares {
		shares[class] /= sum
	}
	return shares
}

// PredictFile streams a file of examples through the model on all cores. It calls
// each for every prediction, in order, and scores them against the file's labels.
func (m *Model) PredictFile(ctx context.Context, format Format, name string, probabilities bool, each func(Prediction) error) (Score, error) {
	if probabilities && !m.solver.logistic() {
		return Score{}, errNoProbabilities
	}
	type part struct {
		labels      []float64
		predictions []Prediction
	}
	var score Score
	err := eachBlock(ctx, format, name, func(d *Data) part {
		scores, predictions := make([]float64, m.columns()), make([]Prediction, d.Len())
		for i := range predictions {
			predictions[i] = m.predict(scores, d.x.row(i), probabilities)
		}
		return part{d.labels, predictions}
	}, func(p part) error {
		for i, prediction := range p.predictions {
			score.Add(p.labels[i], prediction.Label)
			if err := each(prediction); err != nil {
				return err
			}
		}
		return nil
	})
	return score, err
}

// WritePredictions is [Model.PredictFile] with the output of LIBLINEAR's predict:
// a line for each example, under a line of labels if there are probabilities.
// It makes many small writes.
func (m *Model) WritePredictions(ctx context.Context, w io.Writer, format Format, name string, probabilities bool) (Score, error) {
	var line []byte
	if probabilities {
		line = append(m.appendLabels([]byte("labels")), '\n')
	}
	return m.PredictFile(ctx, format, name, probabilities, func(p Prediction) error {
		line = appendExact(line, p.Label)
		for _, probability := range p.Probabilities {
			line = strconv.AppendFloat(append(line, ' '), probability, 'g', 6, 64)
		}
		_, err := w.Write(append(line, '\n'))
		line = line[:0]
		return err
	})
}
