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
