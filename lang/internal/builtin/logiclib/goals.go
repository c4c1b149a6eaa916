package logiclib

import (
	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A Script is a piece of script within a rule, compiled as a function of the
// logic variables in it. Its methods are goals that take those variables.
type Script struct {
	Site *vm.Site
	// Function is an index into the functions of the rule.
	Function int
	// Needs has, for each variable, its name if it must have a value, or else "".
	Needs []string
}

func (s *Script) run(m *logic.Machine, args []logic.Term) vm.Value {
	t := threadOf(m)
	vm.SetSite(t, s.Site)
	call := vm.Begin(t, vm.Null(), vm.AnyType)
	for i, name := range s.Needs {
		arg := logic.Deref(args[i])
		if _, free := arg.(*logic.Var); free && name != "" {
			t.Failf("%s has no value yet; put a goal that gives it one before this", name)
		}
		call.Args = append(call.Args, export(t, arg))
	}
	return vm.End(t, vm.Invoke(t, m.Data().([]vm.Value)[s.Function], call.Args), nil)
}

// Test succeeds if the script's value is true.
func (s *Script) Test(m *logic.Machine, args []logic.Term) bool {
	v := s.run(m, args)
	if v.Kind() >= vm.InstanceKind {
		v = threadOf(m).Convert(v, vm.BoolType)
	}
	return v.Bool()
}

// Evaluate unifies one more argument with the script's value.
func (s *Script) Evaluate(m *logic.Machine, args []logic.Term) bool {
	return unifyValue(m, args[len(s.Needs)], s.run(m, args))
}

// Find is Evaluate, except that it fails if the value is null or empty.
func (s *Script) Find(m *logic.Machine, args []logic.Term) bool {
	v := s.run(m, args)
	return !v.IsNull() && unifyValue(m, args[len(s.Needs)], v)
}

func unifyValue(m *logic.Machine, x logic.Term, v vm.Value) bool {
	if n, ok := vm.IntOf(v); ok {
		return m.Unify(x, logic.Int(n))
	}
	im := Importer{T: threadOf(m)}
	return m.Unify(x, im.Term(v))
}

// Same is the goal "a == b". It binds nothing, and a free variable equals only itself.
func Same(m *logic.Machine, args []logic.Term) bool {
	t, a, b := threadOf(m), logic.Deref(args[0]), logic.Deref(args[1])
	_, aAtom := atomValue(a)
	_, bAtom := atomValue(b)
	if !aAtom && !bAtom || logic.IsFree(a) || logic.IsFree(b) || isStructure(a) || isStructure(b) {
		return m.Identical(a, b)
	}
	return t.Equal(export(t, a), export(t, b))
}

func isStructure(x logic.Term) bool {
	c, ok := x.(*logic.Compound)
	return ok && c.Name != logic.Entry
}

// Different is the goal "a != b".
func Different(m *logic.Machine, args []logic.Term) bool { return !Same(m, args) }

// Indirect is a variable that stands as a goal: a term is solved, and any other
// value is a condition.
func Indirect(m *logic.Machine, args []logic.Term) bool {
	goal := logic.Deref(args[0])
	if logic.IsFree(goal) {
		threadOf(m).Failf("a variable that stands as a goal has no value yet")
	}
	if isStructure(goal) {
		return m.Invoke(goal.(*logic.Compound))
	}
	return export(threadOf(m), goal).Bool()
}

// Require fails the script if a name that it never declared has had no clause.
func Require(t *vm.Thread, name, hint string) {
	if _, known := knowledgeOf(t).Arity(name); !known {
		t.Failf("unknown predicate %q%s", name, hint)
	}
}

// Required is Require as a goal. Where a host supplies facts, any name may be one of theirs.
func Required(site *vm.Site, name, hint string) logic.Builtin {
	return func(m *logic.Machine, _ []logic.Term) bool {
		if m.Local == nil {
			vm.SetSite(threadOf(m), site)
			Require(threadOf(m), name, hint)
		}
		return true
	}
}

// Command returns the goal that changes the facts under that name, or nil.
func Command(name string, arity int) logic.Builtin {
	switch {
	case name == "retractall" && arity <= 1:
		return retractAll
	case arity != 1:
	case name == "retract":
		return retract
	case name == "assert", name == "assertz", name == "asserta":
		return func(m *logic.Machine, args []logic.Term) bool {
			assert(threadOf(m), export(threadOf(m), args[0]), name == "asserta")
			return true
		}
	}
	return nil
}

func retract(m *logic.Machine, args []logic.Term) bool {
	if pattern := logic.Deref(args[0]); isStructure(pattern) {
		return m.Retract(pattern.(*logic.Compound))
	}
	return Retract(threadOf(m), export(threadOf(m), args[0]))
}

func retractAll(m *logic.Machine, args []logic.Term) bool {
	var values []vm.Value
	for _, arg := range args {
		values = append(values, export(threadOf(m), arg))
	}
	removeAll(selected(threadOf(m), values))
	return true
}
