// Package compile turns a syntax tree into a tree of Go closures.
//
// One pass resolves names to slots, works out static types and builds the
// closures. An expression compiles to an operand, which can be read as an
// int64, a float64, a string, a bool or a vm.Value. Its user asks for the form
// that it needs, so typed code never boxes a number. The type that a result is
// wanted for is passed down as "want"; the language's contextual rules are
// settled here rather than while running. Where an operand is a local variable
// or a constant, the closure that uses it reads it directly.
//
// A statement is a closure that returns vm.Next, another signal, or the result
// of its function. Errors at run time unwind as panics, to the nearest try.
//
// Some functions that return a closure are marked go:noinline: when Go inlines
// such a function, it no longer inlines the calls within the closure.
package compile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/absent"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

type (
	frame    = vm.Frame
	valueFn  = func(*frame) vm.Value
	intFn    = func(*frame) int64
	floatFn  = func(*frame) float64
	stringFn = func(*frame) string
	boolFn   = func(*frame) bool
	stmt     = func(*frame) vm.Value
)

// maxDepth bounds the depth of the closure tree, and so the Go stack.
const maxDepth = 4 * syntax.MaxChain

// A unit is what all the code of one script shares, code evaluated later included.
type unit struct {
	env     *vm.Env
	program *vm.Program
	main    *function
	globals *scope
	loaded  bool // by another script, so that autorun functions do not run
}

type compiler struct {
	*unit
	source     *syntax.Source
	edited     map[string]bool // as in syntax.File
	functions  map[string][]*function
	signatures map[string][]*syntax.Name
	classes    map[string]*class
	enums      []*enumeration
	extensions map[string][]*extension
	predicates map[string]heads
	announced  map[*syntax.Clause]stmt
	declared   map[syntax.Node]*function
	pending    []func() // compile the bodies of hoisted functions
	all        []*function
	errors     syntax.Errors
	review     *review  // if it compiles for Check
	console    *Console // if it compiles a console's inputs

	evaluating   bool // compiling for eval, when the program may no longer change
	hasOperators bool // some frame has operator or conversion functions

	fn             *function
	scope          *scope
	tail           syntax.Node // the expression whose value a clause returns
	methodNames    bool        // a bare name may stand for a method
	depth, deepest int
}

// Compile compiles a script. Its error is a syntax.Errors with all its faults.
func Compile(source *syntax.Source, env *vm.Env, loaded bool) (*vm.Program, error) {
	file, err := syntax.Parse(source)
	if err != nil {
		return nil, err
	}
	c := newCompiler(source, env, loaded)
	body := c.topLevel(file)
	if err := c.finish(); err != nil {
		return nil, err
	}
	c.finishMain(body)
	return c.program, nil
}

func newCompiler(source *syntax.Source, env *vm.Env, loaded bool) *compiler {
	program := &vm.Program{Source: source, Env: env, Functions: map[string]vm.Overloads{}}
	c := &compiler{
		unit:       &unit{env: env, program: program, loaded: loaded},
		source:     source,
		functions:  map[string][]*function{},
		signatures: map[string][]*syntax.Name{},
		classes:    predefinedClasses(),
		extensions: map[string][]*extension{},
		declared:   map[syntax.Node]*function{},
	}
	program.TypeNamed = c.lookupType
	c.main = c.newFunction("", 0, nil)
	c.main.captured = true
	c.globals = &scope{}
	c.fn, c.scope = c.main, c.globals
	return c
}

// topLevel compiles a file, but for the bodies of its functions. A console
// calls it for each input.
func (c *compiler) topLevel(file *syntax.File) stmt {
	c.edited = file.Edited
	c.hoist(file.Stmts)
	c.notePredicates(file)
	return sequence(append(c.announceRules(file.Stmts), c.statements(rulesFirst(file.Stmts))...))
}

// finish compiles the bodies of functions, now that all globals are known.
func (c *compiler) finish() error {
	for i := 0; i < len(c.pending); i++ {
		c.pending[i]()
	}
	if c.errors != nil {
		slices.SortStableFunc(c.errors, func(a, b *syntax.Error) int { return cmp.Compare(a.Pos, b.Pos) })
		return slices.CompactFunc(c.errors, func(a, b *syntax.Error) bool { return a.Pos == b.Pos })
	}
	c.settleEffects()
	return nil
}

func (c *compiler) finishMain(body stmt) {
	for name, fns := range c.functions {
		c.program.Functions[name] = codesOf(fns)
	}
	all := c.main.variables
	for _, v := range all {
		if c.globals.variables[v.name] == v {
			global := vm.Field{Name: v.name, Type: v.typ, Index: v.slot, Private: v.private}
			if v.claim != nil {
				global.Claim = v.claim.slot
			}
			c.program.Globals = append(c.program.Globals, global)
		}
	}
	c.program.Main, c.program.Nesting = c.main.code, c.deepest
	c.main.code.SetFrame(c.main.slots, true)
	c.main.code.Body = func(f *frame) vm.Value {
		// A function may use a global before its declaration has run.
		for _, v := range all {
			*vm.At[vm.Value](f, v.offset()) = vm.Zero(v.typ)
		}
		return body(f)
	}
}

// errorf reports a fault and returns an operand to carry on with.
func (c *compiler) errorf(at syntax.Node, format string, args ...any) operand {
	c.errors = append(c.errors, &syntax.Error{Position: c.source.Position(at.Start()), Message: fmt.Sprintf(format, args...)})
	return c.dynamic(at, func(*frame) vm.Value { return vm.Null() })
}

func (c *compiler) site(at syntax.Node) *vm.Site {
	return &vm.Site{Source: c.source, Pos: at.Start(), Function: c.fn.code.Site.Function}
}

// descend goes into a node, unless that is too deep; ascend comes out of it.
func (c *compiler) descend(at syntax.Node) bool {
	if c.depth >= maxDepth {
		c.errorf(at, "this expression is too complex; split it up")
		return false
	}
	c.depth += stackCost(at)
	c.deepest = max(c.deepest, c.depth)
	return true
}

func (c *compiler) ascend(at syntax.Node) { c.depth -= stackCost(at) }

// stackCost estimates the Go stack that running a node takes, in units of
// about 128 bytes. From it a run works out how deep calls can safely go.
func stackCost(n syntax.Node) int {
	switch n.(type) {
	case *syntax.ForIn, *syntax.Try, *syntax.Apply, *syntax.Formula, *syntax.Block:
		return 6
	case *syntax.Call, *syntax.Binary:
		return 2
	}
	return 1
}

// lookupType returns the type of that name, or nil.
func (c *compiler) lookupType(name string) *vm.Type {
	if e := c.enumNamed(name); e != nil {
		return e.typ
	}
	if k := c.classes[name]; k != nil {
		return k.Type
	}
	switch name {
	case "_":
		return vm.AnyType
	case "Atanor":
		name = "atanor"
	}
	return c.env.Type(name)
}

func (c *compiler) typeNamed(name *syntax.Name) *vm.Type {
	if typ := c.lookupType(name.Name); typ != nil {
		return typ
	}
	if why := absent.Type(name.Name); why != "" {
		c.errorf(name, "unknown type %q: %s", name.Name, why)
	} else {
		c.errorf(name, "unknown type %q%s", name.Name, c.suggest(name.Name))
	}
	return vm.AnyType
}
