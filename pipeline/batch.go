package pipeline

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"time"

	"github.com/athanor-nlp/athanor/corpora"
)

const (
	// Batches are measured in bytes of text, which is known before the words
	// are. They start small, for a quick first answer, and grow to about 3,000
	// words of English.
	firstBatchSize = 256
	batchSize      = 16 << 10

	// linger is how long a sentence waits for the input to fill its batch.
	linger = 3 * time.Millisecond
)

// A batch may hold the sentences of many files.
type batch struct {
	sentences []*corpora.Sentence
	warnings  []string
	end       error // why no batch follows this one
	cutShort  bool  // a stage failed or stopped before the last sentence

	// Cues are how the reader has something done in turn with the writing, such
	// as ending a file. Since stages drop and split sentences, a cue has its place
	// only among documents: one given in mid-document waits for the end of it.
	cues       []func() error
	cuesBefore map[*corpora.Document]int
	played     int

	tolerant bool // of sentences that a stage rejects
	faults   []fault

	ahead, passed []gate // one for each step, and one for the output
}

type fault struct {
	cuesBefore int
	err        error
}

type batchKey struct{}

// notify warns the user about a sentence. ctx is the one that the worker was given.
func notify(ctx context.Context, s *corpora.Sentence, message string) {
	if b, ok := ctx.Value(batchKey{}).(*batch); ok {
		b.warn(s, message)
	}
}

func (b *batch) warn(s *corpora.Sentence, message string) {
	b.warnings = append(b.warnings, s.Place()+": "+message)
}

// Reject is for a [Worker] that has failed on one sentence, with the context that
// it was given. If the run is one that keeps going, Reject passes err on to
// [Job.Skip] and returns nil, and the worker drops the sentence. Otherwise it returns err.
func Reject(ctx context.Context, s *corpora.Sentence, err error) error {
	b, ok := ctx.Value(batchKey{}).(*batch)
	if !ok || !b.tolerant || ctx.Err() != nil || errors.Is(err, ErrStop) {
		return err
	}
	b.faults = append(b.faults, fault{b.cuesBefore[s.Doc], err})
	return nil
}

// A batcher gathers sentences on one goroutine, while a timer sends on whatever
// it holds when the input stalls.
type batcher struct {
	ctx     context.Context
	batches chan *batch
	timer   *time.Timer

	mutex       sync.Mutex
	next        *batch
	size, limit int
}

// A feed gives a batcher all its sentences and cues.
type feed func(*batcher) error

// readBatches reads in the background. The last batch has its end set.
func readBatches(ctx context.Context, in feed) <-chan *batch {
	b := &batcher{ctx: ctx, batches: make(chan *batch), next: new(batch), limit: firstBatchSize}
	b.timer = time.AfterFunc(time.Hour, func() { b.flush(nil) })
	go func() { b.flush(b.read(in)) }()
	return b.batches
}

func (b *batcher) read(in feed) (end error) {
	defer b.timer.Stop()
	defer func() {
		if cause := recover(); cause != nil {
			end = fmt.Errorf("internal error in reading: %v", cause)
		}
	}()
	return cmp.Or(in(b), errFinished)
}

func (b *batcher) addAll(in corpora.Reader) error {
	for b.ctx.Err() == nil {
		s, err := in.Read()
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		b.add(s)
	}
	return b.ctx.Err()
}

func (b *batcher) add(s *corpora.Sentence) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if s.CutShort {
		b.next.warn(s, fmt.Sprintf("no sentence end was found in %d bytes, so the text is split there", len(s.Text)))
	}
	if n := len(b.next.sentences); len(b.next.cues) > 0 && (n == 0 || b.next.sentences[n-1].Doc != s.Doc) {
		if b.next.cuesBefore == nil {
			b.next.cuesBefore = map[*corpora.Document]int{}
		}
		b.next.cuesBefore[s.Doc] = len(b.next.cues)
	}
	b.next.sentences = append(b.next.sentences, s)
	b.grow(max(len(s.Before)+len(s.Text)+len(s.After), 4*len(s.Words)))
}

// cue has do called when the documents before it have been written.
func (b *batcher) cue(do func() error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	b.next.cues = append(b.next.cues, do)
	b.grow(0)
}

func (b *batcher) grow(bytes int) {
	first := b.size == 0
	b.size += 16 + bytes // even what has no text costs something
	if b.size >= b.limit {
		b.limit = min(4*b.limit, batchSize)
		b.send()
	} else if first {
		b.timer.Reset(linger)
	}
}

func (b *batcher) flush(end error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.next.end = end; end != nil || b.size > 0 {
		b.send()
	}
}

func (b *batcher) send() {
	b.timer.Stop()
	select {
	case b.batches <- b.next:
	case <-b.ctx.Done():
	}
	b.next, b.size = new(batch), 0
}
