package workshop

import (
	"context"
	"errors"
	"maps"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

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
	// parts are the entries that make up each function of clauses, or data type.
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

func isPersistent(typeName string) bool {
	return slices.Contains([]string{"ithrough", "fthrough", "sthrough", "vthrough"}, typeName)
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

// A part is an entry that is one clause of a function, or a data type's
// constructors or method. The compiler must see all the parts of a name at once.
type part struct {
	shape    string // a later part of the same shape replaces it
	catchAll bool
	text     string
}

// withOtherParts returns the name of the part that a file is, if it is one, and all
// the parts of that name. A clause that fits any argument stays last.
func (s *session) withOtherParts(file *syntax.File, text string) (name string, parts []part) {
	if len(file.Stmts) != 1 {
		return "", nil
	}
	added := part{text: text}
	switch d := file.Stmts[0].(type) {
	case *syntax.Definition:
		name = d.Name
		added.shape, added.catchAll = s.shapeOf(d, text)
	case *syntax.Data:
		switch name = "data " + d.Name; method := d.Method.(type) {
		case *syntax.Definition:
			added.shape, added.catchAll = s.shapeOf(method, text)
		case *syntax.Signature:
			added.shape = method.Name
		}
	default:
		return "", nil
	}
	parts = slices.Clone(s.parts[name])
	if i := slices.IndexFunc(parts, func(p part) bool { return p.shape == added.shape }); i >= 0 {
		parts[i] = added
	} else if i := slices.IndexFunc(parts, func(p part) bool { return p.catchAll }); i >= 0 {
		parts = slices.Insert(parts, i, added)
	} else {
		parts = append(parts, added)
	}
	return name, parts
}

// shapeOf returns the head of a clause as it is written, but for blanks and the
// names of its variables, if its patterns are no more than that.
func (s *session) shapeOf(d *syntax.Definition, text string) (shape string, catchAll bool) {
	isVariable := func(pattern syntax.Expr) bool {
		name, ok := pattern.(*syntax.Name)
		if !ok {
			return false
		}
		first, _ := utf8.DecodeRuneInString(name.Name)
		return !unicode.IsUpper(first) && name.Name != "null"
	}
	if !slices.ContainsFunc(d.Params, func(p syntax.Expr) bool { return !isVariable(p) }) {
		return d.Name + strings.Repeat(" _", len(d.Params)), true
	}
	return strings.Join(strings.Fields(text[d.Pos:d.Body.Pos]), ""), false
}
