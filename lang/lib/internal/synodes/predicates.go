package synodes

import (
	"context"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/internal/lazy"
	"github.com/athanor-nlp/athanor/lang"
)

var (
	calledName = lazy.Regexp(`^([\pL_][\pL\d_]*)\s*\(`)
	// unifying is a condition that gives a variable its value.
	unifying = lazy.Regexp(`^(\?[\pL\d_]+|#\d+)\s*(is\s|=[^=])`)
	// nodeMethod is a method of a synode that has no arguments, as a predicate.
	nodeMethod = lazy.Regexp(`^p_(\w+)\s*\(\s*(#\d+)\s*,\s*(#\d+|#_|\?[\pL\d_]+)\s*\)$`)
)

// isGoal reports whether f is for the inference engine, which can bind variables.
func (h *host) isGoal(f depparse.Foreign) bool {
	call := calledName().FindStringSubmatch(f.Text)
	if call == nil || h.site.IsFunction(call[1]) {
		return unifying().MatchString(f.Text)
	}
	return h.site.IsPredicate(call[1]) || strings.HasSuffix(f.Text, ")") &&
		slices.ContainsFunc(f.Variables, func(name string) bool { return name[0] == '?' })
}

func (h *host) goal(f depparse.Foreign) (depparse.Solver, error) {
	code, params := rename(f)
	goal, err := h.site.Goal(f.Offset, code, params)
	return func(ctx context.Context, call depparse.Call, yield func() bool) error {
		c, args := ctx.Value(callerKey{}).(caller), scriptValues(call.Values)
		for i, v := range call.Values {
			if v == nil {
				args[i] = lang.Empty()
			}
		}
		solutions, err := lang.Solve(c.thread, c.values[h][goal], args, func(name string) []lang.Value {
			local := call.Local(name)
			if subtyped := strings.Replace(name, "_", ":", 1); subtyped != name {
				local = append(local, call.Local(subtyped)...)
			}
			return dependencyValues(local)
		})
		for _, solution := range solutions {
			for i, v := range solution {
				call.Values[i] = ruleValue(v)
			}
			if !yield() {
				break
			}
		}
		return err
	}, err
}

func isSynodeMethod(name string) bool {
	return slices.ContainsFunc(synodeMethods(), func(m lang.Method) bool { return m.Name == name && m.Params == "" })
}

// method compiles p_parent(#1,#2) as a call of the method, which unlike a goal
// can run on several sentences at once. The parts are those of nodeMethod.
func (h *host) method(f depparse.Foreign, parts []string) (depparse.Solver, error) {
	_, params := rename(f)
	function, err := h.site.Function(f.Offset, params[0].Name+"."+parts[1]+"()", params[:1])
	last := len(params) - 1
	return func(ctx context.Context, call depparse.Call, yield func() bool) error {
		c, args := ctx.Value(callerKey{}).(caller), scriptValues(call.Values)
		if args[0].IsNull() {
			return nil
		}
		holds := false
		err := c.thread.Do(func() {
			result := c.thread.Apply(c.values[h][function], args[0])
			holds = !result.IsNull() && (call.Values[last] == nil || c.thread.Same(result, args[last]))
			call.Values[last] = ruleValue(result)
		})
		if holds {
			yield()
		}
		return err
	}, err
}
