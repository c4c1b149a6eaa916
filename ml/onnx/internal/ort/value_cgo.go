//go:build cgo

package ort

import (
	"fmt"
	"strings"

	binding "github.com/yalue/onnxruntime_go"
)

func ports(infos []binding.InputOutputInfo) []Port {
	all := make([]Port, len(infos))
	for i, info := range infos {
		name := strings.TrimPrefix(info.DataType.String(), "ONNX_TENSOR_ELEMENT_DATA_TYPE_")
		switch {
		case info.OrtValueType != binding.ONNXTypeTensor:
			name = strings.TrimPrefix(info.OrtValueType.String(), "ONNX_TYPE_")
		case name == "FLOAT":
			name = "float32"
		case name == "DOUBLE":
			name = "float64"
		}
		all[i] = Port{info.Name, strings.ToLower(name), resize[int](info.Dimensions)}
	}
	return all
}

func resize[To, From int | int64](from []From) []To {
	to := make([]To, len(from))
	for i, n := range from {
		to[i] = To(n)
	}
	return to
}

// toValue lends the runtime a tensor's data. If it fails, the value is not to be used.
func toValue(t Tensor) (binding.Value, error) {
	shape := binding.Shape(resize[int64](t.Shape))
	switch data := t.Data.(type) {
	case []float32:
		return lend(shape, data)
	case []float64:
		return lend(shape, data)
	case []int8:
		return lend(shape, data)
	case []int16:
		return lend(shape, data)
	case []int32:
		return lend(shape, data)
	case []int64:
		return lend(shape, data)
	case []uint8:
		return lend(shape, data)
	case []uint16:
		return lend(shape, data)
	case []uint32:
		return lend(shape, data)
	case []uint64:
		return lend(shape, data)
	case []bool:
		return lend(shape, data)
	case []string:
		texts, err := binding.NewStringTensor(shape)
		if err == nil && len(data) > 0 {
			if err = texts.SetContents(data); err != nil {
				release(texts)
			}
		}
		return texts, err
	}
	return nil, fmt.Errorf("%T is not supported", t.Data)
}

func lend[T binding.TensorData](shape binding.Shape, data []T) (binding.Value, error) {
	if len(shape) == 0 {
		return binding.NewScalar(data[0])
	}
	return binding.NewTensor(shape, data)
}

// fromValue returns data that outlive the value, since the binding copies numbers to Go.
func fromValue(v binding.Value) (t Tensor, err error) {
	t.Shape = resize[int](v.GetShape())
	if texts, ok := v.(*binding.StringTensor); ok {
		if t.Data = []string{}; v.GetShape().FlattenedSize() > 0 {
			t.Data, err = texts.GetContents()
		}
		return t, err
	}
	for _, as := range []func(binding.Value) any{
		dataOf[float32], dataOf[float64], dataOf[int8], dataOf[int16], dataOf[int32], dataOf[int64],
		dataOf[uint8], dataOf[uint16], dataOf[uint32], dataOf[uint64], dataOf[bool],
	} {
		if t.Data = as(v); t.Data != nil {
			return t, nil
		}
	}
	return t, fmt.Errorf("%T is not supported", v)
}

func dataOf[T binding.TensorData](v binding.Value) any {
	switch v := v.(type) {
	case *binding.Tensor[T]:
		return v.GetData()
	case *binding.Scalar[T]:
		return []T{v.GetData()}
	}
	return nil
}
