package collectionlib

import (
	"errors"
	"iter"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var setType = &vm.Type{
	Name: "set", Params: "self elements?", Concurrent: true,
	New: func(c *vm.Call) (any, error) { return setOf(c, c.Arg(0)), nil },
	Assign: func(c *vm.Call, v vm.Value) error {
		*receiver[*set](c) = *setOf(c, v)
		return nil
	},
	Help: "Strings, numbers, booleans and members of enumerations, each once, in the order in which they were added. " +
		"A vector or a map's keys convert to it. It has the operators in, | (union), & (intersection), - (difference) and ^ (in just one).",
}

var setMethods = []vm.Method{
	{Name: "add", Params: "self x", Result: "bool", Mutates: true, Help: "Adds x, and tells whether it is new.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(receiver[*set](c).add(c, c.Args[0])), nil }},
	{Name: "remove", Params: "self x", Result: "bool", Mutates: true, Help: "Removes x, and tells whether it was there.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(receiver[*set](c).remove(c, c.Args[0])), nil }},
	{Name: "merge", Params: "self more", Mutates: true, Help: "Adds the elements of a vector or another set.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			receiver[*set](c).merge(c, c.Args[0])
			return vm.Null(), nil
		}},
	{Name: "join", Params: "string separator?", Result: "string", Help: "Returns the elements as text, with a separator between them.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			var joined []byte
			separator := ""
			for x := range receiver[*set](c).Iterate(c) {
				joined = append(append(joined, separator...), c.Text(x)...)
				c.CheckSize(int64(len(joined)), 1)
				separator = c.Text(c.Arg(0))
			}
			return vm.String(string(joined)), nil
		}},
	{Name: "issubset", Params: "set other", Result: "bool", Help: "Tells whether all its elements are in the other.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			other, ok := c.Args[0].Data().(*set)
			return vm.Bool(ok && receiver[*set](c).within(other)), nil
		}},
}

// A set keeps its elements under the keys that keyOf gives. A string that is
// its own key has no value.
type set struct{ members *vm.Dict[string, vm.Value] }

// tagged starts the key of all that is not a plain string.
const tagged = "\x00"

func newSet() *set { return &set{vm.NewMap(vm.MapType).(*vm.Dict[string, vm.Value])} }

func setOf(c *vm.Call, elements vm.Value) *set {
	s := newSet()
	s.merge(c, elements)
	return s
}

// keyOf gives equal numbers one key whatever their types, and never that of a string.
// A member of an enumeration has that of its name, which it equals.
func keyOf(v vm.Value) (key string, ok bool) {
	switch x := v.Float; v.Kind() {
	case vm.StringKind:
		if s := v.String(); strings.HasPrefix(s, tagged) {
			return tagged + "s" + s, true
		}
		return v.String(), true
	case vm.BoolKind, vm.IntKind:
		return tagged + v.String(), true
	case vm.FloatKind:
		if x() == math.Trunc(x()) {
			return tagged + strconv.FormatFloat(x()+0, 'f', 0, 64), true // adding 0 drops the sign of -0
		}
		return tagged + strconv.FormatFloat(x(), 'g', -1, 64), !math.IsNaN(x())
	}
	if v.Kind() == vm.ObjectKind && v.Type().Name == "bigint" {
		return tagged + v.String(), true
	}
	if vm.IsMember(v) {
		return v.String(), true
	}
	return "", false
}

func (s *set) add(c *vm.Call, x vm.Value) (added bool) {
	x = vm.Stored(x)
	key, ok := keyOf(x)
	if !ok {
		c.Failf("a set cannot hold %s; make a string of it first", vm.Describe(x))
	}
	size := s.members.Len()
	place := s.members.Place(c.Thread, key)
	if added = s.members.Len() > size; added && (x.Kind() != vm.StringKind || strings.HasPrefix(key, tagged)) {
		*place = x
	}
	return added
}

func (s *set) remove(c *vm.Call, x vm.Value) (found bool) {
	key, ok := keyOf(vm.Stored(x))
	return ok && s.members.Delete(c.Thread, vm.String(key))
}

func (s *set) merge(c *vm.Call, elements vm.Value) {
	for _, x := range valuesOf(c, elements) {
		s.add(c, x)
	}
}

func (s *set) has(key vm.Value) bool { return s.members.Find(key.String()) != nil }

func (s *set) within(other *set) bool {
	for key := range s.members.All() {
		if !other.has(key) {
			return false
		}
	}
	return true
}

