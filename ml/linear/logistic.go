package linear

import "math"

// logisticLoss returns Σ cost·log(1 + exp(-y·z)) for z = scores + length·steps. It
// spoils scratch.
//
// Logarithms would take most of the time, so a run of terms shares that of their
// product. Each factor is at most 2.
func logisticLoss(examples []example, scores, steps []float64, length float64, scratch []float64) (loss float64) {
	const maxFactors = 64
	scratch = scratch[:len(examples)]
	for i := range examples {
		margin := examples[i].y * (scores[i] + length*steps[i])
		if scratch[i] = -math.Abs(margin); !(margin >= 0) {
			loss -= examples[i].cost * margin
		}
	}
	exponentiate(scratch)
	for i := 0; i < len(examples); {
		// The product is kept less 1, which preserves the digits of small terms.
		cost, excess := examples[i].cost, 0.0
		for end := min(i+maxFactors, len(examples)); i < end && examples[i].cost == cost; i++ {
			excess = excess*(1+scratch[i]) + scratch[i]
		}
		loss += cost * math.Log1p(excess)
	}
	return loss
}

// logisticErrors sets each errors[i] to the probability that scores[i] gives to
// the wrong class.
func logisticErrors(errors []float64, examples []example, scores []float64) {
	errors = errors[:len(examples)]
	for i := range examples {
		errors[i] = examples[i].y * scores[i]
	}
	exponentiate(errors)
	for i, odds := range errors {
		errors[i] = 1 / (1 + odds)
	}
}

// An entropyVariable is an α of logisticDual, strictly between 0 and the cost.
type entropyVariable struct {
	variable
	logit float64 // log(α / (cost - α)), which keeps the digits that α loses at either end
}

// logisticDual follows Yu, Huang and Lin, "Dual coordinate descent methods for
// logistic regression and maximum entropy models", 2011. Nothing is shrunk.
func (p *problem) logisticDual(w []float64) (converged bool) {
	all := make([]entropyVariable, 0, len(p.examples))
	for _, v := range p.variables() {
		v.alpha = min(0.001*v.cost, 1e-8)
		p.add(w, &v.example, v.alpha*v.y)
		all = append(all, entropyVariable{v, math.Log(v.alpha / (v.cost - v.alpha))})
	}
	random, passes := newRandom(), 0
	for precision := 0.01; !converged && p.patient(passes, 0); {
		shuffle(random, all)
		worst, steps := 0.0, 0
		for i := range all {
			p.prefetch(&all[min(i+lookAhead, len(all)-1)].example)
			v := &all[i]
			change, violation, taken := v.minimise(v.y*p.score(&v.example, w), precision)
			if worst, steps = max(worst, violation), steps+taken; taken > 0 {
				p.add(w, &v.example, change*v.y)
			}
		}
		p.tick(&passes)
		converged = worst < p.Tolerance
		if steps <= len(all)/10 {
			precision = max(precision/10, min(1e-8, p.Tolerance))
		}
	}
	if p.Log != nil {
		objective := dot(w, w) / 2
		for _, v := range all {
			objective += v.alpha*v.logit - v.cost*(max(v.logit, 0)+math.Log1p(math.Exp(-math.Abs(v.logit))))
		}
		p.logEnd(passes, objective)
	}
	return converged
}

// minimise finds the zero of the dual's gradient along α, which is
//
//	curvature·(α - old α) + slope + logit.
//
// Its Newton steps move the logit, in which the gradient is almost a straight line
// for the many α near 0. It returns the change in α, the size of the first
// gradient and the number of steps.
func (v *entropyVariable) minimise(slope, precision float64) (change, violation float64, steps int) {
	const maxSteps = 100
	old, gradient := v.alpha, slope+v.logit
	violation = math.Abs(gradient)
	// The gradient rises at least as fast as the logit, which brackets the zero.
	near, far, last := v.logit, -slope, math.Inf(1)
	for ; math.Abs(gradient) >= precision && steps < maxSteps; steps++ {
		next := v.logit - gradient*v.cost/(v.cost+v.curvature*v.alpha*(v.cost-v.alpha))
		if (next-near)*(next-far) > 0 || math.Abs(gradient) > last/2 {
			next = (near + far) / 2
		}
		v.logit, v.alpha, last = next, v.cost/(1+math.Exp(-next)), math.Abs(gradient)
		if gradient = v.curvature*(v.alpha-old) + slope + next; gradient*(far-near) < 0 {
			near = next
		} else {
			far = next
		}
	}
	return v.alpha - old, violation, steps
}
