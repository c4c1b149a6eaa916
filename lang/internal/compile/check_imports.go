package compile

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func (r *review) importedMember(e *syntax.Member, of operand, count int) {
	// The name stands for scriptType, whose declaration leads back here.
	if r != nil && of.typ.Name == "atanor" && of.typ.Dispatch != nil {
		r.imported = append(r.imported, reviewedCall{e, count})
	}
}

// findImportFaults compiles the scripts that are loaded by a plain path, and
// looks up what is asked of them. What stands in a try may be meant to fail.
func (r *review) findImportFaults(file *syntax.File, names map[string]bool) {
	var aliases []*syntax.Variable
	tried := map[syntax.Node]bool{}
	values := map[string]int{} // how often a name is given one
	file.Walk(func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Try:
			syntax.Walk(n.Body, func(n syntax.Node) bool {
				known := tried[n]
				tried[n] = true
				return !known
			})
		case *syntax.Declaration:
			for _, v := range n.Vars {
				values[v.Name]++
				if strings.EqualFold(n.Type.Name, "atanor") && r.classes[n.Type.Name] == nil && len(v.Args) == 1 && !tried[n] {
					aliases = append(aliases, v)
				}
			}
		case *syntax.Param:
			values[n.Name]++
		case *syntax.Assign:
			if name, ok := n.Target.(*syntax.Name); ok {
				values[name.Name]++
			}
		}
		return true
	})
	loaded, compiled := map[string]*vm.Program{}, map[string]*vm.Program{}
	for _, alias := range aliases {
		path, ok := r.importPath(alias.Args[0])
		if _, done := compiled[path]; ok && !done {
			compiled[path] = r.compileImport(alias.Args[0], path, names["_setenv"])
		}
		if ok && values[alias.Name] == 1 {
			loaded[alias.Name] = compiled[path]
		}
	}
	for _, use := range r.imported {
		if alias, ok := use.X.(*syntax.Name); ok && loaded[alias.Name] != nil && !tried[use.Member] {
			r.lookUpImported(use, loaded[alias.Name])
		}
	}
}

// importPath finds the script that a string, or _current plus a string, names.
func (r *review) importPath(e syntax.Expr) (path string, ok bool) {
	folder, beside := filepath.Dir(r.source.Name), false
	if sum, ok := e.(*syntax.Binary); ok && sum.Op == "+" {
		if name, ok := sum.X.(*syntax.Name); ok && name.Name == "_current" {
			e, beside = sum.Y, true
		}
	}
	if literal, isLiteral := e.(*syntax.Literal); isLiteral {
		path, ok = literal.Value.(string)
	}
	if beside {
		return filepath.Join(folder, path), ok
	}
	return FindScript(path, folder), ok
}

func (r *review) compileImport(at syntax.Node, path string, setsPath bool) *vm.Program {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		if !setsPath {
			r.warn(at, "there is no script %q to load", path)
		}
		return nil
	}
	var program *vm.Program
	source, err := ReadSource(path)
	if err == nil {
		program, err = Compile(source, r.env, true)
	}
	if faults, ok := errors.AsType[syntax.Errors](err); ok {
		r.fail(at, nil, "this script has %s; the first is %v: %s", vm.Count(len(faults), "error"), faults[0].Position, faults[0].Message)
		return nil
	} else if err != nil {
		r.fail(at, nil, "%v", err)
		return nil
	}
	return program
}

func (r *review) lookUpImported(use reviewedCall, p *vm.Program) {
	isGlobal := slices.ContainsFunc(p.Globals, func(g vm.Field) bool { return g.Name == use.Name && !g.Private })
	codes := publicFunctions(p, use.Name)
	switch {
	case isGlobal || r.extensions[use.Name] != nil:
	case codes == nil || use.count < 0:
		kind, hint := "function", ""
		if use.count < 0 {
			kind = "variable"
		}
		if len(r.findings) < 100 {
			hint = vm.Suggest(use.Name, publicNames(p))
		}
		r.fail(use, nil, "%s has no public %s %q%s", p.Source.Name, kind, use.Name, hint)
	case !slices.ContainsFunc(codes, func(code *vm.Code) bool { return code.Takes(use.count) }):
		r.fail(use, nil, "%s does not take %s; it is %s", use.Name, vm.Count(use.count, "argument"), codes.Signatures())
	}
}
