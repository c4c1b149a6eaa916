package compile

import (
	"fmt"
	"io"
	"os"
	"path/filepath"
	"slices"

	"github.com/athanor-nlp/athanor/internal/archive"
	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/internal/scriptfile"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// ReadSource reads a script from a file.
func ReadSource(path string) (*syntax.Source, error) {
	if archive.Is(path) {
		return nil, fileerror.Named(path, scriptfile.ErrArchive)
	}
	file, err := os.Open(path)
	if err != nil {
		return nil, fileerror.Named(path, err)
	}
	defer file.Close()
	text, err := io.ReadAll(io.LimitReader(file, syntax.MaxSize+1))
	if err != nil {
		return nil, fileerror.Named(path, err)
	}
	return syntax.NewSource(path, string(text)), nil
}

// A loadedScript is the value of an "atanor" variable.
type loadedScript struct{ module *vm.Module }

func (s *loadedScript) String() string { return s.module.Program.Source.Name }

var scriptType = &vm.Type{
	Name:   "atanor",
	Params: "string path",
	Help: "Another script, loaded and run. Its functions and global variables, unless private, " +
		"are this value's methods and fields. A relative path starts from the loading script's folder, " +
		"or else the working one, or else one that ATHANOR_PATH lists.",
	New: loadScript,
	Dispatch: func(c *vm.Call, name string) (vm.Value, error) {
		script, _ := c.Recv.Data().(*loadedScript)
		fn, ok := script.module.Lookup(name, false)
		if !ok {
			return fn, fmt.Errorf("%v has no public function %q%s", script, name, vm.Suggest(name, publicNames(script.module.Program)))
		}
		return c.Apply(fn, c.Args...), nil
	},
}

var loaderVariable = vm.Variable{
	Name: "_loader", PerScript: true,
	Help: "The script that loaded this one, as an atanor, or null.",
	Init: func(t *vm.Thread) vm.Value {
		if loader := vm.CurrentModule(t).Loader; loader != nil {
			return scriptType.Wrap(&loadedScript{loader})
		}
		return vm.Null()
	},
}

func loadScript(c *vm.Call) (any, error) {
	loader := vm.CurrentModule(c.Thread)
	name, folder := c.Args[0].String(), filepath.Dir(loader.Program.Source.Name)
	path := FindScript(name, folder)
	if located, packed := archive.Locate(c.Context(), name); packed && path != filepath.Join(folder, name) {
		path = located
	}
	for m := loader; m != nil; m = m.Loader {
		if sameFile(m.Program.Source.Name, path) {
			return nil, fmt.Errorf("%s loads itself; a loaded script reaches its loader through _loader", path)
		}
	}
	source, err := ReadSource(c.DependOn(path))
	if err != nil {
		return nil, err
	}
	program, err := Compile(source, loader.Program.Env, true)
	if err != nil {
		return nil, err
	}
	return &loadedScript{vm.Import(c.Thread, program)}, nil
}

// FindScript looks for a script in a folder, then in the working one, and then
// in those of ATHANOR_PATH. It returns name if none has it.
func FindScript(name, beside string) string {
	if filepath.IsAbs(name) {
		return name
	}
	for _, folder := range append([]string{beside, "."}, filepath.SplitList(os.Getenv("ATHANOR_PATH"))...) {
		path := filepath.Join(folder, name)
		if info, err := os.Stat(path); err == nil && !info.IsDir() {
			return path
		}
	}
	return name
}

func sameFile(a, b string) bool {
	first, errA := os.Stat(a)
	second, errB := os.Stat(b)
	return errA == nil && errB == nil && os.SameFile(first, second)
}

// PublicNames returns what v offers after a dot, if it is a loaded script.
func PublicNames(v vm.Value) []string {
	if script, ok := v.Data().(*loadedScript); ok {
		return publicNames(script.module.Program)
	}
	return nil
}

func publicNames(p *vm.Program) (names []string) {
	for _, g := range p.Globals {
		if !g.Private {
			names = append(names, g.Name)
		}
	}
	for name := range p.Functions {
		if publicFunctions(p, name) != nil {
			names = append(names, name)
		}
	}
	return names
}

func publicFunctions(p *vm.Program, name string) (codes vm.Overloads) {
	for _, code := range p.Functions[name] {
		if !code.Private {
			codes = append(codes, code)
		}
	}
	return codes
}

func (s *loadedScript) variable(t *vm.Thread, name string) typedSlot {
	globals := s.module.Program.Globals
	i := slices.IndexFunc(globals, func(g vm.Field) bool { return g.Name == name && !g.Private })
	if i < 0 {
		t.Failf("%v has no public variable %q%s", s, name, vm.Suggest(name, publicNames(s.module.Program)))
	}
	return typedSlot{s.module.Slot(globals[i]), globals[i].Type}
}
