package logiclib

import (
	"fmt"
	"reflect"

	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// An Importer turns script values into terms, which share nothing that changes
// with them. Among the values of one Importer, each ?X is one variable.
type Importer struct {
	T      *vm.Thread
	copier logic.Copier
	named  map[variable]*logic.Var
	cells  int
}

// Term returns v as a term.
func (im *Importer) Term(v vm.Value) logic.Term {
	switch v.Kind() {
	case vm.IntKind:
		return logic.Int(v.Int())
	case vm.FloatKind:
		return logic.Float(v.Float())
	case vm.StringKind:
		return logic.String(v.String())
	case vm.VectorKind, vm.MapKind:
		return im.container(v)
	}
	switch data := v.Data().(type) {
	case variable:
		if im.named == nil {
			im.named = map[variable]*logic.Var{}
		}
		if im.named[data] == nil {
			im.named[data] = new(logic.Var)
		}
		return im.named[data]
	case term:
		return copyOf(im.T, &im.copier, data.Term)
	}
	stored := vm.Stored(v)
	if stored.Kind() != v.Kind() { // a loop variable, say
		return im.Term(stored)
	}
	return &logic.Object{Value: stored, Key: keyOf(stored)}
}

func (im *Importer) container(v vm.Value) logic.Term {
	if im.cells += int(v.Int()); im.cells > logic.MaxCells {
		im.T.Failf("a container given to a predicate can have at most %d parts", logic.MaxCells)
	}
	items := make([]logic.Term, 0, v.Int())
	im.T.Nest(func() {
		for key, item := range im.T.Items(v) {
			if v.Kind() == vm.MapKind {
				items = append(items, im.Term(key))
			}
			items = append(items, im.Term(item))
		}
	})
	if v.Kind() == vm.MapKind {
		return logic.Map(items, logic.EmptyMap)
	}
	return logic.List(items, logic.EmptyList)
}

// keyOf returns what an object unifies by: its identity or, for one that is
// copied like a number, its text.
func keyOf(v vm.Value) any {
	switch data := v.Data(); data.(type) {
	case nil:
	case vm.Cloner, vm.Numeric:
		return fmt.Sprint(v.Type(), " ", v)
	default:
		if reflect.ValueOf(data).Comparable() {
			return data
		}
	}
	return v
}

func copyOf(t *vm.Thread, c *logic.Copier, x logic.Term) logic.Term {
	copied, err := c.Copy(x)
	if err != nil {
		t.Fail(err)
	}
	return copied
}

// atomValue returns the value of a term that is a number, a string or an object.
func atomValue(x logic.Term) (vm.Value, bool) {
	switch x := x.(type) {
	case logic.Int:
		return vm.Int(x), true
	case logic.String:
		return vm.String(string(x)), true
	case logic.Float:
		return vm.Float(float64(x)), true
	case *logic.Object:
		return x.Value.(vm.Value), true
	}
	return vm.Null(), false
}

// export returns the value of a term that a machine is working on.
func export(t *vm.Thread, x logic.Term) vm.Value {
	if v, ok := atomValue(logic.Deref(x)); ok {
		return v
	}
	return valueOf(t, copyOf(t, new(logic.Copier), x))
}

var orderedMap = vm.MapOf(vm.Inserted, vm.StringType, vm.AnyType)

// valueOf returns the value of a copied term. A list or map whose tail is
// unknown stays a term.
func valueOf(t *vm.Thread, x logic.Term) vm.Value {
	if v, ok := atomValue(x); ok {
		return v
	}
	if items, tail := listItems(x); tail == logic.EmptyList {
		return vm.VectorFrom(valuesOf(t, items))
	}
	pairs, tail := mapItems(x)
	if tail != logic.EmptyMap {
		return TermValue(x)
	}
	m := vm.NewMap(orderedMap)
	for values := valuesOf(t, pairs); len(values) > 0; values = values[2:] {
		m.Set(t, values[0], values[1])
	}
	return m.Value()
}

func valuesOf(t *vm.Thread, terms []logic.Term) []vm.Value {
	values := make([]vm.Value, len(terms))
	t.Nest(func() {
		for i, x := range terms {
			values[i] = valueOf(t, x)
		}
	})
	return values
}

func listItems(x logic.Term) (items []logic.Term, tail logic.Term) {
	for {
		cell, ok := x.(*logic.Cons)
		if !ok {
			return items, x
		}
		items, x = append(items, cell[0]), cell[1]
	}
}

// mapItems returns keys and values in turn.
func mapItems(x logic.Term) (pairs []logic.Term, tail logic.Term) {
	for {
		entry, ok := x.(*logic.Compound)
		if !ok || entry.Name != logic.Entry || len(entry.Args) != 3 {
			return pairs, x
		}
		pairs, x = append(pairs, entry.Args[:2]...), entry.Args[2]
	}
}
