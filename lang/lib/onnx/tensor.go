package onnx

import (
	"errors"
	"fmt"
	"reflect"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/ml/onnx"
)

func ports(c *lang.Call, all []onnx.Port) lang.Value {
	fields := make([]field, len(all))
	for i, p := range all {
		fields[i] = field{p.Name, lang.String(strings.TrimPrefix(p.String(), p.Name+" "))}
	}
	return record(c, fields...)
}

func run(c *lang.Call) (_ lang.Value, err error) {
	if c.Args[0].Kind() != lang.MapKind {
		return lang.Null(), errors.New(`run takes a map from the name of each input to its tensor, as in {"x": [[1, 2]]}`)
	}
	m, ctx, inputs := receiver(c), c.Context(), map[string]onnx.Tensor{}
	for name, value := range c.Items(c.Args[0]) {
		if inputs[c.Text(name)], err = toTensor(c, value); err != nil {
			return lang.Null(), fmt.Errorf("input %s: %w", c.Text(name), err)
		}
	}
	var outputs map[string]onnx.Tensor
	if c.Blocking(func() { outputs, err = m.Run(ctx, inputs) }); err != nil {
		return lang.Null(), err
	}
	var fields []field
	for _, p := range m.Outputs() {
		if t, ok := outputs[p.Name]; ok {
			fields = append(fields, field{p.Name, fromTensor(c, t)})
		}
	}
	return record(c, fields...), nil
}

// maxRank ends a vector that holds itself.
const maxRank = 32

// toTensor unpacks nested vectors, one level at a time.
func toTensor(c *lang.Call, v lang.Value) (t onnx.Tensor, err error) {
	level := []lang.Value{v}
	for len(level) > 0 && level[0].Kind() == lang.VectorKind {
		size := level[0].Vector().Len()
		if t.Shape = append(t.Shape, size); len(t.Shape) > maxRank {
			return t, fmt.Errorf("a tensor cannot have more than %d dimensions", maxRank)
		}
		c.CheckSize(int64(len(level))*int64(size), 32)
		next := make([]lang.Value, 0, len(level)*size)
		for _, row := range level {
			if row.Kind() != lang.VectorKind || row.Vector().Len() != size {
				return t, fmt.Errorf("dimension %d starts with a vector of %d, so all must be such", len(t.Shape), size)
			}
			for _, item := range c.Items(row) {
				next = append(next, item)
			}
		}
		level = next
	}
	var texts, floats int
	for _, item := range level {
		switch item.Kind() {
		case lang.StringKind:
			texts++
		case lang.FloatKind:
			floats++
		case lang.IntKind, lang.BoolKind:
		default:
			return t, fmt.Errorf("a tensor holds numbers, bools or strings, and no %s among them", item.Type())
		}
	}
	switch {
	case texts > 0 && texts < len(level):
		return t, errors.New("a tensor cannot mix strings and numbers")
	case texts > 0:
		t.Data = each(level, lang.Value.String)
	case floats > 0:
		t.Data = each(level, lang.Value.Float)
	default:
		t.Data = each(level, lang.Value.Int)
	}
	return t, nil
}

func each[T any](values []lang.Value, convert func(lang.Value) T) []T {
	all := make([]T, len(values))
	for i, v := range values {
		all[i] = convert(v)
	}
	return all
}

// fromTensor makes nested vectors, of which the innermost are typed.
func fromTensor(c *lang.Call, t onnx.Tensor) lang.Value {
	data := reflect.ValueOf(t.Data)
	switch {
	case len(t.Shape) == 0:
		return c.Index(fromTensor(c, onnx.Tensor{Shape: []int{1}, Data: t.Data}), lang.Int(0))
	case len(t.Shape) > 1:
		rows := make([]lang.Value, t.Shape[0])
		for i := range rows {
			size := data.Len() / len(rows)
			rows[i] = fromTensor(c, onnx.Tensor{Shape: t.Shape[1:], Data: data.Slice(i*size, (i+1)*size).Interface()})
		}
		return lang.VectorOf(rows)
	}
	switch zero := reflect.Zero(data.Type().Elem()); {
	case zero.CanFloat():
		return vectorOf(data, reflect.Value.Float)
	case zero.CanInt():
		return vectorOf(data, reflect.Value.Int)
	case zero.CanUint():
		return vectorOf(data, func(v reflect.Value) int64 { return int64(v.Uint()) })
	case zero.Kind() == reflect.Bool:
		return vectorOf(data, func(v reflect.Value) lang.Value { return lang.Bool(v.Bool()) })
	}
	return vectorOf(data, reflect.Value.String)
}

func vectorOf[T int64 | float64 | string | lang.Value](data reflect.Value, convert func(reflect.Value) T) lang.Value {
	items := make([]T, data.Len())
	for i := range items {
		items[i] = convert(data.Index(i))
	}
	return lang.VectorOf(items)
}
