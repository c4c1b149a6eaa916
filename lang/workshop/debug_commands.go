package workshop

import (
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/table"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

const debuggerHelp = `  s, step        run to the next line, into any call
  n, next        run to the next line, over calls
  o, out         run until this function has returned
  c, continue    run to a breakpoint, an error or the end; Ctrl-C stops sooner
  b, break WHERE [if CONDITION]
                 stop at a LINE, FILE:LINE or FUNCTION; alone, list the breakpoints
  d, delete [N]  remove a breakpoint, or all
  p, print CODE  show a value, or run a statement, with the variables of this place
  v, vars        show the local and global variables
  w, stack       show the calls that led here; up and down choose one to look at
  l, list        show the lines around this one
  q, quit        end the script
Anything else is taken as code. An empty line repeats step, next or out.`

const debuggerCommands = "break continue delete down help list next out print quit stack step up vars"

// A halt is the time during which the script stands still.
type halt struct {
	*debugger
	calls    []step // the innermost first
	selected int
}

func (h *halt) here() step { return h.calls[h.selected] }

// stop takes commands until one lets the script go on.
func (d *debugger) stop(calls []step) {
	h, t := &halt{debugger: d, calls: calls}, calls[0].frame.T
	_ = t.Flush() // the script's next write, or its end, reports a failure
	h.showPlace()
	for resume := false; !resume; {
		line, err := d.ask("debug> ", h.complete)
		switch {
		case d.ctx.Err() != nil:
			vm.Abort(t, context.Cause(d.ctx))
		case errors.Is(err, context.Canceled):
			continue
		case errors.Is(err, io.EOF) && d.terminal == nil:
			d.aside = true
			return
		case errors.Is(err, io.EOF):
			line = "quit"
		case err != nil:
			vm.Abort(t, err)
		}
		if resume, err = h.command(line); errors.Is(err, errQuit) {
			d.cancel(err)
			vm.Abort(t, err)
		} else if err != nil {
			d.warn("%v", err)
		}
	}
	d.from, d.level = t, h.here().level
	d.pause.Store(false)
}

// command carries out a line. One that only starts like a command, as "n = 2" does, is code.
func (h *halt) command(line string) (resume bool, err error) {
	if line = strings.TrimSpace(strings.TrimPrefix(line, "\uFEFF")); line == "" {
		line = h.lastCommand
	}
	paces := map[string]pace{
		"s": stepping, "step": stepping, "n": steppingOver, "next": steppingOver,
		"o": steppingOut, "out": steppingOut, "finish": steppingOut, "c": running, "continue": running,
	}
	if pace, ok := paces[line]; ok {
		if h.pace, h.lastCommand = pace, line; pace == running {
			h.lastCommand = ""
		}
		return true, nil
	}
	switch line {
	case "":
	case "h", "help", "?", ":help":
		h.warn("%s", debuggerHelp)
	case "q", "quit", ":quit":
		return false, errQuit
	case "b", "break":
		for _, b := range h.breakpoints {
			h.warn("%v", b)
		}
	case "v", "vars":
		h.showVariables()
	case "w", "where", "stack", "bt":
		h.showStack()
	case "up":
		return false, h.choose(h.selected + 1)
	case "down":
		return false, h.choose(h.selected - 1)
	case "l", "list":
		h.showLines(5)
	default:
		return false, h.commandWithArgument(line)
	}
	return false, nil
}

func (h *halt) commandWithArgument(line string) error {
	word, rest := splitCommand(line)
	if operator, _ := splitCommand(rest); strings.HasSuffix(operator, "=") && len(operator) <= len("+=") {
		return h.evaluate(line)
	}
	switch word {
	case "b", "break":
		return h.addBreakpoint(rest, h.here())
	case "d", "delete":
		return h.deleteBreakpoint(rest)
	case "p", "print":
		if rest != "" {
			return h.evaluate(rest)
		}
	}
	return h.evaluate(line)
}

func (h *halt) choose(call int) error {
	if call < 0 || call == len(h.calls) {
		return errors.New("there is no further call")
	}
	h.selected = call
	h.showPlace()
	return nil
}

// within runs body with the globals of a step, and stops nowhere meanwhile.
func (d *debugger) within(s step, body func()) error {
	d.aside = true
	defer func() { d.aside = false }()
	if failure := vm.TryIn(s.frame.T, s.module, body); failure != nil {
		return failure
	}
	return nil
}

func (h *halt) evaluate(code string) error {
	here, echo := h.here(), ""
	body, err := here.Compile(code)
	if faults, ok := errors.AsType[syntax.Errors](err); ok {
		return errors.New(faults[0].Message)
	} else if err != nil {
		return err
	}
	err = h.within(here, func() {
		head, _ := cutLastWord(code)
		if v := body(here.frame); !v.IsNull() || head == "" {
			echo = shown(here.frame.T, v)
		}
	})
	if failure, ok := errors.AsType[*vm.Error](err); ok {
		err = failure.Err
	}
	err = errors.Join(err, here.frame.T.Flush())
	if echo != "" {
		h.warn("%s", forScreen(echo))
	}
	return err
}

func (h *halt) variables() (locals, globals []vm.Named) {
	here := h.here()
	_ = h.within(here, func() { locals, globals = here.Locals(here.frame), here.Globals(here.frame) }) // reading cannot fail
	return locals, globals
}

func (s step) String() string {
	if s.Code.Name == "" {
		return fmt.Sprintf("%s:%d", s.Source.Name, s.line)
	}
	return fmt.Sprintf("%s:%d in %s", s.Source.Name, s.line, functionName(s.Code))
}

// showPlace shows the nearest calls, the line, and the variables declared last.
func (h *halt) showPlace() {
	const mostCalls, mostVariables = 3, 6
	var calls, values []string
	for _, call := range h.calls[h.selected:min(len(h.calls), h.selected+mostCalls)] {
		calls = append(calls, call.String())
	}
	if len(h.calls) > h.selected+mostCalls {
		calls = append(calls, "…")
	}
	h.warn("%s", strings.Join(calls, " ← "))
	h.showLines(0)
	variables, globals := h.variables()
	if h.here().Code.Name == "" {
		variables = append(globals, variables...)
	}
	for _, v := range variables[max(0, len(variables)-mostVariables):] {
		values = append(values, v.Name+" = "+glance(v.Value, glanceWidth))
	}
	if values != nil {
		h.warn("        %s", strings.Join(values, ", "))
	}
}

func (h *halt) showLines(around int) {
	here, number := h.here(), 0
	for line := range strings.Lines(here.Source.Text) {
		if number++; number < here.line-around || number > here.line+around {
			continue
		}
		mark := ' '
		if number == here.line {
			mark = '>'
		}
		line, _ = shortened(table.Printable(strings.ReplaceAll(line, "\t", "    ")), 2*lineWidth)
		h.warn("%s", strings.TrimRight(fmt.Sprintf("%c %4d  %s", mark, number, line), " "))
	}
}

func (h *halt) showStack() {
	for i, call := range h.calls {
		if i == h.selected {
			h.warn("> %v", call)
		} else {
			h.warn("  %v", call)
		}
	}
}

func (h *halt) showVariables() {
	locals, globals := h.variables()
	for _, v := range locals {
		h.warn("local   %s", declaration(v))
	}
	for _, v := range globals {
		h.warn("global  %s", declaration(v))
	}
}

func (h *halt) complete(before string) (head string, words []string) {
	locals, globals := h.variables()
	others := slices.Collect(maps.Keys(h.here().module.Program.Functions))
	if head, _ := cutLastWord(before); head == "" {
		others = append(others, strings.Fields(debuggerCommands)...)
	}
	return vocabulary{h.program.Env, append(locals, globals...), others, func(typ *vm.Type) (names []string) {
		if class := vm.ClassOf(typ); class != nil {
			for _, field := range class.Fields {
				names = append(names, field.Name)
			}
			names = slices.AppendSeq(names, maps.Keys(class.Methods))
		}
		return names
	}}.complete(before)
}
