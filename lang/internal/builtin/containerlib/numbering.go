package containerlib

import (
	"encoding/binary"
	"math"
	"slices"
	"strconv"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A numbering gives equal values the same number, without comparing each with
// all the others. As among the elements of containers, 1, 1.0 and "1" are equal.
type numbering struct {
	c     *vm.Call
	count int
	// scalars are known by their text, and containers by the numbers of their parts.
	scalars    map[string]int
	composites map[composite]int
	references map[vm.Value]int
	// custom holds the instances whose frames define ==, which nothing can hash.
	custom []vm.Value
}

type composite struct {
	family *vm.Type
	parts  string
}

func newNumbering(c *vm.Call) *numbering {
	return &numbering{c: c, scalars: map[string]int{}, composites: map[composite]int{}, references: map[vm.Value]int{}}
}

func intern[K comparable](n *numbering, known map[K]int, key K) int {
	id, ok := known[key]
	if !ok {
		id = n.count
		known[key] = id
		n.count++
	}
	return id
}

func (n *numbering) of(v vm.Value) int {
	switch v.Kind() {
	case vm.BoolKind, vm.IntKind, vm.StringKind:
		return intern(n, n.scalars, n.c.Text(v))
	case vm.FloatKind:
		if x := v.Float(); x != math.Trunc(x) || math.Abs(x) >= 1<<63 {
			return intern(n, n.scalars, strconv.FormatFloat(x, 'g', -1, 64))
		}
		return n.of(vm.Int(v.Int()))
	}
	id, ok := n.references[v]
	if !ok {
		n.c.Nest(func() { id = n.ofReference(v) })
		n.references[v] = id
	}
	return id
}

func (n *numbering) ofReference(v vm.Value) int {
	_, copied := v.Data().(vm.Cloner)
	switch in := vm.InstanceOf(v); {
	case v.Kind() == vm.VectorKind:
		return n.ofParts(vm.Vectors, elements(v.Vector()))
	case v.Kind() == vm.MapKind:
		return n.ofMap(v.Map())
	case copied:
		return intern(n, n.composites, composite{v.Type(), v.String()})
	case in == nil:
	case in.Class().Methods["=="] != nil:
		for _, earlier := range n.custom {
			if earlier.Type() == v.Type() && n.c.Equal(earlier, v) {
				return n.references[earlier]
			}
		}
		n.custom = append(n.custom, v)
	case in.Class().Data:
		return n.ofParts(v.Type(), in.Fields)
	}
	return intern(n, n.references, v)
}

func (n *numbering) ofParts(family *vm.Type, values []vm.Value) int {
	var parts []byte
	for _, v := range values {
		parts = binary.AppendUvarint(parts, uint64(n.of(v)))
	}
	return intern(n, n.composites, composite{family, string(parts)})
}

func (n *numbering) ofMap(m vm.Map) int {
	var pairs []int
	for key, v := range m.All() {
		pairs = append(pairs, n.ofParts(vm.Vectors, []vm.Value{key, v}))
	}
	slices.Sort(pairs)
	parts := make([]vm.Value, len(pairs))
	for i, id := range pairs {
		parts[i] = vm.Int(id)
	}
	return n.ofParts(vm.Maps, parts)
}
