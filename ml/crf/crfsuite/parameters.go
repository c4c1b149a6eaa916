package crfsuite

import (
	"errors"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
)

// A recipe is an algorithm with the values of its parameters.
type recipe struct {
	name, title string
	parameters  []parameter

	algorithm  chain.Algorithm
	selection  chain.Selection
	c1, c2     float64
	iterations int
}

type parameter struct {
	name  string
	value pflag.Value
	help  string
}

func (r *recipe) add(name string, value pflag.Value, help string) {
	r.parameters = append(r.parameters, parameter{name, value, help})
}

func (r *recipe) float(name string, value *float64, initial, least float64, help string) {
	r.add(name, front.Number(value, initial, least, front.Unbounded), help)
}

func (r *recipe) count(name string, value *int, initial, least int, help string) {
	r.add(name, front.Number(value, initial, float64(least), front.Unbounded), help)
}

func (r *recipe) passes(initial int) {
	r.count("max_iterations", &r.iterations, initial, 0, "The most passes through the data.")
}

func (r *recipe) plateau(period *int, delta *float64, initial float64) {
	r.count("period", period, 10, 0, "How many iterations back delta looks.")
	r.float("delta", delta, initial, 0, "Stop when a period lowers the loss by less than this share.")
}

func newRecipe(algorithm string) (*recipe, error) {
	r := &recipe{name: algorithm}
	r.float("feature.minfreq", &r.selection.MinFrequency, 0, -front.Unbounded, "Drop the features whose values sum to less.")
	r.add("feature.possible_states", (*onOff)(&r.selection.AllStates), "Give each attribute a weight for every label, seen with it or not.")
	r.add("feature.possible_transitions", (*onOff)(&r.selection.AllTransitions), "Give every pair of labels a weight, seen in a row or not.")
	switch algorithm {
	case "lbfgs":
		r.useLBFGS()
	case "l2sgd":
		r.useSGD()
	case "ap", "averaged-perceptron":
		o := new(chain.Perceptron)
		r.name, r.title, r.algorithm = "averaged-perceptron", "Averaged perceptron", o
		r.passes(100)
		r.float("epsilon", &o.Epsilon, 0, 0, "Stop below this mean share of wrong labels.")
	case "pa", "passive-aggressive":
		o := &chain.PassiveAggressive{ErrorSensitive: true, Averaging: true}
		r.name, r.title, r.algorithm = "passive-aggressive", "Passive Aggressive", o
		r.add("type", front.Number(&o.Variant, 1, 0, 2), "0 for no slack, 1 for PA-I, 2 for PA-II.")
		r.float("c", &o.C, 1, front.AboveZero, "Aggressiveness.")
		r.add("error_sensitive", (*onOff)(&o.ErrorSensitive), "Ask a wider margin where more labels are wrong.")
		r.add("averaging", (*onOff)(&o.Averaging), "Keep the mean of the weights over all steps.")
		r.passes(100)
		r.float("epsilon", &o.Epsilon, 0, 0, "Stop below this mean loss.")
	case "arow":
		o := new(chain.AROW)
		r.title, r.algorithm = "Adaptive Regularization of Weights (AROW)", o
		r.float("variance", &o.Variance, 1, front.AboveZero, "Each weight's variance at the start.")
		r.float("gamma", &o.Gamma, 1, front.AboveZero, "Resistance to change.")
		r.passes(100)
		r.float("epsilon", &o.Epsilon, 0, 0, "Stop below this mean loss.")
	default:
		return nil, front.Usagef("unknown algorithm %q; choose lbfgs, l2sgd, ap, pa or arow", algorithm)
	}
	return r, nil
}

func (r *recipe) useLBFGS() {
	o := new(chain.LBFGS)
	r.title, r.algorithm = "L-BFGS optimization", o
	r.float("c1", &r.c1, 0, 0, "The L1 penalty.")
	r.float("c2", &r.c2, 1, 0, "The L2 penalty.")
	r.count("num_memories", &o.Memory, 6, 1, "How many steps shape the next direction.")
	r.passes(math.MaxInt32)
	r.float("epsilon", &o.Epsilon, 1e-5, 0, "Stop at a gradient this small, relative to the weights.")
	r.plateau(&o.Period, &o.Delta, 1e-5)
	r.add("linesearch", (*lineSearch)(&o.LineSearch), "One of "+strings.Join(lineSearches, ", ")+".")
	r.count("max_linesearch", &o.MaxTrials, 20, 1, "The most trials of one line search.")
}

func (r *recipe) useSGD() {
	o := new(chain.SGD)
	r.title, r.algorithm = "Stochastic Gradient Descent (SGD)", o
	r.float("c2", &r.c2, 1, front.AboveZero, "The L2 penalty.")
	r.passes(1000)
	r.plateau(&o.Period, &o.Delta, 1e-6)
	r.float("calibration.eta", &o.Rate, 0.1, front.AboveZero, "The first learning rate to try.")
	r.float("calibration.rate", &o.Factor, 2, front.AboveZero, "The factor between the rates tried.")
	r.count("calibration.samples", &o.Samples, 1000, 1, "How many sequences to try them on.")
	r.count("calibration.candidates", &o.Candidates, 10, 0, "How many good rates to find, each way.")
	r.count("calibration.max_trials", &o.MaxTrials, 20, 0, "A bound on the rates tried.")
}

// set takes NAME=VALUE.
func (r *recipe) set(assignment string) error {
	name, value, _ := strings.Cut(assignment, "=")
	var names []string
	for _, p := range r.parameters {
		if names = append(names, p.name); p.name != name {
			continue
		}
		if err := p.value.Set(value); err != nil {
			return front.Usagef("%s cannot be %q: %w", name, value, err)
		}
		return nil
	}
	return front.Usagef("%s has no parameter %q; choose from %s", r.name, name, strings.Join(names, ", "))
}

func (p parameter) text() string {
	if x, err := strconv.ParseFloat(p.value.String(), 64); err == nil && p.value.Type() == "float" {
		return fmt.Sprintf("%f", x)
	}
	return p.value.String()
}

// list writes the values of the features' parameters, or of the algorithm's.
func (r *recipe) list(w io.Writer, features bool) {
	for _, p := range r.parameters {
		if strings.HasPrefix(p.name, "feature.") == features {
			fmt.Fprintf(w, "%s: %s\n", p.name, p.text())
		}
	}
}

func (r *recipe) explain(w io.Writer) {
	fmt.Fprintf(w, "PARAMETERS for %s (crf1d):\n\n", r.name)
	for _, p := range r.parameters {
		fmt.Fprintf(w, "%s %s = %s;\n%s\n\n", p.value.Type(), p.name, p.text(), p.help)
	}
}

type onOff bool

func (o *onOff) Type() string { return "int" }

func (o *onOff) String() string {
	if *o {
		return "1"
	}
	return "0"
}

func (o *onOff) Set(text string) error {
	on, err := strconv.ParseBool(text)
	if *o = onOff(on); err != nil {
		return errors.New("it must be 0 or 1")
	}
	return nil
}

type lineSearch chain.LineSearch

var lineSearches = []string{
	chain.Interpolating:      "MoreThuente",
	chain.Backtracking:       "Backtracking",
	chain.StrongBacktracking: "StrongBacktracking",
}

func (l *lineSearch) Type() string   { return "string" }
func (l *lineSearch) String() string { return lineSearches[*l] }

func (l *lineSearch) Set(name string) error {
	i := slices.Index(lineSearches, name)
	if i < 0 {
		return errors.New("choose from " + strings.Join(lineSearches, ", "))
	}
	*l = lineSearch(i)
	return nil
}
