package chain

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"
)

// A problem is a small random model and data, with a plain twin of its scores.
type problem struct {
	*Model
	data []*Sequence
}

func randomProblem(t *testing.T, seed uint64, spread float64) problem {
	r := rand.New(rand.NewPCG(seed, 7))
	p := problem{Model: &Model{Kind: Kind(seed % 3), Labels: new(Names), Attributes: new(Names)}}
	for y := range 1 + r.IntN(5) {
		p.Labels.Add(strconv.Itoa(y))
	}
	for a := range 9 {
		p.Attributes.Add("uub*"[a%4:][:1] + strconv.Itoa(a))
	}
	for range 6 {
		s := &Sequence{Weight: float64(1 + r.IntN(2))}
		for range 1 + r.IntN(4) {
			for range r.IntN(4) {
				s.Add(r.Int32N(9), []float64{1, 1, 1, -0.5, 2.25}[r.IntN(5)])
			}
			s.End(r.Int32N(int32(p.Labels.Len())))
		}
		p.data = append(p.data, s)
	}
	selection := Selection{AllStates: r.IntN(2) == 0, AllTransitions: r.IntN(2) == 0}
	if r.IntN(2) == 0 {
		selection.Weights = func(name string) (bool, bool) { return name[0] != 'b', name[0] != 'u' }
	}
	if err := p.Select(p.data, selection); err != nil {
		t.Fatal(err)
	}
	for _, k := range p.indexes() {
		p.Weights[k] = spread * r.NormFloat64()
	}
	return p
}

func (p problem) indexes() (indexes []int32) {
	for a := int32(Transition); int(a) < p.Attributes.Len(); a++ {
		for f := range p.Layout.Features(a, p.Weights) {
			indexes = append(indexes, p.Layout.Index(f))
		}
	}
	return indexes
}

func (p problem) weight(attribute, from, to int32) float64 {
	if k := p.Layout.Index(Feature{attribute, from, to, 0}); k != None {
		return p.Weights[k]
	}
	return 0
}

// step is the score of label y at item i, after the label before.
func (p problem) step(s *Sequence, i int, before, y int32) (score float64) {
	if before != None {
		score = p.weight(Transition, before, y)
	}
	s.each(func(t int, a int32, value float64) {
		if t == i {
			if score += value * p.weight(a, None, y); before != None {
				score += p.weight(a, before, y)
			}
		}
	})
	return score
}

func logSumExp(scores []float64) float64 {
	peak, sum := slices.Max(scores), 0.0
	for _, score := range scores {
		sum += math.Exp(score - peak)
	}
	return peak + math.Log(sum)
}

func (p problem) score(s *Sequence, path []int32, kind Kind) (score float64) {
	before := int32(None)
	for i, y := range path {
		var steps []float64
		for other := range int32(p.Labels.Len()) {
			steps = append(steps, p.step(s, i, before, other))
		}
		if score += steps[y]; kind != CRF {
			score -= logSumExp(steps)
		}
		if kind != MaxEnt {
			before = y
		}
	}
	return score
}

// enumerate returns every path with its score.
func (p problem) enumerate(s *Sequence, kind Kind) (paths [][]int32, scores []float64) {
	paths = [][]int32{nil}
	for range s.Labels {
		var longer [][]int32
		for _, path := range paths {
			for y := range int32(p.Labels.Len()) {
				longer = append(longer, append(slices.Clone(path), y))
			}
		}
		paths = longer
	}
	for _, path := range paths {
		scores = append(scores, p.score(s, path, kind))
	}
	return paths, scores
}

func near(a, b, tolerance float64) bool { return math.Abs(a-b) <= tolerance*max(1, math.Abs(b)) }

func TestDecodingMatchesEnumeration(t *testing.T) {
	for seed := range uint64(90) {
		p := randomProblem(t, seed, []float64{1, 0, 1, 25}[seed%4])
		kind := CRF // a maxent model is decoded as one, with the pair weights that it has
		if p.Kind == MEMM {
			kind = MEMM
		}
		tagger := p.NewTagger()
		for _, s := range p.data {
			tagger.Sequence = *s
			if err := tagger.Load(); err != nil {
				t.Fatal(err)
			}
			paths, scores := p.enumerate(s, kind)
			ranked := slices.SortedFunc(slices.Values(scores), func(a, b float64) int { return cmp.Compare(b, a) })
			best := tagger.NBest(10)
			if len(best) != min(10, len(paths)) || !slices.Equal(best[0], tagger.Best()) {
				t.Fatalf("seed %d: the best paths are %v, and the best is %v", seed, best, tagger.Best())
			}
			for i, path := range best {
				repeated := slices.ContainsFunc(best[:i], func(other []int32) bool { return slices.Equal(path, other) })
				if want := p.score(s, path, kind); repeated || !near(want, ranked[i], 1e-9) || !near(tagger.Score(path), want, 1e-9) {
					t.Fatalf("seed %d: path %d of %v scores %v, really %v, want %v", seed, i, best, tagger.Score(path), want, ranked[i])
				}
			}
			logZ := logSumExp(scores)
			if got := tagger.Marginalise(); !near(got, logZ, 1e-9) {
				t.Fatalf("seed %d: log Z is %v, want %v", seed, got, logZ)
			}
			for i := range s.Labels {
				want := make([]float64, p.Labels.Len())
				for k, path := range paths {
					want[path[i]] += math.Exp(scores[k] - logZ)
				}
				if got := tagger.Marginals(i); !slices.EqualFunc(got, want, func(a, b float64) bool { return near(a, b, 1e-9) }) {
					t.Fatalf("seed %d: the marginals at %d are %v, want %v", seed, i, got, want)
				}
			}
			if tagger.Force(); !slices.Equal(tagger.Best(), s.Labels) || len(tagger.NBest(2)) != 1 {
				t.Fatalf("seed %d: forcing %v leaves %v", seed, s.Labels, tagger.NBest(2))
			}
		}
	}
}

