package dependency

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

func (h *host) Defines(name string) bool { return h.site.IsFunction(name) }

func (h *host) Compile(f depparse.Foreign) (depparse.Solver, error) {
	function, err := h.function(f, 0, len(f.Text))
	return func(ctx context.Context, call depparse.Call, yield func() bool) error {
		c := ctx.Value(callerKey{}).(caller)
		result, err := c.thread.Call(c.values[h][function], scriptValues(call.Values)...)
		if err == nil && (f.Result || result.Bool()) {
			yield()
		}
		return err
	}, err
}

// function compiles f.Text[from:to] as a function of all the variables in f.
// They become names by trading their first sign for a letter.
func (h *host) function(f depparse.Foreign, from, to int) (int, error) {
	code, params := []byte(f.Text), make([]lang.Param, len(f.Variables))
	for i, name := range f.Variables {
		params[i] = lang.Param{Name: name, Type: lang.Any}
		for letter := 'A'; name[0] != '_' && letter <= 'Z'; letter++ {
			name := string(letter) + name[1:]
			if !strings.Contains(f.Text, name) && !slices.ContainsFunc(params[:i], func(p lang.Param) bool { return p.Name == name }) {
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
	return h.site.Function(f.Offset+from, string(code[from:to]), params)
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
