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
	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/pipeline"
)

func newTrainCommand() *cobra.Command {
	var files trainingFiles
	var output string
	var options pipeline.TrainOptions
	cmd := &cobra.Command{
		Use:   "train --train TRAIN.conllu --dev DEV.conllu -o MODEL",
		Short: "Train a tokeniser, tagger, lemmatiser, parser and entity finder",
		Long: `Train learns one model from a CoNLL-U treebank in any language. Columns that the
treebank leaves empty are not learnt. After each epoch it scores the model on the
raw text of the dev file, and in the end it keeps the best epoch.

With --ner the same model learns to mark spans, with whatever labels the file has.`,
		Example: `  athanor train --train fr-train.conllu --dev fr-dev.conllu -o fr.model
  athanor annotate -m fr.model roman.txt`,
		Args: cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			if options.Epochs < 0 {
				return usageError{errors.New("--epochs cannot be negative")}
			}
			if err := spare.Inputs(output, files.all()...); err != nil {
				return err
			}
			data, err := files.read()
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
			model, err := pipeline.Train(cmd.Context(), data, options)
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
	flags.StringArrayVar(&files.train, "train", nil, "CoNLL-U `file` to learn from; may be repeated")
	flags.StringArrayVar(&files.dev, "dev", nil, "CoNLL-U `file` on which to choose the best epoch (default: keep the last)")
	flags.StringArrayVar(&files.ner, "ner", nil, "IOB or CoNLL-U `file` to learn entities from; may be repeated")
	flags.StringArrayVar(&files.nerDev, "ner-dev", nil, "IOB or CoNLL-U `file` on which to score entities")
	flags.StringArrayVar(&files.lists, "word-list", nil, "`file` of lines FORM<TAB>CLASS or FORM<TAB>LEMMA<TAB>CLASS, which helps with unseen words; may be repeated")
	flags.StringVarP(&output, "output", "o", "", "`file` to write the model to")
	flags.Uint64Var(&options.Seed, "seed", 1, "the same seed gives the same model")
	flags.IntVar(&options.Epochs, "epochs", 0, "passes through the treebank (default: 12 to 60, by its size)")
	cmd.MarkFlagsOneRequired("train", "ner")
	cmd.MarkFlagsOneRequired("output")
	return cmd
}

type trainingFiles struct{ train, dev, ner, nerDev, lists []string }

func (f *trainingFiles) all() []string {
	return slices.Concat(f.train, f.dev, f.ner, f.nerDev, f.lists)
}

func (f *trainingFiles) read() (data pipeline.TrainingData, err error) {
	read := func(names []string, readFile func(string) ([]*corpora.Sentence, error)) (all []*corpora.Sentence) {
		for i := 0; i < len(names) && err == nil; i++ {
			var sentences []*corpora.Sentence
			if sentences, err = readFile(names[i]); err == nil && len(sentences) == 0 {
				err = fmt.Errorf("%s: the file has no sentences", names[i])
			}
			all = append(all, sentences...)
		}
		return all
	}
	treebank := func(name string) ([]*corpora.Sentence, error) { return corpora.ReadFile(name, corpora.CoNLLU) }
	data.Treebank, data.TreebankDev = read(f.train, treebank), read(f.dev, treebank)
	data.Entities, data.EntitiesDev = read(f.ner, readAnnotated), read(f.nerDev, readAnnotated)
	for i := 0; i < len(f.lists) && err == nil; i++ {
		err = data.ReadWordList(f.lists[i])
	}
	return data, err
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
		}
		if e.Entities != nil {
			heading, row = heading+"  Spans", row+fmt.Sprintf(" %6.2f", 100*e.Entities.F1())
		}
		if e.Best && (e.Dev != nil || e.Entities != nil) {
			row += "  best so far"
		}
		if e.Number == 1 {
			fmt.Fprintln(w, heading)
		}
		fmt.Fprintln(w, row)
	}
}
