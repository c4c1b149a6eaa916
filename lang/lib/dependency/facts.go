package dependency

import (
	"slices"

	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
)

// facts are the dependencies that a script has stated, or its rules made.
type facts struct{ thread *lang.Thread }

func (f facts) Dependencies() []*depparse.Dependency { return slices.Clone(stateOf(f.thread).facts) }

func (f facts) Update(remove, add []*depparse.Dependency) error {
	s := stateOf(f.thread)
	s.facts = append(slices.DeleteFunc(s.facts, func(d *depparse.Dependency) bool { return slices.Contains(remove, d) }), add...)
	return nil
}
