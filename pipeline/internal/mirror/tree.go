package mirror

import (
	"cmp"
	"io"
	"os"
	"path/filepath"
	"time"

	"github.com/cespare/xxhash/v2"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/corpora/output"
	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/compress"
	"github.com/athanor-nlp/athanor/pipeline/internal/journal"
)

// patience is how long a finished output waits for others to share its sync.
const patience = 250 * time.Millisecond

// A Tree writes the outputs of a folder one after the other. They are committed
// in the background and in groups.
type Tree struct {
	folder  string
	format  corpora.Format
	journal *journal.Journal // nil if none is kept

	name       string // of the output that has been started
	draft      *draft // nil until something is written
	lastFolder string // known to exist

	finished  chan finished
	stopped   chan struct{} // closed once the two below are final
	committed int
	err       error
}

type draft struct {
	corpora.WriteCloser
	packer io.Closer
	hash   *xxhash.Digest
	file   *atomicfile.File
}

type finished struct {
	file  *atomicfile.File // nil if the input was skipped
	entry journal.Entry
}

// NewTree returns a tree that must be closed.
func NewTree(folder string, format corpora.Format, state *journal.Journal) *Tree {
	t := &Tree{
		folder: folder, format: format, journal: state,
		finished: make(chan finished, atomicfile.GroupSize()), stopped: make(chan struct{}),
	}
	go t.commitAll()
	return t
}

// Start directs the sentences that follow to a file's output.
func (t *Tree) Start(f File) { t.name = f.Path(t.folder) }

func (t *Tree) open() error {
	if t.draft != nil {
		return nil
	}
	if folder := filepath.Dir(t.name); folder != t.lastFolder {
		if err := os.MkdirAll(folder, 0o777); err != nil {
			return err
		}
		t.lastFolder = folder
	}
	file, err := atomicfile.Create(t.name)
	if err != nil {
		return err
	}
	d := &draft{file: file, hash: xxhash.New()}
	packer, err := compress.NewWriter(io.MultiWriter(file, d.hash), t.name)
	if d.packer = packer; err == nil {
		d.WriteCloser, err = output.NewWriter(packer, t.format)
	}
	if err != nil {
		file.Discard()
		return err
	}
	t.draft = d
	return nil
}

func (t *Tree) Write(s *corpora.Sentence) error {
	if err := t.open(); err != nil {
		return err
	}
	return t.draft.Write(s)
}

// Flush only reports a commit that has failed, since nobody can see a draft.
func (t *Tree) Flush() error {
	select {
	case <-t.stopped:
		return t.err
	default:
		return nil
	}
}

// Finish ends the output, which entry describes in all but its stamp.
func (t *Tree) Finish(entry journal.Entry) error {
	defer t.Abandon()
	f := finished{entry: entry}
	if !entry.Skipped {
		if err := t.open(); err != nil {
			return err
		}
		if err := cmp.Or(t.draft.Close(), t.draft.packer.Close()); err != nil {
			return err
		}
		info, err := t.draft.file.Stat()
		if err != nil {
			return err
		}
		f.file, f.entry.Out = t.draft.file, journal.OutputStamp(info, t.draft.hash.Sum64())
	}
	select {
	case t.finished <- f:
		if f.file != nil {
			t.draft = nil
		}
		return nil
	case <-t.stopped:
		return t.err
	}
}

// Abandon gives up the output that has been started.
func (t *Tree) Abandon() {
	if t.draft != nil {
		output.Discard(t.draft.WriteCloser)
		t.draft.file.Discard()
		t.draft = nil
	}
}

// Close commits the outputs that are finished, and returns how many it has in all.
func (t *Tree) Close() (committed int, err error) {
	t.Abandon() // on a full disk, this makes room for the journal
	close(t.finished)
	<-t.stopped
	for f := range t.finished {
		if f.file != nil {
			f.file.Discard()
		}
	}
	return t.committed, t.err
}

func (t *Tree) commitAll() {
	defer close(t.stopped)
	for first := range t.finished {
		if t.err = t.commit(t.gather(first)); t.err != nil {
			return
		}
	}
}

func (t *Tree) gather(first finished) []finished {
	group := []finished{first}
	for timeout := time.After(patience); len(group) < cap(t.finished); {
		select {
		case f, ok := <-t.finished:
			if !ok {
				return group
			}
			group = append(group, f)
		case <-timeout:
			return group
		}
	}
	return group
}

// commit writes the journal first, so that no output is ever there without its
// entry. An entry without its output is not believed.
func (t *Tree) commit(group []finished) error {
	var files []*atomicfile.File
	var entries []journal.Entry
	for _, f := range group {
		if entries = append(entries, f.entry); f.file != nil {
			files = append(files, f.file)
			defer f.file.Discard()
		}
	}
	if t.journal != nil {
		if err := t.journal.Append(entries); err != nil {
			return err
		}
	}
	n, err := atomicfile.CommitAll(files)
	t.committed += n
	return err
}
