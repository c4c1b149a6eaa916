package linear

import (
	"context"
	"fmt"
	"math"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// An example is a row of the data, with its part in one problem.
type example struct {
	from, to int     // its features, in the matrix
	y        float64 // ±1, the value to predict, or for CrammerSinger the class's number
	cost     float64
}

// A problem asks for the weights w that minimise
//
//	regulariser(w) + Σᵢ costᵢ·loss(yᵢ, w·xᵢ).
//
// The bias, if there is one, is the last feature of every x.
type problem struct {
	Options
	ctx      context.Context
	x        *matrix
	examples []example
	size     int     // of w
	columns  *matrix // for the lasso solvers, which go by features; may be shared

	alongOthers bool      // other problems keep the remaining cores busy
	ones        []float64 // enough to stand for the values of any row or column in use
	warnings    []string
}

func (p *problem) row(e *example) vector { return p.x.slice(e.from, e.to) }

// lookAhead is how many visits ahead a solver that goes in random order has an
// example fetched.
const lookAhead = 3

func (p *problem) prefetch(e *example) {
	if kernel.Prefetch(p.x.index[e.from:]); p.x.value != nil {
		kernel.Prefetch(p.x.value[e.from:])
	}
}

func (p *problem) score(e *example, w []float64) float64 {
	sum := p.row(e).dot(w)
	if p.Bias >= 0 {
		sum += p.Bias * w[len(w)-1]
	}
	return sum
}

// add adds scale·x to w.
func (p *problem) add(w []float64, e *example, scale float64) {
	p.row(e).addTo(w, scale)
	if p.Bias >= 0 {
		w[len(w)-1] += scale * p.Bias
	}
}

func (p *problem) squaredNorm(e *example) float64 {
	bias := max(p.Bias, 0)
	return p.row(e).squaredNorm() + bias*bias
}

// regularised returns how many weights, from the first, the regulariser covers.
func (p *problem) regularised() int {
	if p.FreeBias {
		return p.size - 1
	}
	return p.size
}

// primalTolerance is tighter the more unequal the classes are, since the gradient
// at zero, to which it is relative, then owes most to the larger class.
func (p *problem) primalTolerance(tolerance float64) float64 {
	if p.Solver.Regresses() {
		return tolerance
	}
	positive := 0
	for _, e := range p.examples {
		if e.y > 0 {
			positive++
		}
	}
	return tolerance * float64(max(min(positive, len(p.examples)-positive), 1)) / float64(len(p.examples))
}

func (p *problem) cancelled() bool { return p.ctx.Err() != nil }

func (p *problem) logf(format string, args ...any) {
	if p.Log != nil {
		fmt.Fprintf(p.Log, format, args...)
	}
}

// tick counts an iteration, and shows every tenth.
func (p *problem) tick(iterations *int) {
	if *iterations++; *iterations%10 == 0 {
		p.logf(".")
	}
}

func (p *problem) logEnd(iterations int, objective float64) {
	p.logf("\noptimization finished, #iter = %d\nObjective value = %f\n", iterations, objective)
}

func (p *problem) warnUnfinished(advice string) {
	p.warnings = append(p.warnings, "the solver reached its limit of iterations before the tolerance; "+advice)
}

// solve improves w, which is zero unless the solver is Newton's method.
func (p *problem) solve(w []float64) {
	switch p.Solver {
	case Logistic, SquaredHinge, SquaredRegress:
		p.newton(w, p.Tolerance)
	case HingeDual:
		if !p.hingeDual(w) {
			p.warnUnfinished("solver 2 may do better")
		}
	case AbsoluteRegress:
		if !p.regressDual(w) {
			p.warnUnfinished("solver 11 may do better")
		}
	case SquaredHingeDual:
		p.finishInPrimal(p.hingeDual(w), w, SquaredHinge, 0.1)
	case LogisticDual:
		p.finishInPrimal(p.logisticDual(w), w, Logistic, 0.1)
	case SquaredRegressDual:
		p.finishInPrimal(p.regressDual(w), w, SquaredRegress, 0.001)
	case LassoSquaredHinge:
		p.lassoSquaredHinge(w)
	case LassoLogistic:
		p.lassoLogistic(w)
	}
}

// finishInPrimal hands a problem on which coordinate descent crawls to Newton's
// method, whose tolerance has another scale.
func (p *problem) finishInPrimal(converged bool, w []float64, primal Solver, scale float64) {
	if !converged && !p.cancelled() {
		p.logf("\nThe dual is slow to converge; going on with -s %d\n\n", int(primal))
		p.newton(w, scale*p.Tolerance)
	}
}

func sigmoid(x float64) float64 { return 1 / (1 + math.Exp(-x)) }
