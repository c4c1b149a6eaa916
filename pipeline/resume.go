package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/cespare/xxhash/v2"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/corpora/output"
	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/pipeline/internal/journal"
	"github.com/athanor-nlp/athanor/pipeline/internal/mirror"
)

// A Recipe is what decides the outputs of a [Job], beside its inputs, its
// formats and the descriptions of its stages. When any of that changes, the
// outputs are made again.
type Recipe struct {
	Model    *Model   // may be nil
	Files    []string // such as a script or a lexicon; their contents count, not their names
	Settings string   // anything else

	// Loaded, if set, names more files. Its list may grow while the job runs, and
	// it is called from another goroutine.
	Loaded func() []string
}

func (r *Recipe) files() []string {
	if r == nil {
		return nil
	} else if r.Loaded == nil {
		return r.Files
	}
	return slices.Concat(r.Files, r.Loaded())
}

// settings sums up all that decides an output and is not in a file.
func (j *Job) settings(p *Pipeline) uint64 {
	hash := xxhash.New()
	fmt.Fprintf(hash, "%q %q %q %q %q\n", j.Read.Format, j.Read.TextField, j.Read.Encoding, j.mirrorFormat(), j.Recipe.Settings)
	for _, s := range p.steps {
		fmt.Fprintf(hash, "%q %d\n", s.Name, s.Gives)
	}
	if j.Recipe.Model != nil {
		_, _ = j.Recipe.Model.WriteTo(hash) // a hash takes anything
	}
	return hash.Sum64()
}

func (j *Job) mirrorFormat() corpora.Format { return output.FormatFor("."+j.Extension, j.To) }

func (j *Job) extension() string {
	return "." + strings.TrimPrefix(cmp.Or(j.Extension, j.mirrorFormat().Extension()), ".")
}

// plan returns all the inputs of a job that mirrors them, whatever its shard.
func (j *Job) plan() ([]mirror.File, error) {
	if j.To == corpora.None {
		return nil, fmt.Errorf("the format none writes nothing, so it needs no folder %s", j.Output)
	} else if j.extension() == "." || strings.ContainsAny(j.extension(), `/\`) {
		return nil, fmt.Errorf("%q cannot be the extension of a file; try .conllu.gz", j.Extension)
	}
	if folder, err := os.Stat(j.Output); err == nil {
		for _, name := range j.Inputs {
			if input, err := os.Stat(name); err == nil && os.SameFile(input, folder) {
				return nil, fmt.Errorf("%s is both an input and the folder of outputs; write to another folder", name)
			}
		}
	}
	inputs, err := corpora.List(j.Inputs...)
	if err != nil {
		return nil, err
	}
	return mirror.Plan(inputs, j.Output, j.extension())
}

// Survey changes nothing. It counts as UpToDate the inputs whose output in the
// job's folder was made of them as they now are, by whatever recipe. That is how
// one process sums up what shards have done.
func (j *Job) Survey() (Progress, error) {
	files, err := j.plan()
	if err == nil {
		files, err = j.Shard.of(files)
	}
	if err != nil {
		return Progress{}, err
	}
	state, err := journal.Open(j.Output, journal.Recipe{}, j.warn)
	if err != nil {
		return Progress{}, err
	}
	found := Progress{Files: len(files)}
	for _, f := range files {
		if e := state.Made(f.Name, f.Output); e != nil {
			found.count(e)
		}
	}
	return found, nil
}

func (p *Progress) count(earlier *journal.Entry) {
	if p.BadRecords += earlier.Faults; earlier.Skipped {
		p.Skipped++
	} else {
		p.UpToDate++
	}
}

// runMirrored works out what is left to do, and does it.
func (j *Job) runMirrored(ctx context.Context, p *Pipeline) error {
	all, err := j.plan()
	if err != nil {
		return err
	}
	files, err := j.Shard.of(all)
	if err != nil {
		return err
	}
	outputs, inputs := make([]string, len(files)), make([]corpora.Input, len(all))
	for i, f := range files {
		outputs[i] = f.Path(j.Output)
	}
	for i, f := range all {
		inputs[i] = f.Input
	}
	if err := cmp.Or(j.Read.Check(), mirror.Spare(outputs, inputs, j.Recipe.files())); err != nil {
		return err
	}
	if err := os.MkdirAll(j.Output, 0o777); err != nil {
		return err
	}
	atomicfile.Sweep(outputs)
	if j.Recipe == nil {
		return writeMirror(ctx, p, newMeter(j, files), files, nil)
	}

	state, err := journal.Open(j.Output, journal.Recipe{Settings: j.settings(p), Loaded: j.Recipe.files}, j.warn)
	if err != nil {
		return err
	}
	if j.Shard.Index <= 1 {
		j.warnOfStrays(state, all)
	}
	toDo, earlier := j.outdated(ctx, state, files)
	m := newMeter(j, toDo)
	m.Files, m.UpToDate, m.BadRecords = len(files), earlier.UpToDate, earlier.BadRecords
	return cmp.Or(writeMirror(ctx, p, m, toDo, state), state.Close())
}

// outdated returns the files that need work, and counts the others.
func (j *Job) outdated(ctx context.Context, state *journal.Journal, files []mirror.File) (toDo []mirror.File, earlier Progress) {
	for _, f := range files {
		var e *journal.Entry
		if !j.Redo && ctx.Err() == nil {
			e = state.Current(f.Name, f.Output)
		}
		if e == nil || e.Faults > 0 && j.Skip == nil {
			toDo = append(toDo, f)
			continue
		}
		if earlier.count(e); e.Faults == 1 {
			j.Skip(fmt.Errorf("%s (left out by an earlier run)", e.FirstFault))
		} else if e.Faults > 1 {
			j.Skip(fmt.Errorf("%s (left out by an earlier run, with %d more of this file)", e.FirstFault, e.Faults-1))
		}
	}
	return toDo, earlier
}

// warnOfStrays tells of outputs that a fresh run would not have made. They stay,
// since they may be all that is left of their inputs.
func (j *Job) warnOfStrays(state *journal.Journal, files []mirror.File) {
	isInput, isOutput := map[string]bool{}, map[string]bool{}
	for _, f := range files {
		isInput[f.Name], isOutput[f.Output] = true, true
	}
	var strays []string
	for e := range state.Entries {
		if isOutput[e.Output] || !strings.HasSuffix(e.Output, j.extension()) {
			continue
		}
		if _, err := os.Stat(e.Input); (isInput[e.Input] || errors.Is(err, fs.ErrNotExist)) && state.Intact(e) {
			strays = append(strays, filepath.Join(j.Output, e.Output))
		}
	}
	slices.Sort(strays)
	const shown = 10
	strays = slices.Compact(strays)
	for _, name := range strays[:min(shown, len(strays))] {
		j.warn(name + " is left from an earlier run; its input is gone, or has another output now")
	}
	if len(strays) > shown {
		j.warn(fmt.Sprintf("so are %d more files in %s", len(strays)-shown, j.Output))
	}
}
