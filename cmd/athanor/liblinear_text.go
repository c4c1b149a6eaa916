package main

import (
	"errors"
	"io"
	"slices"
	"strconv"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/linear"
	"github.com/athanor-nlp/athanor/ml/metrics"
)

const linearTrainTextHelp = `The features are words, pairs of words and pieces of words. The options are
train's -s -c -e -B -R -M -w -q -j, with the defaults -s 7 -c 10 -B 1. For -w,
labels are numbered from 1 as they first appear.`

const linearPredictTextHelp = `It prints a label for each line of TEXTS, or of standard input.

  -b 0|1  print the label's probability too, after a tab
  -t      each line starts with its true label and a tab: print precision and
          recall for each label instead`

func (r *linearRun) trainText() error {
	if err := r.options.Check(); err != nil {
		return usageError{err}
	}
	if r.options.Log != nil {
		r.options.Log = r.ErrOrStderr() // no tool before us put it on standard output
	}
	return writeResult(r.OutOrStdout(), r.files[1], r.files[:1], func(w io.Writer) error {
		texts, err := linear.ReadTexts(r.files[0])
		if err != nil {
			return err
		}
		classifier, err := linear.TrainText(r.Context(), texts, r.options)
		if err == nil {
			_, err = classifier.WriteTo(w)
		}
		return err
	})
}

func (r *linearRun) predictText() error {
	classifier, err := linear.LoadText(r.files[0])
	if err != nil {
		return err
	}
	input := append(r.files, "-")[1]
	if r.given["t"] {
		texts, err := linear.ReadTexts(input)
		if err != nil {
			return err
		}
		report := metrics.Report{}
		for _, t := range texts {
			label, _ := classifier.Classify(t.Text)
			report.Add(t.Label, label)
		}
		r.printf("%s", report)
		return nil
	}
	return answerLines(r.OutOrStdout(), input, func(w io.Writer, line *textfile.Reader) error {
		label, probabilities := classifier.Classify(line.Text())
		if r.probabilities {
			if probabilities == nil {
				return errors.New("-b 1 needs a classifier trained with solver 0, 6 or 7")
			}
			label += "\t" + strconv.FormatFloat(probabilities[slices.Index(classifier.Labels(), label)], 'f', 4, 64)
		}
		_, err := io.WriteString(w, label+"\n")
		return err
	})
}
