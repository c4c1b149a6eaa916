package main

import (
	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/pipeline"
)

func newCorpusCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "corpus",
		Short: "Count, search, split and convert corpora",
		Args:  cobra.NoArgs,
		RunE:  func(cmd *cobra.Command, _ []string) error { return cmd.Help() },
	}
	cmd.AddCommand(newConvertCommand(), newStatsCommand(), newFreqCommand(), newKWICCommand(), newSplitCommand())
	return cmd
}

func newConvertCommand() *cobra.Command {
	var flags streams
	cmd := &cobra.Command{
		Use:   "convert [INPUT...]",
		Short: "Rewrite a corpus in another format",
		Long: `Rewrite a corpus in another format. Valid CoNLL-U passes through byte for byte.
With no input, or with -, standard input is read.`,
		Example: `  athanor corpus convert treebank.conllu.gz -o treebank.jsonl
  athanor corpus convert --to none treebank.conllu    # only look for malformed lines`,
		RunE: func(cmd *cobra.Command, args []string) error {
			job, err := flags.job(cmd, args)
			if err != nil {
				return err
			}
			return runJob(cmd.Context(), job, new(pipeline.Pipeline))
		},
	}
	flags.addInputFlags(cmd)
	flags.addOutputFlags(cmd)
	return cmd
}
