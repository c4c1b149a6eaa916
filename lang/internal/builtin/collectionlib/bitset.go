package collectionlib

import (
	"encoding/binary"
	"errors"
	"iter"
	"math/bits"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var bitsetType = &vm.Type{
	Name: "bitset", Params: "self elements?", Concurrent: true,
	New: func(c *vm.Call) (any, error) { return bitsetOf(c, c.Arg(0)), nil },
	Assign: func(c *vm.Call, v vm.Value) error {
		*receiver[*bitset](c) = *bitsetOf(c, v)
		return nil
	},
	Help: "A set of whole numbers from 0 up, in order, that takes one bit for each number up to the greatest. " +
		"It has the operators of a set, and b[n] reads and writes whether n is in it. A vector converts to it.",
}

var bitsetMethods = []vm.Method{
	{Name: "add", Params: "int n", Result: "bool", Mutates: true, Help: "Adds n, and tells whether it is new.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Bool(receiver[*bitset](c).put(c, c.Args[0].Int(), true)), nil
		}},
	{Name: "remove", Params: "int n", Result: "bool", Mutates: true, Help: "Removes n, and tells whether it was there.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Bool(receiver[*bitset](c).put(c, c.Args[0].Int(), false)), nil
		}},
}

type bitset struct {
	words []uint64
	count int
}

func fromWords(words []uint64) *bitset {
	b := &bitset{words: words}
	for _, word := range words {
		b.count += bits.OnesCount64(word)
	}
	return b
}

func bitsetOf(c *vm.Call, elements vm.Value) *bitset {
	if other, ok := elements.Data().(*bitset); ok {
		return &bitset{slices.Clone(other.words), other.count}
	}
	b := new(bitset)
	for _, x := range valuesOf(c, elements) {
		if !x.Type().Is(vm.Numbers) {
			c.Failf("a bitset cannot hold %s", vm.Describe(x))
		}
		b.put(c, x.Int(), true)
	}
	return b
}

func (b *bitset) word(i int) uint64 {
	if i < len(b.words) {
		return b.words[i]
	}
	return 0
}

func (b *bitset) has(n int64) bool { return n >= 0 && b.word(int(n/64))>>(n%64)&1 == 1 }

// put adds or removes n, and reports whether that was a change.
func (b *bitset) put(c *vm.Call, n int64, in bool) bool {
	switch {
	case b.has(n) == in:
		return false
	case n < 0:
		c.Failf("a bitset cannot hold the negative number %d", n)
	case in:
		c.CheckSize(n/64+1, 8)
		b.words = append(b.words, make([]uint64, max(0, int(n/64)+1-len(b.words)))...)
		b.count++
	default:
		b.count--
	}
	b.words[n/64] ^= 1 << (n % 64)
	return true
}

func (b *bitset) Index(c *vm.Call, key vm.Value) (vm.Value, error) { return b.Contains(c, key) }

func (b *bitset) SetIndex(c *vm.Call, key, v vm.Value) error {
	b.put(c, key.Int(), v.Bool())
	return nil
}

func (b *bitset) Contains(_ *vm.Call, x vm.Value) (vm.Value, error) {
	x = vm.Stored(x)
	return vm.Bool(x.Type().Is(vm.Numbers) && x.Float() == float64(x.Int()) && b.has(x.Int())), nil
}

func (b *bitset) Iterate(*vm.Call) iter.Seq[vm.Value] {
	return func(yield func(vm.Value) bool) {
		for i := 0; i < len(b.words); i++ {
			for word := b.words[i]; word != 0; word &= word - 1 {
				if !yield(vm.Int(64*i + bits.TrailingZeros64(word))) {
					return
				}
			}
		}
	}
}

func (b *bitset) Operate(c *vm.Call, op vm.Op, other vm.Value, reversed bool) (vm.Value, error) {
	x := b
	y, ok := other.Data().(*bitset)
	if !ok && other.Kind() != vm.VectorKind {
		return withScalar(c, op, other, reversed)
	} else if !ok {
		y = bitsetOf(c, other)
	}
	if reversed {
		x, y = y, x
	}
	var combine func(a, b uint64) uint64
	switch op {
	case vm.Or:
		combine = func(a, b uint64) uint64 { return a | b }
	case vm.And:
		combine = func(a, b uint64) uint64 { return a & b }
	case vm.Xor:
		combine = func(a, b uint64) uint64 { return a ^ b }
	case vm.Subtract:
		combine = func(a, b uint64) uint64 { return a &^ b }
	default:
		return vm.Null(), errors.New("a bitset has the operators |, &, - and ^, but not " + string(op))
	}
	words := make([]uint64, max(len(x.words), len(y.words)))
	for i := range words {
		words[i] = combine(x.word(i), y.word(i))
	}
	return c.Recv.Type().Wrap(fromWords(words)), nil
}

func (b *bitset) Compare(c *vm.Call, other vm.Value) (int, error) {
	if other.Kind() == vm.VectorKind {
		return compareInOrder(c, b.Contents(), other), nil
	}
	if y, ok := other.Data().(*bitset); ok {
		// With as many elements, the words of the shorter settle it.
		if n := min(len(b.words), len(y.words)); b.count == y.count && slices.Equal(b.words[:n], y.words[:n]) && b.count == fromWords(b.words[:n]).count {
			return 0, nil
		}
	}
	return compareSizes(b.Number(), other), nil
}

// Saved gives the bits as one string, the lowest first.
func (b *bitset) Saved() []vm.Value {
	data := make([]byte, 0, 8*len(b.words))
	for _, word := range b.words {
		data = binary.LittleEndian.AppendUint64(data, word)
	}
	return []vm.Value{vm.String(string(data))}
}

func (b *bitset) Restore(_ *vm.Call, parts []vm.Value) bool {
	if !vm.AreKinds(parts, vm.StringKind) || len(parts[0].String())%8 != 0 {
		return false
	}
	var words []uint64
	for word := range slices.Chunk([]byte(parts[0].String()), 8) {
		words = append(words, binary.LittleEndian.Uint64(word))
	}
	*b = *fromWords(words)
	return true
}

func (b *bitset) Contents() vm.Value { return vm.VectorFrom(slices.Collect(b.Iterate(nil))) }
func (b *bitset) Number() vm.Value   { return vm.Int(b.count) }
func (b *bitset) clear()             { *b = bitset{} }
