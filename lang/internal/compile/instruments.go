package compile

import (
	"cmp"
	"maps"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// timed gives a profiler, if there is one, the body of the current function.
func (c *compiler) timed(body stmt) stmt {
	if wrap := c.env.Instruments.Function; wrap != nil && !c.evaluating {
		c.deepest = max(c.deepest, instrumentCost)
		return wrap(c.fn.code, body)
	}
	return body
}

// instrumentCost is the stackCost of what an instrument wraps around code.
const instrumentCost = 8

// watched compiles a statement, and gives it to the debugger if there is one.
func (c *compiler) watched(s syntax.Stmt, compile func(syntax.Stmt) stmt) stmt {
	wrap := c.env.Instruments.Statement
	if _, isBlock := s.(*syntax.Block); wrap == nil || isBlock || c.evaluating {
		return compile(s)
	}
	c.fn.effects |= touchesWorld
	v := &viewpoint{compiler: c, fn: c.fn, scope: c.scope, slots: c.fn.slots}
	spot := &vm.Spot{Site: *c.site(s), Stmt: s, Code: c.fn.code, Locals: v.locals, Globals: v.globalValues, Compile: v.compile}
	body := compile(s)
	if body == nil {
		return nil
	}
	c.deepest = max(c.deepest, instrumentCost*(c.depth+2))
	return wrap(spot, body)
}

// A viewpoint is a place within a function, from which a debugger looks at variables.
type viewpoint struct {
	*compiler
	fn    *function
	scope *scope
	slots int // those from here on are declared later, and hold leftovers
}

func (v *viewpoint) isLater(x *variable) bool { return x.owner == v.fn && x.slot >= v.slots }

// visible returns a scope without the variables that are declared later.
func (v *viewpoint) visible(s *scope) *scope {
	if s == nil || s == v.globals {
		return s
	}
	known := *s
	known.parent, known.variables = v.visible(s.parent), maps.Clone(s.variables)
	maps.DeleteFunc(known.variables, func(_ string, x *variable) bool { return v.isLater(x) })
	return &known
}

func (v *viewpoint) locals(f *frame) []vm.Named {
	found := map[string]*variable{}
	for s := v.visible(v.scope); s != nil && s != v.globals; s = s.parent {
		for name, x := range s.variables {
			found[name] = cmp.Or(found[name], x)
		}
	}
	return v.values(f, found)
}

func (v *viewpoint) globalValues(f *frame) []vm.Named {
	found := maps.Clone(v.globals.variables)
	maps.DeleteFunc(found, func(_ string, x *variable) bool { return v.isLater(x) })
	return v.values(f, found)
}

func (v *viewpoint) values(f *frame, variables map[string]*variable) (list []vm.Named) {
	here := &compiler{unit: v.unit, fn: v.fn}
	names := slices.SortedFunc(maps.Keys(variables), func(a, b string) int {
		return cmp.Or(cmp.Compare(variables[a].slot, variables[b].slot), cmp.Compare(a, b))
	})
	for _, name := range names {
		x := variables[name]
		list = append(list, vm.Named{Name: name, Type: x.typ, Value: vm.Load(here.address(x)(f), x.typ)})
	}
	return list
}

func (v *viewpoint) compile(text string) (vm.Body, error) {
	code, nesting, err := v.fragment(syntax.NewSource("eval", text), v.fn, v.visible(v.scope), evaluated{})
	if err != nil {
		return nil, err
	}
	return func(f *frame) vm.Value {
		vm.NoteNesting(f.T, nesting)
		return code.Invoke(f.On(nil), vm.Null(), f, nil)
	}, nil
}
