package workshop

import (
	"context"
	"errors"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/compile"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A Workshop runs scripts in a console, a debugger, a profiler or as tests, and
// describes their libraries. What these print is for people, and may be reworded.
//
// A tool that has already reported a failure returns a [lang.Exit].
type Workshop struct {
	// Libraries are added to the language's own.
	Libraries []*lang.Library
	// Config is given to the scripts. The tools write to its streams too.
	Config lang.Config
	// Terminal, if set, takes the place of Config.Stdin for the console and the debugger.
	Terminal *Terminal
}

// A Terminal is where a person types.
type Terminal struct {
	// ReadLine returns io.EOF at the end of the input, and context.Canceled if the
	// person gives up the line. Given the text before the cursor, complete returns
	// the part of it that stays, and the words that may follow that. It is nil for
	// a line that a script asks for, which does not belong in a history.
	ReadLine func(prompt string, complete func(before string) (head string, words []string)) (string, error)
	// Interrupts, which may be nil, tells of each Ctrl-C while code is running.
	Interrupts <-chan os.Signal
	// Edit, which may be nil, opens a file in an editor and waits for that to end.
	Edit func(path string) error
}

func (w Workshop) env(instruments vm.Instruments) *vm.Env {
	return &vm.Env{Libraries: slices.Concat(w.Libraries, lang.Builtin()), Instruments: instruments}
}

// config returns w.Config with no nil stream.
func (w Workshop) config() lang.Config {
	config := w.Config
	if config.Stdin == nil {
		config.Stdin = strings.NewReader("")
	}
	if config.Stdout == nil {
		config.Stdout = io.Discard
	}
	if config.Stderr == nil {
		config.Stderr = io.Discard
	}
	return config
}

func (w Workshop) compileFile(path string, instruments vm.Instruments) (*vm.Program, error) {
	source, err := compile.ReadSource(path)
	if err != nil {
		return nil, err
	}
	return compile.Compile(source, w.env(instruments), false)
}

// runThen runs the top level of a program, then last if it is set, and closes the run.
func runThen(ctx context.Context, program *vm.Program, config lang.Config, last func(*vm.Thread)) error {
	t, err := vm.Start(ctx, program, config)
	if err == nil && last != nil {
		err = t.Do(func() {
			last(t)
			vm.AwaitThreads(t)
		})
	}
	if closing := vm.Close(t); closing != nil && (err == nil || errors.Is(err, lang.Exit(0))) {
		return closing
	}
	return err
}

func withoutCleanExit(err error) error {
	if errors.Is(err, lang.Exit(0)) {
		return nil
	}
	return err
}
