package vm

import (
	"container/list"
	"context"
	"errors"
	"io"
	"strings"
	"sync"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// A Program is a compiled script. Nothing in it changes when it runs.
type Program struct {
	Source    *syntax.Source
	Env       *Env
	Main      *Code // its frame holds the globals
	Globals   []Field
	Functions map[string]Overloads
	Settings  []Setting
	// TypeNamed returns the type that a name has in the script, or nil.
	TypeNamed func(name string) *Type
	// Nesting is the cost in Go stack of the deepest statement or expression.
	Nesting int
}

// A Module is a Program with the globals of one run.
type Module struct {
	Program *Program
	// Loader is the script that loaded this one, or nil.
	Loader  *Module
	globals *Frame
}

// Lookup returns the function or global variable of that name.
func (m *Module) Lookup(name string, private bool) (Value, bool) {
	for _, g := range m.Program.Globals {
		if g.Name == name && (private || !g.Private) {
			return Load(m.Slot(g), g.Type), true
		}
	}
	var codes Overloads
	for _, code := range m.Program.Functions[name] {
		if private || !code.Private {
			codes = append(codes, code)
		}
	}
	if codes == nil {
		return Value{}, false
	}
	return (&Function{name: name, codes: codes, module: m}).Value(), true
}

// Slot returns where one of the program's globals is held.
func (m *Module) Slot(global Field) *Value {
	if global.Claim != 0 {
		Share(At[Value](m.globals, SlotOffset(global.Claim)))
	}
	return At[Value](m.globals, SlotOffset(global.Index))
}

// Globals returns the frame of the module's global variables.
func (m *Module) Globals() *Frame { return m.globals }

// Config is what a run sees of the world. Its zero value reads and shows nothing.
type Config struct {
	// Args become _args.
	Args []string
	// Params set the main script's "param" variables, from text as a command line has it.
	Params         map[string]string
	Stdin          io.Reader
	Stdout, Stderr io.Writer
	// Unbuffered writes each print at once, as a terminal needs.
	Unbuffered bool
}

// A Run is one execution of a script, with all that its threads share.
type Run struct {
	// ErrorOnKey makes a missing key or index an error.
	ErrorOnKey bool

	stdout, stderr Output
	config         Config
	ctx            context.Context
	cancel         context.CancelCauseFunc
	main           *Module
	scheduler      scheduler
	stackSize      atomic.Int64
	nesting        atomic.Int64 // the greatest of its programs'
	states         sync.Map

	mu       sync.Mutex
	modules  []*Module
	cleanups list.List
}

// Start runs the top level of a program and waits for its threads. The thread
// that it returns can call the script's functions, and must be given to Close.
func Start(ctx context.Context, p *Program, config Config) (*Thread, error) {
	if config.Stdin == nil {
		config.Stdin = strings.NewReader("")
	}
	r := &Run{config: config}
	r.ctx, r.cancel = context.WithCancelCause(ctx)
	r.stdout.init(config.Stdout, nil, config.Unbuffered)
	r.stderr.init(config.Stderr, &r.stdout, true)
	r.stackSize.Store(DefaultCallDepth)
	r.scheduler.limit = defaultThreadLimit
	context.AfterFunc(r.ctx, r.scheduler.wakeAll)

	r.main = r.addModule(p, nil)
	t := r.newThread(r.ctx, r.main)
	r.main.globals.T = t
	if err := CheckParams(p, config.Params); err != nil {
		return t, err
	}
	err := t.Do(func() {
		p.Main.Body(r.main.globals)
		r.scheduler.drain(t)
		t.checkContext()
	})
	return t, err
}

func (r *Run) addModule(p *Program, loader *Module) *Module {
	m := &Module{Program: p, Loader: loader, globals: newFrame(nil, p.Main.slots)}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.modules = append(r.modules, m)
	r.nesting.Store(max(r.nesting.Load(), int64(p.Nesting)))
	return m
}

// Import runs the top level of another script within t's run.
func Import(t *Thread, p *Program) *Module {
	m := t.run.addModule(p, t.module)
	m.globals.T = t
	caller := t.enter(m)
	Push(t, &Code{Site: p.Main.Site}).From = t.at
	p.Main.Body(m.globals)
	Pop(t)
	t.enter(caller)
	return m
}

// Close stops the threads of t's run, cleans up and flushes its output.
func Close(t *Thread) error {
	r := t.run
	r.cancel(errors.New("the script has ended"))
	r.scheduler.threads.Wait()
	var errs []error
	for {
		r.mu.Lock()
		e := r.cleanups.Front()
		if e != nil {
			r.cleanups.Remove(e)
		}
		r.mu.Unlock()
		if e == nil {
			return errors.Join(append(errs, r.stdout.buffer.Flush())...)
		}
		if cleanup, ok := e.Value.(func() error); ok {
			errs = append(errs, cleanup())
		}
	}
}

// Flush writes out what t's run has printed.
func Flush(t *Thread) error { return t.run.stdout.buffer.Flush() }

// RunOf returns the run that t belongs to.
func RunOf(t *Thread) *Run { return t.run }

// EnvOf returns the libraries of the script that t is running.
func EnvOf(t *Thread) *Env { return t.module.Program.Env }

// CurrentModule returns the script whose code t is running.
func CurrentModule(t *Thread) *Module { return t.module }

// Args returns the script's arguments.
func (r *Run) Args() []string { return r.config.Args }

// Modules returns the main script and those that have been loaded.
func (r *Run) Modules() []*Module {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.modules
}

// ModuleOf returns the module that runs p.
func ModuleOf(t *Thread, p *Program) *Module {
	if t.module.Program != p {
		for _, m := range t.run.Modules() {
			if m.Program == p {
				return m
			}
		}
		t.Failf("an instance of a frame cannot be used by another program")
	}
	return t.module
}

// NoteNesting tells the run how deep the code that it is given nests.
func NoteNesting(t *Thread, depth int) {
	if int64(depth) > t.run.nesting.Load() {
		t.run.nesting.Store(int64(depth))
		SetStackSize(t, t.run.stackSize.Load())
	}
}

// callDepth returns the limit on recursion. Whatever the script asks for, it
// keeps calls times nesting within what a goroutine's stack can hold.
func (r *Run) callDepth() int {
	const most, budget, perCall = 100_000, 2_500_000, 4
	return int(min(r.stackSize.Load(), most, budget/(r.nesting.Load()+perCall)))
}

// SetStackSize changes the limit on recursion.
func SetStackSize(t *Thread, calls int64) {
	t.run.stackSize.Store(calls)
	t.frames = append(t.frames[:t.depth+1], noFrame)
}
