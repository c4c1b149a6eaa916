package workshop

import (
	"context"
	"errors"
	"slices"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Debug runs a script under a debugger, which stops before the first statement
// and reads commands. It writes to Stderr. Without a Terminal, the script runs on
// to its end when the commands have run out.
func (w Workshop) Debug(ctx context.Context, path string) (err error) {
	ctx, cancel := context.WithCancelCause(ctx)
	defer cancel(nil)
	d := &debugger{dialogue: w.newDialogue(ctx), cancel: cancel, traces: map[*vm.Thread]*trace{}, pace: stepping}
	d.interrupt = func() { cancel(errInterrupted) }
	if d.program, err = w.compileFile(path, vm.Instruments{Statement: d.watch}); err != nil {
		return err
	}
	if d.terminal != nil {
		d.warn("Debugging %s. Type help for the commands.", path)
	}
	defer d.onInterrupt(func() {
		if d.pause.Swap(true) { // no statement has begun since the last one
			d.interrupt()
		}
	})()
	switch err = runThen(ctx, d.program, d.config, nil); {
	case errors.Is(err, errQuit):
		return nil
	case errors.Is(err, errInterrupted):
		d.warn("%v", errInterrupted)
		return lang.Exit(130)
	case err != nil && errors.Is(err, d.shownFailure):
		return lang.Exit(1)
	}
	d.endLine()
	return withoutCleanExit(err)
}

// A debugger needs no lock: under it, a script's code runs one thread at a time.
type debugger struct {
	*dialogue
	program *vm.Program
	cancel  context.CancelCauseFunc
	pause   atomic.Bool

	places      []*place
	breakpoints []*breakpoint
	numbered    int                   // breakpoints so far
	traces      map[*vm.Thread]*trace // of the threads that are within a statement

	pace  pace
	from  *vm.Thread // the thread that stopped last,
	level int        // and how many calls deep it was
	aside bool       // running the person's code, or no longer taking commands

	lastCommand  string
	lastFailure  *vm.Error
	shownFailure error
}

// A pace says where to stop next, besides at breakpoints.
type pace int

const (
	running pace = iota
	stepping
	steppingOver
	steppingOut
)

// A place is a statement at which the script can stop.
type place struct {
	*vm.Spot
	line int
}

// A step is a statement that is under way.
type step struct {
	*place
	frame  *vm.Frame
	module *vm.Module
	level  int // the number of calls that it is within
}

// A trace has the statements that a thread is within, the outermost first.
type trace struct {
	steps []step
	last  step // the latest to begin or end
}

func (d *debugger) watch(spot *vm.Spot, body vm.Body) vm.Body {
	p := &place{Spot: spot}
	p.line, _ = spot.Source.Position(spot.Pos).LineColumn()
	d.places = append(d.places, p)
	return func(f *vm.Frame) (result vm.Value) {
		if d.aside {
			return body(f)
		}
		t := f.T
		trace := d.traceOf(t)
		here, fresh := trace.begin(p, f)
		defer d.end(t, trace)
		if d.pause.Swap(false) || fresh && (d.atBreakpoint(here) || d.arrived(here)) {
			d.stop(trace.calls())
		}
		if failure := vm.Try(t, func() { result = body(f) }); failure != nil {
			d.notice(failure, trace)
			t.Fail(failure)
		}
		return result
	}
}

func (d *debugger) traceOf(t *vm.Thread) *trace {
	if d.traces[t] == nil {
		d.traces[t] = new(trace)
	}
	return d.traces[t]
}

// begin notes a statement. It is fresh unless it only carries on a line: a
// loop's head, or what follows another statement or a condition on that line.
func (tr *trace) begin(p *place, f *vm.Frame) (here step, fresh bool) {
	here = step{p, f, vm.CurrentModule(f.T), 1}
	fresh = tr.last.frame != f || tr.last.Code != p.Code || tr.last.line != p.line || tr.last.Pos >= p.Pos
	if n := len(tr.steps); n > 0 {
		outer := tr.steps[n-1]
		if here.level = outer.level; outer.frame != f {
			here.level++
		}
		switch loop := outer.Stmt.(type) {
		case *syntax.Loop:
			inHead := slices.Contains(loop.Init, p.Stmt) || slices.Contains(loop.Post, p.Stmt)
			fresh = !inHead && (fresh || tr.last.place == outer.place || slices.Contains(slices.Concat(loop.Init, loop.Post), tr.last.Stmt))
		case *syntax.ForIn:
			fresh = fresh || tr.last.place == outer.place
		}
	}
	tr.steps, tr.last = append(tr.steps, here), here
	return here, fresh
}

func (d *debugger) end(t *vm.Thread, tr *trace) {
	n := len(tr.steps) - 1
	if tr.last, tr.steps = tr.steps[n], tr.steps[:n]; n == 0 && tr.last.Code.Name != "" {
		delete(d.traces, t)
	}
}

// calls returns the statement under way in each call, the innermost first.
func (tr *trace) calls() []step {
	calls := slices.Clone(tr.steps)
	slices.Reverse(calls)
	return slices.CompactFunc(calls, func(a, b step) bool { return a.frame == b.frame })
}

// arrived reports whether the last command to step is fulfilled here.
func (d *debugger) arrived(here step) bool {
	switch {
	case d.pace == running || d.pace == stepping:
		return d.pace == stepping
	case here.frame.T != d.from:
		return d.traces[d.from] == nil // which has ended
	case d.pace == steppingOver:
		return here.level <= d.level
	}
	return here.level < d.level
}

// notice stops at an error that no try will catch, while the calls that led to it stand.
func (d *debugger) notice(failure *vm.Error, tr *trace) {
	if failure == d.lastFailure || d.aside || !vm.Catchable(failure) {
		return
	}
	d.lastFailure = failure
	for i, inner := range tr.steps[1:] {
		if try, ok := tr.steps[i].Stmt.(*syntax.Try); ok && inner.Pos < try.Body.End {
			return
		}
	}
	_ = tr.steps[0].frame.T.Flush() // the script's next write, or its end, reports a failure
	d.warn("%v", failure)
	d.shownFailure = failure
	d.stop(tr.calls())
}
