// Package onnxtest writes ONNX models for tests and benchmarks, and computes in
// plain Go what they should give. It shares no code with ml/onnx.
package onnxtest

import (
	"encoding/binary"
	"fmt"
	"os"
	"testing"
)

// NeedRuntime skips a test unless the environment names ONNX Runtime. If it does,
// and the library is no good, the test fails.
func NeedRuntime(t testing.TB) {
	t.Helper()
	if os.Getenv("ATHANOR_ONNX_LIB") == "" {
		t.Skip("needs ONNX Runtime in ATHANOR_ONNX_LIB")
	}
}

// A Type is that of a tensor's elements, by its number in onnx.proto.
type Type int

// The types that tests use.
const (
	Float32 Type = 1
	Uint8   Type = 2
	Int32   Type = 6
	Int64   Type = 7
	String  Type = 8
	Bool    Type = 9
	Float16 Type = 10
)

// A message is an encoded protocol buffer. The field numbers are those of onnx.proto.
type message []byte

func (m message) number(field, n int) message {
	return binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3)), uint64(n))
}

func (m message) bytes(field int, b []byte) message {
	return append(binary.AppendUvarint(binary.AppendUvarint(m, uint64(field<<3|2)), uint64(len(b))), b...)
}

func (m message) text(field int, s string) message { return m.bytes(field, []byte(s)) }

// A Graph is built node by node. Its methods name values by strings.
type Graph struct {
	body  message
	count int
}

// Input declares an input. A size of -1 may vary.
func (g *Graph) Input(name string, typ Type, shape ...int) string {
	g.body = g.body.bytes(11, valueInfo(name, typ, shape))
	return name
}

// Output gives a value out under a name. Its shape is left for the runtime to infer.
func (g *Graph) Output(name, value string, typ Type) {
	g.body = g.body.bytes(1, message{}.text(1, value).text(2, name).text(4, "Identity"))
	g.body = g.body.bytes(12, message{}.text(1, name).bytes(2, message{}.bytes(1, message{}.number(1, int(typ)))))
}

func valueInfo(name string, typ Type, shape []int) message {
	var sizes message
	for i, n := range shape {
		if n < 0 {
			sizes = sizes.bytes(1, message{}.text(2, fmt.Sprint("size", i)))
		} else {
			sizes = sizes.bytes(1, message{}.number(1, n))
		}
	}
	return message{}.text(1, name).bytes(2, message{}.bytes(1, message{}.number(1, int(typ)).bytes(2, sizes)))
}

func (g *Graph) newName() string {
	g.count++
	return fmt.Sprint("v", g.count)
}

// Constant adds a []float32 or an []int64; without a shape, it is a scalar.
func (g *Graph) Constant(data any, shape ...int) string {
	name, typ := g.newName(), Int64
	if _, ok := data.([]float32); ok {
		typ = Float32
	}
	var tensor message
	for _, n := range shape {
		tensor = tensor.number(1, n)
	}
	raw, err := binary.Append(nil, binary.LittleEndian, data)
	if err != nil {
		panic(err)
	}
	g.body = g.body.bytes(5, tensor.number(2, int(typ)).text(8, name).bytes(9, raw))
	return name
}

// An Attribute of a node is one integer, or several.
type Attribute struct {
	Name   string
	Values []int
}

// With makes an Attribute.
func With(name string, values ...int) Attribute { return Attribute{name, values} }

// Node applies an operator to values, among which may be attributes, and returns its output.
func (g *Graph) Node(operator string, arguments ...any) string {
	return g.node(operator, 1, arguments)[0]
}

func (g *Graph) node(operator string, outputs int, arguments []any) (names []string) {
	node := message{}.text(4, operator)
	for range outputs {
		names = append(names, g.newName())
		node = node.text(2, names[len(names)-1])
	}
	for _, argument := range arguments {
		a, ok := argument.(Attribute)
		if !ok {
			node = node.text(1, argument.(string))
			continue
		}
		field, kind := 3, 2 // i, INT
		if len(a.Values) > 1 {
			field, kind = 8, 7 // ints, INTS
		}
		attribute := message{}.text(1, a.Name).number(20, kind)
		for _, n := range a.Values {
			attribute = attribute.number(field, n)
		}
		node = node.bytes(5, attribute)
	}
	g.body = g.body.bytes(1, node)
	return names
}

// Bytes returns the model's file, for version 17 of the operators.
func (g *Graph) Bytes() []byte {
	return message{}.number(1, 8).bytes(8, message{}.number(2, 17)).bytes(7, g.body.text(2, "test"))
}
