package linear

import (
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/internal/kernel"
)

// crammerSinger follows Keerthi et al., "A sequential dual method for large
// scale multi-class linear SVMs", 2008. An example has one variable for each
// class. They sum to zero; that of its own class is at most the cost, and the
// others at most zero. A visit minimises over all of them at once.
//
// w has a row for each feature and a column for each class.
func (p *problem) crammerSinger(w []float64) {
	const maxPasses = 100_000
	s := newCrammer(p, w)
	active, random := s.all, newRandom()
	// Shrunk variables are looked at again whenever the worst violation halves.
	recheck, whole := max(10*p.Tolerance, 1), true
	passes := 0
	for !p.cancelled() {
		shuffle(random, active)
		worst := math.Inf(-1)
		for i := 0; i < len(active); i++ {
			ahead := &active[min(i+lookAhead, len(active)-1)]
			p.prefetch(&ahead.example)
			kernel.Prefetch(ahead.live)
			if active[i].curvature == 0 {
				continue
			}
			violation := s.measure(&active[i])
			if len(active[i].live) <= 1 {
				active = shrink(active, i)
				i--
			} else if violation > 1e-12 {
				worst = max(worst, violation)
				s.improve(&active[i])
			}
		}
		p.tick(&passes)
		if worst < p.Tolerance && whole || math.IsNaN(worst) {
			break
		}
		if passes == maxPasses {
			p.warnUnfinished("scaling the features may help")
			break
		}
		if whole = worst < recheck; whole {
			p.logf("*")
			active, recheck = s.all, max(recheck/2, p.Tolerance)
			for i := range active {
				active[i].live = active[i].live[:s.classes]
			}
		}
	}

	objective, support := dot(w, w)/2, 0
	for _, e := range s.all {
		for _, v := range e.live[:s.classes] {
			if v.alpha != 0 {
				support++
			}
			if !e.owns(v) {
				objective += v.alpha
			}
		}
	}
	p.logEnd(passes, objective)
	p.logf("nSV = %d\n", support)
}

type crammerExample struct {
	example
	curvature float64
	live      []classVariable // the shrunk ones follow
}

type classVariable struct {
	class int
	alpha float64
}

func (e *crammerExample) owns(v classVariable) bool { return v.class == int(e.y) }

func (e *crammerExample) bound(v classVariable) float64 {
	if e.owns(v) {
		return e.cost
	}
	return 0
}

type crammer struct {
	*problem
	w       []float64
	classes int
	all     []crammerExample

	gradient []float64 // by class, for the example being visited
	sorted   []float64
}

func newCrammer(p *problem, w []float64) *crammer {
	k := len(w) / p.size
	s := &crammer{problem: p, w: w, classes: k, gradient: make([]float64, k), sorted: make([]float64, k)}
	p.ones = slices.Repeat([]float64{1}, p.size)
	variables := make([]classVariable, k*len(p.examples))
	for i := range variables {
		variables[i].class = i % k
	}
	s.all = make([]crammerExample, len(p.examples))
	for i, e := range p.examples {
		s.all[i] = crammerExample{e, p.squaredNorm(&e), variables[i*k:][:k]}
	}
	return s
}

// score and add are the problem's, on the weights of one class.
func (s *crammer) score(e *example, class int) (sum float64) {
	x, w, stride := s.row(e), s.w[class:], s.classes
	if x.value == nil {
		for _, j := range x.index {
			sum += w[int(j)*stride]
		}
	}
	for k, value := range x.value {
		sum += w[int(x.index[k])*stride] * value
	}
	if s.Bias >= 0 {
		sum += w[(s.size-1)*stride] * s.Bias
	}
	return sum
}

func (s *crammer) add(e *example, class int, scale float64) {
	x, w, stride := s.row(e), s.w[class:], s.classes
	for k, value := range x.values(s.ones) {
		w[int(x.index[k])*stride] += scale * value
	}
	if s.Bias >= 0 {
		w[(s.size-1)*stride] += scale * s.Bias
	}
}

// measure finds the gradient of e's variables, shrinks those that it holds at
// their bounds, and returns how far the rest are from their optimum.
func (s *crammer) measure(e *crammerExample) (violation float64) {
	gradient, live := s.gradient, e.live
	low, high := math.Inf(1), math.Inf(-1)
	for _, v := range live {
		g := s.score(&e.example, v.class)
		if !e.owns(v) {
			g++
		}
		if gradient[v.class] = g; g < low && v.alpha < e.bound(v) {
			low = g
		}
		high = max(high, g)
	}
	for i := len(live) - 1; i >= 0; i-- {
		if v := live[i]; v.alpha == e.bound(v) && gradient[v.class] < low {
			e.live = shrink(e.live, i)
		}
	}
	return high - low
}

// improve solves e's subproblem. At its optimum the variables below their bounds
// all have one gradient, the level; sorting finds which those are.
func (s *crammer) improve(e *crammerExample) {
	// atBound is the gradient that a variable would have at its bound.
	atBound := func(v classVariable) float64 { return s.gradient[v.class] + e.curvature*(e.bound(v)-v.alpha) }
	sorted := s.sorted[:len(e.live)]
	for i, v := range e.live {
		sorted[i] = -atBound(v)
	}
	slices.Sort(sorted)
	sum, free := -sorted[0]-e.curvature*e.cost, 1
	for ; free < len(sorted) && sum < -float64(free)*sorted[free]; free++ {
		sum -= sorted[free]
	}
	level := sum / float64(free)

	for i, v := range e.live {
		alpha := e.bound(v) + min(0, (level-atBound(v))/e.curvature)
		e.live[i].alpha = alpha
		if change := alpha - v.alpha; !(math.Abs(change) < 1e-12) {
			s.add(&e.example, v.class, change)
		}
	}
}
