package pipeline

import (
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

// readBatches reads in the background. The last batch has its end set.
func readBatches(ctx context.Context, in corpora.Reader) <-chan *batch {
	b := &batcher{ctx: ctx, batches: make(chan *batch), next: new(batch), limit: firstBatchSize}
	b.timer = time.AfterFunc(time.Hour, func() { b.flush(nil) })
	go func() { b.flush(b.read(in)) }()
	return b.batches
}

func (b *batcher) read(in corpora.Reader) (end error) {
	defer b.timer.Stop()
	defer func() {
		if cause := recover(); cause != nil {
			end = fmt.Errorf("internal error in reading: %v", cause)
		}
	}()
	for b.ctx.Err() == nil {
		s, err := in.Read()
		if errors.Is(err, io.EOF) {
			return errFinished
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
	b.next.sentences = append(b.next.sentences, s)
	// A sentence costs something even if a program has given it no text.
	b.size += 16 + max(len(s.Before)+len(s.Text)+len(s.After), 4*len(s.Words))
	if b.size >= b.limit {
		b.limit = min(4*b.limit, batchSize)
		b.send()
	} else if len(b.next.sentences) == 1 {
		b.timer.Reset(linger)
	}
}

func (b *batcher) flush(end error) {
	b.mutex.Lock()
	defer b.mutex.Unlock()
	if b.next.end = end; end != nil || len(b.next.sentences) > 0 {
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
