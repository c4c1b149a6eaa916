// Package crfsuite runs CRFsuite's command lines on its data files and models.
package crfsuite

import (
	"bufio"
	"context"
	"fmt"
	"io"

	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
)

const usage = `Usage: athanor crfsuite COMMAND [flags]

Commands, with the flags, files and output of CRFsuite:
  learn   train a model on labelled sequences
  tag     label sequences with a model
  dump    print a model as text

Each has its own --help.`

// Run runs a command line that starts with learn, tag or dump. An error in the
// line itself matches crf.ErrUsage.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	if len(args) == 0 {
		return front.Usagef("name a command: learn, tag or dump")
	}
	switch command, args := args[0], args[1:]; command {
	case "learn":
		return front.UnlessHelp(learn(ctx, args, stdin, stdout, stderr))
	case "tag":
		return front.UnlessHelp(tag(ctx, args, stdin, stdout, stderr))
	case "dump":
		return front.UnlessHelp(dump(args, stdout))
	case "-h", "--help":
		_, err := fmt.Fprintln(stdout, usage)
		return err
	default:
		return front.Usagef("unknown command %q; choose learn, tag or dump", command)
	}
}

func dump(args []string, stdout io.Writer) error {
	flags := front.NewFlags("Usage: athanor crfsuite dump MODEL\n\nDump prints a model's labels, attributes and weights.")
	if err := flags.Read(args, 1, stdout); err != nil {
		return err
	}
	if flags.NArg() == 0 {
		return front.Usagef("name the model to dump")
	}
	model, err := load(flags.Arg(0))
	if err != nil {
		return err
	}
	out := bufio.NewWriter(stdout)
	model.DumpCRFsuite(out)
	return out.Flush()
}

func load(name string) (*modelfile.Model, error) {
	model, err := modelfile.Load(name)
	if err == nil && model.Templates != nil {
		return nil, fmt.Errorf("%s: this is a model of Wapiti, not of CRFsuite", name)
	}
	return model, err
}
