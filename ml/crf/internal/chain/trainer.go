package chain

import (
	"cmp"
	"context"
	"errors"
	"math"
	"math/rand/v2"

	"github.com/athanor-nlp/athanor/internal/kernel"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// A Trainer fits the weights of a model, in place and starting from what they
// are. The result never depends on the number of workers.
type Trainer struct {
	// L1 and L2 add L1·Σ|w| + L2·Σw² to the loss.
	L1, L2 float64
	// Iterations bounds the passes through the data; 0 is no bound.
	Iterations int
	// Clip keeps at zero the weights that are zero.
	Clip bool
	// Progress is called after each iteration, with the model's weights up to
	// date. Training stops if it returns false.
	Progress func(Step) bool

	ctx     context.Context
	model   *Model
	data    *Set
	taggers []*Tagger // one for each worker
	crew    *parallel.Crew

	grid      float64     // see gradient
	gradients [][]float64 // for the workers after the first
}

// A Step reports one iteration. An algorithm leaves zero what it does not know.
type Step struct {
	Number       int
	Loss         float64
	Norm         float64 // of the weights
	GradientNorm float64
	Trials       int     // of the line search
	Size         float64 // of the line search's step, or the learning rate
}

// A Stop is why training ended.
type Stop int

// The reasons.
const (
	Exhausted Stop = iota // the iterations ran out
	Converged             // the gradient is small
	Levelled              // the loss is small or no longer falls, or Progress said so
	Stuck                 // no step lowers the loss
)

// An Algorithm is a way to train, with its own settings.
type Algorithm interface {
	train(*Trainer) (Stop, error)
}

var errDiverged = errors.New("the loss is no longer a finite number; scale the attributes' values down, or lower the learning rate")

// NewTrainer prepares to train on sequences that are fully labelled and not
// empty. With 0 workers it uses all cores.
func NewTrainer(ctx context.Context, m *Model, data []*Sequence, workers int) (*Trainer, error) {
	if len(data) == 0 {
		return nil, errors.New("there are no sequences to learn from")
	}
	t := &Trainer{ctx: ctx, model: m, taggers: make([]*Tagger, parallel.Workers(workers))}
	for i := range t.taggers {
		t.taggers[i] = m.NewTagger()
	}
	var err error
	t.data, err = t.newSet(data, m.Kind)
	t.grid = gridFor(data, m.Attributes.Len())
	return t, err
}

// Train runs an algorithm.
func (t *Trainer) Train(algorithm Algorithm) (Stop, error) {
	if t.Iterations <= 0 {
		t.Iterations = math.MaxInt
	}
	t.crew = parallel.NewCrew(len(t.taggers))
	defer t.crew.Close()
	stop, err := algorithm.train(t)
	if err == nil && !finite(t.norm(t.model.Weights)) {
		err = errDiverged
	}
	return stop, cmp.Or(t.ctx.Err(), err)
}

func finite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// report tells of an iteration, and returns whether to go on.
func (t *Trainer) report(step Step) bool {
	return t.ctx.Err() == nil && (t.Progress == nil || t.Progress(step))
}

// each calls do for 0…n-1 on all workers. If training is cancelled it leaves
// some out, and Train returns the error.
func (t *Trainer) each(n int, do func(worker, i int)) {
	task := func(worker, i int) {
		if t.ctx.Err() == nil {
			do(worker, i)
		}
	}
	if n == 1 {
		task(0, 0)
	} else {
		t.crew.Do(n, task)
	}
}

// sums are the results of one pass over the weights.
type sums [4]float64

// sweep runs part on stretches of the weights that fit the cache, and adds up
// its results in a fixed order.
func (t *Trainer) sweep(part func(lo, hi int) sums) (total sums) {
	const stretch = 8192
	size := t.model.Layout.size
	parts := make([]sums, (size+stretch-1)/stretch)
	t.each(len(parts), func(_, i int) { parts[i] = part(i*stretch, min(size, (i+1)*stretch)) })
	for _, p := range parts {
		kernel.AddScaled64(total[:], total[:], p[:], 1)
	}
	return total
}

func (t *Trainer) vector() []float64 { return make([]float64, t.model.Layout.size) }

func (t *Trainer) norm(x []float64) float64 {
	return math.Sqrt(t.sweep(func(lo, hi int) sums { return sums{kernel.Dot64(x[lo:hi], x[lo:hi])} })[0])
}

// Active returns how many of the weights are not zero. It is for Progress to call.
func (t *Trainer) Active() int {
	return int(t.sweep(func(lo, hi int) sums { return sums{float64(Active(t.model.Weights[lo:hi]))} })[0])
}

// shuffler returns a copy of the inputs, and a function that shuffles it, the
// same way in every run.
func (t *Trainer) shuffler() (inputs []*input, shuffle func()) {
	inputs = append(inputs, t.data.inputs...)
	random := rand.New(rand.NewPCG(1, 1))
	return inputs, func() {
		random.Shuffle(len(inputs), func(i, j int) { inputs[i], inputs[j] = inputs[j], inputs[i] })
	}
}

// A Set is sequences made ready for one trainer.
type Set struct {
	inputs []*input
	jobs   []int // job i is inputs[jobs[i]:jobs[i+1]]
}

// NewSet prepares sequences for Tag.
func (t *Trainer) NewSet(data []*Sequence) (*Set, error) { return t.newSet(data, CRF) }

func (t *Trainer) newSet(data []*Sequence, kind Kind) (*Set, error) {
	const jobItems = 512
	set := &Set{inputs: make([]*input, len(data)), jobs: []int{0}}
	items := 0
	for i, s := range data {
		if items += len(s.Labels); items >= jobItems || i == len(data)-1 {
			set.jobs, items = append(set.jobs, i+1), 0
		}
	}
	return set, parallel.Each(t.ctx, len(t.taggers), len(set.jobs)-1, func(worker, job int) error {
		scratch := &t.taggers[worker].input
		for i := set.jobs[job]; i < set.jobs[job+1]; i++ {
			if err := t.model.Layout.compile(scratch, data[i], kind); err != nil {
				return err
			}
			set.inputs[i] = scratch.clone()
		}
		return nil
	})
}

// Tag counts how the model's present weights do on a set. It is for Progress to call.
func (t *Trainer) Tag(set *Set) *Tally {
	tallies := make([]*Tally, len(t.taggers))
	for i, tagger := range t.taggers {
		tallies[i] = NewTally(t.model.Labels.Len())
		tagger.lattice.use(t.model.Weights, 1)
	}
	t.each(len(set.jobs)-1, func(worker, job int) {
		for _, in := range set.inputs[set.jobs[job]:set.jobs[job+1]] {
			t.taggers[worker].load(in)
			tallies[worker].Add(in.labels, t.taggers[worker].Best())
		}
	})
	for _, other := range tallies[1:] {
		tallies[0].Merge(other)
	}
	return tallies[0]
}
