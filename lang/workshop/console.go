package workshop

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/compile"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Console reads statements, runs them and shows their values, until the input
// ends. It first runs the script at path, unless that is empty. Without a
// Terminal, it returns lang.Exit(1) at the end if any entry has failed.
func (w Workshop) Console(ctx context.Context, path string) (err error) {
	c := &console{dialogue: w.newDialogue(ctx), workshop: w, env: w.env(vm.Instruments{})}
	c.interrupt = func() { c.session.Interrupt(errInterrupted) }
	if c.session, err = newSession(ctx, "console", c.env, c.config); err != nil {
		return err
	}
	if c.terminal != nil {
		c.say("Athanor console. Type :help for help, and :quit or Ctrl-D to leave.")
	}
	if path != "" {
		c.path = path
		c.report(c.runFile())
	}
	err = withoutCleanExit(c.converse())
	return cmp.Or(vm.Close(c.session.Thread), err)
}

type console struct {
	*dialogue
	workshop Workshop
	env      *vm.Env
	session  *session
	path     string // of the script that was run last
	failed   bool
}

var errQuit = errors.New("quit")

func (c *console) converse() error {
	for {
		source, err := c.readEntry()
		switch {
		case c.ctx.Err() != nil:
			return c.ctx.Err()
		case errors.Is(err, context.Canceled):
			continue
		case errors.Is(err, io.EOF):
			err = errQuit
		case err != nil:
			return err
		case c.isBareCommand(source.Text):
			err = c.command(":"+source.Text, "")
		case isCommand(source.Text):
			err = c.command(splitCommand(source.Text))
		default:
			err = c.enter(source)
		}
		switch {
		case errors.Is(err, errQuit) && c.failed && c.terminal == nil:
			return lang.Exit(1)
		case errors.Is(err, errQuit):
			return nil
		case errors.As(err, new(lang.Exit)), c.ctx.Err() != nil:
			return err
		}
		c.report(err)
	}
}

func (c *console) report(err error) {
	if errors.Is(err, errInterrupted) {
		err = errInterrupted // wherever it was noticed
	}
	if err != nil {
		c.failed = true
		c.warn("%v", err)
	}
}

// enter runs an entry, and shows its value unless that is a call's null.
func (c *console) enter(source *syntax.Source) error {
	file, err := syntax.ParseFragment(source)
	if text := strings.TrimRight(source.Text, "; \t"); err != nil && strings.HasPrefix(strings.TrimSpace(text), "{") {
		// What is no block may be a map.
		if asMap, fault := syntax.ParseFragment(syntax.NewSource(source.Name, "("+text+"\n)")); fault == nil {
			file, err = asMap, nil
		}
	}
	if err != nil || len(file.Stmts) == 0 {
		return err
	}
	s := c.session
	name, parts := s.withOtherParts(file, source.Text)
	if len(parts) > 1 {
		var all strings.Builder
		for _, p := range parts {
			all.WriteString(p.text + "\n")
		}
		if file, err = syntax.ParseFragment(syntax.NewSource(source.Name, all.String())); err != nil {
			return err
		}
	}
	s.stubAnnounced(file)
	notes, err := s.compile(file)
	if err != nil {
		return err
	}
	s.parts[name] = parts
	for _, note := range notes {
		if c.terminal != nil {
			c.warn("note: %s", note)
		}
	}
	last, echo := file.Stmts[len(file.Stmts)-1], ""
	silent := c.isAction(last, source)
	_, isName := last.(*syntax.Name)
	err = c.run(func(v vm.Value) {
		if !vm.IsNext(v) && !silent && (isName || !v.IsNull()) {
			echo = shown(s.Thread, v)
		}
	})
	if echo != "" && c.terminal != nil {
		echo = forScreen(echo)
	}
	if echo != "" {
		c.say("%s", echo)
	}
	return err
}

// isAction reports whether a statement is there for its effect, as "v.push(x);"
// is, although it has a value. Without its semicolon, a call is a question.
func (c *console) isAction(s syntax.Stmt, source *syntax.Source) bool {
	var methods []*vm.Method
	switch s := s.(type) {
	case *syntax.Step:
		return true
	case *syntax.Call:
		switch fun := s.Fun.(type) {
		case *syntax.Member:
			methods = c.env.Methods(nil, fun.Name)
		case *syntax.Name:
			methods = c.env.Functions(fun.Name)
		}
	}
	if !slices.ContainsFunc(methods, func(m *vm.Method) bool { return m.Mutates || m.Effects }) {
		return false
	}
	_, err := syntax.Parse(source)
	return err == nil
}

func (c *console) run(use func(vm.Value)) error {
	defer c.onInterrupt(c.interrupt)()
	return c.session.run(use)
}

