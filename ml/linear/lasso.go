package linear

import "math"

// The lasso solvers minimise ‖w‖₁ plus the loss over one weight at a time.
// Weights that stay at zero are shrunk, as the dual solvers' variables are.

// transpose returns the examples' features by column, the bias last.
func (p *problem) transpose() *matrix {
	each := func(f func(i int, j int32, value float64)) {
		for i := range p.examples {
			x := p.row(&p.examples[i])
			for k, j := range x.index {
				f(i, j, x.at(k))
			}
			if p.Bias >= 0 {
				f(i, int32(p.size-1), p.Bias)
			}
		}
	}
	t := &matrix{ends: make([]int, p.size)}
	each(func(_ int, j int32, _ float64) { t.ends[j]++ })
	total := 0
	for j, count := range t.ends {
		t.ends[j], total = total, total+count // filling moves each to its end
	}
	t.index = make([]int32, total)
	if p.x.value != nil || p.Bias >= 0 && p.Bias != 1 {
		t.value = make([]float64, total)
	}
	each(func(i int, j int32, value float64) {
		t.index[t.ends[j]] = int32(i)
		if t.value != nil {
			t.value[t.ends[j]] = value
		}
		t.ends[j]++
	})
	return t
}

// penalty returns the factor of |w[j]| in the objective.
func (p *problem) penalty(j int32) float64 {
	if int(j) < p.regularised() {
		return 1
	}
	return 0
}

// A sweep is one pass over the active weights.
type sweep struct {
	slack        float64 // a weight held at zero by more than this is shrunk
	worst, total float64 // of the violations
}

func firstSweep() sweep { return sweep{slack: math.Inf(1)} }

func (s sweep) next(p *problem) sweep { return sweep{slack: s.worst / float64(len(p.examples))} }

// keeps notes a weight's violation, and reports whether it stays active.
func (s *sweep) keeps(weight, gradient, penalty float64) bool {
	violation := kinkViolation(weight, gradient, penalty)
	if violation > 0 {
		s.worst, s.total = max(s.worst, violation), s.total+violation
	}
	return violation >= -s.slack
}

func (p *problem) lassoNorm(w []float64) (norm float64) {
	for _, weight := range w[:p.regularised()] {
		norm += math.Abs(weight)
	}
	return norm
}

func (p *problem) logLasso(iterations int, w []float64, loss float64) {
	used := 0
	for _, weight := range w {
		if weight != 0 {
			used++
		}
	}
	p.logEnd(iterations, p.lassoNorm(w)+loss)
	p.logf("#nonzeros/#features = %d/%d\n", used, len(w))
}

// A hinge is an example's state in lassoSquaredHinge.
type hinge struct {
	slack   float64 // 1 - y·w·x, which costs only if it is positive
	y, cost float64
}

// costAt returns the cost, or 0 unless slack is positive. That is too random for a branch.
func (h *hinge) costAt(slack float64) float64 {
	idle := uint64(int64(math.Float64bits(slack)-1) >> 63)
	return math.Float64frombits(math.Float64bits(h.cost) &^ idle)
}

// A hingeColumn is a feature's values, with the examples that they belong to.
type hingeColumn struct {
	hinges []hinge
	index  []int32
	value  []float64
}

// measure returns the loss of the column's examples, and its derivatives.
func (c hingeColumn) measure() (loss, gradient, curvature float64) {
	value := c.value[:len(c.index)]
	for k, i := range c.index {
		h, x := &c.hinges[i], value[k]
		cost := h.costAt(h.slack)
		pull := cost * h.slack
		loss += pull * h.slack
		gradient -= pull * x * h.y
		curvature += cost * x * x
	}
	return loss, 2 * gradient, max(2*curvature, 1e-12)
}

// move follows a step of the column's weight, and returns the new loss.
func (c hingeColumn) move(step float64) (loss float64) {
	value := c.value[:len(c.index)]
	for k, i := range c.index {
		h := &c.hinges[i]
		slack := h.slack - step*value[k]*h.y
		h.slack, loss = slack, loss+h.costAt(slack)*slack*slack
	}
	return loss
}

// search takes a step, halves it until it gains enough, and returns what is left.
func (c hingeColumn) search(weight, step, loss, gradient, penalty float64) float64 {
	penalised := func() float64 { return penalty * (math.Abs(weight+step) - math.Abs(weight)) }
	// Near the optimum a gain is lost in the rounding of the two losses.
	noise := 1e-15 * loss
	wanted, taken := sufficientGain*(gradient*step+penalised()), 0.0
	for range maxHalvings {
		if c.move(step-taken)-loss+penalised() <= wanted+noise {
			return step
		}
		taken, step, wanted = step, step/2, wanted/2
	}
	c.move(-taken)
	return 0
}

// lassoSquaredHinge is CDN from Yuan et al., "A comparison of optimization
// methods and software for large-scale L1-regularized linear classification",
// 2010: a Newton step and a line search for each weight.
func (p *problem) lassoSquaredHinge(w []float64) {
	const maxPasses = 1000
	hinges := make([]hinge, len(p.examples))
	for i, e := range p.examples {
		hinges[i] = hinge{1, e.y, e.cost}
	}
	all, random := upTo(p.size), newRandom()
	active, s := all, firstSweep()
	passes, goal, converged := 0, 0.0, false
	for !converged && passes < maxPasses && !p.cancelled() {
		shuffle(random, active)
		for a := 0; a < len(active); a++ {
			j := active[a]
			x := p.columns.row(int(j))
			column := hingeColumn{hinges, x.index, x.values(p.ones)}
			loss, gradient, curvature := column.measure()
			if !s.keeps(w[j], gradient, p.penalty(j)) {
				active = shrink(active, a)
				a--
			} else if step := kinkStep(w[j], gradient, curvature, p.penalty(j)); math.Abs(step) >= 1e-12 {
				w[j] += column.search(w[j], step, loss, gradient, p.penalty(j))
			}
		}
		if passes == 0 {
			goal = p.primalTolerance(p.Tolerance) * s.total
		}
		p.tick(&passes)
		if s.total > goal {
			s = s.next(p)
		} else {
			active, converged = restore(p, active, all)
			s = firstSweep()
		}
	}
	if !converged {
		p.warnUnfinished("scaling the features may help")
	}
	loss := 0.0
	for _, h := range hinges {
		loss += h.cost * max(h.slack, 0) * h.slack
	}
	p.logLasso(passes, w, loss)
}
