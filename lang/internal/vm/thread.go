package vm

import (
	"context"
	"io"
	"sync/atomic"
)

// A Thread is the state of one line of execution: its calls and its scratch
// space. Only one goroutine may use it at a time.
//
// Methods that return no error abandon the running method or hook when they
// fail, as Fail does, so they are for use within one. Call and Do may be used
// from anywhere.
type Thread struct {
	frames  []*Frame // by depth, with one more at the end
	depth   int
	signal  *atomic.Bool // asks Poll to look for cancellation or a waiting thread
	globals *Frame       // those of module
	at      *Site

	module  *Module
	run     *Run
	ctx     context.Context
	calls   []*Call
	open    int // how many of calls are in use
	nesting int

	indexes            [8]charIndex
	lastIndex, evicted int
	tails              []tail
	line               []byte // for Print
	tail               tailState

	*task
}

func (r *Run) newThread(ctx context.Context, module *Module) *Thread {
	t := &Thread{run: r, ctx: ctx, frames: []*Frame{noFrame, noFrame}, signal: new(atomic.Bool)}
	t.task = &task{turn: make(chan struct{}, 1)}
	t.enter(module)
	return t
}

// enter switches to the globals of another script, and returns the last one.
func (t *Thread) enter(m *Module) *Module {
	last := t.module
	if m != last {
		t.module, t.globals = m, m.globals
	}
	return last
}

// Poll stops the script if its context has ended, and lets other threads run.
// A method that loops for long should call it.
func (t *Thread) Poll() {
	if t.signal.Load() {
		t.interrupt()
	}
}

func (t *Thread) interrupt() {
	t.signal.Store(false)
	t.checkContext()
	// Switching within a method would let others change what it is working on.
	if t.holding && t.open == 0 && t.nesting == 0 {
		t.run.scheduler.yield(t)
		t.checkContext()
	}
}

// Safepoint is Poll for the head of a script's loop, where threads may switch
// even if a method further up is waiting for a callback.
func Safepoint(f *Frame) {
	if f.T.signal.Load() {
		f.T.switchThreads()
	}
}

func (t *Thread) switchThreads() {
	t.signal.Store(false)
	if t.holding {
		t.run.scheduler.yield(t)
	}
	t.checkContext()
}

func (t *Thread) checkContext() {
	if t.ctx.Err() != nil {
		t.signal.Store(true)
		Abort(t, context.Cause(t.ctx))
	}
}

// Context returns the context that cancels the run.
func (t *Thread) Context() context.Context { return t.ctx }

// Stdin returns the script's standard input.
func (t *Thread) Stdin() io.Reader { return t.run.config.Stdin }

// Stdout returns where print writes at present.
func (t *Thread) Stdout() io.Writer { return &t.run.stdout }

// Stderr returns where printerr writes at present.
func (t *Thread) Stderr() io.Writer { return &t.run.stderr }

// State returns a library's own state for this run, made by create on first
// use. As with a context, key should be of a type that the library keeps private.
func (t *Thread) State(key any, create func() any) any {
	state, ok := t.run.states.Load(key)
	if !ok {
		state, _ = t.run.states.LoadOrStore(key, create())
	}
	return state
}

// OnClose has cleanup called when the run is closed, the latest first. The
// function that it returns cancels that.
func (t *Thread) OnClose(cleanup func() error) (cancel func()) {
	r := t.run
	r.mu.Lock()
	defer r.mu.Unlock()
	e := r.cleanups.PushFront(cleanup)
	return func() {
		r.mu.Lock()
		defer r.mu.Unlock()
		r.cleanups.Remove(e)
	}
}

// Lookup returns the script's function or global variable of that name.
func (t *Thread) Lookup(name string) (Value, bool) { return t.module.Lookup(name, true) }

// Globals returns the names of the script's global variables, as declared.
func (t *Thread) Globals() []string {
	names := make([]string, len(t.module.Program.Globals))
	for i, g := range t.module.Program.Globals {
		names[i] = g.Name
	}
	return names
}

// Fork returns a thread on which another goroutine can call the script's
// functions. Such calls take turns with each other and with the script, so a
// method that waits for them must do so within Blocking. Fork itself may be
// called from any goroutine.
func (t *Thread) Fork() *Thread { return t.run.newThread(t.run.ctx, t.run.main) }

// ForkParallel is Fork for functions that are Pure: calls take no turns. The
// caller must not meanwhile run a function that writes globals which they read.
func (t *Thread) ForkParallel() *Thread {
	fork := t.Fork()
	fork.parallel = true
	return fork
}

// Call calls a function value, and returns its result or the error that ended it.
func (t *Thread) Call(fn Value, args ...Value) (result Value, err error) {
	if f := fn.Function(); t.parallel && (f == nil || !f.Pure() || f.ReadsGlobals() && t.run.scheduler.hasThreads()) {
		t.parallel = false
		defer func() { t.parallel = true }()
	}
	err = t.Do(func() { result = t.Apply(fn, args...) })
	return result, err
}

// Do runs body, which may use any method of t, and returns the error that
// abandoned it.
func (t *Thread) Do(body func()) error {
	if !t.entered {
		t.entered = true
		stop := context.AfterFunc(t.ctx, func() { t.signal.Store(true) })
		defer func() {
			stop()
			t.entered = false
		}()
	}
	if !t.holding && !t.parallel {
		t.run.scheduler.acquire(t)
		defer t.run.scheduler.release(t)
	}
	if e := Try(t, func() { t.checkContext(); body() }); e != nil {
		return e
	}
	return nil
}

// Blocking lets other threads run while wait waits for input, a timer or other
// goroutines. Wait must not touch script values, except through Call and Do.
func (t *Thread) Blocking(wait func()) {
	if !t.holding {
		wait()
		return
	}
	t.run.flush()
	t.run.scheduler.block(t, wait)
	t.checkContext()
}
