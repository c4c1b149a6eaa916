package containerlib

import (
	"errors"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/internal/text"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// vectorMethods leave the vector as it is. The compiler has a twin of size.
var vectorMethods = []vm.Method{
	{Name: "size", Result: "int", Help: "Returns the number of elements.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Int(c.Recv.Vector().Len()), nil }},
	{Name: "first", Result: "self", Help: "Returns the first element, or empty if there is none.",
		Fn: func(c *vm.Call) (vm.Value, error) { return c.Index(c.Recv, vm.Int(0)), nil }},
	{Name: "last", Result: "self", Help: "Returns the last element, or empty if there is none.",
		Fn: func(c *vm.Call) (vm.Value, error) { return c.Index(c.Recv, vm.Int(-1)), nil }},
	{Name: "join", Params: "string separator?", Result: "string", Fn: join,
		Help: "Returns the elements as text, with a separator between them."},
	{Name: "reverse", Result: "self", Fn: reverse,
		Help: "Returns a copy in the opposite order."},
	{Name: "unique", Result: "self", Fn: unique,
		Help: "Returns a copy that keeps only the first of equal elements."},
	{Name: "flatten", Result: "self", Fn: flatten,
		Help: "Returns a copy in which each nested vector, at any depth, gives way to its elements."},
	{Name: "editdistance", Params: "vector other", Result: "int", Fn: editDistance,
		Help: "Returns the fewest insertions, deletions and replacements of one element that turn it into the other."},
}

func join(c *vm.Call) (vm.Value, error) {
	separator := c.Text(c.Arg(0))
	if words, ok := c.Recv.Vector().(*vm.Vec[string]); ok {
		size := int64(len(separator)) * int64(len(words.Items))
		for _, word := range words.Items {
			size += int64(len(word))
		}
		c.CheckSize(size, 1)
		return vm.String(strings.Join(words.Items, separator)), nil
	}
	var joined []byte
	for vec, i := c.Recv.Vector(), 0; i < vec.Len(); i++ {
		if i > 0 {
			joined = append(joined, separator...)
		}
		joined = appendText(c, joined, vec.At(i))
	}
	return vm.String(string(joined)), nil
}

func reverse(c *vm.Call) (vm.Value, error) {
	values := elements(c.Recv.Vector())
	slices.Reverse(values)
	return refill(c, vm.NewVector(c.Recv.Type()), values), nil
}

func unique(c *vm.Call) (vm.Value, error) {
	switch vec := c.Recv.Vector().(type) {
	case *vm.Vec[int64]:
		return uniqueItems(c, vec), nil
	case *vm.Vec[string]:
		return uniqueItems(c, vec), nil
	}
	out, ids, seen := vm.NewVector(c.Recv.Type()), newNumbering(c), map[int]bool{}
	for _, v := range elements(c.Recv.Vector()) {
		if id := ids.of(v); !seen[id] {
			seen[id] = true
			out.Append(c.Thread, v)
		}
	}
	return out.Value(), nil
}

func uniqueItems[T int64 | string](c *vm.Call, vec *vm.Vec[T]) vm.Value {
	out, seen := vm.NewVector(vec.Type()).(*vm.Vec[T]), map[T]struct{}{}
	for _, item := range vec.Items {
		if seen[item] = struct{}{}; len(seen) > out.Len() {
			out.Push(c.Thread, item)
		}
	}
	return out.Value()
}

func flatten(c *vm.Call) (vm.Value, error) {
	out := vm.NewVector(c.Recv.Type())
	// Where each vector went, so that one which is held many times is walked once.
	type span struct{ from, to int }
	done := map[vm.Value]span{}
	var add func(v vm.Value)
	add = func(v vm.Value) {
		if v.Kind() != vm.VectorKind {
			out.Append(c.Thread, v)
			return
		}
		from := out.Len()
		if s, ok := done[v]; ok {
			out.Splice(c.Thread, from, from, out.Slice(s.from, s.to))
			return
		}
		c.Nest(func() {
			for _, item := range c.Items(v) {
				add(item)
			}
		})
		done[v] = span{from, out.Len()}
	}
	add(c.Recv)
	return out.Value(), nil
}

// editDistance spells both vectors with one character for each distinct
// element, and compares the spellings.
func editDistance(c *vm.Call) (vm.Value, error) {
	const firstLetter = 0xE000 // beyond the surrogates, which are no characters
	ids := newNumbering(c)
	var spellings [2][]rune
	for side, v := range []vm.Value{c.Recv, c.Args[0]} {
		for _, item := range elements(v.Vector()) {
			letter := firstLetter + ids.of(item)
			if letter > utf8.MaxRune {
				return vm.Null(), errors.New("vectors with over a million different elements are too long to compare")
			}
			spellings[side] = append(spellings[side], rune(letter))
		}
	}
	distance, err := text.Chars.Distance(string(spellings[0]), string(spellings[1]))
	if err != nil {
		err = errors.New("the vectors are too long to compare; the limit is 200,000 by 200,000 elements")
	}
	return vm.Int(distance), err
}
