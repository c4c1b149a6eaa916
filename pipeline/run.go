package pipeline

import (
	"context"
	"errors"
	"runtime"
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/corpora"
)

// Options tune a run. They never change its output.
type Options struct {
	// Workers is how many batches are worked on at once; 0 means one for each core.
	Workers int
	// Warn receives each warning as "file:line: message", in input order.
	Warn func(message string)
}

// Run streams sentences from in, through the stages, to out, in input order and
// in bounded memory. It flushes out after each batch, and does not wait for a
// slow input to fill one.
//
// Run stops at the first error in input order, or when ctx is cancelled. It does
// not wait for a Read that is blocked then; that call's result is dropped.
func (p *Pipeline) Run(ctx context.Context, in corpora.Reader, out corpora.Writer, options Options) error {
	return p.stream(ctx, func(b *batcher) error { return b.addAll(in) }, out, options, nil)
}

// stream is Run for any feed. If skip is set, it gets the errors of the sentences
// that stages reject, in their turn, and the run goes on.
func (p *Pipeline) stream(ctx context.Context, in feed, out corpora.Writer, options Options, skip func(error)) error {
	if options.Workers <= 0 {
		options.Workers = runtime.GOMAXPROCS(0)
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	r := &run{out: out, warn: options.Warn, skip: skip, stop: stop, cores: make(chan struct{}, options.Workers)}
	for _, s := range p.steps {
		r.steps = append(r.steps, s.forRun())
	}

	var running sync.WaitGroup
	// Spare batches keep the cores busy while others wait for their turn.
	room := make(chan struct{}, 2*options.Workers)
	batches := readBatches(ctx, in)
	var ahead []gate
	for ctx.Err() == nil {
		select {
		case b := <-batches:
			b.ahead, b.passed = ahead, newGates(len(r.steps)+1)
			if ahead = b.passed; acquire(ctx, room) && acquire(ctx, r.cores) {
				running.Go(func() {
					r.process(ctx, b)
					<-room
				})
			}
		case <-ctx.Done():
		}
	}
	running.Wait()
	if err := context.Cause(ctx); !errors.Is(err, errFinished) {
		return err
	}
	return nil
}

// A run gives each batch a goroutine, which takes it through all the steps and
// writes it. At a serial step, and at the output, a batch waits until the one
// ahead of it has passed. Only a batch that holds a core does any work.
type run struct {
	steps []*step
	out   corpora.Writer
	warn  func(string)
	skip  func(error)
	stop  context.CancelCauseFunc
	cores chan struct{}
}

// errFinished stops a run that has written its last batch.
var errFinished = errors.New("finished")

// A gate is closed, as a channel, when a batch has passed it.
type gate chan struct{}

func newGates(n int) []gate {
	gates := make([]gate, n)
	for i := range gates {
		gates[i] = make(gate)
	}
	return gates
}

// process starts out holding a core. A batch that fails or stops lets no other
// through the gates that remain, so no serial step sees what follows it; but it
// reports only in its turn, so that all before it is written.
func (r *run) process(ctx context.Context, b *batch) {
	ctx = context.WithValue(ctx, batchKey{}, b)
	b.tolerant = r.skip != nil
	for i, s := range r.steps {
		if s.Serial && !r.awaitTurn(ctx, b, i) {
			return
		}
		var err error
		if b.sentences, err = s.apply(ctx, b.sentences); errors.Is(err, ErrStop) {
			b.end, b.cutShort = errFinished, true
		} else if err != nil {
			b.sentences, b.end, b.cutShort = nil, err, true
			break
		}
		if !b.cutShort {
			close(b.passed[i])
		}
	}
	if !r.awaitTurn(ctx, b, len(r.steps)) {
		return
	}
	if err := r.write(b); err != nil {
		r.stop(err)
	}
	close(b.passed[len(r.steps)])
	<-r.cores
}

// awaitTurn lends out the batch's core while it waits. It returns false if the run has stopped.
func (r *run) awaitTurn(ctx context.Context, b *batch, step int) bool {
	if b.ahead != nil {
		select {
		case <-b.ahead[step]:
		default:
			<-r.cores
			select {
			case <-b.ahead[step]:
				acquire(ctx, r.cores)
			case <-ctx.Done():
			}
		}
	}
	return ctx.Err() == nil
}

func acquire(ctx context.Context, semaphore chan<- struct{}) bool {
	select {
	case semaphore <- struct{}{}:
		return true
	case <-ctx.Done():
		return false
	}
}

// write interleaves a batch's sentences and faults with its cues.
func (r *run) write(b *batch) error {
	if r.warn != nil {
		for _, warning := range b.warnings {
			r.warn(warning)
		}
	}
	slices.SortStableFunc(b.faults, func(x, y fault) int { return x.cuesBefore - y.cuesBefore })
	var doc *corpora.Document
	for i, s := range b.sentences {
		var err error
		if i == 0 || s.Doc != doc {
			doc, err = s.Doc, r.playUpTo(b, b.cuesBefore[s.Doc])
		}
		if err == nil {
			err = r.out.Write(s)
		}
		if err != nil {
			return errors.Join(err, r.out.Flush())
		}
	}
	if !b.cutShort { // or else a cue might end a file that lacks sentences
		if err := r.playUpTo(b, len(b.cues)); err != nil {
			return err
		}
	}
	if err := r.out.Flush(); err != nil {
		return err
	}
	return b.end
}

// playUpTo plays what is left of the first n cues, and reports the faults around them.
func (r *run) playUpTo(b *batch, n int) error {
	for {
		for ; len(b.faults) > 0 && b.faults[0].cuesBefore <= b.played; b.faults = b.faults[1:] {
			r.skip(b.faults[0].err)
		}
		if b.played >= n {
			return nil
		}
		if err := b.cues[b.played](); err != nil {
			return err
		}
		b.played++
	}
}
