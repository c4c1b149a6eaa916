package main

import (
	"cmp"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/corpora/output"
	"github.com/athanor-nlp/athanor/corpora/survey"
	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/pipeline"
)

type splitFlags struct {
	surveyFlags
	split  survey.Split
	parts  []string
	folder string
	as     formatFlag
}

func newSplitCommand() *cobra.Command {
	var f splitFlags
	cmd := &cobra.Command{
		Use:   "split [INPUT...] -o FOLDER",
		Short: "Deal a corpus at random into parts, such as train, dev and test",
		Long: `Deal a corpus at random into parts, and print their sizes. Each sentence goes to
exactly one part, in the corpus's order; the same seed gives the same parts. Raw text
is tokenised on the way. With no input, or with -, standard input is read.`,
		Example: `  athanor corpus split treebank.conllu -o data
  athanor corpus split novels/ --by document --parts train=9,test=1 --seed 7 -o data
  athanor corpus split names.iob --parts a.iob.gz,b.iob.gz,c.iob.gz -o folds`,
		RunE: f.run,
	}
	f.addInputFlags(cmd)
	f.as.choices = slices.DeleteFunc(formatNames(corpora.WriteFormats()), func(name string) bool { return name == "none" })
	flags := cmd.Flags()
	flags.StringVarP(&f.folder, "output", "o", "", "write the parts into `folder`")
	flags.StringSliceVar(&f.parts, "parts", []string{"train=80", "dev=10", "test=10"}, "the `names` of the parts, each with its share or else 1")
	flags.StringVar(&f.split.By, "by", "sentence", "the `unit` that stays together: sentence, paragraph or document")
	flags.Uint64Var(&f.split.Seed, "seed", 1, "the same `number` gives the same parts")
	flags.Var(&f.as, "to", "`format` of the parts: "+strings.Join(f.as.choices, ", ")+" (default: by their names, else conllu)")
	flags.StringVarP(&f.model, "model", "m", "", "tokenise raw text with the model in `file` (default: built-in English)")
	flags.BoolVar(&f.json, "json", false, "print the sizes as JSONL")
	_ = cmd.MarkFlagRequired("output") // it fails only for an unknown flag
	return cmd
}

func (f *splitFlags) parseParts() error {
	for _, text := range f.parts {
		name, share, _ := strings.Cut(strings.TrimSpace(text), "=")
		n, err := strconv.Atoi(cmp.Or(share, "1"))
		if err != nil || name != filepath.Base(name) || strings.Trim(name, "./") == "" || strings.Trim(text, "0123456789.") == "" {
			return fmt.Errorf("--parts: %q is not a name with a whole share, as in train=80,dev=10,test=10", text)
		}
		format := output.FormatFor(name, f.as.Format)
		if claimed := corpora.FormatOf(name); claimed == corpora.Detect {
			name += format.Extension()
		} else if claimed != format {
			return fmt.Errorf("--parts: %s would hold %s, which its name does not say", name, format)
		}
		f.split.Parts = append(f.split.Parts, survey.Part{Name: filepath.Join(f.folder, name), Share: n})
	}
	return f.split.Check()
}

func (f *splitFlags) spareInputs(args []string) error {
	if len(args) == 0 {
		args = []string{"-"}
	}
	inputs, err := corpora.List(args...)
	if err != nil {
		return err
	}
	names := []string{f.model}
	for _, in := range inputs {
		names = append(names, in.Name)
	}
	for _, part := range f.split.Parts {
		if err := spare.Inputs(part.Name, names...); err != nil {
			return err
		}
	}
	return nil
}

func (f *splitFlags) run(cmd *cobra.Command, args []string) error {
	if err := f.parseParts(); err != nil {
		return usageError{err}
	}
	if err := f.spareInputs(args); err != nil {
		return err
	}
	var files []*output.File
	defer func() {
		for _, file := range files {
			file.Discard()
		}
	}()
	var sizes strings.Builder // shown once it is true
	err := f.runWith(cmd, args, pipeline.Words, func(io.Writer) (report, error) {
		if err := os.MkdirAll(f.folder, 0o777); err != nil {
			return nil, err
		}
		for i, part := range f.split.Parts {
			file, err := output.Create(part.Name, f.as.Format)
			if err != nil {
				return nil, err
			}
			files, f.split.Parts[i].To = append(files, file), file
		}
		return f.split.Open(survey.Output{To: &sizes, Format: f.format(cmd), Warn: warnTo(cmd.ErrOrStderr())})
	})
	for i := 0; i < len(files) && err == nil; i++ {
		err = files[i].Commit()
	}
	if err == nil {
		_, err = io.WriteString(cmd.OutOrStdout(), sizes.String())
	}
	return err
}
