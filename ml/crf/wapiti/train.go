package wapiti

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/template"
)

// A training is one run of the train command.
type training struct {
	command
	trainOptions
	model *modelfile.Model
}

func (c command) train(args []string) error {
	t := &training{command: c, model: modelfile.New(new(template.Set))}
	flags := t.flags()
	if err := c.read(flags, args, "pattern", "devel"); err != nil {
		return err
	}
	switch "list" {
	case t.kindName:
		c.logf("Available types of models:\n\t%s\n", strings.Join(kinds, "\n\t"))
		return nil
	case t.algorithmName:
		c.logf("Available training algorithms:\n\t%s\n", strings.Join(algorithms, "\n\t"))
		return nil
	}
	kind, algorithm, err := t.choose()
	if err != nil {
		return err
	}
	t.model.Kind, t.model.Isolated = kind, t.isolated
	return c.done(c.output(flags.Arg(1), func(w io.Writer) error {
		data, devel, err := t.prepare(flags.Arg(0))
		if err != nil {
			return err
		}
		if err := t.fit(algorithm, data, devel); err != nil {
			return err
		}
		return c.save(w, t.model, t.compact)
	}))
}

// prepare reads the files, and gives the model its features.
func (t *training) prepare(input string) (data, devel []*chain.Sequence, err error) {
	var known []chain.Feature
	if t.preload != "" {
		t.logf("* Load previous model\n")
		if t.model, err = t.load(t.preload); err != nil {
			return nil, nil, err
		}
		known = t.model.NonZero()
	}
	if t.patterns != "" {
		t.logf("* Load patterns\n")
		text, err := textfile.ReadFile(t.patterns)
		if err := cmp.Or(err, t.model.Templates.Parse(t.patterns, text, false)); err != nil {
			return nil, nil, err
		}
	}
	// A previous model gains observations only from new templates.
	t.logf("* Load training data\n")
	if data, err = t.readData(input, true, t.preload == "" || t.patterns != ""); err != nil {
		return nil, nil, err
	}
	if t.devel != "" {
		t.logf("* Load development data\n")
		if devel, err = t.readData(t.devel, false, false); err != nil {
			return nil, nil, err
		}
	}
	t.logf("* Initialize the model\n")
	if err := t.model.Select(data, chain.Selection{Weights: template.Weights, AllStates: true}); err != nil {
		return nil, nil, fmt.Errorf("%s: %w", cmp.Or(input, textfile.Stdin), err)
	}
	for _, f := range known {
		t.model.Weights[t.model.Layout.Index(f)] = f.Weight
	}
	t.logf("* Summary\n    nb train:    %d\n", len(data))
	if devel != nil {
		t.logf("    nb devel:    %d\n", len(devel))
	}
	t.logf("    nb labels:   %d\n    nb blocks:   %d\n    nb features: %d\n", t.model.Labels.Len(), t.model.Attributes.Len(), t.model.Layout.Count())
	return data, devel, nil
}

func (t *training) readData(name string, newLabels, newObservations bool) (data []*chain.Sequence, err error) {
	in, err := front.Open(name, t.stdin)
	if err != nil {
		return nil, err
	}
	defer in.Close()
	p := parser{RowEncoder: modelfile.RowEncoder{Model: t.model, Grow: newObservations}, labelled: true, newLabels: newLabels}
	var s chain.Sequence
	err = front.Read(t.ctx, in, t.model.Isolated, func(lines *front.Lines) error {
		err := p.parse(&s, lines)
		data = append(data, s.Clone())
		return err
	})
	switch {
	case err == nil && len(data) == 0:
		err = fmt.Errorf("%s: there are no sequences", in.Name())
	case err == nil && t.model.Attributes.Len() == 0:
		err = fmt.Errorf("%s: there are only labels; tabs or spaces must divide the columns", in.Name())
	}
	return data, err
}

func (t *training) fit(algorithm chain.Algorithm, data, devel []*chain.Sequence) error {
	trainer, err := chain.NewTrainer(t.ctx, &t.model.Model, data, t.threads)
	if err != nil {
		return err
	}
	if devel == nil {
		devel = data
	}
	measured, err := trainer.NewSet(devel)
	if err != nil {
		return err
	}
	if t.restoreState != "" {
		if err := t.restore(algorithm); err != nil {
			return err
		}
	}
	trainer.L1, trainer.L2, trainer.Iterations, trainer.Clip = t.rho1, t.rho2/2, t.iterations, t.clip
	trainer.Progress = t.progress(trainer, measured)
	t.logf("* Train the model with %s\n", t.algorithmName)
	stop, err := trainer.Train(algorithm)
	if err == nil && stop == chain.Stuck {
		t.logf("warning: no step lowers the objective any further\n")
	}
	if err == nil && t.saveState != "" {
		return t.store(algorithm)
	}
	return err
}

// progress logs each iteration, and ends training once the error rate is level.
func (t *training) progress(trainer *chain.Trainer, measured *chain.Set) func(chain.Step) bool {
	start := time.Now()
	last := start
	var rates []float64
	return func(step chain.Step) bool {
		tally := trainer.Tag(measured)
		rate := percent(tally.Items-tally.RightItems, tally.Items)
		t.logf("  [%4d] obj=%-10.2f act=%-8d err=%5.2f%%/%5.2f%% time=%.2fs/%.2fs\n", step.Number, step.Loss, trainer.Active(),
			rate, percent(tally.Sequences-tally.RightSequences, tally.Sequences), time.Since(last).Seconds(), time.Since(start).Seconds())
		if last, rates = time.Now(), append(rates, rate); t.errorWindow == 0 || len(rates) < t.errorWindow {
			return true
		}
		window := rates[len(rates)-t.errorWindow:]
		return slices.Max(window)-slices.Min(window) >= t.epsilon
	}
}
