package pipeline

import (
	"cmp"
	"compress/gzip"
	"context"
	"fmt"
	"io"
	"os"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/atomicfile"
)

// A Job is a run from files to a file.
type Job struct {
	Inputs []string       // "-" is standard input
	From   corpora.Format // by default, detected for each input

	// Output names a file, which appears only when it is complete, and is gzipped
	// if it ends in .gz. If it is "" or "-", the sentences go to Stdout.
	Output string
	Stdout io.Writer      // by default, os.Stdout
	To     corpora.Format // by default, JSONL if the name says so, and else CoNLL-U

	// NewWriter, if set, takes the place of To. A writer that is an [io.Closer]
	// is closed when the run has succeeded.
	NewWriter func(io.Writer) (corpora.Writer, error)

	Options
}

// Check returns an error if an input cannot be opened, or is also the output.
// Run checks too; a caller that has a model to load can fail sooner.
func (j *Job) Check() error {
	_, err := j.open()
	return err
}

func (j *Job) open() (*corpora.Files, error) {
	in, err := corpora.Open(j.From, j.Inputs...)
	if err != nil {
		return nil, err
	}
	return in, j.Spare(j.Inputs...)
}

// Spare returns an error if the output is one of the named files, under any name.
func (j *Job) Spare(names ...string) error {
	output, err := os.Stat(j.Output)
	if stdout, ok := j.stdout().(*os.File); ok && !j.toFile() {
		output, err = stdout.Stat() // a run that appends to its input would never end
	}
	if err != nil || !output.Mode().IsRegular() {
		return nil
	}
	for _, name := range names {
		input, err := os.Stat(name)
		if name == "-" {
			name = "standard input"
			input, err = os.Stdin.Stat()
		}
		if err == nil && os.SameFile(input, output) {
			return fmt.Errorf("%s is both an input and the output; write to another file", name)
		}
	}
	return nil
}

// UsesStdout reports whether the job writes sentences to standard output, under any name.
func (j *Job) UsesStdout() bool {
	return j.To != corpora.None && (!j.toFile() || j.Output == "/dev/stdout" || j.Output == "/dev/fd/1")
}

func (j *Job) toFile() bool { return j.Output != "" && j.Output != "-" }

func (j *Job) stdout() io.Writer {
	if j.Stdout == nil {
		return os.Stdout
	}
	return j.Stdout
}

// Run streams the inputs through a pipeline. If it fails, the output file is as it was.
func (j *Job) Run(ctx context.Context, p *Pipeline) error {
	in, err := j.open()
	if err != nil {
		return err
	}
	defer in.Close()
	name, zipped := strings.CutSuffix(strings.ToLower(j.Output), ".gz")
	format := cmp.Or(j.To, corpora.CoNLLU)
	if j.To == "" && strings.HasSuffix(name, ".jsonl") {
		format = corpora.JSONL
	}
	newWriter := j.NewWriter
	if newWriter == nil {
		newWriter = func(w io.Writer) (corpora.Writer, error) { return corpora.NewWriter(w, format) }
	}
	runTo := func(w io.Writer) error {
		out, err := newWriter(w)
		if err == nil {
			err = p.Run(ctx, in, out, j.Options)
		}
		if closer, ok := out.(io.Closer); ok && err == nil {
			return closer.Close()
		}
		return err
	}
	if !j.toFile() {
		return runTo(j.stdout())
	}

	file, err := atomicfile.Create(j.Output)
	if err != nil {
		return err
	}
	defer file.Discard()
	if zipped {
		zipper := gzip.NewWriter(file)
		if err = runTo(zipper); err == nil {
			err = zipper.Close()
		}
	} else {
		err = runTo(file)
	}
	if err != nil {
		return err
	}
	return file.Commit()
}
