package pipeline

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"
	"sync/atomic"
	"syscall"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/pipeline/internal/journal"
	"github.com/athanor-nlp/athanor/pipeline/internal/mirror"
)

// writeMirror takes many files through one run, so that small ones share batches
// and cores. What was complete when the run failed or was cancelled is still
// committed. state may be nil.
func writeMirror(ctx context.Context, p *Pipeline, m *meter, files []mirror.File, state *journal.Journal) error {
	j := m.job
	r := &mirrorRun{meter: m, tree: mirror.NewTree(j.Output, j.mirrorFormat(), state)}
	m.out, m.position = r.tree, r.bytesRead.Load
	feed := func(b *batcher) error {
		for _, f := range files {
			if err := r.read(b, f); err != nil {
				return err
			}
		}
		return nil
	}
	err := p.stream(ctx, feed, m, j.Options, j.ifSkipping(r.skip))
	committed, closing := r.tree.Close()
	m.Done = committed
	m.report()
	return cmp.Or(err, closing)
}

// A mirrorRun reads on one goroutine, and cues the start and end of each output.
// All but bytesRead belongs to the side that writes.
type mirrorRun struct {
	*meter
	tree      *mirror.Tree
	entry     journal.Entry // of the file being written
	bytesRead atomic.Int64
}

func (r *mirrorRun) read(b *batcher, f mirror.File) error {
	defer r.bytesRead.Store(r.bytesRead.Load() + max(f.Size, 0))
	b.cue(func() error {
		r.entry = journal.Entry{Input: f.Name, Output: f.Output}
		r.tree.Start(f)
		return nil
	})
	stamp, err := r.readFile(b, f.Name)
	if err != nil && !errors.Is(err, textfile.ErrBinary) && (r.job.Skip == nil || b.ctx.Err() != nil) {
		return err
	}
	b.cue(func() error { return r.end(stamp, err) })
	return nil
}

// readFile returns a stamp that matches nothing if the file changes meanwhile.
func (r *mirrorRun) readFile(b *batcher, name string) (journal.Stamp, error) {
	file, err := os.OpenFile(name, os.O_RDONLY|syscall.O_NONBLOCK, 0) // which saves os the calls that set and clear it
	if err != nil {
		return journal.Stamp{}, fileerror.Named(name, err)
	}
	defer file.Close()
	before, err := file.Stat()
	if err != nil {
		return journal.Stamp{}, err
	}
	stamp := journal.InputStamp(before)
	in := r.job.readOptions(r.skip, b.cue).NewReader(file, name)
	if err := b.addAll(&tracker{Reader: in, file: file, total: &r.bytesRead, start: r.bytesRead.Load()}); err != nil || r.job.Recipe == nil {
		return stamp, err
	}
	if stamp.Sum, err = journal.Sum(io.NewSectionReader(file, 0, stamp.Size)); err != nil {
		return stamp, err
	}
	if after, err := file.Stat(); err != nil || !journal.Unchanged(before, after) {
		stamp.Size = -1
	}
	return stamp, nil
}

// A tracker looks now and then how far a file has been read.
type tracker struct {
	corpora.Reader
	file  *os.File
	total *atomic.Int64
	start int64
	reads int
}

func (t *tracker) Read() (*corpora.Sentence, error) {
	if t.reads++; t.reads%16 == 0 {
		if offset, err := t.file.Seek(0, io.SeekCurrent); err == nil {
			t.total.Store(t.start + offset)
		}
	}
	return t.Reader.Read()
}

func (r *mirrorRun) skip(err error) {
	if r.entry.Faults++; r.entry.Faults == 1 {
		r.entry.FirstFault = err.Error()
	}
	r.meter.skip(err)
}

// end finishes the output of a file whose reading ended with err.
func (r *mirrorRun) end(input journal.Stamp, err error) error {
	r.entry.In = input
	switch {
	case errors.Is(err, textfile.ErrBinary):
		r.job.warn(err.Error() + "; it is skipped")
		r.Skipped++
		r.entry.Skipped = true
	case err != nil:
		r.job.Skip(err)
		r.Failed++
		r.tree.Abandon()
		return nil
	default:
		if r.Done++; input.Size < 0 {
			r.job.warn(r.entry.Input + " changed while it was read; the next run will do it again")
		}
	}
	return r.tree.Finish(r.entry)
}
