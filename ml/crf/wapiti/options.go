package wapiti

import (
	"slices"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
)

const trainUsage = `Usage: athanor wapiti train [flags] [INPUT [MODEL]]

Train learns a model from columns of which the last is the label. The same input
and flags give the same model on any number of cores.`

var (
	kinds      = []string{chain.MaxEnt: "maxent", chain.MEMM: "memm", chain.CRF: "crf"}
	algorithms = []string{"l-bfgs", "sgd-l1", "bcd", "rprop", "rprop+", "rprop-"}
)

type trainOptions struct {
	kindName, algorithmName      string
	patterns, preload, devel     string
	restoreState, saveState      string
	isolated, compact, clip      bool
	threads, iterations          int
	rho1, rho2                   float64
	objectiveWindow, errorWindow int
	epsilon                      float64

	lbfgs chain.LBFGS
	sgd   chain.SGDL1
	bcd   chain.BCD
	rprop chain.Rprop
}

func (o *trainOptions) flags() front.Flags {
	flags := front.NewFlags(trainUsage)
	count := func(value *int, name, short string, initial, least int, help string) {
		flags.VarP(front.Number(value, initial, float64(least), front.Unbounded), name, short, help)
	}
	float := func(value *float64, name, short string, initial, least float64, help string) {
		flags.VarP(front.Number(value, initial, least, front.Unbounded), name, short, help)
	}
	flags.BoolVar(&o.isolated, "me", false, "maxent mode: each line stands alone, and its columns are its features")
	flags.StringVarP(&o.kindName, "type", "T", "crf", "`kind` of model: crf, memm or maxent")
	flags.StringVarP(&o.algorithmName, "algo", "a", "l-bfgs", "`name` of the algorithm: l-bfgs, sgd-l1, bcd, rprop, rprop+ or rprop-")
	flags.StringVarP(&o.patterns, "pattern", "p", "", "`file` of templates (default: the columns are the features)")
	flags.StringVarP(&o.preload, "model", "m", "", "start from the model in `file`")
	flags.StringVarP(&o.devel, "devel", "d", "", "measure the error on `file` (default: on the training data)")
	flags.StringVar(&o.restoreState, "rstate", "", "l-bfgs, rprop: start from the optimiser's state in `file`")
	flags.StringVar(&o.saveState, "sstate", "", "l-bfgs, rprop: save the optimiser's state to `file`")
	flags.BoolVarP(&o.compact, "compact", "c", false, "leave out the observations that have no weight")
	addThreads(flags, &o.threads)
	count(new(int), "jobsize", "j", 0, 1, "has no effect")
	flags.BoolP("sparse", "s", false, "has no effect")
	count(&o.iterations, "maxiter", "i", 0, 0, "the most iterations (default: no limit)")
	float(&o.rho1, "rho1", "1", 0.5, 0, "the L1 penalty")
	float(&o.rho2, "rho2", "2", 0.0001, 0, "twice the L2 penalty")
	count(&o.objectiveWindow, "objwin", "o", 5, 0, "l-bfgs: stop when this many objectives differ by less than the share -e")
	count(&o.errorWindow, "stopwin", "w", 5, 0, "stop when this many error rates differ by less than -e points")
	float(&o.epsilon, "stopeps", "e", 0.02, 0, "the threshold of -o and -w")
	flags.BoolVar(&o.clip, "clip", false, "l-bfgs, rprop: keep at zero the weights that are zero")
	count(&o.lbfgs.Memory, "histsz", "", 5, 1, "l-bfgs: how many steps shape the next direction")
	count(&o.lbfgs.MaxTrials, "maxls", "", 40, 1, "l-bfgs: the most trials of one line search")
	float(&o.sgd.Rate, "eta0", "", 0.8, front.AboveZero, "sgd-l1: the first learning rate")
	float(&o.sgd.Decay, "alpha", "", 0.85, front.AboveZero, "sgd-l1: what an epoch multiplies the rate by")
	float(&o.bcd.Kappa, "kappa", "", 1.5, front.AboveZero, "bcd: what divides each step")
	float(&o.rprop.MinStep, "stpmin", "", 1e-8, 0, "rprop: the smallest step")
	float(&o.rprop.MaxStep, "stpmax", "", 50, front.AboveZero, "rprop: the largest step")
	float(&o.rprop.Grow, "stpinc", "", 1.2, front.AboveZero, "rprop: what a good step is multiplied by")
	float(&o.rprop.Shrink, "stpdec", "", 0.5, front.AboveZero, "rprop: what too long a step is multiplied by")
	flags.BoolVar(&o.rprop.Cutoff, "cutoff", false, "rprop: set to zero the weights that the L1 penalty outweighs")
	return flags
}

// choose returns the kind of model and the algorithm.
func (o *trainOptions) choose() (chain.Kind, chain.Algorithm, error) {
	kind := chain.Kind(slices.Index(kinds, o.kindName))
	var algorithm chain.Algorithm
	switch o.algorithmName {
	case "l-bfgs":
		o.lbfgs.Epsilon, o.lbfgs.Period, o.lbfgs.Delta = 1e-5, o.objectiveWindow-1, o.epsilon
		o.lbfgs.LineSearch = chain.Backtracking
		algorithm = &o.lbfgs
	case "sgd-l1":
		algorithm, o.rho2 = &o.sgd, 0
	case "bcd":
		algorithm = &o.bcd
	case "rprop", "rprop+", "rprop-":
		algorithm, o.rprop.Backtrack = &o.rprop, o.algorithmName != "rprop-"
	default:
		return 0, nil, choices("algorithm", o.algorithmName, algorithms)
	}
	stateless := algorithm == &o.sgd || algorithm == &o.bcd
	switch {
	case kind < 0:
		return 0, nil, choices("type of model", o.kindName, kinds)
	case algorithm == &o.bcd && (kind != chain.CRF || o.isolated):
		return 0, nil, front.Usagef("bcd trains only the type crf")
	case stateless && o.restoreState+o.saveState != "":
		return 0, nil, front.Usagef("%s has no state to save or restore", o.algorithmName)
	}
	return kind, algorithm, nil
}
