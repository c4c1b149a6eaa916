package promise

import (
	"flag"
	"fmt"
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

var update = flag.Bool("update", false, "add what is new to go.txt, and write docs/embedding-types.md")

const module = "github.com/athanor-nlp/athanor/"

func TestPromisedGoAPI(t *testing.T) {
	a := &api{t: t, aliases: map[*types.TypeName]string{}}
	packages := loadPublic(t)
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if alias, ok := p.Scope().Lookup(name).Type().(*types.Alias); ok && alias.Obj().Exported() {
				if named, ok := types.Unalias(alias).(*types.Named); ok && isInternal(named.Obj().Pkg()) {
					a.aliases[named.Obj()] = shortName(alias.Obj())
				}
			}
		}
	}
	for _, p := range packages {
		for _, name := range p.Scope().Names() {
			if token.IsExported(name) {
				a.object(p.Scope().Lookup(name))
			}
		}
	}
	Keep(t, "go.txt", a.lines, *update)
}

// loadPublic returns the packages that other modules can import. It walks the
// tree itself, so that go test knows when its cached result is stale.
func loadPublic(t *testing.T) (packages []*types.Package) {
	root := testenv.Project(t, ".")
	var public []string
	must(t, fs.WalkDir(os.DirFS(root), ".", func(name string, entry fs.DirEntry, err error) error {
		switch dir := path.Dir(name); {
		case err != nil:
			return err
		case entry.IsDir() && name != "." && (entry.Name()[0] == '.' || entry.Name() == "testdata" || name == "cmd" || name == "bench"):
			return fs.SkipDir
		case path.Ext(name) == ".go" && !strings.Contains(name, "internal/") && !slices.Contains(public, module+dir):
			public = append(public, module+dir)
		}
		return nil
	}))
	list := exec.Command("go", append([]string{"list", "-export", "-f", "{{.Export}}"}, public...)...)
	list.Dir, list.Stderr = root, os.Stderr
	output, err := list.Output()
	must(t, err)
	exports := strings.Split(string(output), "\n")
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) {
		return os.Open(exports[slices.Index(public, path)])
	})
	for _, path := range public {
		p, err := compiled.Import(path)
		must(t, err)
		packages = append(packages, p)
	}
	return packages
}

func isInternal(p *types.Package) bool {
	return p != nil && strings.Contains(p.Path()+"/", "/internal/")
}

func shortName(o types.Object) string {
	return strings.TrimPrefix(o.Pkg().Path(), module) + "." + o.Name()
}

// An api has a line for each thing that a program can rely on. The lines name
// neither parameters nor internal packages, which are free to change.
type api struct {
	t       *testing.T
	aliases map[*types.TypeName]string // the public names of internal types
	subject string
	lines   []string
}

func (a *api) add(format string, args ...any) {
	a.lines = append(a.lines, a.subject+fmt.Sprintf(format, args...))
}

func (a *api) object(o types.Object) {
	a.subject = shortName(o)
	switch o := o.(type) {
	case *types.Const:
		a.add(" const %s = %s", a.spell(o.Type()), o.Val().ExactString())
	case *types.Var:
		a.add(" var %s", a.spell(o.Type()))
	case *types.Func:
		a.add(" %s", a.spell(o.Type()))
	case *types.TypeName:
		if target := a.spell(types.Unalias(o.Type())); target != a.subject {
			a.add(" = %s", target)
		} else {
			a.definition(types.Unalias(o.Type()))
		}
	}
}

func (a *api) definition(t types.Type) {
	switch under := t.Underlying().(type) {
	case *types.Struct:
		a.add(" struct")
		open := true
		for field := range under.Fields() {
			if open = open && field.Exported(); field.Exported() {
				a.add(".%s field %s", field.Name(), a.spell(field.Type()))
			}
			if field.Exported() && field.Embedded() {
				a.add(".%s embedded", field.Name())
			}
		}
		if open && types.Comparable(t) {
			a.add(" comparable")
		}
	case *types.Interface:
		// A further method would break those who implement it, unless nobody can.
		var names []string
		for m := range under.Methods() {
			names = append(names, m.Name())
		}
		if slices.ContainsFunc(names, func(name string) bool { return !token.IsExported(name) }) {
			a.add(" sealed interface")
		} else {
			a.add(" interface of just %s", strings.Join(names, ", "))
		}
	default:
		a.add(" type %s", a.spell(under))
	}
	ofValue := types.NewMethodSet(t)
	for m := range ofValue.Methods() {
		if m.Obj().Exported() {
			a.add(".%s method %s", m.Obj().Name(), a.spell(m.Type()))
		}
	}
	for m := range types.NewMethodSet(types.NewPointer(t)).Methods() {
		if m.Obj().Exported() && ofValue.Lookup(nil, m.Obj().Name()) == nil {
			a.add(".%s pointer method %s", m.Obj().Name(), a.spell(m.Type()))
		}
	}
}

// spell writes a type, and fails if a program could not.
func (a *api) spell(t types.Type) string {
	switch t := types.Unalias(t).(type) {
	case *types.Named:
		name := t.Obj().Name()
		if alias, ok := a.aliases[t.Obj()]; ok {
			name = alias
		} else if t.Obj().Pkg() != nil {
			if name = shortName(t.Obj()); isInternal(t.Obj().Pkg()) || !t.Obj().Exported() {
				a.t.Errorf("%s uses %s, which a program cannot name", a.subject, name)
			}
		}
		if t.TypeArgs().Len() > 0 {
			name += "[" + a.spellAll(slices.Collect(t.TypeArgs().Types())) + "]"
		}
		return name
	case *types.Pointer:
		return "*" + a.spell(t.Elem())
	case *types.Slice:
		return "[]" + a.spell(t.Elem())
	case *types.Map:
		return "map[" + a.spell(t.Key()) + "]" + a.spell(t.Elem())
	case *types.Signature:
		return a.signature(t)
	case *types.Union:
		var terms []string
		for term := range t.Terms() {
			terms = append(terms, map[bool]string{true: "~"}[term.Tilde()]+a.spell(term.Type()))
		}
		return strings.Join(terms, " | ")
	case *types.Interface:
		if t.Empty() {
			return "any"
		} else if t.IsImplicit() {
			return a.spell(t.EmbeddedType(0))
		}
	}
	text := types.TypeString(t, nil)
	if strings.Contains(text, "/internal/") {
		a.t.Errorf("%s uses %s, which a program cannot name", a.subject, text)
	}
	return text
}

func (a *api) signature(s *types.Signature) string {
	text := "func"
	for p := range s.TypeParams().TypeParams() {
		text += "[" + p.Obj().Name() + " " + a.spell(p.Constraint()) + "]"
	}
	text += "(" + a.spellTuple(s.Params())
	if s.Variadic() {
		text += "..."
	}
	if s.Results().Len() == 0 {
		return text + ")"
	}
	return text + ") (" + a.spellTuple(s.Results()) + ")"
}

func (a *api) spellTuple(tuple *types.Tuple) string {
	var list []types.Type
	for v := range tuple.Variables() {
		list = append(list, v.Type())
	}
	return a.spellAll(list)
}

func (a *api) spellAll(list []types.Type) string {
	var texts []string
	for _, t := range list {
		texts = append(texts, a.spell(t))
	}
	return strings.Join(texts, ", ")
}
