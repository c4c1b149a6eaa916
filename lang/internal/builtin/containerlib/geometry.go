package containerlib

import (
	"fmt"
	"math"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var geometryMethods = []vm.Method{
	{Name: "mean", Result: "self", Fn: mean,
		Help: "Returns the average of the numbers, or empty if there is none."},
	{Name: "dot", Params: "fvector other", Result: "float", Fn: dot,
		Help: "Returns the dot product with a vector of the same size."},
	{Name: "cross", Params: "fvector other", Result: "fvector", Fn: cross,
		Help: "Returns the cross product of two vectors of three numbers."},
	{Name: "norm", Result: "float", Help: "Returns the Euclidean length.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Float(norm(coordinates(c))), nil }},
	{Name: "unit", Result: "fvector", Fn: unit,
		Help: "Returns the vector of length 1 in the same direction. A vector of zeros stays as it is."},
}

// coordinates returns the receiver's numbers, which must not be changed. It
// refuses a nested container, which would silently count as its size.
func coordinates(c *vm.Call) []float64 {
	if plain := vm.ValuesOf(c.Recv); plain != nil {
		for i, v := range plain.Items {
			if isContainer(v) {
				c.Failf("element %d is %s, not a number", i, vm.Describe(v))
			}
		}
	}
	return floats(c, c.Recv)
}

func mean(c *vm.Call) (vm.Value, error) {
	v, sum := coordinates(c), 0.0
	if len(v) == 0 {
		return vm.Empty(), nil
	}
	for _, x := range v {
		sum += x
	}
	return vm.Float(sum / float64(len(v))), nil
}

// Products are converted with float64 below so that no processor fuses them
// with the addition, and results are the same everywhere.

func dot(c *vm.Call) (vm.Value, error) {
	a, b, sum := coordinates(c), floats(c, c.Args[0]), 0.0
	if len(a) != len(b) {
		return vm.Null(), fmt.Errorf("a dot product needs vectors of one size, not %d and %d", len(a), len(b))
	}
	for i := range a {
		sum += float64(a[i] * b[i])
	}
	return vm.Float(sum), nil
}

func cross(c *vm.Call) (vm.Value, error) {
	a, b := coordinates(c), floats(c, c.Args[0])
	if len(a) != 3 || len(b) != 3 {
		return vm.Null(), fmt.Errorf("a cross product needs two vectors of 3 numbers, not %d and %d", len(a), len(b))
	}
	minor := func(i, j int) float64 { return float64(a[i]*b[j]) - float64(a[j]*b[i]) }
	return vm.VectorFrom([]float64{minor(1, 2), minor(2, 0), minor(0, 1)}), nil
}

// norm scales by a power of two, so that the squares neither overflow nor vanish.
func norm(v []float64) float64 {
	largest, sum := 0.0, 0.0
	for _, x := range v {
		largest = max(largest, math.Abs(x))
	}
	_, exponent := math.Frexp(largest)
	for _, x := range v {
		x = math.Ldexp(x, -exponent)
		sum += float64(x * x)
	}
	return math.Ldexp(math.Sqrt(sum), exponent)
}

func unit(c *vm.Call) (vm.Value, error) {
	v := coordinates(c)
	out, length := make([]float64, len(v)), norm(v)
	for i := 0; length != 0 && i < len(v); i++ {
		out[i] = v[i] / length
	}
	return vm.VectorFrom(out), nil
}
