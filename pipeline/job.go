package pipeline

import (
	"context"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/corpora/output"
	"github.com/athanor-nlp/athanor/internal/compress"
	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/pipeline/internal/mirror"
)

// A Job is a run from files to a file, or to a folder that mirrors them.
type Job struct {
	Inputs []string            // files, folders and globs; "-" is standard input
	Read   corpora.ReadOptions // its Warn and Skip are not used; the job has its own
	Shard  Shard               // by default, all the inputs

	// Output names a file, which appears only when it is complete and is
	// compressed if its name says so, or a folder; see [Job.Mirrors]. If it is ""
	// or "-", the sentences go to Stdout.
	Output string
	Stdout io.Writer      // by default, os.Stdout
	To     corpora.Format // by default, the one that the name claims, or else CoNLL-U

	// NewWriter, if set, takes the place of To, and the output is never a folder.
	// A writer that is an [io.Closer] is closed when the run has succeeded.
	NewWriter func(io.Writer) (corpora.Writer, error)

	// Extension ends the names in a folder of outputs, as in ".jsonl.gz". By
	// default it is the format's.
	Extension string
	// Recipe, if set, lets a folder of outputs be resumed: those that an earlier
	// run made of the same input by the same recipe are left alone, unless Redo is set.
	Recipe *Recipe
	Redo   bool

	// Skip, if set, receives the error of each bad record, unreadable file and
	// sentence that a stage rejects. They are left out, and the run goes on.
	Skip func(error)
	// Progress, if set, is called as the work advances and when it has ended.
	// Calls of Progress, Skip and Warn never overlap.
	Progress func(Progress)

	Options
}

// A Shard is share Index, from 1, of the Count into which inputs are divided.
// The shares are made of whole files and balanced by size.
type Shard struct{ Index, Count int }

func (s Shard) of(files []mirror.File) ([]mirror.File, error) {
	if s == (Shard{}) {
		return files, nil
	} else if s.Index < 1 || s.Index > s.Count {
		return nil, fmt.Errorf("there is no shard %d of %d; they count from 1", s.Index, s.Count)
	}
	for _, f := range files {
		if f.Size < 0 && !f.Found {
			return nil, fmt.Errorf("%s: only files can be divided among shards, not a pipe", f.Name)
		}
	}
	return mirror.Share(files, s.Index, s.Count), nil
}

// Mirrors reports whether the output is a folder with one file for each input.
// It is if it exists as one or ends in a slash, or if it is new, has no
// extension, and one of the inputs is a folder.
func (j *Job) Mirrors() bool {
	if !j.toFile() || j.NewWriter != nil {
		return false
	}
	if info, err := os.Stat(j.Output); err == nil {
		return info.IsDir()
	}
	return os.IsPathSeparator(j.Output[len(j.Output)-1]) || filepath.Ext(j.Output) == "" && slices.ContainsFunc(j.Inputs, isFolder)
}

func isFolder(name string) bool {
	info, err := os.Stat(name)
	return err == nil && info.IsDir()
}

// Check returns an error if an input cannot be opened, or is also the output.
// Run checks too; a caller that has a model to load can fail sooner.
func (j *Job) Check() error {
	if err := j.Read.Check(); err != nil {
		return err
	}
	if j.Mirrors() { // walking a large tree twice would be no quick check
		_, err := corpora.List(slices.DeleteFunc(slices.Clone(j.Inputs), isFolder)...)
		return err
	}
	_, err := j.list()
	return err
}

// list returns the inputs of a job that has one output.
func (j *Job) list() ([]mirror.File, error) {
	inputs, err := corpora.List(j.Inputs...)
	if err != nil {
		return nil, err
	}
	files, names := make([]mirror.File, len(inputs)), make([]string, len(inputs))
	for i, in := range inputs {
		files[i].Input, names[i] = in, in.Name
	}
	if err := j.Spare(names...); err != nil {
		return nil, err
	}
	return j.Shard.of(files)
}

// Spare returns an error if the output is one of the named files, under any name.
func (j *Job) Spare(names ...string) error {
	if j.toFile() {
		return spare.Inputs(j.Output, names...)
	}
	if stdout, ok := j.stdout().(*os.File); ok {
		return spare.InputsOf(stdout, names...) // a run that appends to its input would never end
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

func (j *Job) warn(message string) {
	if j.Warn != nil {
		j.Warn(message)
	}
}

// Run streams the inputs through a pipeline. If it fails, each output file is
// either complete or as it was.
func (j *Job) Run(ctx context.Context, p *Pipeline) error {
	if j.Mirrors() {
		return j.runMirrored(ctx, p)
	}
	files, err := j.list()
	if err == nil {
		err = j.Spare(j.Recipe.files()...)
	}
	if err != nil {
		return err
	}
	if !j.toFile() {
		return j.runTo(ctx, p, files, j.stdout())
	}
	file, err := compress.Create(j.Output)
	if err != nil {
		return err
	}
	defer file.Discard()
	if err := j.runTo(ctx, p, files, file); err != nil {
		return err
	}
	return file.Commit()
}

func (j *Job) runTo(ctx context.Context, p *Pipeline, files []mirror.File, w io.Writer) error {
	m := newMeter(j, files)
	inputs := make([]corpora.Input, len(files))
	for i, f := range files {
		inputs[i] = f.Input
	}
	var reading *batcher
	in, err := j.readOptions(m.skip, func(do func() error) { reading.cue(do) }).Open(inputs...)
	if err != nil {
		return err
	}
	defer in.Close()
	if j.NewWriter != nil {
		m.out, err = j.NewWriter(w)
	} else {
		m.out, err = output.NewWriter(w, output.FormatFor(j.Output, j.To))
	}
	if err != nil {
		return err
	}
	defer output.Discard(m.out)
	m.position = in.BytesRead
	feed := func(b *batcher) error { reading = b; return b.addAll(in) }
	err = p.stream(ctx, feed, m, j.Options, j.ifSkipping(m.skip))
	if closer, ok := m.out.(io.Closer); ok && err == nil {
		err = closer.Close()
	}
	if m.Skipped = in.Skipped(); err == nil {
		m.Done = m.Files - m.Skipped
	}
	m.report()
	return err
}

// readOptions has the reader's notices and bad records reported in their turn.
func (j *Job) readOptions(skip func(error), cue func(func() error)) corpora.ReadOptions {
	options := j.Read
	options.Warn = func(message string) { cue(func() error { j.warn(message); return nil }) }
	options.Skip = j.ifSkipping(func(err error) { cue(func() error { skip(err); return nil }) })
	return options
}

func (j *Job) ifSkipping(skip func(error)) func(error) {
	if j.Skip == nil {
		return nil
	}
	return skip
}
