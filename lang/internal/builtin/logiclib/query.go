package logiclib

import (
	"fmt"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/logic"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A search is a machine that works for a thread.
type search struct {
	logic.Machine
	t     *vm.Thread
	site  *vm.Site // of the query
	known *knowledge
}

func newSearch(t *vm.Thread) *search {
	const deepest = 1 << 30
	k := knowledgeOf(t)
	s := k.idle
	if k.idle = nil; s == nil {
		s = &search{known: k}
		s.DB, s.Host = &k.Database, s
	}
	s.t, s.site, s.MaxDepth = t, vm.SiteOf(t), int(min(max(logic.DefaultDepth, vm.StackSize(t)), deepest))
	s.Trace, s.Local = nil, nil
	return s
}

// done lets the next query use the search's memory.
func (s *search) done() {
	if s.Light() {
		s.known.idle = s
	}
}

func threadOf(m *logic.Machine) *vm.Thread { return m.Host.(*search).t }

func (s *search) Poll() {
	vm.SetSite(s.t, s.site)
	vm.Yield(s.t)
}

func (s *search) Fail(err error) {
	vm.SetSite(s.t, s.site)
	s.t.Fail(err)
}

// A callback is the function of "predicate p(x) with f", and functions that give each x.
type callback struct {
	function  vm.Value
	arguments []vm.Value
}

// Declare gives a predicate its callback, or none if that is null.
func Declare(t *vm.Thread, name string, function vm.Value, arguments []vm.Value) {
	knowledgeOf(t).callbacks[name] = callback{function, arguments}
}

func (c callback) call(t *vm.Thread, solution vm.Value) bool {
	args := []vm.Value{solution}
	for _, argument := range c.arguments {
		args = append(args, t.Apply(argument))
	}
	if fn := c.function.Function(); fn != nil && len(args) == 1 && len(fn.Params()) == 2 {
		args = append(args, vm.Null())
	}
	return t.Apply(c.function, args...).Bool()
}

// Query solves a goal for a receiver: a vector gets every solution, a
// predicatevar the first, and any other whether there is one. If only is not
// nil, it is the one rule that is used, and functions are its own.
func Query(t *vm.Thread, goal *logic.Compound, want *vm.Type, only *logic.Rule, functions []vm.Value) vm.Value {
	s := newSearch(t)
	a := answers{
		search: s, goal: goal, callback: s.known.callbacks[goal.Name],
		all: want.Kind() == vm.VectorKind, first: want == SolutionType || want == PredicateType,
	}
	if s.known.traced[goal.Name] {
		s.Trace = s.trace
	}
	if a.all || !a.callback.function.IsNull() {
		for _, arg := range goal.Args {
			a.given = append(a.given, logic.Ground(arg))
		}
	}
	if only != nil {
		s.SolveRule(only, functions, goal.Args, a.add)
	} else {
		s.Solve(goal, a.add)
	}
	vm.SetSite(t, s.site)
	s.done()
	switch {
	case a.all:
		return vm.VectorFrom(a.kept)
	case !a.first:
		return vm.Bool(a.found)
	case a.found:
		return a.kept[0]
	}
	return SolutionType.Wrap(nothing)
}

// answers gathers the solutions of a query.
type answers struct {
	*search
	goal       *logic.Compound
	given      []bool // arguments with no variable, which all solutions share
	callback   callback
	all, first bool

	copier logic.Copier
	found  bool
	kept   []vm.Value
}

// add takes a solution, and reports whether another is wanted.
func (a *answers) add() bool {
	keep, called := a.all || a.first && !a.found, !a.callback.function.IsNull()
	a.found = true
	if a.Trace != nil {
		a.traceLine("success:", a.goal, "")
	}
	if !keep && !called {
		return false
	}
	solution := a.solution()
	if keep {
		a.kept = append(a.kept, solution)
	}
	if len(a.kept) > logic.MaxCells {
		a.Fail(fmt.Errorf("a query can have at most %d solutions", logic.MaxCells))
	}
	if called {
		vm.SetSite(a.t, a.site)
		return a.callback.call(a.t, solution)
	}
	return a.all
}

func (a *answers) solution() vm.Value {
	if a.copier.Forget(); !a.all {
		a.copier = logic.Copier{} // only what is kept counts towards its limit
	}
	args := slices.Clone(a.goal.Args)
	for i, arg := range args {
		if a.given == nil || !a.given[i] {
			args[i] = a.Copy(&a.copier, arg)
		}
	}
	return solutionValue(&logic.Compound{Name: a.goal.Name, Args: args})
}

func (s *search) trace(event logic.Event, depth int, goal *logic.Compound) {
	switch event {
	case logic.Called:
		s.traceLine(fmt.Sprintf("e:%d=", depth), goal, "")
	case logic.MatchedRule:
		s.traceLine(fmt.Sprintf("r:%d=", depth), goal, "")
	case logic.MatchedFact:
		s.traceLine(fmt.Sprintf("k:%d=", depth), goal, "")
	case logic.Failed:
		s.traceLine(fmt.Sprintf("f:%d=", depth), &logic.Compound{Name: goal.Name}, " --> Fail")
	}
}

func (s *search) traceLine(prefix string, goal *logic.Compound, suffix string) {
	text := goal.Name + "(…)"
	if copied, err := new(logic.Copier).Copy(goal); err == nil {
		text = show(copied, true)
	}
	vm.Print(s.t, true, func(line []byte) []byte { return append(line, prefix+text+suffix+"\n"...) })
}

// A request is what Solve passes to the function that GoalValue makes.
type request struct {
	args      []vm.Value
	local     func(name string) []vm.Value
	solutions [][]vm.Value
}

var requestType = &vm.Type{Name: "request"}

// GoalValue returns a rule as a value for Solve. It is a function, so that a
// host treats it as it does any that has effects.
func GoalValue(r *logic.Rule, functions []vm.Value) vm.Value {
	return vm.NativeFunction("a goal", func(t *vm.Thread, args []vm.Value) vm.Value {
		args[0].Data().(*request).solve(t, r, functions)
		return vm.Null()
	})
}

// Solve is lang.Solve.
func Solve(t *vm.Thread, goal vm.Value, args []vm.Value, local func(name string) []vm.Value) ([][]vm.Value, error) {
	r := &request{args: args, local: local}
	_, err := t.Call(goal, requestType.Wrap(r))
	return r.solutions, err
}

func (r *request) solve(t *vm.Thread, rule *logic.Rule, functions []vm.Value) {
	s, im, args := newSearch(t), Importer{T: t}, make([]logic.Term, len(r.args))
	for i, arg := range r.args {
		if args[i] = new(logic.Var); arg.Kind() != vm.EmptyKind {
			args[i] = im.Term(arg)
		}
	}
	local := map[string][]*logic.Compound{}
	s.Local = func(name string) []*logic.Compound {
		facts, asked := local[name]
		if !asked && r.local != nil {
			for _, v := range r.local(name) {
				facts = append(facts, mustCompound(t, v))
			}
			local[name] = facts
		}
		return facts
	}
	var copier logic.Copier
	s.SolveRule(rule, functions, args, func() bool {
		solution := slices.Clone(r.args)
		for i, arg := range args {
			if solution[i].Kind() == vm.EmptyKind && !logic.IsFree(arg) {
				solution[i] = valueOf(t, s.Copy(&copier, arg))
			}
		}
		if r.solutions = append(r.solutions, solution); len(r.solutions) > logic.MaxCells {
			s.Fail(fmt.Errorf("a goal can have at most %d solutions", logic.MaxCells))
		}
		return true
	})
	s.done()
}
