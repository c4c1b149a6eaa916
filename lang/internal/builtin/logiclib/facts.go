package logiclib

import (
	"math"

	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A Fact is the Go value behind a library's value that can be stored as a fact.
type Fact interface {
	FactName() string
	FactArgs() []vm.Value
}

// A knowledge is what one run has stated. The Data of a fact is the library's
// value that stands for it, if any, and that of a rule is its script functions.
type knowledge struct {
	logic.Database
	callbacks map[string]callback
	traced    map[string]bool
	idle      *search
}

type knowledgeKey struct{}

func knowledgeOf(t *vm.Thread) *knowledge {
	return t.State(knowledgeKey{}, func() any {
		return &knowledge{callbacks: map[string]callback{}, traced: map[string]bool{}}
	}).(*knowledge)
}

// Announce tells of a rule that the script will come to. Its Script goals index functions.
func Announce(t *vm.Thread, r *logic.Rule, functions []vm.Value) {
	knowledgeOf(t).Announce(r, functions)
}

// Define adds a rule, or gives one that is there its functions anew.
func Define(t *vm.Thread, r *logic.Rule, functions []vm.Value) { knowledgeOf(t).Define(r, functions) }

// State adds a fact that no machine will bind, after the others.
func State(t *vm.Thread, fact *logic.Compound) { knowledgeOf(t).store(t, fact, false) }

// Deny removes every fact that unifies with pattern.
func Deny(t *vm.Thread, pattern *logic.Compound) {
	removeAll(matches(t, pattern, math.MaxInt))
}

func matches(t *vm.Thread, pattern *logic.Compound, limit int) []*logic.Clause {
	s := newSearch(t)
	defer s.done()
	return s.Matches(pattern, limit)
}

func removeAll(facts []*logic.Clause) {
	for _, fact := range facts {
		fact.Remove()
	}
}

// store adds a fact, and lets a library give it a value if it is about objects.
func (k *knowledge) store(t *vm.Thread, fact *logic.Compound, first bool) {
	var data any
	if aboutObjects(fact) {
		for _, lib := range vm.EnvOf(t).Libraries {
			if lib.Fact == nil {
				continue
			}
			if v, ok := lib.Fact(fact.Name, valuesOf(t, fact.Args)); ok {
				data = v
				break
			}
		}
	}
	k.Assert(fact, data, first)
}

func aboutObjects(fact *logic.Compound) bool {
	for _, arg := range fact.Args {
		if _, ok := arg.(*logic.Object); ok {
			return true
		}
	}
	return false
}

func mustCompound(t *vm.Thread, v vm.Value) *logic.Compound {
	c, err := compoundOf(t, v)
	if err != nil {
		t.Fail(err)
	}
	return c
}

// Assert adds the fact that a value is, after the others.
func Assert(t *vm.Thread, v vm.Value) { assert(t, v, false) }

func assert(t *vm.Thread, v vm.Value, first bool) {
	if _, ok := v.Data().(Fact); ok {
		knowledgeOf(t).Assert(mustCompound(t, v), v, first)
	} else {
		knowledgeOf(t).store(t, mustCompound(t, v), first)
	}
}

// Retract removes the first fact that unifies with v or, if v is a library's,
// that equals it. It reports whether there was one.
func Retract(t *vm.Thread, v vm.Value) bool {
	_, exact := v.Data().(Fact)
	limit := 1
	if exact {
		limit = math.MaxInt
	}
	for _, fact := range matches(t, mustCompound(t, v), limit) {
		if !exact || t.Equal(v, factValue(fact)) {
			fact.Remove()
			return true
		}
	}
	return false
}

// selected returns the facts with a name, those that unify with a pattern, or
// with no argument all.
func selected(t *vm.Thread, args []vm.Value) []*logic.Clause {
	switch {
	case len(args) == 0:
		return knowledgeOf(t).Facts("")
	case args[0].Kind() == vm.StringKind && args[0].String() == "":
		return nil
	case NameOf(args[0]) != "" && len(termOf(args[0]).compound().Args) == 0:
		return knowledgeOf(t).Facts(NameOf(args[0]))
	}
	return matches(t, mustCompound(t, args[0]), math.MaxInt)
}

func factValue(fact *logic.Clause) vm.Value {
	if v, ok := fact.Data.(vm.Value); ok {
		return v
	}
	return solutionValue(fact.Head)
}

// LibraryFacts returns the stored facts that are a Fact, in their order.
func LibraryFacts(t *vm.Thread) (values []vm.Value) {
	for _, fact := range knowledgeOf(t).Facts("") {
		if v, ok := fact.Data.(vm.Value); ok {
			values = append(values, v)
		}
	}
	return values
}
