package main

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/ml/crf"
	"github.com/athanor-nlp/athanor/pipeline"
)

func newTaggerCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "tagger",
		Short: "Train a tagger of words or entities from a CoNLL-U or IOB file",
		Args:  cobra.NoArgs,
		RunE: func(*cobra.Command, []string) error {
			return usageError{errors.New("name a command: train, eval or templates")}
		},
	}
	cmd.AddCommand(newTaggerTrainCommand(), newTaggerEvalCommand(), &cobra.Command{
		Use:   "templates [COLUMN...]",
		Short: "Print the default templates, and those for some more columns",
		RunE: func(cmd *cobra.Command, args []string) error {
			_, err := io.WriteString(cmd.OutOrStdout(), pipeline.DefaultTaggerTemplates(args...))
			return err
		},
	})
	return cmd
}

type taggerTraining struct {
	pipeline.TaggerOptions
	dev, templates, output string
}

func newTaggerTrainCommand() *cobra.Command {
	t := &taggerTraining{TaggerOptions: pipeline.TaggerOptions{Training: pipeline.DefaultTaggerTraining()}}
	cmd := &cobra.Command{
		Use:   "train LABELLED... -o TAGGER",
		Short: "Train a tagger, and report its precision and recall for each label",
		Long: `Train learns a CRF from CoNLL-U or IOB files. It reports on the dev file, or
without one on the training files, which flatters it.`,
		Example: `  athanor tagger train train.iob --dev dev.iob -o names.tagger
  athanor annotate --tagger names.tagger news.txt`,
		Args: cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := refuseEmpty(cmd, "output", "dev", "templates"); err != nil {
				return err
			}
			if err := t.Training.Check(); err != nil {
				return usageError{err}
			}
			job := &pipeline.Job{Output: t.output}
			if err := job.Spare(slices.Concat(args, t.Lexicons, []string{t.dev, t.templates})...); err != nil {
				return err
			}
			return interruptibly(cmd.Context(), job, func(ctx context.Context) error {
				return t.run(ctx, args, cmd.OutOrStdout(), cmd.ErrOrStderr())
			})
		},
	}
	cmd.RunE = withFilesListed(cmd.RunE)
	flags := cmd.Flags()
	flags.StringVarP(&t.output, "output", "o", "", "`file` to write the tagger to")
	flags.StringVar(&t.dev, "dev", "", "labelled `file` to report on")
	flags.StringVar(&t.Label, "label", "", "`feature` to learn: upos, xpos, a name in FEATS or MISC, or ner for spans (default: ner if there are spans, else upos)")
	flags.BoolVar(&t.Spans, "spans", false, "the feature holds tags such as B-PER: give spans")
	flags.StringVar(&t.templates, "templates", "", "`file` of templates (default: what athanor tagger templates prints)")
	flags.StringArrayVar(&t.Lexicons, "lexicon", nil, "lexicon `file` whose entries become features; may be repeated")
	flags.StringVarP((*string)(&t.Training.Algorithm), "algorithm", "a", string(crf.LBFGS), "`name`: lbfgs, l2sgd, sgd-l1, bcd, rprop, ap, pa or arow")
	flags.Float64Var(&t.Training.L1, "l1", t.Training.L1, "the L1 penalty; more gives a smaller tagger")
	flags.Float64Var(&t.Training.L2, "l2", t.Training.L2, "the L2 penalty")
	flags.IntVar(&t.Training.Iterations, "iterations", t.Training.Iterations, "the most passes through the data")
	flags.IntVarP(&t.Training.Workers, "jobs", "j", 0, "use at most `N` cores (default: all)")
	cobra.CheckErr(cmd.MarkFlagRequired("output"))
	return cmd
}

func (t *taggerTraining) run(ctx context.Context, files []string, stdout, stderr io.Writer) error {
	file, err := atomicfile.Create(t.output)
	if err != nil {
		return err
	}
	defer file.Discard()
	if t.templates != "" {
		if t.Templates, err = pipeline.ReadTaggerTemplates(t.templates); err != nil {
			return err
		}
	}
	train, err := pipeline.ReadLabelled(files...)
	dev := train
	if err == nil && t.dev != "" {
		dev, err = pipeline.ReadLabelled(t.dev)
	}
	if err != nil {
		return err
	}
	t.Training.Progress = func(iteration int, loss float64) {
		if iteration == 1 || iteration%10 == 0 {
			fmt.Fprintf(stderr, "iteration %3d  loss %.2f\n", iteration, loss)
		}
	}
	tagger, err := pipeline.TrainTagger(ctx, train, t.TaggerOptions)
	if err != nil {
		return err
	}
	if _, err := tagger.WriteTo(file); err != nil {
		return err
	}
	if err := file.Commit(); err != nil {
		return err
	}
	if t.dev == "" {
		fmt.Fprintln(stderr, "These scores are on the training data; --dev gives honest ones.")
	}
	return printTaggerReport(stdout, tagger, dev)
}

func newTaggerEvalCommand() *cobra.Command {
	return &cobra.Command{
		Use:   "eval TAGGER LABELLED...",
		Short: "Report a tagger's precision and recall for each label",
		Args:  cobra.MinimumNArgs(2),
		RunE: func(cmd *cobra.Command, args []string) error {
			tagger, err := pipeline.LoadTagger(args[0])
			if err != nil {
				return err
			}
			return withFilesListed(func(cmd *cobra.Command, files []string) error {
				gold, err := pipeline.ReadLabelled(files...)
				if err != nil {
					return err
				}
				return printTaggerReport(cmd.OutOrStdout(), tagger, gold)
			})(cmd, args[1:])
		},
	}
}

func printTaggerReport(w io.Writer, tagger *pipeline.Tagger, gold []*corpora.Sentence) error {
	report, err := tagger.Evaluate(gold)
	if err == nil {
		_, err = fmt.Fprint(w, report)
	}
	return err
}

// addTaggers ends a pipeline with the taggers in some files.
func addTaggers(p *pipeline.Pipeline, names []string) error {
	for _, name := range names {
		tagger, err := pipeline.LoadTagger(name)
		if err != nil {
			return err
		}
		if err := p.Add(tagger); err != nil {
			return fmt.Errorf("%s: %w", name, err)
		}
	}
	return nil
}
