package pipeline

import (
	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/pipeline/internal/mirror"
)

// Progress is how far a [Job] has come.
type Progress struct {
	Files    int // the inputs of this job, or of its shard; of them:
	Done     int // have their output from this run
	UpToDate int // had it already
	Skipped  int // are binary
	Failed   int // could not be read to the end, and got no output of their own

	BadRecords       int // left out, of the outputs that were up to date too
	Sentences, Words int // written by this run

	// Bytes have been read of the TotalBytes that there were to do, which is -1
	// if an input is a pipe.
	Bytes, TotalBytes int64
}

// A meter is a writer that counts what passes, and reports after each batch.
type meter struct {
	Progress
	job      *Job
	out      corpora.Writer
	position func() int64
}

func newMeter(job *Job, toDo []mirror.File) *meter {
	m := &meter{Progress: Progress{Files: len(toDo)}, job: job}
	for _, f := range toDo {
		if f.Size < 0 && !f.Found {
			m.TotalBytes = -1
			break
		}
		m.TotalBytes += max(f.Size, 0)
	}
	return m
}

func (m *meter) Write(s *corpora.Sentence) error {
	m.Sentences++
	m.Words += len(s.Words)
	return m.out.Write(s)
}

func (m *meter) Flush() error {
	err := m.out.Flush()
	m.report()
	return err
}

func (m *meter) skip(err error) {
	m.BadRecords++
	m.job.Skip(err)
}

func (m *meter) report() {
	if m.job.Progress != nil {
		m.Bytes = m.position()
		m.job.Progress(m.Progress)
	}
}
