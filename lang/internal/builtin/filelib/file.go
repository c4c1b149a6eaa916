// Package filelib holds the types file and wfile, and the standard streams.
package filelib

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/textfile"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library adds files, standard input and the capture of output.
var Library = &vm.Library{
	Types:     []*vm.Type{fileType, wideType},
	Variables: []vm.Variable{stdinVariable},
	Functions: stdioFunctions,
	Tables: []vm.Table{
		{On: fileType, Methods: fileMethods},
		{On: wideType, Methods: fileMethods},
		{On: vm.Strings, Methods: stdioMethods},
	},
}

var fileType = &vm.Type{
	Name: "file", Params: "string path?, string mode?", New: newFile(false),
	Help: `A file, opened to read ("r", the default), write ("w") or append ("a" or "w+"). A loop over it gives its lines, ` +
		`each with its "\n"; a number as the loop's variable gets bytes. Text is read as people save it: a byte-order mark is ` +
		`skipped, UTF-16 with a mark is decoded, and every kind of line end becomes "\n". What is written is kept even without ` +
		"close. As a string a file is its path, and as a number its size in bytes.",
}

var wideType = &vm.Type{
	Name: "wfile", Params: fileType.Params, New: newFile(true),
	Help: "A file in UTF-16. It is written little-endian; in reading, a mark or the text itself tells the byte order.",
}

var fileMethods = []vm.Method{
	{Name: "openread", Params: "string path", Effects: true, Fn: opener("r"),
		Help: "Opens a file for reading."},
	{Name: "openwrite", Params: "string path", Effects: true, Fn: opener("w"),
		Help: "Creates or empties a file, and opens it for writing."},
	{Name: "openappend", Params: "string path", Effects: true, Fn: opener("a"),
		Help: "Opens a file for writing at its end, in the encoding that it has."},
	{Name: "close", Effects: true, Fn: closeFile,
		Help: "Closes the file."},
	{Name: "read", Params: "int n?", Result: "self", Effects: true, Fn: reading(read),
		Help: "Returns the rest of the text, or its next n characters. A vector of strings receives lines; " +
			"a rawstring or a vector of numbers receives the bytes as they are."},
	{Name: "readln", Result: "string", Effects: true, Fn: reading(readLine),
		Help: `Returns the next line with its "\n", or "" at the end.`},
	{Name: "readline", Result: "string", Effects: true, Fn: reading(readLine),
		Help: "Is another name for readln."},
	{Name: "get", Result: "self", Effects: true, Fn: reading(get),
		Help: `Returns the next character, or "" at the end. A number receives the next byte (from a wfile, a character's code), or -1.`},
	{Name: "unget", Params: "int n?", Effects: true, Fn: reading(unget),
		Help: "Steps back over the last character read, or the last n."},
	{Name: "eof", Result: "bool", Effects: true, Fn: eof,
		Help: "Tells whether nothing is left to read."},
	{Name: "find", Params: "string sub, bool ignorecase?", Result: "ivector", Effects: true, Fn: reading(find),
		Help: "Returns every position of sub in the file, as seek takes them. The cursor does not move."},
	{Name: "tell", Result: "int", Effects: true, Fn: tell,
		Help: "Returns the position of the cursor, in bytes."},
	{Name: "seek", Params: "int pos", Effects: true, Fn: seek,
		Help: "Moves the cursor to a position, in bytes."},
	{Name: "write", Params: "string pieces...", Effects: true, Fn: writing(write),
		Help: "Writes the pieces with nothing between them."},
	{Name: "writeln", Params: "string pieces...", Effects: true, Fn: writing(writeLine),
		Help: "Writes the pieces with spaces between them, and ends the line."},
	{Name: "writelen", Params: "string pieces...", Effects: true, Fn: writing(writeLine),
		Help: "Is another name for writeln."},
	{Name: "writebin", Params: "self bytes...", Effects: true, Fn: writing(writeBytes),
		Help: "Writes each number as one byte. A container gives its elements, and a string its own bytes."},
	{Name: "flush", Effects: true, Fn: writing(flush),
		Help: "Lets other programs see what has been written so far."},
	{Name: "getsignature", Result: "bool", Effects: true, Fn: getSignature,
		Help: "Tells whether the file starts with a byte-order mark."},
	{Name: "setsignature", Params: "bool on", Effects: true, Fn: setSignature,
		Help: "Has a byte-order mark written before the first text, or left out when bytes are read."},
}

