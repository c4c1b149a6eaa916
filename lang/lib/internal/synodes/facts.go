package synodes

import (
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
)

// facts are the dependencies in a script's fact base.
type facts struct{ thread *lang.Thread }

func (f facts) Dependencies() (all []*depparse.Dependency) {
	for _, fact := range lang.Facts(f.thread) {
		if d, ok := fact.Data().(dependency); ok {
			all = append(all, d.Dependency)
		}
	}
	return all
}

func (f facts) Update(remove, add []*depparse.Dependency) error {
	for _, d := range remove {
		lang.Retract(f.thread, dependencyValue(d))
	}
	for _, d := range add {
		lang.Assert(f.thread, dependencyValue(d))
	}
	return nil
}

// asDependency makes a dependency of a fact whose arguments are all synodes.
func asDependency(name string, args []lang.Value) (lang.Value, bool) {
	if len(args) == 0 || NodeOf(args[0]).IsZero() {
		return lang.Null(), false
	}
	nodes, err := nodesOf(lang.VectorOf(args).Vector())
	return dependencyValue(&depparse.Dependency{Name: name, Args: nodes}), err == nil
}

func (d dependency) FactName() string { return d.Name }

func (d dependency) FactArgs() []lang.Value { return nodeValues(d.Args) }
