// Package logic is the inference engine: terms, a database of clauses, and a
// machine that solves goals by depth-first search, as Prolog does. It knows
// nothing of scripts, which reach it through a [Host] and [Builtin] goals.
//
// A rule is compiled once. Its head becomes patterns, which are matched against a
// call's arguments and build terms only where those are unbound; its body becomes
// a graph of instructions. The machine uses no Go stack for recursion: what
// remains to be done is a chain of frames on the heap, and what remains to be
// tried is a stack of choices. A trail lists the bindings that going back to a
// choice must undo, which also frees the list cells made since. A clause runs in a
// scratch frame, which is copied only if something must come back to it, so a fact
// or a last call allocates none. A call looks ahead for another clause that fits
// its first bound argument, and leaves no choice if there is none; long procedures
// are hashed, on demand, by whichever arguments their calls bind.
package logic

import (
	"math"
	"slices"
)

// A Term is a *Var, a *Cons, a *Compound, an Int, a Float, a String, an *Object,
// EmptyList or EmptyMap. Only a Var ever changes.
type Term interface{ isTerm() }

type (
	// A Var is a variable; a new one is free.
	Var struct {
		value Term
		age   uint64 // the machine's clock when it was made
	}
	// A Cons is the first item of a list and the rest.
	Cons [2]Term
	// A Compound is Name(Args).
	Compound struct {
		Name string
		Args []Term
	}
	// An Int is an integer. It unifies with a Float of the same value.
	Int int64
	// A Float is a real number.
	Float float64
	// A String is a text.
	String string
	// An Object is a Value of the host. Two unify if their Keys are ==.
	Object struct{ Value, Key any }

	end byte
)

// The ends of lists and maps.
const (
	EmptyList end = iota
	EmptyMap
)

// Entry names the compound (key, value, rest) of which maps are chained.
const Entry = "{}"

func (*Var) isTerm()      {}
func (*Cons) isTerm()     {}
func (*Compound) isTerm() {}
func (Int) isTerm()       {}
func (Float) isTerm()     {}
func (String) isTerm()    {}
func (*Object) isTerm()   {}
func (end) isTerm()       {}

// List returns [items|tail].
func List(items []Term, tail Term) Term {
	cells := make([]Cons, len(items))
	for i, item := range slices.Backward(items) {
		cells[i] = Cons{item, tail}
		tail = &cells[i]
	}
	return tail
}

// Map returns {keys and values in turn|tail}.
func Map(pairs []Term, tail Term) Term {
	for i := len(pairs); i > 0; i -= 2 {
		tail = &Compound{Entry, []Term{pairs[i-2], pairs[i-1], tail}}
	}
	return tail
}

// Deref returns what t stands for: anything but a bound variable.
func Deref(t Term) Term {
	for {
		v, ok := t.(*Var)
		if !ok || v.value == nil {
			return t
		}
		t = v.value
	}
}

// IsFree reports whether t is a variable with no value.
func IsFree(t Term) bool {
	_, free := Deref(t).(*Var)
	return free
}

// parts returns the terms directly within t.
func parts(t Term) []Term {
	switch t := t.(type) {
	case *Cons:
		return t[:]
	case *Compound:
		return t.Args
	}
	return nil
}

// alike reports whether two terms, neither a variable, agree but for their parts.
func alike(a, b Term) bool {
	switch a := a.(type) {
	case *Cons:
		_, ok := b.(*Cons)
		return ok
	case end:
		b, ok := b.(end)
		return ok && a == b
	case String:
		b, ok := b.(String)
		return ok && a == b
	case *Compound:
		b, ok := b.(*Compound)
		return ok && a.Name == b.Name && len(a.Args) == len(b.Args)
	case *Object:
		b, ok := b.(*Object)
		return ok && a.Key == b.Key
	}
	if n, ok := Whole(a); ok {
		other, ok := Whole(b)
		return ok && n == other
	}
	return a == b
}

// Whole returns the value of an Int, or of a Float that equals one.
func Whole(t Term) (int64, bool) {
	switch t := t.(type) {
	case Int:
		return int64(t), true
	case Float:
		if x := float64(t); x == math.Trunc(x) && math.Abs(x) < 1<<63 {
			return int64(x), true
		}
	}
	return 0, false
}
