package crfsuite

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
)

const learnUsage = `Usage: athanor crfsuite learn [flags] [DATA…]

Learn trains a model on the files, or on standard input. Each file is a group
for -e and -x, unless -g deals the sequences out anew.`

// A learner is one run of the learn command.
type learner struct {
	*recipe
	files                []string
	modelFile, logFile   string
	split, holdout, jobs int
	crossValidate        bool

	log, warnings io.Writer
	model         *modelfile.Model
	groups        [][]*chain.Sequence
}

// newLearner returns nil if the flags ask only for the parameters.
func newLearner(args []string, stdout io.Writer) (*learner, error) {
	l, flags := &learner{log: stdout, model: modelfile.New(nil)}, front.NewFlags(learnUsage)
	kind := flags.StringP("type", "t", "1d", "the `kind` of model; there is only one")
	algorithm := flags.StringP("algorithm", "a", "lbfgs", "`name` of the algorithm: lbfgs, l2sgd, ap, pa or arow")
	assignments := flags.StringArrayP("set", "p", nil, "set a parameter, as `NAME=VALUE`; -H lists them")
	flags.StringVarP(&l.modelFile, "model", "m", "", "write the model to `file` (default: nowhere)")
	flags.VarP(front.Number(&l.split, 0, 0, front.Unbounded), "split", "g", "deal the sequences into `N` groups")
	flags.VarP(front.Number(&l.holdout, 0, 0, front.Unbounded), "holdout", "e", "keep group `M` out, and score each iteration on it")
	flags.BoolVarP(&l.crossValidate, "cross-validate", "x", false, "hold each group out in turn; with -m, then train on all")
	logToFile := flags.BoolP("log-to-file", "l", false, "write the log to a file named after the algorithm and parameters")
	logBase := flags.StringP("logbase", "L", "log.crfsuite", "the `start` of that file's name")
	explain := flags.BoolP("help-params", "H", false, "list the algorithm's parameters")
	flags.BoolVar(explain, "help-parameters", false, "the same")
	addJobs(flags, &l.jobs)
	err := flags.Read(args, -1, stdout)
	if err != nil {
		return nil, err
	}
	if *kind != "1d" {
		return nil, front.Usagef("unknown type of model %q; the only one is 1d", *kind)
	}
	if l.recipe, err = newRecipe(*algorithm); err != nil {
		return nil, err
	}
	if *explain {
		l.explain(stdout)
		return nil, nil
	}
	for _, assignment := range *assignments {
		if err := l.set(assignment); err != nil {
			return nil, err
		}
	}
	if *logToFile {
		l.logFile = strings.Join(append([]string{*logBase, l.name}, *assignments...), "_")
	}
	if l.files = flags.Args(); len(l.files) == 0 {
		l.files = []string{"-"}
	}
	return l, cmp.Or(l.checkGroups(), spare.Inputs(l.modelFile, l.files...))
}

func (l *learner) checkGroups() error {
	groups := len(l.files)
	if l.split > 0 {
		groups = l.split
	}
	switch {
	case groups < 2 && (l.crossValidate || l.holdout > 0):
		return front.Usagef("holding data out needs two groups or more: name several files, or split with -g")
	case l.holdout > groups:
		return front.Usagef("cannot hold out group %d of %d", l.holdout, groups)
	}
	return nil
}

func learn(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	l, err := newLearner(args, stdout)
	if err != nil || l == nil {
		return err
	}
	l.warnings = stderr
	var output *atomicfile.File
	if l.modelFile != "" {
		if output, err = atomicfile.Create(l.modelFile); err != nil {
			return err
		}
		defer output.Discard()
	}
	if l.logFile != "" {
		file, err := os.Create(l.logFile) // not atomic: people watch it grow
		if err != nil {
			return err
		}
		defer file.Close()
		l.log = file
	}
	l.printf("Start time of the training: %s\n\n", time.Now().UTC().Format(time.RFC3339))
	if err := l.read(ctx, stdin); err != nil {
		return err
	}
	for i := 0; l.crossValidate && i < len(l.groups); i++ {
		l.printf("===== Cross validation (%d/%d) =====\n", i+1, len(l.groups))
		if err := l.train(ctx, i+1); err != nil {
			return err
		}
		l.printf("\n")
	}
	if !l.crossValidate || output != nil {
		if err := l.train(ctx, l.holdout); err != nil {
			return err
		}
	}
	if output != nil {
		if err := l.store(output); err != nil {
			return err
		}
	}
	l.printf("End time of the training: %s\n\n", time.Now().UTC().Format(time.RFC3339))
	return nil
}