// A file is closed, or has either a reader or a writer.
type file struct {
	path      string
	wide      bool
	signature bool // asked for by the script

	reader *textfile.Reader
	source io.Closer // nil for standard input
	stream *stream   // set if reading may have to wait
	writer *textfile.Writer
}

type method = func(*vm.Call) (vm.Value, error)

func fileOf(c *vm.Call) *file { return c.Recv.Data().(*file) }

type setKey struct{}

// Files returns the files that a run has opened.
func Files(t *vm.Thread) *textfile.Set {
	return t.State(setKey{}, func() any {
		set := new(textfile.Set)
		t.OnClose(func() error { return explain("write", "", set.Close()) })
		return set
	}).(*textfile.Set)
}

func newFile(wide bool) func(*vm.Call) (any, error) {
	return func(c *vm.Call) (any, error) {
		f := &file{wide: wide}
		switch len(c.Args) {
		case 0:
			return f, nil
		case 1:
			return f, f.open(c.Thread, c.Args[0].String(), "r")
		default:
			return f, f.open(c.Thread, c.Args[0].String(), c.Args[1].String())
		}
	}
}

func opener(mode string) method {
	return func(c *vm.Call) (vm.Value, error) {
		return vm.Null(), fileOf(c).open(c.Thread, c.Args[0].String(), mode)
	}
}

func (f *file) open(t *vm.Thread, path, mode string) error {
	err := f.close()
	if err != nil {
		return err
	}
	switch f.path = path; mode {
	case "r", "rb":
		err = f.openReader(t)
	case "w", "wb":
		f.writer, err = Files(t).Create(path, f.wide)
	case "a", "ab", "w+":
		f.writer, err = Files(t).Append(path, f.wide)
	default:
		return fmt.Errorf(`there is no mode %q; use "r" to read, "w" to write or "a" to append`, mode)
	}
	if f.writer != nil {
		f.writer.SetMark(f.signature)
	}
	return explain("open", path, err)
}

func (f *file) openReader(t *vm.Thread) error {
	opened, err := Files(t).Open(t.DependOn(f.path))
	if err != nil {
		return err
	}
	var src io.Reader = opened
	if info, err := opened.Stat(); err != nil || !info.Mode().IsRegular() {
		f.stream = newStream(opened)
		src = f.stream
	}
	f.reader, f.source = textfile.NewReader(src, f.wide), opened
	return nil
}

func (f *file) close() (err error) {
	switch {
	case f.writer != nil:
		err = f.writer.Close()
	case f.source != nil:
		err = f.source.Close()
	}
	f.reader, f.source, f.stream, f.writer = nil, nil, nil, nil
	return explain("close", f.path, err)
}

func closeFile(c *vm.Call) (vm.Value, error) { return vm.Null(), fileOf(c).close() }

// explain names the file and the cause of a failure, once each.
func explain(verb, path string, err error) error {
	if err == nil {
		return nil
	}
	if inner, ok := errors.AsType[*fs.PathError](err); ok {
		path, err = inner.Path, inner.Err
	}
	return fmt.Errorf("cannot %s %q: %w", verb, path, err)
}

// misuse explains why the file cannot be read or written.
func (f *file) misuse(verb string) error {
	switch {
	case f.reader != nil:
		return fmt.Errorf(`cannot %s %q: it is open for reading; open it with "w" or "a"`, verb, f.path)
	case f.writer != nil:
		return fmt.Errorf("cannot %s %q: it is open for writing", verb, f.path)
	case f.path != "":
		return fmt.Errorf("cannot %s %q: it is not open", verb, f.path)
	default:
		return fmt.Errorf("cannot %s a file that has not been opened", verb)
	}
}

func (f *file) String() string               { return f.path }
func (f *file) Bool() bool                   { return f.reader != nil || f.writer != nil }
func (f *file) MarshalJSON() ([]byte, error) { return json.Marshal(f.path) }

// Compare tells files apart by their paths, and compares a file's size with a number.
func (f *file) Compare(c *vm.Call, other vm.Value) (int, error) {
	if other.Kind() == vm.IntKind || other.Kind() == vm.FloatKind {
		return c.Compare(f.Number(), other), nil
	}
	return strings.Compare(f.path, other.String()), nil
}

// Number returns the size of the file, with what is still to be flushed.
func (f *file) Number() vm.Value {
	var size int64
	if info, err := os.Stat(f.path); err == nil {
		size = info.Size()
	}
	if f.writer != nil {
		size = max(size, f.writer.Tell())
	}
	return vm.Int(size)
}
