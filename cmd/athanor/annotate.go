package main

import (
	"context"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/pipeline"
)

func newAnnotateCommand() *cobra.Command {
	var flags streams
	var model string
	cmd := &cobra.Command{
		Use:   "annotate [INPUT...]",
		Short: "Find sentences, words, lemmas, tags and dependency trees",
		Long: `Annotate finds the sentences and words of a text, and gives each word its lemma,
tags, features and place in a dependency tree. CoNLL-U input keeps its
sentences, tokens and comments. With no input, or with -, standard input is read.`,
		Example: `  echo 'The ferry left at noon.' | athanor annotate
  athanor annotate --from lines -m fr.model phrases.txt.gz -o phrases.jsonl`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := refuseEmpty(cmd, "model"); err != nil {
				return err
			}
			job, err := flags.job(cmd, args)
			if err != nil {
				return err
			}
			if err := job.Spare(model); err != nil {
				return err
			}
			return interruptibly(cmd.Context(), job, func(ctx context.Context) error {
				p, err := modelPipeline(model)
				if err != nil {
					return err
				}
				return job.Run(ctx, p)
			})
		},
	}
	cmd.Flags().StringVarP(&model, "model", "m", "", "model `file` made by athanor train (default: built-in English)")
	flags.addInputFlags(cmd)
	flags.addOutputFlags(cmd)
	return cmd
}

// modelPipeline runs the named model, or the built-in English for "".
func modelPipeline(name string) (*pipeline.Pipeline, error) {
	load := pipeline.English
	if name != "" {
		load = func() (*pipeline.Model, error) { return pipeline.LoadModel(name) }
	}
	model, err := load()
	if err != nil {
		return nil, err
	}
	return pipeline.New(model.Stages()...)
}
