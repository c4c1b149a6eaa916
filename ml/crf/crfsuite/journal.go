package crfsuite

import (
	"time"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
)

// A journal logs one training in CRFsuite's layout, which people's scripts parse.
type journal struct {
	*learner
	trainer *chain.Trainer
	heldOut *chain.Set
	last    time.Time
}

func (j *journal) train() error {
	method, trials := "Training", 0
	switch o := j.algorithm.(type) {
	case *chain.LBFGS:
		method, o.History = "L-BFGS", nil // not that of the fold before
	case *chain.SGD:
		method = "SGD"
		j.printf("Calibrating the learning rate (eta)\n")
		o.Tried = func(rate, loss float64, better bool) {
			trials++
			if j.printf("Trial #%d (eta = %f): %f", trials, rate, loss); !better {
				j.printf(" (worse)")
			}
			j.printf("\n")
			j.last = time.Now()
		}
	}
	start := time.Now()
	j.last, j.trainer.Progress = start, j.step
	stop, err := j.trainer.Train(j.algorithm)
	if err != nil {
		return err
	}
	j.printf("%s %s\nTotal seconds required for training: %.3f\n\n", method, [...]string{
		chain.Converged: "resulted in convergence",
		chain.Levelled:  "terminated with the stopping criteria",
		chain.Exhausted: "terminated with the maximum number of iterations",
		chain.Stuck:     "terminated because no step lowers the loss",
	}[stop], time.Since(start).Seconds())
	return nil
}

func (j *journal) step(s chain.Step) bool {
	switch j.algorithm.(type) {
	case *chain.LBFGS:
		j.printf("***** Iteration #%d *****\nLoss: %f\nFeature norm: %f\nError norm: %f\n"+
			"Active features: %d\nLine search trials: %d\nLine search step: %f\n",
			s.Number, s.Loss, s.Norm, s.GradientNorm, j.trainer.Active(), s.Trials, s.Size)
	case *chain.SGD:
		j.printf("***** Epoch #%d *****\nLoss: %f\nFeature L2-norm: %f\nLearning rate (eta): %f\n", s.Number, s.Loss, s.Norm, s.Size)
	default:
		j.printf("***** Iteration #%d *****\nLoss: %f\nFeature norm: %f\n", s.Number, s.Loss, s.Norm)
	}
	j.printf("Seconds required for this iteration: %.3f\n", time.Since(j.last).Seconds())
	if j.heldOut != nil {
		j.printf("%s", evaluation(j.trainer.Tag(j.heldOut), j.model.Labels))
	}
	j.printf("\n")
	j.last = time.Now()
	return true
}
