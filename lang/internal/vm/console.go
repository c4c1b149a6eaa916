package vm

import (
	"context"
	"sync/atomic"
	"time"
)

// A Console runs one input after another in one run. Unlike a script's, that
// run outlives an interruption and the failure of a thread.
type Console struct {
	Thread *Thread
	ctx    renewable
}

// A renewable context is replaced when it has ended. That happens between two
// inputs, when nothing waits on it; threads that libraries keep then work again.
type renewable struct {
	parent  context.Context
	current atomic.Pointer[cancellable]
}

type cancellable struct {
	context.Context
	cancel context.CancelCauseFunc
}

func (r *renewable) Deadline() (time.Time, bool) { return r.parent.Deadline() }
func (r *renewable) Done() <-chan struct{}       { return r.current.Load().Done() }
func (r *renewable) Err() error                  { return r.current.Load().Err() }
func (r *renewable) Value(key any) any           { return r.current.Load().Value(key) }

// NewConsole starts a run of p. Its params are for the inputs to come, and are not checked.
func NewConsole(ctx context.Context, p *Program, config Config) (*Console, error) {
	first := config
	first.Params = nil
	t, err := Start(ctx, p, first)
	t.run.config.Params = config.Params
	t.run.cancel(nil)
	if err != nil {
		return nil, err
	}
	c := &Console{Thread: t, ctx: renewable{parent: ctx}}
	t.ctx, t.run.ctx, t.run.cancel = &c.ctx, &c.ctx, c.Interrupt
	c.renew()
	return c, nil
}

func (c *Console) renew() {
	ctx, cancel := context.WithCancelCause(c.ctx.parent)
	context.AfterFunc(ctx, c.Thread.run.scheduler.wakeAll)
	c.ctx.current.Store(&cancellable{ctx, cancel})
}

// Interrupt ends the present input and all threads. Any goroutine may call it.
func (c *Console) Interrupt(cause error) { c.ctx.current.Load().cancel(cause) }

// Do is Thread.Do, and then waits for the threads that body has launched.
func (c *Console) Do(body func()) error {
	t := c.Thread
	if c.ctx.Err() != nil {
		c.renew()
	}
	err := t.Do(func() {
		body()
		AwaitThreads(t)
	})
	if err != nil && t.run.scheduler.hasThreads() {
		c.Interrupt(err) // or they would run on behind the prompt
	}
	if c.ctx.Err() != nil {
		t.run.scheduler.threads.Wait()
	}
	return err
}

// AwaitThreads waits as the end of a script does, and fails if a thread has.
func AwaitThreads(t *Thread) {
	t.run.scheduler.drain(t)
	t.checkContext()
}
