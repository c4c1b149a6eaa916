package reportlib

import (
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/athanor-nlp/athanor/internal/table"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var loggerType = &vm.Type{
	Name: "logger", Params: "string level?, string path?", New: newLogger,
	Help: `Writes messages of its level and above, a line each. The levels are "debug", "info" (the default), "warning", "error" ` +
		`and "off". It writes to the standard error or, with the time, to the end of a file. Variables share it.`,
}

var loggerMethods = []vm.Method{
	{Name: "debug", Params: "self values...", Mutates: true, Effects: true, Help: "Logs the values, with spaces between them, as a detail.",
		Fn: func(c *vm.Call) (vm.Value, error) { return log(c, "debug") }},
	{Name: "info", Params: "self values...", Mutates: true, Effects: true, Help: "Logs the values as news.",
		Fn: func(c *vm.Call) (vm.Value, error) { return log(c, "info") }},
	{Name: "warning", Params: "self values...", Mutates: true, Effects: true, Help: "Logs the values as a warning.",
		Fn: func(c *vm.Call) (vm.Value, error) { return log(c, "warning") }},
	{Name: "error", Params: "self values...", Mutates: true, Effects: true, Help: "Logs the values as an error. The script goes on.",
		Fn: func(c *vm.Call) (vm.Value, error) { return log(c, "error") }},
	{Name: "level", Result: "string", Help: "Returns the lowest level that is written.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.String(levels[loggerOf(c).level]), nil }},
	{Name: "setlevel", Params: "string level", Mutates: true, Help: "Sets the lowest level that is written.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			loggerOf(c).level = levelOf(c, c.Args[0].String())
			return vm.Null(), nil
		}},
	{Name: "count", Params: "string level", Result: "int", Help: "Returns how many messages of a level it has had, written or not.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Int(loggerOf(c).counts[levelOf(c, c.Args[0].String())]), nil
		}},
}

var levels = [...]string{"debug", "info", "warning", "error", "off"}

type logger struct {
	level  int
	counts [len(levels)]int
	path   string
}

func loggerOf(c *vm.Call) *logger { return c.Recv.Data().(*logger) }

func levelOf(c *vm.Call, name string) int {
	level := slices.Index(levels[:], strings.ToLower(name))
	if level < 0 {
		c.Failf("there is no level %.40q; the levels are %s", name, strings.Join(levels[:], ", "))
	}
	return level
}

func newLogger(c *vm.Call) (any, error) {
	l := &logger{level: levelOf(c, "info"), path: c.Text(c.Arg(1))}
	if !c.Arg(0).IsNull() {
		l.level = levelOf(c, c.Args[0].String())
	}
	if l.path == "" {
		return l, nil
	}
	return l, appendTo(l.path, "") // so that a bad path fails at once
}

// appendTo opens the file for each line, so that the log survives a crash and
// its own rotation, and several processes can share it.
func appendTo(path, line string) error {
	file, err := os.OpenFile(path, os.O_WRONLY|os.O_APPEND|os.O_CREATE, 0o666)
	if err != nil {
		return err
	}
	if _, err = file.WriteString(line); err != nil {
		file.Close()
		return err
	}
	return file.Close()
}

func log(c *vm.Call, name string) (vm.Value, error) {
	l, level := loggerOf(c), levelOf(c, name)
	if l.counts[level]++; level < l.level {
		return vm.Null(), nil
	}
	texts := make([]string, len(c.Args))
	for i, v := range c.Args {
		texts[i] = table.Printable(c.Display(v))
	}
	line := fmt.Sprintf("%s: %s\n", name, strings.Join(texts, " "))
	if l.path != "" {
		return vm.Null(), appendTo(l.path, time.Now().Format(time.RFC3339)+" "+line)
	}
	_, err := io.WriteString(c.Stderr(), line)
	return vm.Null(), err
}
