package onnx

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"math"
	"reflect"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/ml/onnx/internal/ort"
)

// A Tensor is an array of any number of dimensions; a scalar has none.
type Tensor struct {
	Shape []int
	// Data is a slice of numbers, bools or strings, such as a []float32, with the
	// last dimension changing fastest.
	Data any
}

// A Port is an input or an output of a graph.
type Port struct {
	Name  string
	Type  string // of the elements, by Go's name if it has one: "int64", "float32", "string"
	Shape []int  // -1 where the size varies; empty for a scalar, or if the graph does not say
}

// String gives the port as in "input_ids int64[?,?]".
func (p Port) String() string {
	sizes := make([]string, len(p.Shape))
	for i, n := range p.Shape {
		if sizes[i] = strconv.Itoa(n); n < 0 {
			sizes[i] = "?"
		}
	}
	return p.Name + " " + p.Type + "[" + strings.Join(sizes, ",") + "]"
}

// Inputs returns those of the graph.
func (m *Model) Inputs() []Port { return clonePorts(m.session.Inputs) }

// Outputs returns those of the graph.
func (m *Model) Outputs() []Port { return clonePorts(m.session.Outputs) }

func clonePorts(own []ort.Port) []Port {
	ports := make([]Port, len(own))
	for i, p := range own {
		ports[i] = Port{p.Name, p.Type, slices.Clone(p.Shape)}
	}
	return ports
}

// Run takes a tensor for each input of the graph, and gives its outputs. Numbers
// are converted to the input's type, if they fit. Outputs of a type that Go lacks,
// such as float16, sequences and maps, are left out.
func (m *Model) Run(ctx context.Context, inputs map[string]Tensor) (map[string]Tensor, error) {
	ports := m.session.Inputs
	for _, name := range slices.Sorted(maps.Keys(inputs)) {
		if !slices.ContainsFunc(ports, func(p ort.Port) bool { return p.Name == name }) {
			return nil, fmt.Errorf("%s has no input %q; it takes %s", m, name, list(ports))
		}
	}
	given := make([]ort.Tensor, len(ports))
	for i, p := range ports {
		t, ok := inputs[p.Name]
		if !ok {
			return nil, fmt.Errorf("%s: the input %s is missing; it takes %s", m, p.Name, list(ports))
		}
		data, err := convert(t.Data, p.Type)
		if err == nil {
			err = checkShape(t.Shape, reflect.ValueOf(data).Len(), p.Shape)
		}
		if err != nil {
			return nil, fmt.Errorf("%s: input %s: %w", m, Port(p), err)
		}
		given[i] = ort.Tensor{Shape: t.Shape, Data: data}
	}
	results, err := m.session.Run(ctx, given)
	if err != nil {
		return nil, cmp.Or(ctx.Err(), fmt.Errorf("%s: %w", m, err))
	}
	outputs := make(map[string]Tensor, len(results))
	for i, t := range results {
		if t.Data != nil {
			outputs[m.session.Outputs[i].Name] = Tensor(t)
		}
	}
	return outputs, nil
}

func list(ports []ort.Port) string {
	names := make([]string, len(ports))
	for i, p := range ports {
		names[i] = Port(p).String()
	}
	return strings.Join(names, ", ")
}

func checkShape(shape []int, elements int, wanted []int) error {
	size := 1.0 // which cannot overflow
	for _, n := range shape {
		size *= float64(n)
	}
	if size != float64(elements) || len(shape) > 0 && slices.Min(shape) < 0 {
		return fmt.Errorf("the shape %v does not hold %d values", shape, elements)
	} else if len(wanted) > 0 && !slices.EqualFunc(shape, wanted, func(n, want int) bool { return want < 0 || n == want }) {
		return fmt.Errorf("it cannot have the shape %v", shape)
	}
	return nil
}

// convert returns data as a slice of the named type. Only floats are rounded.
func convert(data any, typ string) (any, error) {
	from := reflect.ValueOf(data)
	if ort.Make(typ, 0) == nil {
		return nil, fmt.Errorf("the type %s is not supported", typ)
	} else if from.Kind() != reflect.Slice {
		return nil, fmt.Errorf("the data must be a slice, not %T", data)
	} else if from.Type() == reflect.TypeOf(ort.Make(typ, 0)) {
		return data, nil
	}
	converted := ort.Make(typ, from.Len())
	to := reflect.ValueOf(converted)
	for i := range from.Len() {
		if !assign(to.Index(i), from.Index(i)) {
			return nil, fmt.Errorf("%#v is no %s", from.Index(i), typ)
		}
	}
	return converted, nil
}

func assign(to, from reflect.Value) bool {
	if from.Kind() == reflect.Bool {
		n := 0
		if from.Bool() {
			n = 1
		}
		from = reflect.ValueOf(n)
	}
	if !from.CanInt() && !from.CanUint() && !from.CanFloat() || to.Kind() == reflect.String {
		return false
	}
	x := from.Convert(reflect.TypeFor[float64]()).Float()
	if to.Kind() == reflect.Bool {
		to.SetBool(x == 1)
		return x == 0 || x == 1
	}
	to.Set(from.Convert(to.Type()))
	if to.CanFloat() {
		return !to.OverflowFloat(x) || math.IsInf(x, 0)
	}
	return to.Convert(reflect.TypeFor[float64]()).Float() == x
}
