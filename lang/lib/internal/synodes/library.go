// Package synodes is the library of package dependency, with the parts that
// package nlp needs too.
package synodes

import (
	"fmt"
	"maps"
	"slices"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
)

// ApplyName is the function that applies a script's rules. As a value, it stands
// for the [Stage] that does.
const ApplyName = "_dependencies"

// Library returns the library.
func Library() *lang.Library {
	return &lang.Library{
		Types:  []*lang.Type{synodeType, dependencyType},
		Tables: []lang.Table{{On: synodeType, Methods: synodeMethods()}, {On: dependencyType, Methods: dependencyMethods()}},
		Rule:   compileStatement,
		Fact:   asDependency,
		Functions: []lang.Method{
			{
				Name: ApplyName, Effects: true, Fn: applyToFacts,
				Help: "Applies the script's If rules, in order, to the facts whose arguments are synodes. Given to a pipeline, it applies them to each sentence.",
			},
			{
				Name: "_setvalidfeatures", Params: "mapss features", Effects: true, Fn: allowFeatures,
				Help: `From now on allows only these attributes in synodes, dependencies and rules, each with the given value, or with any if that is "".`,
			},
		},
	}
}

// The state of the library in one run.
type state struct {
	rules []loadedRule
	valid atomic.Pointer[map[string]string] // replaced, never changed: stages read it
}

type stateKey struct{}

func stateOf(t *lang.Thread) *state {
	return t.State(stateKey{}, func() any { return new(state) }).(*state)
}

func allowFeatures(c *lang.Call) (lang.Value, error) {
	s, valid := stateOf(c.Thread), map[string]string{}
	if earlier := s.valid.Load(); earlier != nil {
		maps.Copy(valid, *earlier)
	}
	for name, value := range c.Args[0].Map().All() {
		valid[name.String()] = value.String()
	}
	if len(valid) > 0 {
		s.valid.Store(&valid)
	}
	return lang.Null(), nil
}

// check refuses the features that the script has not allowed.
func (s *state) check(features ...depparse.Feature) error {
	valid := s.valid.Load()
	if valid == nil {
		return nil
	}
	for _, f := range features {
		switch only, known := (*valid)[f.Name]; {
		case !known:
			return fmt.Errorf("the attribute %q is not among the valid features%s", f.Name, lang.Suggest(f.Name, slices.Sorted(maps.Keys(*valid))))
		case only != "" && f.Value != "" && f.Value != only:
			return fmt.Errorf("the attribute %q can only have the value %q, not %q", f.Name, only, f.Value)
		}
	}
	return nil
}
