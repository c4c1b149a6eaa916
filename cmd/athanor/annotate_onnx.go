package main

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/ml/onnx"
	"github.com/athanor-nlp/athanor/pipeline"
)

// onnxFlags are those of the annotate command, and the models that they name.
type onnxFlags struct {
	arguments []string
	options   onnx.Options

	models []*onnx.Model
	stages []pipeline.Stage
}

func (f *onnxFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringArrayVar(&f.arguments, "onnx", nil,
		"`folder` of an ONNX model to apply last; xpos=FOLDER says where its labels go; may be repeated")
	cmd.Flags().StringVar(&f.options.Pooling, "onnx-pooling", "", "`way` to embed a sentence: mean, first or last (default: the model's, or else mean)")
	cmd.Flags().IntVar(&f.options.MaxLength, "onnx-max-length", 0, "at most `N` tokens in a window (default: the model's limit)")
	addONNXLibFlag(cmd)
	cmd.MarkFlagsMutuallyExclusive("script", "onnx")
}

// open loads the models, and makes their files part of the job's recipe.
func (f *onnxFlags) open(job *pipeline.Job) error {
	if len(f.arguments) == 0 && f.options != (onnx.Options{}) {
		return usageError{errors.New("--onnx-pooling and --onnx-max-length need --onnx")}
	}
	for _, argument := range f.arguments {
		target, path, named := strings.Cut(argument, "=")
		if _, err := os.Stat(argument); err == nil || !named || strings.ContainsAny(target, `/\`) {
			target, path = "", argument
		}
		if path == "" {
			return usageError{errors.New("--onnx needs the folder of a model")}
		}
		model, err := onnx.Open(path, f.options)
		if err != nil {
			return err
		}
		f.models = append(f.models, model)
		stage, err := pipeline.ONNX(model, target)
		if err = cmp.Or(err, job.Spare(model.Files()...)); err != nil {
			return err
		}
		f.stages = append(f.stages, stage)
		job.Recipe.Files = append(job.Recipe.Files, model.Files()...)
		job.Recipe.Settings += fmt.Sprintf("onnx %q %d\n", f.options.Pooling, f.options.MaxLength)
	}
	return nil
}

func (f *onnxFlags) close() {
	for _, model := range f.models {
		model.Close()
	}
}

func addONNXLibFlag(cmd *cobra.Command) {
	cmd.Flags().Var(new(onnxLibFlag), "onnx-lib", "`file` of ONNX Runtime's library (default: $ATHANOR_ONNX_LIB, or else the usual places)")
}

// An onnxLibFlag sets the variable, which reaches the models of scripts too.
type onnxLibFlag string

func (f *onnxLibFlag) Type() string   { return "file" }
func (f *onnxLibFlag) String() string { return string(*f) }

func (f *onnxLibFlag) Set(path string) error {
	*f = onnxLibFlag(path)
	return os.Setenv("ATHANOR_ONNX_LIB", path)
}