func (s *set) Iterate(*vm.Call) iter.Seq[vm.Value] {
	return func(yield func(vm.Value) bool) {
		for key, x := range s.members.All() {
			if x.IsNull() {
				x = key
			}
			if !yield(vm.Stored(x)) {
				return
			}
		}
	}
}

func (s *set) Contains(_ *vm.Call, x vm.Value) (vm.Value, error) {
	key, ok := keyOf(vm.Stored(x))
	return vm.Bool(ok && s.has(vm.String(key))), nil
}

func (s *set) Operate(c *vm.Call, op vm.Op, other vm.Value, reversed bool) (vm.Value, error) {
	if !hasElements(other) {
		return withScalar(c, op, other, reversed)
	}
	a := s
	b, ok := other.Data().(*set)
	if !ok {
		b = setOf(c, other)
	}
	if reversed {
		a, b = b, a
	}
	if op == vm.And && b.members.Len() < a.members.Len()/2 {
		return c.Recv.Type().Wrap(a.among(c, b)), nil
	}
	out := newSet()
	take := func(from, against *set, shared, own bool) {
		for key, x := range from.members.All() {
			if in := against.has(key); in && shared || !in && own {
				*out.members.Place(c.Thread, key.String()) = x
			}
		}
	}
	if op != vm.And && op != vm.Or && op != vm.Subtract && op != vm.Xor {
		return vm.Null(), errors.New("a set has the operators |, &, - and ^, but not " + string(op))
	}
	take(a, b, op == vm.And || op == vm.Or, op != vm.And)
	if op == vm.Or || op == vm.Xor {
		take(b, a, false, true)
	}
	return c.Recv.Type().Wrap(out), nil
}

// among returns s & few, in time that does not grow with s.
func (s *set) among(c *vm.Call, few *set) *set {
	type ranked struct {
		key  string
		rank int
	}
	var shared []ranked
	for key := range few.members.All() {
		if rank, ok := s.members.Rank(key.String()); ok {
			shared = append(shared, ranked{key.String(), rank})
		}
	}
	slices.SortFunc(shared, func(a, b ranked) int { return a.rank - b.rank })
	out := newSet()
	for _, x := range shared {
		*out.members.Place(c.Thread, x.key) = *s.members.Find(x.key)
	}
	return out
}

func (s *set) Update(c *vm.Call, op vm.Op, other vm.Value) bool {
	switch {
	case op == vm.Or && hasElements(other):
		s.merge(c, other)
	case op == vm.Subtract && hasElements(other):
		for _, x := range valuesOf(c, other) {
			s.remove(c, x)
		}
	default:
		return false
	}
	return true
}

func hasElements(v vm.Value) bool {
	_, iterable := v.Data().(vm.Iterable)
	return iterable || v.Type().Elem() != nil
}

// withScalar joins a set to text for a string, and refuses s + 1, which would else be
// taken for its size plus 1.
func withScalar(c *vm.Call, op vm.Op, other vm.Value, reversed bool) (vm.Value, error) {
	switch {
	case reversed:
		return vm.Null(), errors.ErrUnsupported
	case op == vm.Add && other.Kind() == vm.StringKind && c.Want.Kind() == vm.StringKind:
		return vm.String(vm.Concat(c.Thread, c.Text(c.Recv), other.String())), nil
	}
	return vm.Null(), errors.New("cannot compute " + vm.Describe(c.Recv) + " " + string(op) + " " + vm.Describe(other) + "; for one element use add or remove")
}

// Compare ignores the order of the elements. Sets that differ are ordered by size.
func (s *set) Compare(c *vm.Call, other vm.Value) (int, error) {
	b, ok := other.Data().(*set)
	if other.Kind() == vm.VectorKind {
		b, ok = newSet(), true
		for _, x := range valuesOf(c, other) {
			if _, fits := keyOf(x); fits {
				b.add(c, x)
			} else {
				ok = false
			}
		}
	}
	if ok && s.members.Len() == b.members.Len() && s.within(b) {
		return 0, nil
	}
	return compareSizes(s.Number(), other), nil
}

func (s *set) Saved() (elements []vm.Value) {
	for x := range s.Iterate(nil) {
		elements = append(elements, x)
	}
	return elements
}

func (s *set) Restore(c *vm.Call, parts []vm.Value) bool {
	s.merge(c, vm.VectorFrom(parts))
	return true
}

func (s *set) Contents() vm.Value { return vm.VectorFrom(s.Saved()) }
func (s *set) Number() vm.Value   { return vm.Int(s.members.Len()) }
func (s *set) clear()             { s.members.Clear() }
