package main

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/pipeline"
)

// batchFlags are the flags for many inputs.
type batchFlags struct {
	extension       string
	keepGoing, redo bool
	shard           shardFlag
}

func (b *batchFlags) add(cmd *cobra.Command) {
	cmd.Flags().StringVar(&b.extension, "extension", "", "end the names in a folder of outputs with `ext`, as in .jsonl.gz (default: the format's)")
	cmd.Flags().BoolVarP(&b.keepGoing, "keep-going", "k", false, "report a bad record or file, leave it out and go on; the exit status is then 1")
	cmd.Flags().BoolVar(&b.redo, "redo", false, "also make the outputs in a folder that are up to date")
	cmd.Flags().Var(&b.shard, "shard", "take only share `I/N` of the input files, with I from 1 to N")
}

func (b *batchFlags) apply(job *pipeline.Job) error {
	if b.extension != "" && !job.Mirrors() {
		return usageError{errors.New("--extension needs a folder of outputs, as in -o out/")}
	}
	job.Extension, job.Redo, job.Shard = b.extension, b.redo, pipeline.Shard(b.shard)
	return nil
}

type shardFlag pipeline.Shard

func (f *shardFlag) Type() string { return "shard" }

func (f *shardFlag) String() string {
	if f.Count == 0 {
		return ""
	}
	return fmt.Sprintf("%d/%d", f.Index, f.Count)
}

func (f *shardFlag) Set(text string) error {
	first, second, _ := strings.Cut(text, "/")
	index, badIndex := strconv.Atoi(first)
	count, badCount := strconv.Atoi(second)
	if badIndex != nil || badCount != nil || index < 1 || index > count {
		return errors.New("write I/N with I from 1 to N, as in 1/4")
	}
	*f = shardFlag{index, count}
	return nil
}

// A stagesFlag is a list of a model's stages.
type stagesFlag struct {
	names  []string
	layers pipeline.Layers
}

const stageChoices = "tokenise, tag, lemmatise, parse, entities"

var stageLayers = map[string]pipeline.Layers{
	"tokenise": pipeline.Words, "tokenize": pipeline.Words, "tokens": pipeline.Words,
	"tag": pipeline.Tags, "tags": pipeline.Tags, "pos": pipeline.Tags,
	"lemmatise": pipeline.Lemmas, "lemmatize": pipeline.Lemmas, "lemma": pipeline.Lemmas, "lemmas": pipeline.Lemmas,
	"parse":    pipeline.Tree,
	"entities": pipeline.Spans, "ner": pipeline.Spans,
}

func (f *stagesFlag) Type() string   { return "list" }
func (f *stagesFlag) String() string { return strings.Join(f.names, ",") }

func (f *stagesFlag) Set(list string) error {
	for name := range strings.SplitSeq(list, ",") {
		layer, ok := stageLayers[strings.ToLower(strings.TrimSpace(name))]
		if !ok {
			return fmt.Errorf("there is no stage %q; choose from %s", name, stageChoices)
		}
		f.names, f.layers = append(f.names, name), f.layers|layer
	}
	return nil
}

// of returns the part of a model that the flag asks for.
func (f *stagesFlag) of(model *pipeline.Model) (*pipeline.Model, error) {
	if f.layers == 0 {
		return model, nil
	} else if model == nil {
		return nil, errors.New("--stages picks among a model's stages, and the script's pipeline has no model; give one with -m")
	}
	lacked := f.layers
	for _, stage := range model.Stages() {
		lacked &^= stage.Describe().Gives
	}
	if lacked != 0 {
		return nil, fmt.Errorf("--stages asks for %s, which the model does not give", lacked)
	}
	return model.Only(f.layers | pipeline.Words), nil
}
