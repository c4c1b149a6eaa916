// Package logiclib joins the inference engine to scripts: it converts between
// values and terms, keeps a run's facts and rules, runs queries for the compiler,
// and provides the types predicate, term and predicatevar.
//
// All that uses a run's knowledge is marked as having effects, so it runs under
// the run's lock; a long search lets other threads take their turns.
package logiclib

import (
	"errors"
	"slices"
	"strconv"

	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library returns the library.
func Library() *vm.Library {
	return &vm.Library{
		Types:     []*vm.Type{PredicateType, TermType, SolutionType},
		Functions: functions(),
		Tables: []vm.Table{
			{On: PredicateType, Methods: predicateMethods()},
			{On: TermType, Methods: structureMethods()},
			{On: SolutionType, Methods: slices.Concat(structureMethods(), solutionMethods())},
			{On: vm.Vectors, Methods: []vm.Method{toPredicate("[name, argument…]")}},
			{On: vm.Maps, Methods: []vm.Method{toPredicate(`{"name":name, "0":argument…}`)}},
		},
	}
}

// TakesFact reports whether the argument of a function is a fact to be taken as
// it is written, not a query.
func TakesFact(name string) bool {
	return Command(name, 1) != nil || name == "predicatedump" || name == "findall"
}

func functions() []vm.Method {
	add := func(name, help string) vm.Method {
		return vm.Method{Name: name, Params: "self fact", Effects: true, Help: help, Fn: func(c *vm.Call) (vm.Value, error) {
			assert(c.Thread, c.Args[0], name == "asserta")
			return vm.Null(), nil
		}}
	}
	dump := func(name, help string) vm.Method {
		return vm.Method{Name: name, Params: "self which?", Result: "vector", Effects: true, Help: help, Fn: func(c *vm.Call) (vm.Value, error) {
			var values []vm.Value
			for _, fact := range selected(c.Thread, c.Args) {
				values = append(values, factValue(fact))
			}
			return vm.VectorFrom(values), nil
		}}
	}
	return []vm.Method{
		add("asserta", "Stores a fact before all others."),
		add("assertz", "Stores a fact after all others."),
		{
			Name: "retract", Params: "self fact", Result: "bool", Effects: true,
			Help: "Removes the first fact that unifies with this one, and tells whether there was one.",
			Fn:   func(c *vm.Call) (vm.Value, error) { return vm.Bool(Retract(c.Thread, c.Args[0])), nil },
		},
		{
			Name: "retractall", Params: "self which?", Effects: true,
			Help: "Removes the facts that predicatedump would return. Rules stay.",
			Fn: func(c *vm.Call) (vm.Value, error) {
				removeAll(selected(c.Thread, c.Args))
				return vm.Null(), nil
			},
		},
		dump("predicatedump", "Returns the stored facts: all, those of a predicate or a name, or those that unify with a pattern."),
		dump("findall", "The same as predicatedump. As a goal, findall(item,goal,?List) gathers item for each solution of goal."),
	}
}

var nameMethod = vm.Method{
	Name: "name", Result: "string", Help: "Returns the name.",
	Fn: func(c *vm.Call) (vm.Value, error) { return vm.String(NameOf(c.Recv)), nil },
}

func predicateMethods() []vm.Method {
	return []vm.Method{
		nameMethod,
		{
			// It has no Effects, or size would have them on any value of unknown type.
			Name: "size", Result: "int", Help: "Returns the number of arguments that its clauses have, or 0 if it has had none.",
			Fn: func(c *vm.Call) (vm.Value, error) {
				if args := termOf(c.Recv).compound().Args; len(args) > 0 {
					return vm.Int(len(args)), nil
				}
				arity, _ := knowledgeOf(c.Thread).Arity(NameOf(c.Recv))
				return vm.Int(arity), nil
			},
		},
		{
			Name: "_trace", Params: "bool on?", Effects: true, Help: "Has each step of its queries written to the standard error, or no longer.",
			Fn: func(c *vm.Call) (vm.Value, error) {
				knowledgeOf(c.Thread).traced[NameOf(c.Recv)] = len(c.Args) == 0 || c.Args[0].Bool()
				return vm.Null(), nil
			},
		},
	}
}

func structureMethods() []vm.Method {
	arguments := func(c *vm.Call) []vm.Value { return valuesOf(c.Thread, termOf(c.Recv).compound().Args) }
	return []vm.Method{
		nameMethod,
		{
			Name: "size", Result: "int", Help: "Returns the number of arguments.",
			Fn: func(c *vm.Call) (vm.Value, error) { return vm.Int(len(termOf(c.Recv).compound().Args)), nil },
		},
		{
			Name: "vector", Result: "vector", Help: "Returns [name, argument…].",
			Fn: func(c *vm.Call) (vm.Value, error) {
				return vm.VectorFrom(slices.Insert(arguments(c), 0, vm.String(NameOf(c.Recv)))), nil
			},
		},
		{
			Name: "map", Result: "map", Help: `Returns {"name":name, "0":argument…}.`,
			Fn: func(c *vm.Call) (vm.Value, error) {
				m := vm.NewMap(vm.MapType)
				m.Set(c.Thread, vm.String("name"), vm.String(NameOf(c.Recv)))
				for i, arg := range arguments(c) {
					m.Set(c.Thread, vm.String(strconv.Itoa(i)), arg)
				}
				return m.Value(), nil
			},
		},
	}
}

func solutionMethods() []vm.Method {
	return []vm.Method{
		{
			Name: "store", Result: "bool", Effects: true, Help: "Stores it as a fact, after all others, and returns true.",
			Fn: func(c *vm.Call) (vm.Value, error) {
				Assert(c.Thread, c.Recv)
				return vm.Bool(true), nil
			},
		},
		{
			Name: "remove", Result: "bool", Effects: true, Help: "Removes the first fact that unifies with it, and tells whether there was one.",
			Fn: func(c *vm.Call) (vm.Value, error) { return vm.Bool(Retract(c.Thread, c.Recv)), nil },
		},
		{
			Name: "query", Params: "self predicate, self arguments...", Result: "self", Effects: true,
			Help: "Runs a query on a predicate, or on a name; the arguments may hold variables such as ?X.",
			Fn: func(c *vm.Call) (vm.Value, error) {
				if NameOf(c.Args[0]) == "" {
					return vm.Null(), errors.New("query needs a predicate or its name first")
				}
				return Query(c.Thread, compose(c.Thread, NameOf(c.Args[0]), c.Args[1:]), c.Want, nil, nil), nil
			},
		},
	}
}

func toPredicate(form string) vm.Method {
	return vm.Method{
		Name: "predicate", Result: SolutionType.Name, Help: "Returns the fact that " + form + " spells out.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			fact, err := compoundOf(c.Thread, c.Recv)
			return solutionValue(fact), err
		},
	}
}