func (l *learner) printf(format string, args ...any) { fmt.Fprintf(l.log, format, args...) }

func (l *learner) read(ctx context.Context, stdin io.Reader) error {
	l.printf("Reading the data set(s)\n")
	var all []*chain.Sequence
	for i, name := range l.files {
		l.printf("[%d] %s\n", i+1, name)
		start := time.Now()
		group, err := l.readFile(ctx, name, stdin)
		if err != nil {
			return err
		}
		l.printf("Number of instances: %d\nSeconds required: %.3f\n", len(group), time.Since(start).Seconds())
		l.groups, all = append(l.groups, group), append(all, group...)
	}
	if l.split > len(all) {
		return fmt.Errorf("cannot split %d sequences into %d groups", len(all), l.split)
	}
	if l.split > 0 {
		l.groups = make([][]*chain.Sequence, l.split)
		for i, k := range rand.New(rand.NewPCG(1, 2)).Perm(len(all)) {
			l.groups[i%l.split] = append(l.groups[i%l.split], all[k])
		}
	}
	items := 0
	for _, s := range all {
		items += len(s.Labels)
	}
	l.printf("\nStatistics the data set(s)\nNumber of data sets (groups): %d\nNumber of instances: %d\n", len(l.groups), len(all))
	l.printf("Number of items: %d\nNumber of attributes: %d\nNumber of labels: %d\n\n", items, l.model.Attributes.Len(), l.model.Labels.Len())
	return nil
}

func (l *learner) readFile(ctx context.Context, name string, stdin io.Reader) (group []*chain.Sequence, err error) {
	in, err := front.Open(name, stdin)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	p := parser{model: &l.model.Model, learning: true}
	var s chain.Sequence
	warned := false
	err = front.Read(ctx, in, false, func(lines *front.Lines) error {
		if i := slices.IndexFunc(lines.Text, endsInSpace); i >= 0 && !warned {
			warned = true
			fmt.Fprintln(l.warnings, "warning:", lines.At(i, errors.New("the space that ends this line is part of its last field, as in CRFsuite")))
		}
		err := p.parse(&s, lines)
		if err == nil && len(s.Labels) > 0 {
			group = append(group, s.Clone())
		}
		return err
	})
	if err == nil && len(group) == 0 {
		err = fmt.Errorf("%s: there are no sequences", in.Name())
	}
	return group, err
}

func endsInSpace(line string) bool { return strings.HasSuffix(line, " ") }

// train trains from zero on all groups but one, counted from 1; 0 holds none out.
func (l *learner) train(ctx context.Context, holdout int) error {
	var data []*chain.Sequence
	for i, group := range l.groups {
		if i+1 != holdout {
			data = append(data, group...)
		}
	}
	if holdout > 0 {
		l.printf("Holdout group: %d\n\n", holdout)
	}
	start := time.Now()
	l.printf("Feature generation\ntype: CRF1d\n")
	l.list(l.log, true)
	if err := l.model.Select(data, l.selection); err != nil {
		return fmt.Errorf("%s: %w", l.files[0], err)
	}
	trainer, err := chain.NewTrainer(ctx, &l.model.Model, data, l.jobs)
	if err != nil {
		return err
	}
	l.printf("Number of features: %d\nSeconds required: %.3f\n\n%s\n", l.model.Layout.Count(), time.Since(start).Seconds(), l.title)
	l.list(l.log, false)
	l.printf("\n")

	j := &journal{learner: l, trainer: trainer}
	if holdout > 0 {
		if j.heldOut, err = trainer.NewSet(l.groups[holdout-1]); err != nil {
			return err
		}
	}
	trainer.L1, trainer.L2, trainer.Iterations = l.c1, l.c2, l.iterations
	return j.train()
}

func (l *learner) store(output *atomicfile.File) error {
	start := time.Now()
	data, err := l.model.Encode()
	if err != nil {
		return fmt.Errorf("%s: %w", l.modelFile, err)
	}
	if _, err := output.Write(data); err != nil {
		return err
	}
	if err := output.Commit(); err != nil {
		return err
	}
	labels := l.model.Labels.Len()
	l.printf("Storing the model\nNumber of active features: %d (%d)\n", chain.Active(l.model.Weights), l.model.Layout.Count())
	l.printf("Number of active attributes: %d (%d)\n", l.model.ActiveAttributes(), l.model.Attributes.Len())
	l.printf("Number of active labels: %d (%d)\nSeconds required: %.3f\n\n", labels, labels, time.Since(start).Seconds())
	return nil
}
