package crf

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"math"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/template"
)

// A Dataset holds labelled sequences, compactly.
type Dataset struct {
	encoder   modelfile.RowEncoder
	scratch   chain.Sequence
	sequences []*chain.Sequence
}

// NewDataset starts a dataset of Rows, or of Items if templates is nil.
func NewDataset(templates *Templates) *Dataset {
	var set *template.Set
	if templates != nil {
		set = &templates.set
	}
	return &Dataset{encoder: modelfile.RowEncoder{Model: modelfile.New(set), Grow: true}}
}

// Add adds a sequence with the label of each item.
func (d *Dataset) Add(s Sequence, labels []string) error {
	d.scratch.Reset()
	if err := cmp.Or(storable(labels), s.encode(&d.encoder, &d.scratch)); err != nil {
		return err
	}
	if len(labels) != len(d.scratch.Labels) {
		return fmt.Errorf("there are %d labels for %d items", len(labels), len(d.scratch.Labels))
	}
	for i, label := range labels {
		d.scratch.Labels[i] = d.encoder.Model.Labels.Add(label)
	}
	if len(labels) > 0 {
		d.sequences = append(d.sequences, d.scratch.Clone())
	}
	return nil
}

// An Algorithm is a way to train.
type Algorithm string

// The algorithms, with the penalties that they take. They ignore the others.
const (
	LBFGS             Algorithm = "lbfgs"  // L1 and L2
	SGD               Algorithm = "l2sgd"  // L2, which must be above 0
	SGDL1             Algorithm = "sgd-l1" // L1
	BCD               Algorithm = "bcd"    // L1 and L2
	Rprop             Algorithm = "rprop"  // L1 and L2
	Perceptron        Algorithm = "ap"     // none
	PassiveAggressive Algorithm = "pa"     // none
	AROW              Algorithm = "arow"   // none
)

// Options steer training.
type Options struct {
	// Algorithm is LBFGS by default.
	Algorithm Algorithm
	// L1 and L2 add L1·Σ|w| + L2·Σw² to the loss. L1 gives smaller models.
	L1, L2 float64
	// Iterations bounds the passes through the data. By default LBFGS runs until
	// the loss is level, and the others make at most 50.
	Iterations int
	// AllFeatures gives each attribute a weight for every label, not only for those
	// seen with it. That is slower, and often a little more accurate.
	AllFeatures bool
	// Workers is the most cores to use; 0 is all. The model does not depend on it.
	Workers int
	// Progress, if not nil, hears of each iteration.
	Progress func(iteration int, loss float64)
}

// Check returns the error that Train would give for the options.
func (o Options) Check() error {
	_, err := o.algorithm()
	return err
}

// algorithm also fills in the defaults.
func (o *Options) algorithm() (chain.Algorithm, error) {
	if sum := o.L1 + o.L2; math.IsNaN(sum) || math.IsInf(sum, 0) || min(o.L1, o.L2) < 0 || min(o.Iterations, o.Workers) < 0 {
		return nil, errors.New("penalties, iterations and cores must be finite and not negative")
	}
	if o.Algorithm == "" || o.Algorithm == LBFGS {
		return &chain.LBFGS{Memory: 6, Epsilon: 1e-5, Period: 10, Delta: 1e-5, MaxTrials: 20}, nil
	}
	o.Iterations = cmp.Or(o.Iterations, 50)
	switch o.Algorithm {
	case SGD:
		if o.L1 = 0; o.L2 == 0 {
			return nil, errors.New("l2sgd needs an L2 penalty above 0")
		}
		return &chain.SGD{Period: 10, Delta: 1e-6, Rate: 0.1, Factor: 2, Samples: 1000, Candidates: 10, MaxTrials: 20}, nil
	case SGDL1:
		o.L2 = 0
		return &chain.SGDL1{Rate: 0.8, Decay: 0.85}, nil
	case BCD:
		o.AllFeatures = true
		return &chain.BCD{Kappa: 1.5}, nil
	case Rprop:
		return &chain.Rprop{MinStep: 1e-8, MaxStep: 50, Grow: 1.2, Shrink: 0.5, Backtrack: true}, nil
	case Perceptron:
		return &chain.Perceptron{}, nil
	case PassiveAggressive:
		return &chain.PassiveAggressive{Variant: 1, C: 1, ErrorSensitive: true, Averaging: true}, nil
	case AROW:
		return &chain.AROW{Variance: 1, Gamma: 1}, nil
	}
	return nil, fmt.Errorf("unknown algorithm %q; choose lbfgs, l2sgd, sgd-l1, bcd, rprop, ap, pa or arow", o.Algorithm)
}

// Train learns a model. The dataset may grow and be used again afterwards.
func Train(ctx context.Context, d *Dataset, o Options) (*Model, error) {
	algorithm, err := o.algorithm()
	if err != nil {
		return nil, err
	}
	file := *d.encoder.Model
	selection := chain.Selection{AllStates: o.AllFeatures, AllTransitions: true, MinFrequency: math.Inf(-1)}
	if file.Templates != nil {
		selection.Weights = template.Weights
	}
	if err := file.Select(d.sequences, selection); err != nil {
		return nil, err
	}
	trainer, err := chain.NewTrainer(ctx, &file.Model, d.sequences, o.Workers)
	if err != nil {
		return nil, err
	}
	trainer.L1, trainer.L2, trainer.Iterations = o.L1, o.L2, o.Iterations
	trainer.Progress = func(step chain.Step) bool {
		if o.Progress != nil {
			o.Progress(step.Number, step.Loss)
		}
		return true
	}
	if _, err := trainer.Train(algorithm); err != nil {
		return nil, err
	}
	// The model gets names of its own, and gives the answers that its file will.
	compact, err := file.Compact()
	if err != nil {
		return nil, err
	}
	file.Model = *compact
	return newModel(&file, nil)
}
