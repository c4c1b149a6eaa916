package main

import (
	"cmp"
	"io"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline"
)

// treeFlags are the flags of a command that reports on parsed sentences.
type treeFlags struct {
	streams
	model string
}

// A report is told of each sentence, and then closed.
type report interface {
	corpora.Writer
	io.Closer
}

func (f *treeFlags) add(cmd *cobra.Command, formatHelp string, formats ...string) {
	f.addInputFlags(cmd)
	f.addOutputFlags(cmd)
	f.to.choices, cmd.Flags().Lookup("to").Usage = formats, "output `format`: "+formatHelp
	cmd.Flags().StringVarP(&f.model, "model", "m", "", "parse raw text with the model in `file` (default: built-in English)")
}

// run parses the inputs where they need it, and takes them through stages to a report.
func (f *treeFlags) run(cmd *cobra.Command, args []string, open func(io.Writer) (report, error), stages ...pipeline.Stage) error {
	return f.runWith(cmd, args, pipeline.Tags|pipeline.Lemmas|pipeline.Tree|pipeline.Spans, open, stages...)
}

// runWith is run with only some layers of the model.
func (f *treeFlags) runWith(cmd *cobra.Command, args []string, layers pipeline.Layers, open func(io.Writer) (report, error), stages ...pipeline.Stage) error {
	if err := refuseEmpty(cmd, "model"); err != nil {
		return err
	}
	job, err := f.job(cmd, args)
	if err != nil {
		return err
	}
	job.NewWriter = func(out io.Writer) (corpora.Writer, error) { return open(out) }
	load := pipeline.English
	if f.model != "" && f.model != "en" {
		model, err := pipeline.LoadModel(f.model)
		if err = cmp.Or(err, job.Spare(f.model)); err != nil {
			return err
		}
		load = func() (*pipeline.Model, error) { return model, nil }
	}
	p, err := pipeline.New(append([]pipeline.Stage{pipeline.WhereBare(load, layers)}, stages...)...)
	if err != nil {
		return err
	}
	return runJob(cmd.Context(), job, p)
}
