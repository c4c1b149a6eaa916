package sys

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/filelib"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// lingering is how long output is awaited from what a command left in the background.
const lingering = time.Second

func command(c *lang.Call) (lang.Value, error) {
	cmd, err := newCommand(c)
	if err != nil {
		return lang.Null(), err
	}
	toFile := len(c.Args) > 1
	wantsStatus := c.Want.Is(lang.Numbers) || c.Want.Kind() == lang.BoolKind
	wantsLines := c.Want.Kind() == lang.VectorKind
	wantsText := c.Want.Kind() == lang.StringKind || wantsLines || toFile && !wantsStatus

	var printed boundedBuffer
	var file *atomicfile.File
	if toFile {
		// The file is replaced at the end, so the command may read it.
		if file, err = atomicfile.Create(c.Args[1].String()); err != nil {
			return lang.Null(), err
		}
		defer file.Discard()
	}
	switch {
	case toFile && wantsText:
		cmd.Stdout = io.MultiWriter(&printed, file)
	case toFile:
		cmd.Stdout = file
	case wantsText:
		cmd.Stdout = &printed
	}
	status, err := wait(c.Thread, cmd)
	if err == nil && toFile {
		err = file.Commit()
	}
	switch {
	case printed.full:
		return lang.Null(), errors.New("the command printed more than a string can hold; name an output file, and receive the status")
	case err != nil:
		return lang.Null(), err
	case wantsText && !toFile && status != 0: // or nobody would know
		return lang.Null(), fmt.Errorf("the command %.80s failed with status %d", c.Args[0], status)
	case wantsLines:
		var lines []string
		for line := range strings.Lines(printed.text.String()) {
			lines = append(lines, strings.TrimSuffix(strings.TrimSuffix(line, "\n"), "\r"))
		}
		return lang.VectorOf(lines), nil
	case wantsText:
		return lang.String(printed.text.String()), nil
	case c.Want.Kind() == lang.BoolKind:
		return lang.Bool(status == 0), nil
	}
	return lang.Int(status), nil
}

func newCommand(c *lang.Call) (*exec.Cmd, error) {
	switch c.Args[0].Kind() {
	case lang.StringKind:
		return shell(c.Context(), c.Args[0].String()), nil
	case lang.VectorKind:
		var words []string
		for _, word := range c.Items(c.Args[0]) {
			words = append(words, c.Text(word))
		}
		if len(words) > 0 && words[0] != "" {
			return exec.CommandContext(c.Context(), words[0], words[1:]...), nil
		}
	}
	return nil, errors.New("command takes a line for the shell, or a vector of a program and its arguments")
}

// wait runs cmd on the script's streams, unless it has an output already.
func wait(t *lang.Thread, cmd *exec.Cmd) (status int, err error) {
	filelib.Files(t).Flush()
	if err := t.Flush(); err != nil {
		return 0, err
	}
	if stdin, ok := t.Stdin().(*os.File); ok {
		cmd.Stdin = stdin
	}
	if cmd.Stdout == nil {
		cmd.Stdout = stream(t, false)
	}
	cmd.Stderr, cmd.WaitDelay = stream(t, true), lingering
	t.Blocking(func() { err = cmd.Run() })
	if _, exited := errors.AsType[*exec.ExitError](err); exited || err == nil || errors.Is(err, exec.ErrWaitDelay) {
		return exitStatus(cmd.ProcessState), nil
	}
	if notFound, ok := errors.AsType[*exec.Error](err); ok {
		err = notFound.Err
	}
	return 0, fileerror.Named(cmd.Args[0], err)
}

// stream gives a command the script's own file where there is one, so that it
// sees a terminal as such.
func stream(t *lang.Thread, stderr bool) io.Writer {
	if file := vm.FileOf(t, stderr); file != nil {
		return file
	}
	return turnWriter{t.Fork(), vm.OutputOf(t, stderr)}
}

// A turnWriter takes turns with the script's threads, which share the output.
type turnWriter struct {
	thread *lang.Thread
	output io.Writer
}

func (w turnWriter) Write(p []byte) (n int, err error) {
	stopped := w.thread.Do(func() { n, err = w.output.Write(p) })
	return n, errors.Join(stopped, err)
}

type boundedBuffer struct {
	text bytes.Buffer
	full bool
}

func (b *boundedBuffer) Write(p []byte) (int, error) {
	if b.full = int64(b.text.Len()+len(p)) >= vm.MaxBytes; b.full {
		return 0, bytes.ErrTooLarge
	}
	return b.text.Write(p)
}
