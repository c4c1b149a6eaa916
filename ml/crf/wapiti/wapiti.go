// Package wapiti runs Wapiti's command lines on its data files, patterns and models.
package wapiti

import (
	"bufio"
	"context"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
)

const usage = `Usage: athanor wapiti COMMAND [flags] [INPUT [OUTPUT]]

Commands, with the flags, files and output of Wapiti:
  train    train a model on labelled columns
  label    label columns with a model
  dump     print a model's weights
  update   change a model's weights

Each has its own --help. INPUT and OUTPUT default to standard input and output.`

// A command is one run, with its standard streams.
type command struct {
	ctx            context.Context
	stdin          io.Reader
	stdout, stderr io.Writer
}

// Run runs a command line that starts with train, label, dump or update. An
// error in the line itself matches crf.ErrUsage.
func Run(ctx context.Context, args []string, stdin io.Reader, stdout, stderr io.Writer) error {
	if len(args) == 0 {
		return front.Usagef("name a command: train, label, dump or update")
	}
	c := command{ctx, stdin, stdout, stderr}
	switch name, args := args[0], args[1:]; name {
	case "train", "t":
		return front.UnlessHelp(c.train(args))
	case "label", "l":
		return front.UnlessHelp(c.label(args))
	case "dump", "d":
		return front.UnlessHelp(c.dump(args))
	case "update", "u":
		return front.UnlessHelp(c.update(args))
	case "-h", "--help":
		_, err := fmt.Fprintln(stdout, usage)
		return err
	case "--version":
		_, err := fmt.Fprintln(stdout, "Athanor, with the commands and files of Wapiti v1.5.0")
		return err
	default:
		return front.Usagef("unknown command %q; choose train, label, dump or update", name)
	}
}

// read parses a command line. A long flag may have one dash, as in -histsz. The
// output may replace neither the input nor the files that the spared flags name.
func (c command) read(flags front.Flags, args []string, spared ...string) error {
	args = slices.Clone(args)
	for i, arg := range args {
		if len(arg) > 2 && arg[0] == '-' && flags.Lookup(arg[1:]) != nil {
			args[i] = "-" + arg
		}
	}
	if err := flags.Read(args, 2, c.stdout); err != nil {
		return err
	}
	inputs := []string{flags.Arg(0)}
	for _, name := range spared {
		inputs = append(inputs, flags.Lookup(name).Value.String())
	}
	return spare.Inputs(flags.Arg(1), inputs...)
}

func (c command) logf(format string, args ...any) { fmt.Fprintf(c.stderr, format, args...) }

// output runs write on a file that appears only if that succeeds, or on stdout.
func (c command) output(name string, write func(io.Writer) error) error {
	if name == "" || name == "-" {
		return write(c.stdout)
	}
	file, err := atomicfile.Create(name)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := write(file); err != nil {
		return err
	}
	return file.Commit()
}

// buffered is output for many small writes, whose errors it reports at the end.
func (c command) buffered(name string, write func(*bufio.Writer)) error {
	return c.output(name, func(w io.Writer) error {
		out := bufio.NewWriter(w)
		write(out)
		return out.Flush()
	})
}

// load reads a model; "" and "-" are standard input.
func (c command) load(name string) (model *modelfile.Model, err error) {
	if name == "" || name == "-" {
		var data []byte
		if data, err = io.ReadAll(c.stdin); err == nil {
			name = textfile.Stdin
			model, err = modelfile.Decode(name, data)
		}
	} else {
		model, err = modelfile.Load(name)
	}
	if err == nil && model.Templates == nil {
		return nil, fmt.Errorf("%s: this is a model of CRFsuite, not of Wapiti", name)
	}
	return model, err
}

// save writes a model, without its unused observations if compact is set.
func (c command) save(w io.Writer, model *modelfile.Model, compact bool) error {
	if compact {
		c.logf("* Compacting the model\n")
		observations, features := model.Attributes.Len(), model.Numbering().Len()
		smaller, err := model.Compact()
		if err != nil {
			return err
		}
		if smaller.Attributes.Len() > 0 { // Wapiti refuses a model with none
			model.Model = *smaller
		}
		c.logf("    %8d observations removed\n", observations-model.Attributes.Len())
		c.logf("    %8d features removed\n", features-model.Numbering().Len())
	}
	c.logf("* Save the model\n")
	data, err := model.Encode()
	if err == nil {
		_, err = w.Write(data)
	}
	return err
}

func (c command) done(err error) error {
	if err == nil {
		c.logf("* Done\n")
	}
	return err
}

func choices(what, given string, names []string) error {
	return front.Usagef("unknown %s %q; choose from %s", what, given, strings.Join(names, ", "))
}
