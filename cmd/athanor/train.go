package main

import (
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/pipeline"
)

func newTrainCommand() *cobra.Command {
	var trainFiles, devFiles []string
	var output string
	var options pipeline.TrainOptions
	cmd := &cobra.Command{
		Use:   "train --train TRAIN.conllu --dev DEV.conllu -o MODEL",
		Short: "Train a tokeniser, tagger, lemmatiser and parser from a treebank",
		Long: `Train learns one model from a CoNLL-U treebank in any language. Columns that the
treebank leaves empty are not learnt. After each epoch it scores the model on the
raw text of the dev file, and in the end it keeps the best epoch.`,
		Example: `  athanor train --train fr-train.conllu --dev fr-dev.conllu -o fr.model
  athanor annotate -m fr.model roman.txt`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if options.Epochs < 0 {
				return usageError{errors.New("--epochs cannot be negative")}
			}
			if err := (&pipeline.Job{Output: output}).Spare(slices.Concat(trainFiles, devFiles)...); err != nil {
				return err
			}
			train, err := readTreebank(trainFiles)
			if err != nil {
				return err
			}
			dev, err := readTreebank(devFiles)
			if err != nil {
				return err
			}
			// A bad output path should fail now, not after the training.
			file, err := atomicfile.Create(output)
			if err != nil {
				return err
			}
			defer file.Discard()

			options.Progress = epochPrinter(cmd.ErrOrStderr())
			model, err := pipeline.Train(cmd.Context(), train, dev, options)
			if err != nil {
				return err
			}
			if _, err := model.WriteTo(file); err != nil {
				return err
			}
			return file.Commit()
		},
	}
	flags := cmd.Flags()
	flags.StringArrayVar(&trainFiles, "train", nil, "CoNLL-U `file` to learn from; may be repeated")
	flags.StringArrayVar(&devFiles, "dev", nil, "CoNLL-U `file` on which to choose the best epoch (default: keep the last)")
	flags.StringVarP(&output, "output", "o", "", "`file` to write the model to")
	flags.Uint64Var(&options.Seed, "seed", 1, "the same seed gives the same model")
	flags.IntVar(&options.Epochs, "epochs", 0, "passes through the treebank (default: 12 to 60, by its size)")
	cobra.CheckErr(errors.Join(cmd.MarkFlagRequired("train"), cmd.MarkFlagRequired("output")))
	return cmd
}

func readTreebank(files []string) ([]*corpora.Sentence, error) {
	var all []*corpora.Sentence
	for _, name := range files {
		sentences, err := corpora.ReadFile(name, corpora.CoNLLU)
		if err != nil {
			return nil, err
		}
		if len(sentences) == 0 {
			return nil, fmt.Errorf("%s: the file has no sentences", name)
		}
		all = append(all, sentences...)
	}
	return all, nil
}

// epochPrinter returns a function that prints a table, one epoch a row.
func epochPrinter(w io.Writer) func(pipeline.Epoch) {
	start := time.Now()
	return func(e pipeline.Epoch) {
		heading := "  epoch    left   loss"
		left := time.Since(start) / time.Duration(e.Number) * time.Duration(e.Of-e.Number)
		row := fmt.Sprintf("%3d/%-3d %7s %6.3f", e.Number, e.Of, left.Round(time.Second), e.Loss)
		if d := e.Dev; d != nil {
			heading += "  Words  Sents   UPOS   XPOS  Feats Lemmas    UAS    LAS"
			for _, score := range []corpora.Score{d.Words, d.Sentences, d.UPOS, d.XPOS, d.UFeats, d.Lemmas, d.UAS, d.LAS} {
				row += fmt.Sprintf(" %6.2f", 100*score.F1())
			}
			if e.Best {
				row += "  best so far"
			}
		}
		if e.Number == 1 {
			fmt.Fprintln(w, heading)
		}
		fmt.Fprintln(w, row)
	}
}
