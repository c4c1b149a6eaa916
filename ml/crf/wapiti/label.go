package wapiti

import (
	"fmt"
	"io"
	"math"
	"strings"
	"sync"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

const labelUsage = `Usage: athanor wapiti label -m MODEL [flags] [INPUT [OUTPUT]]

Label prints each line of INPUT with a label after it.`

// A Labeller is a model with the flags of the label command. Goroutines may share it.
type Labeller struct {
	model                     *modelfile.Model
	modelFile, input, output  string
	onlyLabels, check         bool
	scores, posteriors, force bool
	best, threads             int

	idle sync.Pool // of workers
}

// NewLabeller loads the model that the flags of the label command name.
func NewLabeller(args []string) (*Labeller, error) {
	return command{stdin: strings.NewReader(""), stdout: io.Discard, stderr: io.Discard}.newLabeller(args)
}

func (c command) newLabeller(args []string) (_ *Labeller, err error) {
	l, flags := new(Labeller), front.NewFlags(labelUsage)
	flags.Bool("me", false, "has no effect: a model remembers its maxent mode")
	flags.StringVarP(&l.modelFile, "model", "m", "", "read the model from `file`")
	flags.BoolVarP(&l.onlyLabels, "label", "l", false, "print the labels alone")
	flags.BoolVarP(&l.check, "check", "c", false, "score the result against the input's last column")
	flags.BoolVarP(&l.scores, "score", "s", false, "print scores, which with -p are probabilities")
	flags.BoolVarP(&l.posteriors, "post", "p", false, "choose each label by its own probability")
	flags.VarP(front.Number(&l.best, 1, 1, 100_000), "nbest", "n", "print the `N` best labellings")
	flags.BoolVar(&l.force, "force", false, "keep those labels in the input's last column that the model knows")
	addThreads(flags, &l.threads)
	if err := c.read(flags, args, "model"); err != nil {
		return nil, err
	}
	switch {
	case l.modelFile == "":
		return nil, front.Usagef("name the model with -m")
	case l.check && l.force:
		return nil, front.Usagef("--check and --force both read the last column; choose one")
	}
	c.logf("* Load model\n")
	if l.model, err = c.load(l.modelFile); err != nil {
		return nil, err
	}
	l.input, l.output = flags.Arg(0), flags.Arg(1)
	l.idle.New = func() any { return l.newWorker() }
	return l, nil
}

// ModelFile returns the name of the model's file.
func (l *Labeller) ModelFile() string { return l.modelFile }

// Label returns the best label for each line of columns. A blank line ends a
// sequence, and gets an empty label.
func (l *Labeller) Label(lines []string) ([]string, error) {
	w := l.idle.Get().(*worker)
	defer l.idle.Put(w)
	labels := make([]string, len(lines))
	return labels, front.Split("lines", lines, l.model.Isolated, func(sequence *front.Lines) error {
		if err := w.load(sequence); err != nil {
			return err
		}
		for t, y := range w.tagger.Best() {
			labels[sequence.First-1+t] = l.model.Labels.Name(y)
		}
		return nil
	})
}

func (c command) label(args []string) error {
	l, err := c.newLabeller(args)
	if err != nil {
		return err
	}
	in, err := front.Open(l.input, c.stdin)
	if err != nil {
		return err
	}
	defer in.Close()
	var workers []*worker
	var filters []front.Filter
	for range parallel.Workers(l.threads) {
		w := l.newWorker()
		workers, filters = append(workers, w), append(filters, w.label)
	}
	c.logf("* Label sequences\n")
	err = c.output(l.output, func(w io.Writer) error { return front.Stream(c.ctx, in, l.model.Isolated, filters, w) })
	if err == nil && l.check {
		for _, other := range workers[1:] {
			workers[0].tally.Merge(other.tally)
		}
		c.report(workers[0].tally, l.model.Labels)
	}
	return c.done(err)
}

func addThreads(flags front.Flags, threads *int) {
	flags.VarP(front.Number(threads, 0, 0, front.Unbounded), "nthread", "t", "use at most `N` cores (default: all)")
}

type worker struct {
	*Labeller
	parser parser
	tagger *chain.Tagger
	tally  *chain.Tally
}

func (l *Labeller) newWorker() *worker {
	p := parser{RowEncoder: modelfile.RowEncoder{Model: l.model}, labelled: l.check || l.force}
	return &worker{l, p, l.model.NewTagger(), chain.NewTally(l.model.Labels.Len())}
}

func (w *worker) load(lines *front.Lines) error {
	if err := w.parser.parse(&w.tagger.Sequence, lines); err != nil {
		return err
	}
	if err := w.tagger.Load(); err != nil {
		return lines.At(0, err)
	}
	if w.posteriors && w.model.Kind != chain.MEMM {
		w.tagger.UsePosteriors()
	}
	if w.force {
		w.tagger.Force()
	}
	return nil
}

func (w *worker) label(b []byte, lines *front.Lines) ([]byte, error) {
	if err := w.load(lines); err != nil {
		return b, err
	}
	shown := func(score float64) float64 {
		if w.posteriors || w.model.Kind == chain.MEMM {
			return math.Exp(score)
		}
		return score
	}
	for n, path := range w.tagger.NBest(w.best) {
		if n == 0 && w.check {
			w.score(path)
		}
		if w.scores {
			b = fmt.Appendf(b, "# %d %f\n", n, shown(w.tagger.Score(path)))
		}
		for t, y := range path {
			if !w.onlyLabels {
				b = append(append(b, lines.Text[t]...), '\t')
			}
			label := w.model.Labels.Name(y)
			if b = append(b, label...); w.scores {
				b = append(append(append(b, '\t'), label...), '/')
				b = front.AppendNumber(b, shown(w.tagger.Step(path, t)))
			}
			b = append(b, '\n')
		}
		b = append(b, '\n')
	}
	return b, nil
}

// score counts as Wapiti does, so that figures compare: an item whose label the
// model lacks is no error.
func (w *worker) score(path []int32) {
	var gold, predicted []int32
	for t, y := range w.tagger.Labels {
		if y != chain.None {
			gold, predicted = append(gold, y), append(predicted, path[t])
		}
	}
	w.tally.Add(gold, predicted)
	w.tally.Unknown += len(path) - len(gold)
}

func (c command) report(tally *chain.Tally, labels *chain.Names) {
	c.logf("    Nb sequences  : %d\n", tally.Sequences)
	c.logf("    Token error   : %5.2f%%\n", percent(tally.Items-tally.RightItems, tally.Items+tally.Unknown))
	c.logf("    Sequence error: %5.2f%%\n", percent(tally.Sequences-tally.RightSequences, tally.Sequences))
	c.logf("* Per label statistics\n")
	figure := func(x float64, defined bool) string {
		if !defined {
			return "-nan"
		}
		return fmt.Sprintf("%.2f", x)
	}
	for y, n := range tally.Labels {
		c.logf("    %-6s  Pr=%s  Rc=%s  F1=%s\n", labels.Name(int32(y)),
			figure(n.Precision(), n.Predicted > 0), figure(n.Recall(), n.Gold > 0), figure(n.F1(), n.Correct > 0))
	}
}

func percent(part, whole int) float64 { return float64(part) / float64(max(whole, 1)) * 100 }