// A probe is an algorithm that only looks at the trainer.
type probe func(*Trainer)

func (p probe) train(t *Trainer) (Stop, error) {
	p(t)
	return Converged, nil
}

func TestGradientMatchesFiniteDifferences(t *testing.T) {
	for seed := range uint64(45) {
		p := randomProblem(t, seed, 1)
		trainer, err := NewTrainer(t.Context(), p.Model, p.data, 1)
		if err != nil {
			t.Fatal(err)
		}
		trainer.L2 = 0.3
		want := trainer.penalty(p.Weights)
		for _, s := range p.data {
			_, scores := p.enumerate(s, p.Kind)
			want += s.Weight * (logSumExp(scores) - p.score(s, s.Labels, p.Kind))
		}
		_, err = trainer.Train(probe(func(trainer *Trainer) {
			const h = 1e-5
			g, scratch := trainer.vector(), trainer.vector()
			if loss := trainer.gradient(g); !near(loss, want, 1e-10) {
				t.Fatalf("seed %d: the loss is %v, want %v", seed, loss, want)
			}
			for _, k := range p.indexes() {
				p.Weights[k] += h
				above := trainer.gradient(scratch)
				p.Weights[k] -= 2 * h
				below := trainer.gradient(scratch)
				if p.Weights[k] += h; !near(g[k], (above-below)/(2*h), 1e-6) {
					t.Fatalf("seed %d: slope %d is %v, want %v", seed, k, g[k], (above-below)/(2*h))
				}
				g[k] = 0
			}
			if Active(g) != 0 {
				t.Fatalf("seed %d: a gap between weights has a slope", seed)
			}
		}))
		if err != nil {
			t.Fatal(err)
		}
	}
}

func TestLongSequencesAndLargeScoresStayInRange(t *testing.T) {
	m := &Model{Kind: CRF, Labels: new(Names), Attributes: new(Names)}
	m.Labels.Add("a")
	m.Labels.Add("b")
	if err := m.SetFeatures([]Feature{{m.Attributes.Add("x"), None, 1, 900}, {Transition, 1, 1, 800}}); err != nil {
		t.Fatal(err)
	}
	const items = 100_000
	tagger := m.NewTagger()
	for range items {
		tagger.Add(0, 1)
		tagger.End(None)
	}
	if err := tagger.Load(); err != nil {
		t.Fatal(err)
	}
	if logZ := tagger.Marginalise(); !near(logZ, 1700*items-800, 1e-12) || !near(tagger.Marginals(items / 2)[1], 1, 1e-9) {
		t.Errorf("log Z is %v, and the marginals are %v", logZ, tagger.Marginals(items/2))
	}
}

// Whatever the way, the minimum of a convex loss is the same.
func TestOptimisersAgreeOnTheMinimum(t *testing.T) {
	minimum := func(algorithm Algorithm, l1 float64) (loss float64) {
		p := randomProblem(t, 5, 0)
		if err := p.Select(p.data, Selection{AllStates: true, AllTransitions: true}); err != nil {
			t.Fatal(err)
		}
		trainer, _ := NewTrainer(t.Context(), p.Model, p.data, 1)
		trainer.L1, trainer.L2, trainer.Iterations = l1, 0.5, 2000
		for _, algorithm := range []Algorithm{algorithm, probe(func(t *Trainer) { loss = t.gradient(t.vector()) })} {
			if _, err := trainer.Train(algorithm); err != nil {
				t.Fatal(err)
			}
		}
		return loss
	}
	lbfgs := func(search LineSearch) Algorithm {
		return &LBFGS{Memory: 4, Epsilon: 1e-7, MaxTrials: 20, LineSearch: search}
	}
	for _, l1 := range []float64{0, 0.4} {
		algorithms := []Algorithm{
			lbfgs(Backtracking), lbfgs(StrongBacktracking), &BCD{Kappa: 1.5},
			&Rprop{MinStep: 1e-8, MaxStep: 50, Grow: 1.2, Shrink: 0.5},
			&Rprop{MinStep: 1e-8, MaxStep: 50, Grow: 1.2, Shrink: 0.5, Backtrack: true},
			&Rprop{MinStep: 1e-8, MaxStep: 50, Grow: 1.2, Shrink: 0.5, Backtrack: true, Cutoff: true},
		}
		if l1 == 0 {
			algorithms = append(algorithms, &SGD{Rate: 0.1, Factor: 2, Samples: 9, Candidates: 3, MaxTrials: 9})
		}
		want := minimum(lbfgs(Interpolating), l1)
		for i, algorithm := range algorithms {
			if got := minimum(algorithm, l1); !near(got, want, 1e-3) {
				t.Errorf("with L1 %v, %T (%d) ends at %v, want %v", l1, algorithm, i, got, want)
			}
		}
	}
}
