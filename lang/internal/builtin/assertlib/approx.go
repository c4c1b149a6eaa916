package assertlib

import (
	"math"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

const defaultPrecision = 1e-6

type precisionKey struct{}

// precisionOf returns the bits of the run's precision, which parallel stages read.
func precisionOf(c *vm.Call) *atomic.Uint64 {
	return c.State(precisionKey{}, func() any {
		bits := new(atomic.Uint64)
		bits.Store(math.Float64bits(defaultPrecision))
		return bits
	}).(*atomic.Uint64)
}

func checkedPrecision(c *vm.Call, v vm.Value) float64 {
	if v.Float() < 0 || math.IsNaN(v.Float()) {
		c.Failf("a precision is zero or more, not %s", v)
	}
	return v.Float()
}

func setPrecision(c *vm.Call) (vm.Value, error) {
	old := precisionOf(c).Swap(math.Float64bits(checkedPrecision(c, c.Args[0])))
	return vm.Float(math.Float64frombits(old)), nil
}

func approx(c *vm.Call) (vm.Value, error) {
	if len(c.Args) > 2 {
		return vm.Bool(near(c, c.Args[0], c.Args[1], checkedPrecision(c, c.Args[2]))), nil
	}
	return vm.Bool(near(c, c.Args[0], c.Args[1], math.Float64frombits(precisionOf(c).Load()))), nil
}

func isNumber(v vm.Value) bool {
	name := v.Type().Name
	return v.Type().Is(vm.Numbers) || v.Kind() == vm.ObjectKind && (name == "fraction" || name == "bigint")
}

// plain gives a matrix as the vector of its rows.
func plain(c *vm.Call, v vm.Value) vm.Value {
	if name := v.Type().Name; v.Kind() == vm.ObjectKind && (name == "fmatrix" || name == "imatrix") {
		return c.Convert(v, vm.VectorType)
	}
	return v
}

func near(c *vm.Call, a, b vm.Value, precision float64) (ok bool) {
	switch a, b = plain(c, a), plain(c, b); {
	case isNumber(a) && isNumber(b):
		return c.Equal(a, b) || math.Abs(c.Operate(vm.Subtract, exact(a, b), b).Float()) <= precision
	case a.Kind() != b.Kind() || a.Type().Elem() == nil:
		return c.Same(a, b) && c.Same(b, a)
	}
	c.Nest(func() {
		ok = a.Int() == b.Int() // their sizes
		for key, x := range c.Items(a) {
			y, found := element(c, b, key)
			if ok = ok && found && near(c, x, y, precision); !ok {
				return
			}
		}
	})
	return ok
}

// exact returns a, but as a float if a-b would wrap around.
func exact(a, b vm.Value) vm.Value {
	if a.Kind() == vm.IntKind && b.Kind() == vm.IntKind && (a.Int() < 0) != (b.Int() < 0) {
		return vm.Float(a.Float())
	}
	return a
}

func element(c *vm.Call, container, key vm.Value) (vm.Value, bool) {
	if m := container.Map(); m != nil {
		return m.Get(c.Thread, key)
	}
	if vec, i := container.Vector(), int(key.Int()); i < vec.Len() {
		return vec.At(i), true
	}
	return vm.Null(), false
}
