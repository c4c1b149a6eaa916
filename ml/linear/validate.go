package linear

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// A Score compares predictions with the true labels. The zero value is empty.
type Score struct {
	Total, Correct int

	squaredError         float64
	meanTruth, meanGuess float64
	// Sums of products of deviations from the means, by Welford's method.
	truths, guesses, both float64
}

// Add counts one prediction.
func (s *Score) Add(truth, predicted float64) {
	if s.Total++; truth == predicted {
		s.Correct++
	}
	s.squaredError += (truth - predicted) * (truth - predicted)
	t, g := truth-s.meanTruth, predicted-s.meanGuess
	s.meanTruth += t / float64(s.Total)
	s.meanGuess += g / float64(s.Total)
	s.truths += t * (truth - s.meanTruth)
	s.guesses += g * (predicted - s.meanGuess)
	s.both += t * (predicted - s.meanGuess)
}

// Accuracy returns the share of predictions that are right, from 0 to 1.
func (s Score) Accuracy() float64 { return float64(s.Correct) / float64(s.Total) }

// MeanSquaredError is the measure of a regression.
func (s Score) MeanSquaredError() float64 { return s.squaredError / float64(s.Total) }

// SquaredCorrelation returns Pearson's r² between labels and predictions.
func (s Score) SquaredCorrelation() float64 { return s.both * s.both / (s.truths * s.guesses) }

// CrossValidate deals the data into folds, and predicts each fold with a model
// of the others. The folds are always the same, and those of LIBLINEAR on Linux.
func CrossValidate(ctx context.Context, data *Data, options Options, folds int) (Score, error) {
	v, err := newValidator(data, &options, folds)
	if err != nil {
		return Score{}, err
	}
	score, _, err := v.run(ctx, options)
	return score, err
}

type validator struct {
	data   *Data
	order  []int32
	folds  int
	models []*Model // if not nil, each fold's last, from which its next sets out
}

func newValidator(data *Data, o *Options, folds int) (*validator, error) {
	if err := check(data, o); err != nil {
		return nil, err
	}
	if folds < 2 || data.Len() < 2 {
		return nil, errors.New("cross-validation needs at least 2 folds and 2 examples")
	}
	if folds > data.Len() {
		o.warnf("there are only %d examples, so each is a fold", data.Len())
	}
	v := &validator{data: data, order: upTo(data.Len()), folds: min(folds, data.Len())}
	shuffle(newRandom(), v.order)
	return v, nil
}

// run also reports whether the weights of any fold differ from its last.
func (v *validator) run(ctx context.Context, o Options) (score Score, moved bool, err error) {
	predicted := make([]float64, v.data.Len())
	changed, warnings := make([]bool, v.folds), make([][]string, v.folds)
	logs := orderedLog{out: o.Log, held: map[int][]byte{}}
	// Each fold may use every core too, which keeps them busy during the last.
	err = parallel.Each(ctx, o.Workers, v.folds, func(_, fold int) error {
		o := o
		o.Warn = func(warning string) { warnings[fold] = append(warnings[fold], warning) }
		if o.Log != nil {
			log := new(bytes.Buffer)
			o.Log = log
			defer func() { logs.add(fold, log.Bytes()) }()
		}
		var last *Model
		if v.models != nil {
			last = v.models[fold]
		}
		from, to := fold*len(v.order)/v.folds, (fold+1)*len(v.order)/v.folds
		m, err := train(ctx, v.data, slices.Concat(v.order[:from], v.order[to:]), o, last)
		if err != nil {
			return err
		}
		if v.models != nil {
			v.models[fold], changed[fold] = m, last == nil || !slices.Equal(m.weights, last.weights)
		}
		scores := make([]float64, m.columns())
		for _, row := range v.order[from:to] {
			predicted[row] = m.decide(m.score(scores, v.data.x.row(int(row))))
		}
		return nil
	})
	for _, warning := range slices.Compact(slices.Concat(warnings...)) {
		o.warnf("%s", warning)
	}
	for i, label := range v.data.labels {
		score.Add(label, predicted[i])
	}
	return score, slices.Contains(changed, true), err
}

// Tune searches by cross-validation for the best Cost, and for a regression the
// best Margin, and returns the options with those. It needs solver 0, 2 or 11.
//
// The cost doubles from the given one until the models stop changing, and the
// margin falls from the given one to zero. A negative value for either starts at
// the far end of the range that the data make worth trying (Chu et al., "Warm
// start for parameter selection of linear classifiers", 2015).
func Tune(ctx context.Context, data *Data, options Options, folds int) (Options, Score, error) {
	if !options.Solver.newton() {
		return options, Score{}, errors.New("the search for parameters needs solver 0, 2 or 11")
	}
	o, log := options, problem{Options: options}
	o.Cost, o.Margin, o.Log = 1, 0, nil
	v, err := newValidator(data, &o, folds)
	if err != nil {
		return options, Score{}, err
	}
	regresses := o.Solver.Regresses()
	margins, maxCost := []float64{options.Margin}, 1024.0
	if regresses {
		margins, maxCost = marginsToTry(data, options.Margin), 1<<20
	}

	best, bestScore := options, Score{}
	for _, margin := range margins {
		v.models = make([]*Model, v.folds)
		if o.Margin, o.Cost = max(margin, 0), options.Cost; o.Cost <= 0 {
			o.Cost = leastCost(data, o)
		}
		o.Cost = min(o.Cost, maxCost)
		for still := 0; still < 5 && o.Cost <= maxCost; o.Cost *= 2 {
			score, moved, err := v.run(ctx, o)
			if err != nil {
				return options, Score{}, err
			}
			if still++; moved {
				still = 0
			}
			better, result := score.Correct > bestScore.Correct, fmt.Sprintf("rate=%.6g", 100*score.Accuracy())
			if regresses {
				better = score.MeanSquaredError() < bestScore.MeanSquaredError()
				result = fmt.Sprintf("p=%7.2f\tMean squared error=%.6g", o.Margin, score.MeanSquaredError())
			}
			log.logf("log2c=%7.2f\t%s\n", math.Log2(o.Cost), result)
			if better || bestScore.Total == 0 {
				best.Cost, best.Margin, bestScore = o.Cost, o.Margin, score
			}
		}
	}
	return best, bestScore, nil
}

// marginsToTry returns twentieths of the largest label, falling from at most limit.
func marginsToTry(data *Data, limit float64) (margins []float64) {
	const steps = 20
	largest := max(slices.Max(data.labels), -slices.Min(data.labels))
	for i := steps - 1; i >= 0; i-- {
		if margin := float64(i) * largest / steps; limit < 0 || margin <= limit {
			margins = append(margins, margin)
		}
	}
	return slices.Compact(margins)
}

// leastCost returns a power of two below which every model underfits.
func leastCost(data *Data, o Options) float64 {
	longest := math.SmallestNonzeroFloat32
	for i := range data.Len() {
		longest = max(longest, data.x.row(i).squaredNorm()+max(o.Bias, 0)*o.Bias)
	}
	cost := 1 / (float64(data.Len()) * longest)
	switch o.Solver {
	case SquaredHinge:
		cost /= 2
	case SquaredRegress:
		loss, sum := 0.0, 0.0
		for _, y := range data.labels {
			excess := max(math.Abs(y)-o.Margin, 0)
			loss, sum = loss+excess*excess, sum+math.Abs(y)
		}
		if cost = 1; loss > 0 {
			cost = 0.01 * loss / (8 * sum * sum * longest)
		}
	}
	return math.Exp2(math.Floor(math.Log2(cost)))
}
