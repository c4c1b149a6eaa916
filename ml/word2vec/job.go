package word2vec

import (
	"bufio"
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/spare"
)

// A Job is a training from files to files, as a command line of the original
// tool describes one.
type Job struct {
	Options
	Corpus         Corpus // train
	Output         string // output: the file for the vectors, if any
	Binary         bool   // binary: its format
	Classes        int    // classes: if above 0, Output gets as many word classes instead
	SaveVocabulary string // save-vocab: a file for the words and their counts
	ReadVocabulary string // read-vocab: such a file, to use instead of counting
}

// Set sets an option by the name of the original tool's flag, without the dash.
// There are two more: seed and lock-free.
func (j *Job) Set(name, value string) error {
	var err error
	whole := func(to *int) { *to, err = strconv.Atoi(value) }
	number := func(to *float64) { *to, err = strconv.ParseFloat(value, 64) }
	choice := func(to *bool) { *to, err = strconv.ParseBool(value) }
	set, wanted := *j, "a whole number"
	switch name {
	case "train":
		set.Corpus = File(value)
	case "output":
		set.Output = value
	case "save-vocab":
		set.SaveVocabulary = value
	case "read-vocab":
		set.ReadVocabulary = value
	case "size":
		whole(&set.Size)
	case "window":
		whole(&set.Window)
	case "negative":
		whole(&set.Negatives)
	case "min-count":
		whole(&set.MinCount)
	case "iter":
		whole(&set.Epochs)
	case "threads":
		whole(&set.Workers)
	case "classes":
		whole(&set.Classes)
	case "seed":
		set.Seed, err = strconv.ParseUint(value, 10, 64)
	case "sample", "alpha":
		number(map[string]*float64{"sample": &set.Sample, "alpha": &set.Rate}[name])
		wanted = "a number"
	case "cbow", "hs", "binary", "lock-free":
		cbow := !set.SkipGram
		choice(map[string]*bool{"cbow": &cbow, "hs": &set.Hierarchical, "binary": &set.Binary, "lock-free": &set.LockFree}[name])
		set.SkipGram, wanted = !cbow, "0 or 1"
	default:
		return fmt.Errorf("unknown option %q; choose from train, output, binary, size, window, cbow, negative, hs, "+
			"sample, min-count, iter, alpha, threads, classes, save-vocab, read-vocab, seed and lock-free", name)
	}
	if err != nil {
		return fmt.Errorf("option %s needs %s, not %q", name, wanted, value)
	}
	*j = set
	return nil
}

// Check returns an error if the job makes no sense.
func (j *Job) Check() error {
	switch {
	case j.Corpus.open == nil:
		return errors.New("the option train must name the text to learn from")
	case j.Classes < 0:
		return errors.New("classes cannot be negative")
	}
	return cmp.Or(spare.Inputs(j.Output, j.Corpus.name), spare.Inputs(j.SaveVocabulary, j.Corpus.name), j.check())
}

// Run trains and writes the job's files. If it fails, old files stay as they were.
// A job that saves its vocabulary and has no Output only counts, and returns no model.
func (j *Job) Run(ctx context.Context) (*Model, error) {
	if err := j.Check(); err != nil {
		return nil, err
	}
	// A bad path should fail now, not after the training.
	var files [2]*atomicfile.File
	for i, name := range []string{j.Output, j.SaveVocabulary} {
		if name != "" {
			var err error
			if files[i], err = atomicfile.Create(name); err != nil {
				return nil, err
			}
			defer files[i].Discard()
		}
	}

	var v *vocabulary
	var err error
	if j.ReadVocabulary != "" {
		v, err = readVocabulary(j.ReadVocabulary, j.MinCount)
	} else {
		v, err = countWords(ctx, j.Corpus, &j.Options)
	}
	if err != nil {
		return nil, err
	}
	if j.Output == "" && j.SaveVocabulary != "" {
		return nil, commit(files[1], v.write)
	}
	m, err := train(ctx, j.Corpus, v, j.Options)
	if err != nil {
		return nil, err
	}
	err = commit(files[0], func(w io.Writer) error {
		switch {
		case j.Classes > 0:
			return m.WriteClasses(ctx, w, j.Classes)
		case j.Binary:
			return m.Write(w, Binary)
		}
		return m.Write(w, Text)
	})
	if err != nil {
		return nil, err
	}
	return m, commit(files[1], v.write)
}

func commit(file *atomicfile.File, write func(io.Writer) error) error {
	if file == nil {
		return nil
	}
	buffered := bufio.NewWriterSize(file, 64<<10)
	if err := write(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return file.Commit()
}
