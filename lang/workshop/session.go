package workshop

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/compile"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A session holds what has been declared since a console began, or last ran a file.
type session struct {
	*vm.Console
	compiler *compile.Console
	program  *vm.Program
	// persistent gives the type's name for each variable that outlives the session.
	persistent map[string]string
	// parts are the entries that make up each function of clauses, data type or frame.
	parts map[string][]part
}

func newSession(ctx context.Context, name string, env *vm.Env, config lang.Config) (s *session, err error) {
	s = &session{compiler: compile.NewConsole(name, env), persistent: map[string]string{}, parts: map[string][]part{}}
	s.program = s.compiler.Program()
	s.Console, err = vm.NewConsole(ctx, s.program, config)
	return s, err
}

func (s *session) module() *vm.Module { return vm.CurrentModule(s.Thread) }

// compile readies an input for run.
func (s *session) compile(file *syntax.File) (notes []string, err error) {
	persistent := maps.Clone(s.persistent)
	for _, stmt := range file.Stmts {
		if d, ok := stmt.(*syntax.Declaration); ok {
			d.Vars = slices.DeleteFunc(d.Vars, func(v *syntax.Variable) bool {
				kept := persistent[v.Name] == d.Type.Name
				if delete(persistent, v.Name); isPersistent(d.Type.Name) {
					persistent[v.Name] = d.Type.Name
				}
				return kept
			})
		}
	}
	if notes, err = s.compiler.Compile(file); err == nil {
		s.persistent = persistent
	}
	return notes, err
}

// stubAnnounced gives a body to the functions that an entry only announces, so
// that others can call them before they are declared.
func (s *session) stubAnnounced(file *syntax.File) {
	for _, stmt := range file.Stmts {
		fn, ok := stmt.(*syntax.Function)
		if !ok || s.program.Functions[fn.Name] != nil || slices.ContainsFunc(file.Stmts, func(other syntax.Stmt) bool {
			declared, ok := other.(*syntax.Function)
			return ok && declared.Name == fn.Name && declared.Body != nil
		}) {
			continue
		}
		message := &syntax.Literal{Pos: fn.Pos, Value: fn.Name + " is announced, but not yet declared"}
		fail := &syntax.Call{Pos: fn.Pos, Fun: &syntax.Name{Pos: fn.Pos, Name: "raise"}, Args: []syntax.Expr{message}}
		fn.Body = &syntax.Block{Pos: fn.Pos, Stmts: []syntax.Stmt{fail}, End: fn.Pos}
	}
}

func isPersistent(typeName string) bool {
	return slices.Contains([]string{"ithrough", "itthrough", "fthrough", "sthrough", "vthrough"}, typeName)
}

// run runs the input that was compiled last, and hands its value to use.
func (s *session) run(use func(vm.Value)) error {
	t := s.Thread
	err := s.Do(func() {
		vm.SetSite(t, nil)
		vm.NoteNesting(t, s.program.Nesting)
		use(s.program.Main.Body(s.module().Globals()))
	})
	return errors.Join(err, t.Flush())
}

// inherit takes over the persistent variables of another session.
func (s *session) inherit(old *session) error {
	var declarations strings.Builder
	for _, g := range old.program.Globals {
		if typeName := old.persistent[g.Name]; typeName != "" {
			declarations.WriteString(typeName + " " + g.Name + ";")
		}
	}
	file, err := syntax.Parse(syntax.NewSource("console", declarations.String()))
	if err != nil {
		return err
	}
	if _, err := s.compile(file); err != nil {
		return err
	}
	return s.run(func(vm.Value) {
		for _, g := range s.program.Globals {
			*s.module().Slot(g), _ = old.module().Lookup(g.Name, true)
		}
	})
}

func (s *session) variables() (list []vm.Named) {
	for _, g := range s.program.Globals {
		list = append(list, vm.Named{Name: g.Name, Type: g.Type, Value: vm.Load(s.module().Slot(g), g.Type)})
	}
	return list
}
