// Package linear trains and applies linear classifiers and regressions on sparse
// features. It has LIBLINEAR's solvers and options, and reads and writes its
// data and model files.
//
// [Train] makes a [Model] of [Data], and [CrossValidate] estimates how well that
// will do. [TrainText] starts from labelled strings instead, and finds the
// features itself. Models do not change, so any number of goroutines may use one.
//
// A task with several classes becomes one two-class problem for each class, or
// for each pair, and these are solved on all cores. The weights are the same
// bits on any number of cores.
package linear

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"maps"
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// Train learns a model from the data.
func Train(ctx context.Context, data *Data, options Options) (*Model, error) {
	if err := check(data, &options); err != nil {
		return nil, err
	}
	return train(ctx, data, upTo(data.Len()), options, nil)
}

// check also fills in the defaults.
func check(data *Data, o *Options) error {
	if err := o.Check(); err != nil {
		return err
	}
	o.Tolerance = cmp.Or(o.Tolerance, solvers[o.Solver].tolerance)
	o.Workers = parallel.Workers(o.Workers)
	switch {
	case data.Len() == 0:
		return data.errorf("there are no examples to learn from")
	case data.features == 0 && o.Bias < 0:
		return data.errorf("no example has a feature")
	case !o.Solver.hasClasses():
		return nil
	}
	for _, label := range slices.Sorted(maps.Keys(o.Weights)) {
		if !slices.Contains(data.labels, float64(label)) {
			o.warnf("class %d has a weight but no examples", label)
		}
	}
	return data.notClass
}

// train learns from some rows of the data. Newton's method sets out from start,
// a model of the same rows, if there is one.
func train(ctx context.Context, data *Data, rows []int32, o Options, start *Model) (*Model, error) {
	t := &trainer{data: data, classes: [][]int32{rows}}
	t.Model = &Model{solver: o.Solver, features: data.features, bias: o.Bias}
	if o.Solver.hasClasses() {
		t.labels, t.classes = groupByClass(data, rows)
		t.pairwise = o.Pairwise && len(t.labels) > 2
	}
	columns := t.columns()
	if t.rows() > maxWeights/columns || o.Solver == CrammerSinger && len(rows) > maxWeights/columns {
		return nil, data.errorf("%d features and %d classes need more than the limit of %d weights",
			t.rows(), len(t.labels), maxWeights)
	}
	t.weights = make([]float64, t.rows()*columns)
	t.base = problem{Options: o, ctx: ctx, x: &data.x, size: t.rows()}

	var warnings []string
	switch o.Solver {
	case OneClass:
		p := t.problem(0)
		t.threshold = p.oneClass(t.weights)
		warnings = p.warnings
	case CrammerSinger:
		p := t.problem(0)
		p.crammerSinger(t.weights)
		warnings = p.warnings
	default:
		warnings = t.solveColumns(start)
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	if slices.ContainsFunc(t.weights, func(w float64) bool { return !finite(w) }) || !finite(t.threshold) {
		return nil, data.errorf("the numbers overflowed; scale the features down, or lower the cost")
	}
	for _, warning := range slices.Compact(warnings) {
		o.warnf("%s", warning)
	}
	return t.Model, nil
}

type trainer struct {
	*Model
	data    *Data
	classes [][]int32 // the rows of each label; all rows, if there are no classes
	base    problem
}

// groupByClass lists the labels as they first appear, except that 1 comes before
// -1 when they are alone, so that positive scores mean 1.
func groupByClass(data *Data, rows []int32) (labels []int, classes [][]int32) {
	numbers := map[int]int{}
	for _, row := range rows {
		label := int(data.labels[row])
		class, known := numbers[label]
		if !known {
			class, numbers[label] = len(labels), len(labels)
			labels, classes = append(labels, label), append(classes, nil)
		}
		classes[class] = append(classes[class], row)
	}
	if slices.Equal(labels, []int{-1, 1}) {
		slices.Reverse(labels)
		slices.Reverse(classes)
	}
	return labels, classes
}

// problem returns the problem whose solution is a column of the model.
func (t *trainer) problem(column int) *problem {
	p := t.base
	positive, negative := column, -1
	if t.pairwise || len(t.labels) == 2 {
		positive, negative = pairAt(column, len(t.labels))
	}
	for class, rows := range t.classes {
		e := example{y: -1, cost: p.Cost}
		switch {
		case t.solver == CrammerSinger:
			e.y, e.cost = float64(class), t.costOf(class)
		case class == positive:
			e.y, e.cost = 1, t.costOf(class)
		case class == negative:
			e.cost = t.costOf(class)
		case t.pairwise:
			continue
		}
		p.examples = roomFor(p.examples, len(rows))
		for _, row := range rows {
			if e.from, e.to = t.data.x.bounds(int(row)); t.solver.Regresses() {
				e.y = t.data.labels[row]
			}
			p.examples = append(p.examples, e)
		}
	}
	return &p
}

func (t *trainer) costOf(class int) float64 {
	if t.solver.hasClasses() {
		if weight, ok := t.base.Weights[t.labels[class]]; ok {
			return weight * t.base.Cost
		}
	}
	return t.base.Cost
}

// pairAt returns the nth of the pairs (0,1), (0,2), … (1,2), … of classes.
func pairAt(n, classes int) (first, second int) {
	for ; n >= classes-1-first; first++ {
		n -= classes - 1 - first
	}
	return first, first + 1 + n
}

func (t *trainer) solveColumns(start *Model) (warnings []string) {
	columns, workers := t.columns(), t.base.Workers
	if t.solver.lasso() && !t.pairwise {
		t.base.columns = t.problem(0).transpose()
	}
	if t.base.alongOthers = columns > 1; t.base.alongOthers {
		t.base.Workers = 1
	}
	logs := orderedLog{out: t.base.Log, held: map[int][]byte{}}
	notes := make([][]string, columns)
	parallel.Do(workers, columns, func(_, column int) {
		if t.base.cancelled() {
			return
		}
		p := t.problem(column)
		if t.solver.lasso() {
			if p.ones = slices.Repeat([]float64{1}, len(p.examples)); p.columns == nil {
				p.columns = p.transpose()
			}
		}
		if p.alongOthers && p.Log != nil {
			log := new(bytes.Buffer)
			p.Log = log
			defer func() { logs.add(column, log.Bytes()) }()
		}
		w := make([]float64, p.size)
		for j := 0; start != nil && j < len(w); j++ {
			w[j] = start.weights[j*columns+column]
		}
		p.solve(w)
		for j, weight := range w {
			t.weights[j*columns+column] = weight
		}
		notes[column] = p.warnings
	})
	return slices.Concat(notes...)
}

// An orderedLog writes the logs of numbered tasks in order, each as soon as it can.
type orderedLog struct {
	mu   sync.Mutex
	out  io.Writer
	held map[int][]byte
	next int
}

func (l *orderedLog) add(task int, log []byte) {
	l.mu.Lock()
	defer l.mu.Unlock()
	for l.held[task] = log; ; l.next++ {
		log, ready := l.held[l.next]
		if !ready {
			return
		}
		delete(l.held, l.next)
		_, _ = l.out.Write(log) // a lost log is no reason to lose a model
	}
}
