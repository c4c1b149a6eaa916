package collectionlib

import (
	"bytes"
	"cmp"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"iter"
	"os"
	"slices"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var bufferType = &vm.Type{
	Name: "buffer", Params: "self bytes?", Concurrent: true,
	New: func(c *vm.Call) (any, error) {
		if v := c.Arg(0); v.Type().Is(vm.Numbers) {
			c.CheckSize(v.Int(), 1)
			return &buffer{make([]byte, v.Int())}, nil
		}
		return &buffer{appendBytes(c, nil, c.Arg(0))}, nil
	},
	Assign: func(c *vm.Call, v vm.Value) error {
		receiver[*buffer](c).data = appendBytes(c, nil, v)
		return nil
	},
	Help: "Bytes that are written at the end and read from the start; b[i] is one and b[i:j] a copy of some. " +
		"It converts to and from a string, byte for byte, and a vector. Declared with a number, it has so many zeros.",
}

var bufferMethods = []vm.Method{
	{Name: "push", Params: "self values...", Mutates: true,
		Help: "Adds the bytes of strings and buffers, and numbers from 0 to 255, alone or in vectors.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			b := receiver[*buffer](c)
			data := b.data
			for _, v := range c.Args {
				data = appendBytes(c, data, v)
			}
			b.data = data
			return vm.Null(), nil
		}},
	{Name: "pop", Params: "int count", Result: "rawstring", Mutates: true,
		Help: "Removes so many bytes from the start, and returns them. Too few are an error.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Box(vm.RawStringType, string(take(c, c.Args[0].Int()))), nil
		}},
	{Name: "pushint", Params: "int n, int width, bool little?", Mutates: true, Fn: pushInt,
		Help: "Adds a number as 1 to 8 bytes: the highest first or, if little, the lowest."},
	{Name: "popint", Params: "int width, bool little?, bool signed?", Result: "int", Mutates: true, Fn: popInt,
		Help: "Removes a number of 1 to 8 bytes from the start, and returns it."},
	{Name: "hex", Result: "string", Help: "Returns two hexadecimal digits for each byte.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			data := receiver[*buffer](c).data
			c.CheckSize(int64(len(data)), 2)
			return vm.String(hex.EncodeToString(data)), nil
		}},
	{Name: "load", Params: "string path", Mutates: true, Effects: true, Help: "Replaces its bytes with those of a file, as they are.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			data, err := ReadFile(c, c.Args[0].String())
			if err == nil {
				receiver[*buffer](c).data = data
			}
			return vm.Null(), err
		}},
	{Name: "save", Params: "string path", Effects: true, Help: "Writes its bytes to a file, which appears only when complete.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Null(), atomicfile.WriteFile(c.Args[0].String(), receiver[*buffer](c).data)
		}},
}

type buffer struct{ data []byte }

// ReadFile returns the bytes of a file that is no larger than a string may be.
func ReadFile(c *vm.Call, path string) ([]byte, error) {
	file, err := os.Open(c.DependOn(path))
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var data bytes.Buffer
	if info, err := file.Stat(); err == nil {
		c.CheckSize(info.Size(), 1)
		data.Grow(int(info.Size()) + bytes.MinRead)
	}
	_, err = data.ReadFrom(io.LimitReader(file, vm.MaxBytes+1))
	c.CheckSize(int64(data.Len()), 1)
	return data.Bytes(), err
}

func appendBytes(c *vm.Call, data []byte, v vm.Value) []byte {
	other, isBuffer := v.Data().(*buffer)
	switch {
	case v.IsNull():
	case isBuffer:
		c.CheckSize(int64(len(data)+len(other.data)), 1)
		data = append(data, other.data...)
	case v.Kind() == vm.StringKind:
		c.CheckSize(int64(len(data)+len(v.String())), 1)
		data = append(data, v.String()...)
	case v.Kind() == vm.VectorKind:
		for _, item := range c.Items(v) {
			c.Nest(func() { data = appendBytes(c, data, item) })
		}
	default:
		c.CheckSize(int64(len(data)+1), 1)
		data = append(data, byteOf(c, v))
	}
	return data
}

func byteOf(c *vm.Call, v vm.Value) byte {
	if !v.Type().Is(vm.Numbers) || v.Float() != float64(byte(v.Int())) {
		c.Failf("a byte is a whole number from 0 to 255, not %s", vm.Describe(v))
	}
	return byte(v.Int())
}

func take(c *vm.Call, count int64) []byte {
	b := receiver[*buffer](c)
	if count < 0 || count > int64(len(b.data)) {
		c.Failf("cannot take %s from a buffer of %d", vm.Count(int(count), "byte"), len(b.data))
	}
	taken := b.data[:count]
	b.data = b.data[count:]
	return taken
}

