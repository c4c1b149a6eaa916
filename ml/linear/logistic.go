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
// Near the cost α would have too few digits, so it is kept as its distance from
// the end that it was last nearer to.
type entropyVariable struct {
	variable         // with that distance as alpha
	sign     float64 // 1 if the end is 0, and -1 if it is the cost
	logit    float64 // log(alpha / (cost - alpha))
}

// logisticDual follows Yu, Huang and Lin, "Dual coordinate descent methods for
// logistic regression and maximum entropy models", 2011. Nothing is shrunk.
func (p *problem) logisticDual(w []float64) (converged bool) {
	all := make([]entropyVariable, 0, len(p.examples))
	for _, v := range p.variables() {
		v.alpha = min(0.001*v.cost, 1e-8)
		p.add(w, &v.example, v.alpha*v.y)
		all = append(all, entropyVariable{v, 1, math.Log(v.alpha / (v.cost - v.alpha))})
	}
	random, passes := newRandom(), 0
	for precision := 0.01; !converged && p.patient(passes, 0); {
		shuffle(random, all)
		worst, steps := 0.0, 0
		for i := range all {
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
	objective := dot(w, w) / 2
	for _, v := range all {
		objective += v.alpha*v.logit + v.cost*math.Log1p(-v.alpha/v.cost)
	}
	p.logEnd(passes, objective)
	return converged
}

// minimise takes Newton steps on z·log z + (c-z)·log(c-z) + a(z-α)²/2 + slope·(z-α),
// with c the cost and a the curvature. It returns the change in α, the size of
// the first gradient and the number of steps.
func (v *entropyVariable) minimise(slope, precision float64) (change, violation float64, steps int) {
	const maxSteps, retreat = 100, 0.1
	c, a, old, sign, logit := v.cost, v.curvature, v.alpha, v.sign, v.logit
	if a*(c/2-old)+sign*slope < 0 { // the minimum is nearer the other end
		old, sign, logit = c-old, -sign, -logit
	}
	z := old
	if z > c/2 {
		z *= retreat
		logit = math.Log(z / (c - z))
	}
	for ; steps < maxSteps; steps++ {
		gradient := a*(z-old) + sign*slope + logit
		if steps == 0 {
			violation = math.Abs(gradient)
		}
		if math.Abs(gradient) < precision {
			break
		}
		spread := z * (c - z)
		if next := z - gradient*spread/(a*spread+c); next > 0 {
			z = next
		} else {
			z = max(retreat*z, 1e-300)
		}
		logit = math.Log(z / (c - z))
	}
	if steps > 0 {
		v.alpha, v.sign, v.logit = z, sign, logit
	}
	return sign * (z - old), violation, steps
}
