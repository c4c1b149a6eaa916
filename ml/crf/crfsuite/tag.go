package crfsuite

import (
	"context"
	"fmt"
	"io"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

const tagUsage = `Usage: athanor crfsuite tag -m MODEL [flags] [DATA]

Tag labels the sequences of DATA, or of standard input. The first field of each
line is a label here too, though only -t and -r read it.`

// A Tagger is a model with the flags of the tag command. Goroutines may share it.
type Tagger struct {
	model            *chain.Model
	modelFile, input string
	jobs             int

	test, reference, probability, marginal, allMarginals, quiet bool
}

// NewTagger loads the model that the flags of the tag command name.
func NewTagger(args []string) (*Tagger, error) { return newTagger(args, io.Discard) }

func newTagger(args []string, help io.Writer) (*Tagger, error) {
	t, flags := new(Tagger), front.NewFlags(tagUsage)
	flags.StringVarP(&t.modelFile, "model", "m", "", "read the model from `file`")
	flags.BoolVarP(&t.test, "test", "t", false, "score the result against the data's own labels")
	flags.BoolVarP(&t.reference, "reference", "r", false, "print the data's own label before ours")
	flags.BoolVarP(&t.probability, "probability", "p", false, "print each sequence's score and probability")
	flags.BoolVarP(&t.marginal, "marginal", "i", false, "print each label's probability")
	flags.BoolVarP(&t.allMarginals, "marginal-all", "l", false, "print the probabilities of all labels")
	flags.BoolVarP(&t.quiet, "quiet", "q", false, "print no labels")
	addJobs(flags, &t.jobs)
	if err := flags.Read(args, 1, help); err != nil {
		return nil, err
	}
	if t.modelFile == "" {
		return nil, front.Usagef("name the model with -m")
	}
	model, err := load(t.modelFile)
	if err != nil {
		return nil, err
	}
	t.model, t.input = &model.Model, flags.Arg(0)
	return t, nil
}

func addJobs(flags front.Flags, jobs *int) {
	flags.VarP(front.Number(jobs, 0, 0, front.Unbounded), "jobs", "j", "use at most `N` cores (default: all)")
}

// ModelFile returns the name of the model's file.
func (t *Tagger) ModelFile() string { return t.modelFile }

func tag(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	t, err := newTagger(args, stdout)
	if err != nil {
		return err
	}
	in, err := front.Open(t.input, stdin)
	if err != nil {
		return err
	}
	defer in.Close()
	return t.stream(ctx, in, stdout, stderr)
}

// Tag writes what the command would for some data, which it calls name in errors.
func (t *Tagger) Tag(ctx context.Context, data io.Reader, name string, out io.Writer) error {
	return t.stream(ctx, textfile.NewReader(data, name), out, io.Discard)
}

// Fields splits a line of Tag's output into strings, and float64 for its numbers.
func (t *Tagger) Fields(line string) []any {
	var fields []any
	scores := t.probability && (strings.HasPrefix(line, "@score\t") || strings.HasPrefix(line, "@probability\t"))
	own := 0 // where our label is
	if t.reference {
		own = 1
	}
	for i, field := range strings.Split(line, "\t") {
		colon := strings.LastIndexByte(field, ':')
		switch number, err := strconv.ParseFloat(field[colon+1:], 64); {
		case err == nil && scores:
			fields = append(fields, number)
		case err == nil && colon >= 0 && (i > own || i == own && t.marginal):
			fields = append(fields, field[:colon], number)
		default:
			fields = append(fields, field)
		}
	}
	return fields
}

func (t *Tagger) stream(ctx context.Context, in *textfile.Reader, out, warnings io.Writer) error {
	start := time.Now()
	var workers []*worker
	var filters []front.Filter
	for range parallel.Workers(t.jobs) {
		w := &worker{Tagger: t, parser: parser{model: t.model}, tagger: t.model.NewTagger(), tally: chain.NewTally(t.model.Labels.Len())}
		workers, filters = append(workers, w), append(filters, w.tag)
	}
	if err := front.Stream(ctx, in, false, filters, out); err != nil || !t.test {
		return err
	}
	tally, cut := chain.NewTally(t.model.Labels.Len()), 0
	for _, w := range workers {
		tally.Merge(w.tally)
		cut += w.cut
	}
	if cut > 0 {
		fmt.Fprintf(warnings, "warning: %s: sequences with a label that the model lacks are scored only up to it (%d here)\n", in.Name(), cut)
	}
	seconds := time.Since(start).Seconds()
	_, err := fmt.Fprintf(out, "%sElapsed time: %f [sec] (%.1f [instance/sec])\n",
		evaluation(tally, t.model.Labels), seconds, float64(tally.Sequences+cut)/seconds)
	return err
}

type worker struct {
	*Tagger
	parser parser
	tagger *chain.Tagger
	tally  *chain.Tally
	cut    int // sequences with an unknown label
}

func (w *worker) tag(b []byte, lines *front.Lines) ([]byte, error) {
	if err := w.parser.parse(&w.tagger.Sequence, lines); err != nil || len(w.tagger.Labels) == 0 {
		return b, err
	}
	if err := w.tagger.Load(); err != nil {
		return b, lines.At(0, err)
	}
	path := w.tagger.Best()
	if w.test {
		w.score(path)
	}
	if w.quiet {
		return b, nil
	}
	if w.probability || w.marginal || w.allMarginals {
		if logZ := w.tagger.Marginalise(); w.probability {
			score := w.tagger.Score(path)
			b = fmt.Appendf(b, "@score\t%f\t%f\n@probability\t%f\n", score, logZ, math.Exp(score-logZ))
		}
	}
	for i, y := range path {
		if gold := w.tagger.Labels[i]; w.reference && gold != chain.None {
			b = append(append(b, w.model.Labels.Name(gold)...), '\t')
		} else if w.reference {
			b = append(append(b, w.parser.labels[i]...), '\t')
		}
		if b = append(b, w.model.Labels.Name(y)...); w.marginal {
			b = front.AppendNumber(append(b, ':'), w.tagger.Marginals(i)[y])
		}
		for y := int32(0); w.allMarginals && int(y) < w.model.Labels.Len(); y++ {
			b = append(append(b, '\t'), w.model.Labels.Name(y)...)
			b = front.AppendNumber(append(b, ':'), w.tagger.Marginals(i)[y])
		}
		b = append(b, '\n')
	}
	return append(b, '\n'), nil
}

// score counts as CRFsuite does, so that figures compare: at a label that the
// model lacks it gives up the sequence, but keeps the items before.
func (w *worker) score(path []int32) {
	unknown := slices.Index(w.tagger.Labels, chain.None)
	if unknown < 0 {
		w.tally.Add(w.tagger.Labels, path)
		return
	}
	sequences, right := w.tally.Sequences, w.tally.RightSequences
	w.tally.Add(w.tagger.Labels[:unknown], path)
	w.tally.Sequences, w.tally.RightSequences, w.cut = sequences, right, w.cut+1
}

// evaluation lays a tally out as CRFsuite does.
func evaluation(tally *chain.Tally, labels *chain.Names) []byte {
	b := []byte("Performance by label (#match, #model, #ref) (precision, recall, F1):\n")
	var precision, recall, f1 float64
	for y, c := range tally.Labels {
		b = fmt.Appendf(b, "    %s: (%d, %d, %d) ", labels.Name(int32(y)), c.Correct, c.Predicted, c.Gold)
		if c.Gold == 0 {
			b = append(b, "(******, ******, ******)\n"...)
			continue
		}
		b = fmt.Appendf(b, "(%.4f, %.4f, %.4f)\n", c.Precision(), c.Recall(), c.F1())
		precision, recall, f1 = precision+c.Precision(), recall+c.Recall(), f1+c.F1()
	}
	n := float64(len(tally.Labels))
	items, sequences := tally.Accuracy()
	b = fmt.Appendf(b, "Macro-average precision, recall, F1: (%f, %f, %f)\n", precision/n, recall/n, f1/n)
	b = fmt.Appendf(b, "Item accuracy: %d / %d (%.4f)\n", tally.RightItems, tally.Items, items)
	return fmt.Appendf(b, "Instance accuracy: %d / %d (%.4f)\n", tally.RightSequences, tally.Sequences, sequences)
}
