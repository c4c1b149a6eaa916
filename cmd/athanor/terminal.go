package main

import (
	"bytes"
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"os/signal"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/peterh/liner"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/lang/workshop"
)

// A lineEditor is the terminal of the console and the debugger.
type lineEditor struct {
	*liner.State
	usual   liner.ModeApplier // the terminal's mode before the editor changed it
	history string            // the file, or "" to keep none
}

// conversing runs a tool that reads commands. At a terminal it gives the tool
// line editing and Ctrl-C; elsewhere Ctrl-C ends it.
func conversing(ctx context.Context, shop workshop.Workshop, history string, tool func(context.Context, workshop.Workshop) error) error {
	usual, err := liner.TerminalMode()
	if err != nil || !atTerminal(os.Stdin) || !atTerminal(os.Stdout) {
		return runningScripts(ctx, func(ctx context.Context) error { return tool(ctx, shop) })
	}
	e := &lineEditor{liner.NewLiner(), usual, history}
	defer e.Close()
	e.SetCtrlCAborts(true)
	e.SetMultiLineMode(true)
	e.SetTabCompletionStyle(liner.TabPrints)
	e.recall()

	interrupts := make(chan os.Signal, 1)
	signal.Notify(interrupts, os.Interrupt)
	defer signal.Stop(interrupts)
	shop.Terminal = &workshop.Terminal{ReadLine: e.readLine, Interrupts: interrupts, Edit: e.edit}
	return scriptStatus(tool(ctx, shop))
}

func (e *lineEditor) readLine(prompt string, complete func(string) (string, []string)) (string, error) {
	e.SetWordCompleter(func(line string, cursor int) (head string, words []string, tail string) {
		if complete == nil {
			return "", nil, ""
		}
		chars := []rune(line)
		head, words = complete(string(chars[:cursor]))
		return head, words, string(chars[cursor:])
	})
	line, err := e.Prompt(prompt)
	switch {
	case errors.Is(err, liner.ErrPromptAborted):
		return "", context.Canceled
	case err != nil:
		fmt.Println()
	case complete != nil && strings.TrimSpace(line) != "":
		e.remember(line)
	}
	return line, err
}

// historyFile is named by ATHANOR_HISTORY, which is set to nothing to keep none.
func historyFile() string {
	if name, set := os.LookupEnv("ATHANOR_HISTORY"); set {
		return name
	}
	if home, err := os.UserHomeDir(); err == nil {
		return filepath.Join(home, ".athanor_history")
	}
	return ""
}

// recall reads the history, and cuts the file back once it has grown long.
// A console works without one, so no failure here or in remember is reported.
func (e *lineEditor) recall() {
	text, _ := os.ReadFile(e.history)
	lines := slices.Collect(bytes.Lines(text))
	recent := lines[max(0, len(lines)-liner.HistoryLimit):]
	for _, line := range recent {
		e.AppendHistory(strings.TrimRight(string(line), "\r\n"))
	}
	if len(lines) > 2*liner.HistoryLimit {
		_ = atomicfile.WriteFile(e.history, slices.Concat(recent...))
	}
}

// remember appends at once, so that consoles side by side lose no line.
func (e *lineEditor) remember(line string) {
	e.AppendHistory(line)
	if file, err := os.OpenFile(e.history, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o600); err == nil {
		fmt.Fprintln(file, line)
		file.Close()
	}
}

func (e *lineEditor) edit(path string) error {
	fallback := "vi"
	if runtime.GOOS == "windows" {
		fallback = "notepad"
	}
	editor := strings.Fields(cmp.Or(strings.TrimSpace(os.Getenv("VISUAL")), strings.TrimSpace(os.Getenv("EDITOR")), fallback))
	editing, err := liner.TerminalMode()
	if err != nil {
		return err
	}
	cmd := exec.Command(editor[0], append(editor[1:], path)...)
	cmd.Stdin, cmd.Stdout, cmd.Stderr = os.Stdin, os.Stdout, os.Stderr
	if err := errors.Join(e.usual.ApplyMode(), cmd.Run(), editing.ApplyMode()); err != nil {
		return fmt.Errorf("editing with %s: %w", editor[0], err)
	}
	return nil
}
