package containerlib

import (
	"fmt"
	"math"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var rankingMethods = []vm.Method{
	{Name: "top", Params: "int count?", Result: "self", Fn: top,
		Help: "Returns a primemap of the pairs with the greatest values, from the greatest down: all of them, or so many. " +
			"Equal values are in the order of their keys."},
}

type pair struct{ key, value vm.Value }

func top(c *vm.Call) (vm.Value, error) {
	m := c.Recv.Map()
	count := m.Len()
	if len(c.Args) > 0 {
		if c.Args[0].Int() < 0 {
			return vm.Null(), fmt.Errorf("a count cannot be negative: %d", c.Args[0].Int())
		}
		count = int(min(c.Args[0].Int(), int64(count)))
	}
	order := func(a, b pair) int {
		if byValue := c.Compare(b.value, a.value); byValue != 0 {
			return byValue
		}
		return c.Compare(a.key, b.key)
	}
	// Whenever there are twice as many as needed, the worse half goes.
	var best []pair
	prune := func() {
		slices.SortFunc(best, order)
		best = best[:min(count, len(best))]
	}
	pruned := false
	for key, value := range m.All() {
		if value.Kind() == vm.FloatKind && math.IsNaN(value.Float()) {
			return vm.Null(), fmt.Errorf("the value of %s is nan, which has no rank", vm.Describe(key))
		}
		if next := (pair{key, value}); count > 0 && (!pruned || order(next, best[count-1]) < 0) {
			if best = append(best, next); len(best) == 2*count {
				prune()
				pruned = true
			}
		}
	}
	prune()
	key := m.Type().Key()
	if vm.OrderOf(m.Type()) == vm.Binned {
		key = vm.IntType
	}
	out := vm.NewMap(vm.MapOf(vm.Inserted, key, m.Type().Elem()))
	for _, p := range best {
		out.Set(c.Thread, p.key, p.value)
	}
	return out.Value(), nil
}
