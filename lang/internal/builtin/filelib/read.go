package filelib

import (
	"iter"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/builtin/strlib"
	"github.com/athanor-nlp/athanor/lang/internal/text"
	"github.com/athanor-nlp/athanor/lang/internal/textfile"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A readStep is a method that needs its file open for reading.
type readStep func(c *vm.Call, f *file, r *textfile.Reader) (vm.Value, error)

func reading(step readStep) method {
	return func(c *vm.Call) (vm.Value, error) { return fileOf(c).read(c, step) }
}

func (f *file) read(c *vm.Call, step readStep) (vm.Value, error) {
	r := f.reader
	if r == nil {
		return vm.Null(), f.misuse("read")
	}
	if s := f.stream; s != nil {
		s.enter(c.Thread)
		defer s.leave()
	}
	if f.signature {
		r.SkipMark()
	}
	v, err := step(c, f, r)
	return v, explain("read", f.path, err)
}

func read(c *vm.Call, _ *file, r *textfile.Reader) (vm.Value, error) {
	n, isVector := -1, c.Want.Kind() == vm.VectorKind
	if len(c.Args) > 0 {
		n = int(c.Args[0].Int())
	}
	switch {
	case c.Want == vm.RawStringType:
		b, err := r.Bytes(n)
		return vm.Box(c.Want, string(b)), err
	case isVector && c.Want.Elem().Is(vm.Numbers):
		b, err := r.Bytes(n)
		return strlib.Ints(c, b), err
	}
	s, err := r.Text(n)
	if isVector {
		return vm.VectorFrom(slices.Collect(strings.Lines(s))), err
	}
	return vm.String(s), err
}

func readLine(_ *vm.Call, _ *file, r *textfile.Reader) (vm.Value, error) {
	line, err := r.Line()
	return vm.String(line), err
}

func get(c *vm.Call, f *file, r *textfile.Reader) (vm.Value, error) {
	if c.Want.Is(vm.Numbers) {
		return getCode(c, f, r)
	}
	char, err := r.Text(1)
	return vm.String(char), err
}

func getCode(c *vm.Call, f *file, r *textfile.Reader) (vm.Value, error) {
	if f.wide {
		return getCharCode(c, f, r)
	}
	b, err := r.Bytes(1)
	if len(b) == 0 {
		return vm.Int(-1), err
	}
	return vm.Int(int(b[0])), err
}

func getCharCode(_ *vm.Call, _ *file, r *textfile.Reader) (vm.Value, error) {
	char, err := r.Text(1)
	if char == "" {
		return vm.Int(-1), err
	}
	return vm.Int(text.Chars.Codes(char)[0]), err
}

func unget(c *vm.Call, _ *file, r *textfile.Reader) (vm.Value, error) {
	if len(c.Args) == 0 {
		return vm.Null(), r.Unget(1)
	}
	return vm.Null(), r.Unget(int(max(c.Args[0].Int(), 0)))
}

func eof(c *vm.Call) (vm.Value, error) {
	if fileOf(c).reader == nil {
		return vm.Bool(true), nil
	}
	return fileOf(c).read(c, func(_ *vm.Call, _ *file, r *textfile.Reader) (vm.Value, error) {
		end, err := r.AtEnd()
		return vm.Bool(end), err
	})
}

func find(c *vm.Call, _ *file, r *textfile.Reader) (vm.Value, error) {
	offsets, err := r.Find(c.Args[0].String(), c.Arg(1).Bool())
	return vm.VectorFrom(offsets), err
}

// Feed reads what a variable of the wanted type takes from a file: a number
// takes a code, and anything else a line.
func (f *file) Feed(c *vm.Call) (v vm.Value, ok bool, err error) {
	if c.Want.Is(vm.Numbers) {
		v, err = f.read(c, getCode)
		return v, v.Int() >= 0, err
	}
	v, err = f.read(c, readLine)
	return v, v.Bool(), err
}

// Iterate reads to the end of the file, or until the loop closes it.
func (f *file) Iterate(c *vm.Call) iter.Seq[vm.Value] {
	return func(yield func(vm.Value) bool) {
		for {
			v, ok, err := f.Feed(c)
			if err != nil {
				c.Fail(err)
			}
			if !ok || !yield(v) || f.reader == nil {
				return
			}
		}
	}
}
