package filelib

import (
	"fmt"

	"github.com/athanor-nlp/athanor/lang/internal/textfile"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func writing(step func(*vm.Call, *textfile.Writer) error) method {
	return func(c *vm.Call) (vm.Value, error) {
		f := fileOf(c)
		if f.writer == nil {
			return vm.Null(), f.misuse("write")
		}
		return vm.Null(), explain("write", f.path, step(c, f.writer))
	}
}

func write(c *vm.Call, w *textfile.Writer) error { return writeJoined(c, w, "", "") }

func writeLine(c *vm.Call, w *textfile.Writer) error { return writeJoined(c, w, " ", "\n") }

func writeJoined(c *vm.Call, w *textfile.Writer, between, end string) error {
	pieces := make([]string, 0, 16)
	for i, arg := range c.Args {
		if i > 0 {
			pieces = append(pieces, between)
		}
		pieces = append(pieces, arg.String())
	}
	return w.Text(append(pieces, end)...)
}

func writeBytes(c *vm.Call, w *textfile.Writer) error {
	var b []byte
	var add func(vm.Value)
	add = func(v vm.Value) {
		switch v.Kind() {
		case vm.StringKind:
			b = append(b, v.String()...)
		case vm.VectorKind, vm.MapKind:
			for _, item := range c.Items(v) {
				c.Nest(func() { add(item) })
			}
		default:
			b = append(b, byte(c.Convert(v, vm.ByteType).Int()))
		}
		c.CheckSize(int64(len(b)), 1)
	}
	for _, arg := range c.Args {
		add(arg)
	}
	return w.Bytes(b)
}

func flush(_ *vm.Call, w *textfile.Writer) error { return w.Flush() }

// The methods below serve a file that is open either way.

func tell(c *vm.Call) (vm.Value, error) {
	if w := fileOf(c).writer; w != nil {
		return vm.Int(w.Tell()), nil
	}
	return fileOf(c).read(c, func(_ *vm.Call, _ *file, r *textfile.Reader) (vm.Value, error) {
		return vm.Int(r.Tell()), nil
	})
}

func seek(c *vm.Call) (vm.Value, error) {
	f, pos := fileOf(c), c.Args[0].Int()
	if pos < 0 {
		return vm.Null(), fmt.Errorf("%q has no position %d", f.path, pos)
	}
	if f.writer != nil {
		return vm.Null(), explain("seek in", f.path, f.writer.MoveTo(pos))
	}
	return f.read(c, func(_ *vm.Call, _ *file, r *textfile.Reader) (vm.Value, error) { return vm.Null(), r.MoveTo(pos) })
}

func getSignature(c *vm.Call) (vm.Value, error) {
	f := fileOf(c)
	if f.reader == nil {
		return vm.Bool(f.signature), nil
	}
	return f.read(c, func(_ *vm.Call, _ *file, r *textfile.Reader) (vm.Value, error) { return vm.Bool(r.Marked()), nil })
}

func setSignature(c *vm.Call) (vm.Value, error) {
	f := fileOf(c)
	if f.signature = c.Args[0].Bool(); f.writer != nil {
		f.writer.SetMark(f.signature)
	}
	return vm.Null(), nil
}