// runFile runs c.path in a new session. If it has faults, the old session stays.
func (c *console) runFile() error {
	source, err := compile.ReadSource(c.path)
	if err != nil {
		return err
	}
	file, err := syntax.Parse(source)
	if err != nil {
		return err
	}
	next, err := newSession(c.ctx, c.path, c.env, c.config)
	if err != nil {
		return err
	}
	if err = next.inherit(c.session); err == nil {
		_, err = next.compile(file)
	}
	if err == nil {
		err = vm.CheckParams(next.program, c.config.Params)
	}
	if err != nil {
		return errors.Join(err, vm.Close(next.Thread))
	}
	c.report(vm.Close(c.session.Thread))
	c.session = next
	err = c.run(func(vm.Value) {})
	if status, exited := errors.AsType[lang.Exit](err); exited && status != 0 {
		return fmt.Errorf("%s ended with status %d", c.path, int(status))
	}
	return withoutCleanExit(err)
}

const consoleHelp = `Type statements, or an expression to see its value. The last ; may be left out.
A function, variable or frame that is declared again replaces the old one.

  :help [TOPIC]        this page, or the reference: :help string.split
  :run [FILE [ARG…]]   start afresh and run a script, or the last one again;
                       its variables and functions stay at hand
  :edit [FILE]         open a script in $EDITOR, then run it
  :vars                list the variables and functions
  :reset               forget everything
  :quit                leave; so does Ctrl-D

Tab completes names, ↑ and Ctrl-R recall lines, and Ctrl-C drops the entry or
stops what is running.`

var consoleCommands = []string{":doc", ":edit", ":help", ":load", ":quit", ":reset", ":run", ":vars"}

// isBareCommand lets a newcomer leave out the colon, unless the word has been declared.
func (c *console) isBareCommand(text string) bool {
	if text != "help" && text != "quit" && text != "exit" {
		return false
	}
	_, declared := c.session.Thread.Lookup(text)
	return !declared
}

func (c *console) command(name, rest string) error {
	switch name {
	case ":help", ":h", ":?", ":doc":
		if rest == "" && name != ":doc" {
			c.say("%s", consoleHelp)
			return nil
		}
		page, err := c.describe(rest)
		if err == nil {
			c.say("%s", strings.TrimSuffix(page, "\n"))
		}
		return err
	case ":run", ":r", ":load", ":edit", ":e":
		return c.runOrEdit(name, commandWords(rest))
	case ":vars", ":v":
		for _, v := range c.session.variables() {
			c.say("%s", declaration(v))
		}
		for _, name := range slices.Sorted(maps.Keys(c.session.program.Functions)) {
			c.say("function %s", c.session.program.Functions[name].Signatures())
		}
		return nil
	case ":reset":
		next, err := newSession(c.ctx, "console", c.env, c.config)
		if err == nil {
			err, c.session = vm.Close(c.session.Thread), next
		}
		return err
	case ":quit", ":q", ":exit":
		return errQuit
	}
	return fmt.Errorf("unknown command %s%s", name, cmp.Or(vm.Suggest(name, consoleCommands), "; :help lists them"))
}

// describe is Doc, which also knows the session's functions and variables.
func (c *console) describe(topic string) (string, error) {
	if codes := c.session.program.Functions[topic]; codes != nil {
		return "function " + codes.Signatures(), nil
	}
	name, method, dotted := strings.Cut(topic, ".")
	if v, ok := c.session.Thread.Lookup(name); ok && c.env.Type(v.Type().Name) != nil {
		if topic = v.Type().Name; dotted {
			topic += "." + method
		}
	}
	return c.workshop.Doc(topic)
}

func (c *console) runOrEdit(command string, words []string) error {
	if len(words) > 0 {
		if words[0] != c.path {
			c.config.Params = nil // they were for the other script
		}
		c.path, c.config.Args = words[0], words[1:]
	}
	if c.path == "" {
		return fmt.Errorf("%s needs the name of a script", command)
	}
	if strings.HasPrefix(command, ":e") {
		if c.terminal == nil || c.terminal.Edit == nil {
			return errors.New(":edit needs a terminal")
		}
		if err := c.terminal.Edit(c.path); err != nil {
			return err
		}
	}
	return c.runFile()
}

// commandWords splits a line at the blanks that are not within quotes.
func commandWords(line string) (words []string) {
	for line != "" {
		end := " "
		if line[0] == '"' || line[0] == '\'' {
			end, line = line[:1], line[1:]
		}
		word, rest, _ := strings.Cut(line, end)
		words, line = append(words, word), strings.TrimSpace(rest)
	}
	return words
}
