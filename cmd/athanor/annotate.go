package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib"
	"github.com/athanor-nlp/athanor/lang/lib/nlp"
	"github.com/athanor-nlp/athanor/pipeline"
)

func newAnnotateCommand() *cobra.Command {
	var flags streams
	var model, script string
	var taggers []string
	cmd := &cobra.Command{
		Use:   "annotate [INPUT...]",
		Short: "Find sentences, words, lemmas, tags and dependency trees",
		Long: `Annotate finds the sentences and words of a text, and gives each word its lemma,
tags, features and place in a dependency tree. CoNLL-U input keeps its
sentences, tokens and comments. With no input, or with -, standard input is read.

With -s, the script runs first, the inputs go through the pipeline that it has
built, and then its function _end is called, if it has one. What it prints goes to
standard output, unless the annotations do; then it goes to standard error.`,
		Example: `  echo 'The ferry left at noon.' | athanor annotate
  athanor annotate --from lines -m fr.model phrases.txt.gz -o phrases.jsonl
  athanor annotate -s verbs.atn --to none novel.txt`,
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := refuseEmpty(cmd, "model", "script"); err != nil {
				return err
			}
			job, err := flags.job(cmd, args)
			if err != nil {
				return err
			}
			if err := job.Spare(append(taggers, model, script)...); err != nil {
				return err
			}
			if script != "" {
				return interruptibly(cmd.Context(), job, func(ctx context.Context) error {
					return annotateByScript(ctx, script, model, job)
				})
			}
			p, err := modelPipeline(model)
			if err == nil {
				err = addTaggers(p, taggers)
			}
			if err != nil {
				return err
			}
			return runJob(cmd.Context(), job, p)
		},
	}
	cmd.Flags().StringVarP(&model, "model", "m", "", "model `file` made by athanor train (default: the script's, or else built-in English)")
	cmd.Flags().StringVarP(&script, "script", "s", "", "script `file` that builds the pipeline")
	cmd.Flags().StringArrayVar(&taggers, "tagger", nil, "`file` made by athanor tagger train, to apply after the model; may be repeated")
	cmd.MarkFlagsMutuallyExclusive("script", "tagger")
	flags.addInputFlags(cmd)
	flags.addOutputFlags(cmd)
	return cmd
}

func annotateByScript(ctx context.Context, name, modelName string, job *pipeline.Job) error {
	program, err := lang.CompileFile(name, lib.All()...)
	if err != nil {
		return err
	}
	var stages []pipeline.Stage
	if modelName != "" {
		model, err := loadModel(modelName)
		if err != nil {
			return err
		}
		stages = model.Stages()
	}

	// The script gets the standard streams that the job leaves free.
	prints := os.Stdout
	if job.UsesStdout() {
		prints = os.Stderr
	}
	config := lang.Config{Stdout: prints, Stderr: os.Stderr, Unbuffered: term.IsTerminal(int(prints.Fd()))}
	if !slices.Contains(job.Inputs, "-") {
		config.Stdin = os.Stdin
	}
	script, err := program.Start(ctx, config)
	if err == nil {
		err = nlp.Annotate(ctx, script, stages, job)
		closing := script.Close()
		if status, exited := errors.AsType[lang.Exit](err); err == nil || exited && status == 0 {
			err = cmp.Or(closing, err)
		}
	}
	if status, exited := errors.AsType[lang.Exit](err); exited {
		return exitStatus(status)
	} else if errors.Is(err, nlp.ErrNoPipeline) {
		return fmt.Errorf("%s: %w", name, err)
	}
	return err
}

// loadModel returns the named model, or the built-in English for "" and "en".
func loadModel(name string) (*pipeline.Model, error) {
	if name == "" || name == "en" {
		return pipeline.English()
	}
	return pipeline.LoadModel(name)
}

func modelPipeline(name string) (*pipeline.Pipeline, error) {
	model, err := loadModel(name)
	if err != nil {
		return nil, err
	}
	return pipeline.New(model.Stages()...)
}
