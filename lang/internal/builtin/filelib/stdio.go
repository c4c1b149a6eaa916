package filelib

import (
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/textfile"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var stdinVariable = vm.Variable{
	Name: "stdin", Type: fileType, Help: "The standard input, as a file open for reading.",
	Init: func(t *vm.Thread) vm.Value { return fileType.Wrap(stdin(t)) },
}

var stdioFunctions = []vm.Method{
	{Name: "getc", Result: "self", Effects: true, Fn: getChar,
		Help: `Returns the code of the next character of standard input, or -1 at its end. A string receives the character, or "".`},
}

var stdioMethods = []vm.Method{
	{Name: "get", Result: "string", Mutates: true, Effects: true, Fn: getString,
		Help: "Sets the string to the next line of standard input, without its line end, and returns it."},
}

type stdinKey struct{}

func stdin(t *vm.Thread) *file {
	return t.State(stdinKey{}, func() any {
		s := newStream(t.Stdin())
		return &file{path: "stdin", stream: s, reader: textfile.NewReader(s, false)}
	}).(*file)
}

// InputLine returns the next line of standard input, without its line end.
func InputLine(c *vm.Call) (string, error) {
	line, err := stdin(c.Thread).read(c, readLine)
	if err != nil {
		return "", err
	}
	return strings.TrimSuffix(line.String(), "\n"), nil
}

func getString(c *vm.Call) (vm.Value, error) {
	line, err := InputLine(c)
	c.Recv = vm.Box(c.Recv.Type(), line)
	return c.Recv, err
}

func getChar(c *vm.Call) (vm.Value, error) {
	if c.Want.Kind() == vm.StringKind {
		return stdin(c.Thread).read(c, get)
	}
	return stdin(c.Thread).read(c, getCharCode)
}
