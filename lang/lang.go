// Package lang runs Athanor scripts from Go.
//
// [Compile] turns a script into a [Program], which never changes and can be run
// any number of times at once. [Program.Run] runs it to its end; [Program.Start]
// keeps it open as a [Script], whose globals can be read and whose functions can
// be called. A [Library] adds types and functions, by the same tables that
// define the language's own; package lang/lib lists those for text processing.
// Runs share nothing, and a context cancels one.
//
// [Value], [Thread] and the other aliases are defined within the interpreter, so
// their fields and methods are not shown here. The file docs/embedding-types.md
// lists them all, and docs/embedding.md is the guide.
//
// The interpreter parses a script in linear time and compiles
// it in one pass to a tree of Go closures. Names become slots of a call frame,
// which is reused, so a call allocates nothing. Since variables are typed, most
// closures compute on bare int64, float64 and string values, and the common
// operators read variables and constants directly. The type that a result is
// wanted for is passed down while compiling, which settles the language's
// contextual rules before anything runs. A script's threads take turns under one
// lock, so values need no locks of their own; a function that provably changes
// no global and prints nothing can be called from many goroutines at once.
package lang

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/builtin"
	"github.com/athanor-nlp/athanor/lang/internal/compile"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A Program is a compiled script.
type Program struct{ program *vm.Program }

// Compile compiles a script, with the language's own library and the given
// ones. The name stands in messages, and its folder is the script's _current.
// If the script has faults, the error is a [Faults] with all of them.
func Compile(name, text string, libraries ...*Library) (*Program, error) {
	return compileSource(syntax.NewSource(name, text), libraries)
}

// CompileFile is [Compile] for the script in a file.
func CompileFile(path string, libraries ...*Library) (*Program, error) {
	source, err := compile.ReadSource(path)
	if err != nil {
		return nil, err
	}
	return compileSource(source, libraries)
}

func compileSource(source *syntax.Source, libraries []*Library) (*Program, error) {
	program, err := compile.Compile(source, &vm.Env{Libraries: slices.Concat(libraries, Builtin())}, false)
	if err != nil {
		return nil, asFaults(err)
	}
	return &Program{program}, nil
}

// Builtin returns the libraries that every script has. They must not be changed.
func Builtin() []*Library { return slices.Clone(builtin.Libraries()) }

// CheckParams returns the error that a run would if its [Config] had these
// Params: the script declares no such "param", or a text does not suit its type.
func (p *Program) CheckParams(params map[string]string) error {
	return vm.CheckParams(p.program, params)
}

// Run runs the script to its end. A failure of the script is an [*Error]; if it
// calls _exit with a status other than 0, that error wraps an [Exit].
func (p *Program) Run(ctx context.Context, config Config) error {
	script, err := p.Start(ctx, config)
	if err != nil {
		if status, exited := errors.AsType[Exit](err); exited && status == 0 {
			return nil
		}
		return err
	}
	return script.Close()
}

// A Script is a run of a program whose top level has finished. Like a [Thread],
// it serves one goroutine at a time; [Thread.Fork] gives others their own.
type Script struct{ thread *Thread }

// Start runs the top level of the script and waits for its threads. If the
// script calls _exit, the error wraps an [Exit], whatever the status.
func (p *Program) Start(ctx context.Context, config Config) (*Script, error) {
	thread, err := vm.Start(ctx, p.program, config)
	if err == nil {
		err = vm.Flush(thread)
	}
	if err == nil {
		return &Script{thread}, nil
	}
	// A clean exit must not hide output that could not be written.
	if closing := vm.Close(thread); closing != nil && errors.As(err, new(Exit)) {
		return nil, closing
	}
	return nil, err
}

// Thread returns the script's main thread.
func (s *Script) Thread() *Thread { return s.thread }

// Lookup returns the function or the global variable of that name.
func (s *Script) Lookup(name string) (Value, bool) { return s.thread.Lookup(name) }

// Call calls the function of that name.
func (s *Script) Call(name string, args ...Value) (Value, error) {
	fn, ok := s.Lookup(name)
	if !ok {
		return Null(), fmt.Errorf("the script has no function %q", name)
	}
	return s.thread.Call(fn, args...)
}

// Close stops the script's threads, closes what it left open and writes out
// what it has printed.
func (s *Script) Close() error { return vm.Close(s.thread) }
