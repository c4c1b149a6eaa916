// Package randomlib holds the type rng: random numbers, samples and texts that
// a seed repeats.
//
// What a seed gives is promised to users, so it depends only on the PCG
// algorithm and on the code here, and a test pins it.
package randomlib

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library holds the type and its methods.
var Library = &vm.Library{Types: []*vm.Type{rngType}, Tables: []vm.Table{{On: rngType, Methods: methods}}}

var rngType = &vm.Type{
	Name: "rng", Params: "int seed?", New: newRNG, Concurrent: true,
	Help: "A source of random choices. With a seed it makes the same ones in every run, on every system. Variables share it. " +
		"It is not for secrets.",
}

var methods = []vm.Method{
	{Name: "integer", Params: "int low, int high", Result: "int", Mutates: true, Fn: integer,
		Help: "Returns a whole number from low to high, both included."},
	{Name: "uniform", Result: "float", Mutates: true, Help: "Returns a float from 0 up to but without 1.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Float(rngOf(c).fraction()), nil }},
	{Name: "uniform", Params: "float low, float high", Result: "float", Mutates: true, Fn: uniform,
		Help: "Returns a float between low and high."},
	{Name: "choose", Params: "self from, fvector weights?", Result: "self", Mutates: true, Fn: choose,
		Help: "Returns an element of a vector, or empty if it has none. Weights make some likelier than others."},
	{Name: "sample", Params: "self from, int count?", Result: "self", Mutates: true, Fn: sample,
		Help: "Returns so many elements of a vector, or all if it has no more, each taken once and in a random order."},
	{Name: "expand", Params: "string template, self values?", Result: "string", Mutates: true, Fn: expand,
		Help: "Returns a text made from a template, in which {a|b} is a choice, {a}*2-4(, ) a repeat with its separator, " +
			"${name} the text that a map holds under that name, and @{name} the template that it holds."},
}

type rng struct{ source rand.PCG }

func rngOf(c *vm.Call) *rng { return c.Recv.Data().(*rng) }

func newRNG(c *vm.Call) (any, error) {
	seed := uint64(c.Arg(0).Int())
	if c.Arg(0).IsNull() {
		seed = rand.Uint64()
	}
	// Multiplying spreads seeds such as 1, 2 and 3 over the whole state.
	const golden = 0x9e3779b97f4a7c15
	return &rng{*rand.NewPCG((seed+1)*golden, seed)}, nil
}

// below returns a number from 0 to before n, without bias; 0 stands for 2^64.
func (r *rng) below(n uint64) uint64 {
	if n == 0 {
		return r.source.Uint64()
	}
	for {
		if high, low := bits.Mul64(r.source.Uint64(), n); low >= -n%n {
			return high
		}
	}
}

func (r *rng) index(n int) int { return int(r.below(uint64(n))) }

func (r *rng) fraction() float64 { return float64(r.source.Uint64()>>11) / (1 << 53) }

func integer(c *vm.Call) (vm.Value, error) {
	low, high := c.Args[0].Int(), c.Args[1].Int()
	if low > high {
		return vm.Null(), fmt.Errorf("no number lies from %d to %d", low, high)
	}
	return vm.Int(low + int64(rngOf(c).below(uint64(high-low)+1))), nil
}

func uniform(c *vm.Call) (vm.Value, error) {
	low, span := c.Args[0].Float(), c.Args[1].Float()-c.Args[0].Float()
	if !(span >= 0 && span <= math.MaxFloat64) {
		return vm.Null(), fmt.Errorf("cannot draw a number from %s to %s", c.Args[0], c.Args[1])
	}
	return vm.Float(low + float64(span*rngOf(c).fraction())), nil
}

// population returns the first argument as a vector: of a map, its keys.
func population(c *vm.Call) vm.Vector {
	from := c.Args[0]
	if m := from.Map(); m != nil {
		keys := vm.NewVector(vm.VectorOf(from.Type().Key()))
		for key := range m.All() {
			keys.Append(c.Thread, key)
		}
		return keys
	}
	if from.Kind() != vm.VectorKind {
		from = c.Convert(from, vm.VectorType)
	}
	return from.Vector()
}

func choose(c *vm.Call) (vm.Value, error) {
	from := population(c)
	if from.Len() == 0 {
		return vm.Empty(), nil
	}
	if c.Arg(1).IsNull() {
		return from.At(rngOf(c).index(from.Len())), nil
	}
	weights, total := c.Args[1].Vector().(*vm.Vec[float64]).Items, 0.0
	if len(weights) != from.Len() {
		return vm.Null(), fmt.Errorf("each element needs one weight: %d, not %d", from.Len(), len(weights))
	}
	for _, weight := range weights {
		if total += weight; weight < 0 {
			return vm.Null(), fmt.Errorf("a weight cannot be negative: %g", weight)
		}
	}
	if !(total > 0 && total <= math.MaxFloat64) {
		return vm.Null(), errors.New("the weights must add up to a number above 0")
	}
	chosen, left := 0, float64(total*rngOf(c).fraction())
	for i := 0; i < len(weights) && left >= 0; i++ {
		if weights[i] > 0 {
			chosen, left = i, left-weights[i]
		}
	}
	return from.At(chosen), nil
}

// sample shuffles positions only as far as it must, noting those that it has moved.
func sample(c *vm.Call) (vm.Value, error) {
	from := population(c)
	count := from.Len()
	if !c.Arg(1).IsNull() {
		c.CheckSize(min(c.Args[1].Int(), 0), 1)
		count = int(min(c.Args[1].Int(), int64(count)))
	}
	out, moved := vm.NewVector(from.Type()), make(map[int]int, count)
	at := func(i int) int {
		if position, ok := moved[i]; ok {
			return position
		}
		return i
	}
	for i := range count {
		j := i + rngOf(c).index(from.Len()-i)
		out.Append(c.Thread, from.At(at(j)))
		moved[j] = at(i)
	}
	return out.Value(), nil
}

// Saved gives the state, so that a restored rng goes on where this one is.
func (r *rng) Saved() []vm.Value {
	state, _ := r.source.MarshalBinary() // it never fails
	return []vm.Value{vm.String(string(state))}
}

func (r *rng) Restore(_ *vm.Call, parts []vm.Value) bool {
	return vm.AreKinds(parts, vm.StringKind) && r.source.UnmarshalBinary([]byte(parts[0].String())) == nil
}
