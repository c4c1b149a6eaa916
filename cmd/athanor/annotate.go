package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib"
	"github.com/athanor-nlp/athanor/lang/lib/nlp"
	"github.com/athanor-nlp/athanor/pipeline"
)

// An annotation is one use of the annotate command.
type annotation struct {
	streams
	batch batchFlags
	slurm slurmFlags
	onnx  onnxFlags

	model, script string
	params        map[string]string
	taggers       []string
	stages        stagesFlag
}

func newAnnotateCommand() *cobra.Command {
	var a annotation
	cmd := &cobra.Command{
		Use:   "annotate [INPUT...]",
		Short: "Find sentences, words, lemmas, tags, dependency trees and entities",
		Long: `Annotate finds the sentences and words of a text, and gives each word its lemma,
tags, features and place in a dependency tree. The built-in English also marks the
entities PER, LOC and ORG. CoNLL-U input keeps its sentences, tokens, comments
and spans. With no input, or with -, standard input is read.

With -o FOLDER/, each input gets an output of its own, in a tree that mirrors
theirs. Run again, the command does only what is missing or has changed.

With -s, the script runs first, the inputs go through the pipeline that it has
built, and then its function _end is called, if it has one. What it prints goes to
standard output, unless the annotations do; then it goes to standard error.`,
		Example: `  echo 'The ferry left at noon.' | athanor annotate
  athanor annotate --from lines -m fr.model phrases.txt.gz -o phrases.jsonl
  athanor annotate -s verbs.atn --to none novel.txt
  athanor annotate corpus/ -o out/ --keep-going --stages tokenise,tag
  athanor annotate corpus/ -o out/ --slurm 40 --slurm-option=--time=2:00:00`,
		RunE: func(cmd *cobra.Command, args []string) error {
			return withScript(cmd, a.script, nil, func(script string) error { return a.run(cmd, args, script) })
		},
	}
	cmd.Flags().StringVarP(&a.model, "model", "m", "", "model `file` made by athanor train (default: the script's, or else built-in English)")
	cmd.Flags().StringVarP(&a.script, "script", "s", "", "script `file` that builds the pipeline, or an archive of one")
	cmd.Flags().StringArrayVar(&a.taggers, "tagger", nil, "`file` made by athanor tagger train, to apply after the model; may be repeated")
	cmd.Flags().Var(&a.stages, "stages", "run only these of the model's stages: a `list` of "+stageChoices+" (default: all)")
	cmd.MarkFlagsMutuallyExclusive("script", "tagger")
	addSetFlag(cmd)
	a.onnx.add(cmd)
	a.addInputFlags(cmd)
	a.addOutputFlags(cmd)
	cmd.Flags().Lookup("output").Usage = "write to a file, which appears only when complete, or to a folder if the `name` ends in / (default: standard output)"
	a.batch.add(cmd)
	a.slurm.add(cmd)
	return cmd
}

// run is given the path of the script, which is not a.script if that is an archive.
func (a *annotation) run(cmd *cobra.Command, args []string, script string) error {
	if err := refuseEmpty(cmd, "model", "script"); err != nil {
		return err
	}
	job, err := a.job(cmd, args)
	if err != nil {
		return err
	}
	job.Recipe = &pipeline.Recipe{Files: a.files()}
	if err := cmp.Or(job.Spare(job.Recipe.Files...), a.batch.apply(job), a.slurm.check(cmd, job)); err != nil {
		return err
	}
	var program *lang.Program
	if a.script != "" {
		if program, err = lang.CompileFile(script, lib.All()...); err != nil {
			return err
		}
	}
	if a.params, err = scriptParams(cmd); err != nil {
		return err
	}
	if err := checkParams(program, a.params); err != nil {
		return err
	}
	if a.params != nil {
		job.Recipe.Settings += fmt.Sprintf("%q", a.params)
	}
	var model *pipeline.Model
	if a.model != "" || program == nil {
		if model, err = loadModel(a.model); err != nil {
			return err
		}
	}
	if a.slurm.tasks > 0 {
		return a.slurm.run(cmd, job, a.jobs)
	}
	defer a.onnx.close()
	if err := a.onnx.open(job); err != nil {
		return err
	}

	screen := watch(job, a.batch.keepGoing)
	return interruptibly(cmd.Context(), job, func(ctx context.Context) error {
		if program != nil {
			return screen.finish(a.runScript(ctx, program, model, job, screen))
		}
		return screen.finish(a.runModel(ctx, model, job))
	})
}

// files returns those that the flags name.
func (a *annotation) files() []string {
	files := slices.Clone(a.taggers)
	if a.script != "" {
		files = append(files, a.script)
	}
	if a.model != "" && a.model != "en" {
		files = append(files, a.model)
	}
	return files
}

func (a *annotation) runModel(ctx context.Context, model *pipeline.Model, job *pipeline.Job) error {
	model, err := a.stages.of(model)
	if err != nil {
		return err
	}
	p, err := pipeline.New(model.Stages()...)
	if err == nil {
		err = addTaggers(p, a.taggers)
	}
	if err == nil {
		err = p.Add(a.onnx.stages...)
	}
	if err != nil {
		return err
	}
	job.Recipe.Model = model
	return job.Run(ctx, p)
}

// runScript uses the script's own model if model is nil.
func (a *annotation) runScript(ctx context.Context, program *lang.Program, model *pipeline.Model, job *pipeline.Job, screen *display) error {
	// The script gets the standard streams that the job leaves free.
	prints := os.Stdout
	if job.UsesStdout() {
		prints = os.Stderr
	}
	config := lang.Config{Params: a.params, Stdout: screen.above(prints), Stderr: screen.above(os.Stderr), Unbuffered: atTerminal(prints)}
	if !slices.Contains(job.Inputs, "-") {
		config.Stdin = os.Stdin
	}
	script, err := program.Start(ctx, config)
	if err == nil {
		choose := func(own *pipeline.Model) (*pipeline.Model, error) { return a.stages.of(cmp.Or(model, own)) }
		err = nlp.Annotate(ctx, script, choose, job)
		closing := script.Close()
		if status, exited := errors.AsType[lang.Exit](err); err == nil || exited && status == 0 {
			err = closing
		}
	}
	if status, exited := errors.AsType[lang.Exit](err); exited {
		return exitStatus(status)
	} else if errors.Is(err, nlp.ErrNoPipeline) {
		return fmt.Errorf("%s: %w", a.script, err)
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
