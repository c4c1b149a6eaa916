package functional

import (
	"errors"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A fold is one of the eight operations from foldl to scanr1.
type fold struct{ scan, right, unseeded bool }

func (o fold) describe() (name, params, help string) {
	name, params, help = "fold", "call f, self seed, self list", "Returns the last result"
	if o.scan {
		name, help = "scan", "Returns every result"
	}
	if o.right {
		name, help = name+"r", help+" of f(element,result), going from the end of a list"
	} else {
		name, help = name+"l", help+" of f(result,element), going through a list"
	}
	if o.unseeded {
		return name + "1", "call f, self list", help + " and starting with the element met first."
	}
	return name, params, help + " and starting with a seed."
}

func (o fold) run(c *vm.Call) vm.Value {
	f, seed, list := c.Args[0], c.Args[1], c.Args[len(c.Args)-1]
	if isEndless(list) && (o.right || !o.scan) {
		c.Fail(errors.New("an endless list has no end to fold to; take a part of it first"))
	}
	if o.right {
		list = vm.Take(c.Thread, list, vm.MaxBytes)
		slices.Reverse(vm.ValuesOf(list).Items)
	}
	steps := func(t *vm.Thread, yield func(vm.Value) bool) (result vm.Value, started bool) {
		result, started = fresh(t, seed), !o.unseeded
		for v := range values(t, list) {
			switch {
			case !started:
				result, started = v, true
				continue
			case o.right:
				result = t.Apply(f, v, result)
			default:
				result = t.Apply(f, result, v)
			}
			if !yield(result) {
				break
			}
		}
		return result, started
	}
	if !o.scan {
		result, started := steps(c.Thread, func(vm.Value) bool { return true })
		if !started {
			c.Fail(errors.New("an empty list has no element to start a fold with"))
		}
		return result
	}
	c.Want = vm.AnyType
	results := derive(c, list, func(t *vm.Thread, yield func(vm.Value) bool) { steps(t, yield) })
	if o.right {
		slices.Reverse(vm.ValuesOf(results).Items)
	}
	return results
}
