package linear

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// A Solver is a loss, a regulariser and the method that minimises their sum.
// The numbers are those of LIBLINEAR's -s.
type Solver int

// The solvers. Unless the name says Lasso, the regulariser is ½‖w‖².
const (
	Logistic           Solver = 0  // logistic regression, by Newton's method
	SquaredHingeDual   Solver = 1  // support vector classification
	SquaredHinge       Solver = 2  // the same, by Newton's method
	HingeDual          Solver = 3  // support vector classification with the plain hinge
	CrammerSinger      Solver = 4  // one support vector machine for all classes
	LassoSquaredHinge  Solver = 5  // support vector classification with few weights
	LassoLogistic      Solver = 6  // logistic regression with few weights
	LogisticDual       Solver = 7  // logistic regression
	SquaredRegress     Solver = 11 // support vector regression, by Newton's method
	SquaredRegressDual Solver = 12 // support vector regression
	AbsoluteRegress    Solver = 13 // the same with absolute errors
	OneClass           Solver = 21 // outlier detection: predicts 1, or -1 for an outlier
)

var solvers = map[Solver]struct {
	name      string
	tolerance float64
}{
	Logistic:           {"L2R_LR", 0.01},
	SquaredHingeDual:   {"L2R_L2LOSS_SVC_DUAL", 0.1},
	SquaredHinge:       {"L2R_L2LOSS_SVC", 0.01},
	HingeDual:          {"L2R_L1LOSS_SVC_DUAL", 0.1},
	CrammerSinger:      {"MCSVM_CS", 0.1},
	LassoSquaredHinge:  {"L1R_L2LOSS_SVC", 0.01},
	LassoLogistic:      {"L1R_LR", 0.01},
	LogisticDual:       {"L2R_LR_DUAL", 0.1},
	SquaredRegress:     {"L2R_L2LOSS_SVR", 0.0001},
	SquaredRegressDual: {"L2R_L2LOSS_SVR_DUAL", 0.1},
	AbsoluteRegress:    {"L2R_L1LOSS_SVR_DUAL", 0.1},
	OneClass:           {"ONECLASS_SVM", 0.01},
}

// String returns the solver's name in model files, such as L2R_LR.
func (s Solver) String() string { return solvers[s].name }

// Regresses reports whether the solver predicts a number rather than a class.
func (s Solver) Regresses() bool { return SquaredRegress <= s && s <= AbsoluteRegress }

func (s Solver) hasClasses() bool { return s <= LogisticDual }
func (s Solver) logistic() bool   { return s == Logistic || s == LassoLogistic || s == LogisticDual }
func (s Solver) lasso() bool      { return s == LassoSquaredHinge || s == LassoLogistic }
func (s Solver) newton() bool     { return s == Logistic || s == SquaredHinge || s == SquaredRegress }

func parseSolver(text string) (Solver, error) {
	for s, known := range solvers {
		if text == strconv.Itoa(int(s)) || strings.EqualFold(text, known.name) {
			return s, nil
		}
	}
	return 0, fmt.Errorf("unknown solver %q; choose from 0-7, 11-13 and 21, or give a name such as L2R_LR", text)
}

// Options steer training. Start from [DefaultOptions]. The letters are
// LIBLINEAR's flags.
type Options struct {
	Solver    Solver          // s
	Cost      float64         // c: the weight of the loss against the regulariser
	Tolerance float64         // e: when to stop; 0 means the solver's default
	Margin    float64         // p: regression errors up to this cost nothing
	Nu        float64         // n: about the share of outliers, for OneClass
	Bias      float64         // B: the value of an added constant feature; negative for none
	FreeBias  bool            // R: leave the bias out of the regulariser
	Weights   map[int]float64 // wLABEL: factors on Cost, by class
	Pairwise  bool            // M: one class against each other, not against all the rest

	Workers int          // how many cores to use; 0 for all. The model does not depend on it
	Log     io.Writer    // receives the solvers' progress, in LIBLINEAR's layout
	Warn    func(string) // is told what did not stop the training but may matter
}

// DefaultOptions returns LIBLINEAR's defaults.
func DefaultOptions() Options {
	return Options{Solver: SquaredHingeDual, Cost: 1, Margin: 0.1, Nu: 0.5, Bias: -1}
}

// Set sets an option by the name of its flag, without the dash: s, c, e, p, n,
// B, R, M, or w and a label. R and M take 0 or 1.
func (o *Options) Set(name, value string) (err error) {
	number := func() float64 {
		x, ok := parseNumber([]byte(value))
		if !ok {
			err = fmt.Errorf("option %s needs a finite number, not %q", name, value)
		}
		return x
	}
	choice := func() bool {
		on, bad := strconv.ParseBool(value)
		if bad != nil {
			err = fmt.Errorf("option %s needs 0 or 1, not %q", name, value)
		}
		return on
	}
	set := *o
	switch name {
	case "s":
		set.Solver, err = parseSolver(value)
	case "c":
		set.Cost = number()
	case "e":
		if set.Tolerance = number(); err == nil && set.Tolerance <= 0 {
			err = errors.New("the tolerance (e) must be above 0")
		}
	case "p":
		set.Margin = number()
	case "n":
		set.Nu = number()
	case "B":
		set.Bias = number()
	case "R":
		set.FreeBias = choice()
	case "M":
		set.Pairwise = choice()
	default:
		digits, isWeight := strings.CutPrefix(name, "w")
		label, bad := strconv.Atoi(digits)
		if !isWeight || bad != nil {
			return fmt.Errorf("unknown option %q; choose from s, c, e, p, n, B, R, M, and w with a label, as in w1", name)
		}
		set.Weights = map[int]float64{}
		maps.Copy(set.Weights, o.Weights)
		set.Weights[label] = number()
	}
	if err == nil {
		*o = set
	}
	return err
}

// Check returns an error if the options make no sense together.
func (o *Options) Check() error {
	within := func(x float64) bool { return 0 <= x && x <= math.MaxFloat64 }
	switch {
	case o.Solver.String() == "":
		return fmt.Errorf("unknown solver %d", int(o.Solver))
	case !within(o.Cost) || o.Cost == 0:
		return errors.New("the cost (c) must be above 0")
	case !within(o.Tolerance):
		return errors.New("the tolerance (e) must be above 0")
	case !within(o.Margin):
		return errors.New("the margin (p) cannot be negative")
	case !within(math.Abs(o.Bias)):
		return errors.New("the bias (B) must be a finite number")
	case o.FreeBias && (o.Bias != 1 || !o.Solver.newton() && !o.Solver.lasso()):
		return errors.New("a bias outside the regulariser (R) needs B 1 and solver 0, 2, 5, 6 or 11")
	case o.Pairwise && (!o.Solver.hasClasses() || o.Solver == CrammerSinger):
		return errors.New("one-against-one (M 1) needs solver 0-3 or 5-7")
	case o.Solver == OneClass && o.Bias >= 0:
		return errors.New("solver 21 finds its own threshold, and takes no bias (B)")
	case o.Solver == OneClass && (!within(o.Nu) || o.Nu == 0 || o.Nu > 1):
		return errors.New("nu (n) must be above 0 and at most 1")
	}
	for _, label := range slices.Sorted(maps.Keys(o.Weights)) {
		if weight := o.Weights[label]; !within(weight) {
			return fmt.Errorf("the weight of class %d cannot be %g", label, weight)
		}
	}
	return nil
}

func (o *Options) warnf(format string, args ...any) {
	if o.Warn != nil {
		o.Warn(fmt.Sprintf(format, args...))
	}
}
