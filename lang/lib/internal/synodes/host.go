package synodes

import (
	"context"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/lang"
)

// A host compiles the parts of one rule that are written in the script's language.
type host struct{ site *lang.RuleSite }

// A caller is how running rules reach the script.
type caller struct {
	thread *lang.Thread
	values map[*host][]lang.Value
}

type callerKey struct{}

// Defines leaves a predicate's name free for the results, which create its facts.
func (h *host) Defines(name string, result bool) bool {
	return h.site.IsFunction(name) || !result && h.site.IsPredicate(name)
}

func (h *host) Compile(f depparse.Foreign) (depparse.Solver, error) {
	if parts := nodeMethod().FindStringSubmatch(f.Text); parts != nil && isSynodeMethod(parts[1]) {
		return h.method(f, parts)
	}
	if h.isGoal(f) {
		return h.goal(f)
	}
	code, params := rename(f)
	function, err := h.site.Function(f.Offset, code, params)
	return func(ctx context.Context, call depparse.Call, yield func() bool) error {
		c := ctx.Value(callerKey{}).(caller)
		result, err := c.thread.Call(c.values[h][function], scriptValues(call.Values)...)
		if err == nil && (f.Result || result.Bool()) {
			yield()
		}
		return err
	}, err
}

// rename makes parameters of the variables in f, by trading the sign that
// starts each for a letter.
func rename(f depparse.Foreign) (string, []lang.RuleParam) {
	code, params := []byte(f.Text), make([]lang.RuleParam, len(f.Variables))
	for i, name := range f.Variables {
		params[i] = lang.RuleParam{Name: name, Type: lang.Any}
		for letter := 'A'; name[0] != '_' && letter <= 'Z'; letter++ {
			name := string(letter) + name[1:]
			if !strings.Contains(f.Text, name) && !slices.ContainsFunc(params[:i], func(p lang.RuleParam) bool { return p.Name == name }) {
				params[i].Name = name
				break
			}
		}
		switch name[0] {
		case '#':
			params[i].Type = synodeType
		case '_':
			params[i].Type = dependencyType
		}
	}
	for _, use := range f.Uses {
		copy(code[use.Start:use.End], params[use.Variable].Name)
	}
	return string(code), params
}

// ruleValue is the inverse of scriptValues.
func ruleValue(v lang.Value) any {
	if n := NodeOf(v); !n.IsZero() {
		return n
	}
	if v.Kind() == lang.EmptyKind {
		return nil
	}
	return v
}

func scriptValues(values []any) []lang.Value {
	converted := make([]lang.Value, len(values))
	for i, v := range values {
		switch v := v.(type) {
		case depparse.Node:
			converted[i] = nodeValue(v)
		case *depparse.Dependency:
			converted[i] = dependencyValue(v)
		case lang.Value:
			converted[i] = v
		}
	}
	return converted
}
