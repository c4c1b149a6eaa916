package workshop

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"text/tabwriter"
	"time"

	"github.com/athanor-nlp/athanor/internal/stagetime"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Profile runs a script, and then, however it ends, writes to Stderr the time
// that it spent in each function and in each stage of its pipelines.
func (w Workshop) Profile(ctx context.Context, path string) error {
	start := time.Now()
	p := &profiler{now: func() time.Duration { return time.Since(start) }}
	program, err := w.compileFile(path, vm.Instruments{Function: p.timed})
	if err != nil {
		return err
	}
	if err := vm.CheckParams(program, w.Config.Params); err != nil {
		return err
	}
	program.Main.Body = p.timed(program.Main, program.Main.Body)
	config := w.config()
	err = runThen(stagetime.With(ctx, p.noteStage), program, config, nil)
	return cmp.Or(withoutCleanExit(err), p.write(config.Stderr))
}

type profiler struct {
	now     func() time.Duration
	threads sync.Map // a *callClock for each *vm.Thread

	mu        sync.Mutex
	functions []*functionTime
	stages    []*stageTime
}

type functionTime struct {
	code              *vm.Code
	calls, own, total atomic.Int64
}

type stageTime struct {
	name      string
	sentences int
	took      time.Duration
}

// A callClock follows the calls of one thread.
type callClock struct {
	inCallees time.Duration // so far, for the innermost call
	active    []bool        // by function, so that recursion is counted once
}

func (p *profiler) clockOf(t *vm.Thread) *callClock {
	clock, ok := p.threads.Load(t)
	if !ok {
		clock, _ = p.threads.LoadOrStore(t, new(callClock))
	}
	return clock.(*callClock)
}

func (p *profiler) timed(code *vm.Code, body vm.Body) vm.Body {
	p.mu.Lock()
	defer p.mu.Unlock()
	fn, index := &functionTime{code: code}, len(p.functions)
	p.functions = append(p.functions, fn)
	return func(f *vm.Frame) vm.Value {
		clock := p.clockOf(f.T)
		for len(clock.active) <= index {
			clock.active = append(clock.active, false)
		}
		siblings, recursive, start := clock.inCallees, clock.active[index], p.now()
		clock.inCallees, clock.active[index] = 0, true
		defer func() {
			took := p.now() - start
			fn.calls.Add(1)
			fn.own.Add(int64(took - clock.inCallees))
			if !recursive {
				fn.total.Add(int64(took))
			}
			clock.inCallees, clock.active[index] = siblings+took, recursive
		}()
		return body(f)
	}
}

func (p *profiler) noteStage(name string, sentences int, took time.Duration) {
	p.mu.Lock()
	defer p.mu.Unlock()
	i := slices.IndexFunc(p.stages, func(s *stageTime) bool { return s.name == name })
	if i < 0 {
		i, p.stages = len(p.stages), append(p.stages, &stageTime{name: name})
	}
	p.stages[i].sentences += sentences
	p.stages[i].took += took
}

func (p *profiler) write(w io.Writer) error {
	out := tabwriter.NewWriter(w, 0, 0, 2, ' ', tabwriter.AlignRight)
	called := slices.DeleteFunc(p.functions, func(fn *functionTime) bool { return fn.calls.Load() == 0 })
	slices.SortStableFunc(called, func(a, b *functionTime) int { return cmp.Compare(b.own.Load(), a.own.Load()) })
	var all time.Duration
	for _, fn := range called {
		all += time.Duration(fn.own.Load())
	}
	fmt.Fprint(out, "\nown ms\tshare\ttotal ms\tcalls\t  function\n")
	for _, fn := range called {
		own, name := time.Duration(fn.own.Load()), "the top level"
		if site := fn.code.Site; fn.code.Name != "" {
			line, _ := site.Source.Position(site.Pos).LineColumn()
			name = fmt.Sprintf("%s (%s:%d)", functionName(fn.code), site.Source.Name, line)
		}
		fmt.Fprintf(out, "%s\t%s\t%s\t%d\t  %s\n", milliseconds(own), share(own, all), milliseconds(time.Duration(fn.total.Load())), fn.calls.Load(), name)
	}
	if all = 0; p.stages != nil {
		fmt.Fprint(out, "\nms\tshare\tsentences\t  stage\n")
	}
	for _, s := range p.stages {
		all += s.took
	}
	for _, s := range p.stages {
		fmt.Fprintf(out, "%s\t%s\t%d\t  %s\n", milliseconds(s.took), share(s.took, all), s.sentences, s.name)
	}
	return out.Flush()
}

// functionName has the frame's name before a method's.
func functionName(code *vm.Code) string {
	if code.Receiver == 1 {
		return code.Site.Function
	}
	return code.Name
}

func milliseconds(d time.Duration) string { return fmt.Sprintf("%.1f", d.Seconds()*1000) }

func share(part, all time.Duration) string {
	return fmt.Sprintf("%.1f%%", 100*part.Seconds()/max(all, 1).Seconds())
}
