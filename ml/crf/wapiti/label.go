package wapiti

import (
	"fmt"
	"io"
	"math"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

const labelUsage = `Usage: athanor wapiti label -m MODEL [flags] [INPUT [OUTPUT]]

Label prints each line of INPUT with a label after it.`

type labelOptions struct {
	modelFile                 string
	onlyLabels, check         bool
	scores, posteriors, force bool
	best, threads             int
}

func (c command) label(args []string) error {
	o, flags := new(labelOptions), front.NewFlags(labelUsage)
	flags.Bool("me", false, "has no effect: a model remembers its maxent mode")
	flags.StringVarP(&o.modelFile, "model", "m", "", "read the model from `file`")
	flags.BoolVarP(&o.onlyLabels, "label", "l", false, "print the labels alone")
	flags.BoolVarP(&o.check, "check", "c", false, "score the result against the input's last column")
	flags.BoolVarP(&o.scores, "score", "s", false, "print scores, which with -p are probabilities")
	flags.BoolVarP(&o.posteriors, "post", "p", false, "choose each label by its own probability")
	flags.VarP(front.Number(&o.best, 1, 1, 100_000), "nbest", "n", "print the `N` best labellings")
	flags.BoolVar(&o.force, "force", false, "keep those labels in the input's last column that the model knows")
	addThreads(flags, &o.threads)
	if err := c.read(flags, args); err != nil {
		return err
	}
	switch {
	case o.modelFile == "":
		return front.Usagef("name the model with -m")
	case o.check && o.force:
		return front.Usagef("--check and --force both read the last column; choose one")
	}
	c.logf("* Load model\n")
	model, err := c.load(o.modelFile)
	if err != nil {
		return err
	}
	in, err := front.Open(flags.Arg(0), c.stdin)
	if err != nil {
		return err
	}
	defer in.Close()

	var tallies []*chain.Tally
	var filters []front.Filter
	for range parallel.Workers(o.threads) {
		l := &labeller{labelOptions: o, tagger: model.NewTagger(), tally: chain.NewTally(model.Labels.Len())}
		l.parser = parser{RowEncoder: modelfile.RowEncoder{Model: model}, labelled: o.check || o.force}
		tallies, filters = append(tallies, l.tally), append(filters, l.label)
	}
	c.logf("* Label sequences\n")
	err = c.output(flags.Arg(1), func(w io.Writer) error { return front.Stream(c.ctx, in, model.Isolated, filters, w) })
	if err == nil && o.check {
		for _, other := range tallies[1:] {
			tallies[0].Merge(other)
		}
		c.report(tallies[0], model.Labels)
	}
	return c.done(err)
}

func addThreads(flags front.Flags, threads *int) {
	flags.VarP(front.Number(threads, 0, 0, front.Unbounded), "nthread", "t", "use at most `N` cores (default: all)")
}

// A labeller is one worker of the label command.
type labeller struct {
	*labelOptions
	parser parser
	tagger *chain.Tagger
	tally  *chain.Tally
}

func (l *labeller) label(b []byte, lines *front.Lines) ([]byte, error) {
	if err := l.parser.parse(&l.tagger.Sequence, lines); err != nil {
		return b, err
	}
	if err := l.tagger.Load(); err != nil {
		return b, lines.At(0, err)
	}
	model := l.parser.Model
	if l.posteriors && model.Kind != chain.MEMM {
		l.tagger.UsePosteriors()
	}
	if l.force {
		l.tagger.Force()
	}
	shown := func(score float64) float64 {
		if l.posteriors || model.Kind == chain.MEMM {
			return math.Exp(score)
		}
		return score
	}
	for n, path := range l.tagger.NBest(l.best) {
		if n == 0 && l.check {
			l.score(path)
		}
		if l.scores {
			b = fmt.Appendf(b, "# %d %f\n", n, shown(l.tagger.Score(path)))
		}
		for t, y := range path {
			if !l.onlyLabels {
				b = append(append(b, lines.Text[t]...), '\t')
			}
			label := model.Labels.Name(y)
			if b = append(b, label...); l.scores {
				b = append(append(append(b, '\t'), label...), '/')
				b = front.AppendNumber(b, shown(l.tagger.Step(path, t)))
			}
			b = append(b, '\n')
		}
		b = append(b, '\n')
	}
	return b, nil
}

// score counts as Wapiti does, so that figures compare: an item whose label the
// model lacks is no error.
func (l *labeller) score(path []int32) {
	var gold, predicted []int32
	for t, y := range l.tagger.Labels {
		if y != chain.None {
			gold, predicted = append(gold, y), append(predicted, path[t])
		}
	}
	l.tally.Add(gold, predicted)
	l.tally.Unknown += len(path) - len(gold)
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