func widthOf(c *vm.Call, v vm.Value) int64 {
	if v.Int() < 1 || v.Int() > 8 {
		c.Failf("a number takes from 1 to 8 bytes, not %d", v.Int())
	}
	return v.Int()
}

func pushInt(c *vm.Call) (vm.Value, error) {
	b, n, width := receiver[*buffer](c), c.Args[0].Int(), widthOf(c, c.Args[1])
	if width < 8 && (n >= 1<<(8*width) || n < -1<<(8*width-1)) {
		return vm.Null(), fmt.Errorf("%d does not fit in %s", n, vm.Count(int(width), "byte"))
	}
	written := binary.BigEndian.AppendUint64(nil, uint64(n))[8-width:]
	if c.Arg(2).Bool() {
		slices.Reverse(written)
	}
	c.CheckSize(int64(len(b.data))+width, 1)
	b.data = append(b.data, written...)
	return vm.Null(), nil
}

func popInt(c *vm.Call) (vm.Value, error) {
	width, n := widthOf(c, c.Args[0]), int64(0)
	written := take(c, width)
	for i := range written {
		if c.Arg(1).Bool() {
			i = len(written) - 1 - i
		}
		n = n<<8 | int64(written[i])
	}
	if unused := 64 - 8*width; c.Arg(2).Bool() {
		n = n << unused >> unused
	}
	return vm.Int(n), nil
}

// position counts a negative index from the end.
func (b *buffer) position(key vm.Value) int64 {
	if key.Int() < 0 {
		return key.Int() + int64(len(b.data))
	}
	return key.Int()
}

func (b *buffer) Index(c *vm.Call, key vm.Value) (vm.Value, error) {
	if i := b.position(key); i >= 0 && i < int64(len(b.data)) {
		return vm.Int(int(b.data[i])), nil
	}
	return vm.Missing(c.Thread, c.Recv, key), nil
}

func (b *buffer) SetIndex(c *vm.Call, key, v vm.Value) error {
	i := b.position(key)
	if i < 0 || i >= int64(len(b.data)) {
		return fmt.Errorf("a buffer of %s has no position %s", vm.Count(len(b.data), "byte"), key)
	}
	b.data[i] = byteOf(c, v)
	return nil
}

func (b *buffer) Slice(c *vm.Call, from, to vm.Value) (vm.Value, error) {
	end := int64(len(b.data))
	if !to.IsNull() {
		end = min(max(b.position(to), 0), end)
	}
	return c.Recv.Type().Wrap(&buffer{slices.Clone(b.data[min(max(b.position(from), 0), end):end])}), nil
}

func (b *buffer) Iterate(*vm.Call) iter.Seq[vm.Value] {
	return func(yield func(vm.Value) bool) {
		for _, x := range b.data {
			if !yield(vm.Int(int(x))) {
				return
			}
		}
	}
}

// Operate joins with +.
func (b *buffer) Operate(c *vm.Call, op vm.Op, other vm.Value, reversed bool) (vm.Value, error) {
	if op != vm.Add || reversed {
		return vm.Null(), errors.New("the only operator of a buffer is +, with the buffer on its left")
	}
	return c.Recv.Type().Wrap(&buffer{appendBytes(c, slices.Clone(b.data), other)}), nil
}

func (b *buffer) Update(c *vm.Call, op vm.Op, other vm.Value) bool {
	if op == vm.Add {
		b.data = appendBytes(c, b.data, other)
	}
	return op == vm.Add
}

func (b *buffer) Compare(c *vm.Call, other vm.Value) (int, error) {
	if _, ok := other.Data().(*buffer); ok || other.Kind() == vm.StringKind {
		return cmp.Compare(b.String(), other.String()), nil
	}
	return compareSizes(b.Number(), other), nil
}

// MarshalJSON gives the bytes as numbers, since they need not be text.
func (b *buffer) MarshalJSON() ([]byte, error) {
	return bytes.ReplaceAll(fmt.Append(nil, b.data), []byte(" "), []byte(",")), nil
}

func (b *buffer) Restore(c *vm.Call, parts []vm.Value) bool {
	ok := vm.AreKinds(parts, vm.StringKind)
	if ok {
		b.data = appendBytes(c, nil, parts[0])
	}
	return ok
}

func (b *buffer) Saved() []vm.Value { return []vm.Value{vm.String(b.String())} }
func (b *buffer) String() string    { return string(b.data) }
func (b *buffer) Number() vm.Value  { return vm.Int(len(b.data)) }
func (b *buffer) clear()            { b.data = nil }
