package compile

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// usage is where a script names its variables.
type usage struct {
	declared map[*syntax.Variable]*variable
	// named has the variable behind each name that has been resolved.
	named map[*syntax.Name]*variable
}

func newUsage() usage {
	return usage{map[*syntax.Variable]*variable{}, map[*syntax.Name]*variable{}}
}

// bound notes that v is declared at a node.
func (r *review) bound(at syntax.Node, v *variable) {
	if r == nil {
		return
	}
	if item, ok := at.(*syntax.Variable); ok {
		r.usage.declared[item] = v
	}
	r.reached(at, v)
}

func (r *review) redeclaration(item *syntax.Variable) {
	if r != nil {
		r.warn(item, "%q is already declared in this block, so this only gives it a new value", item.Name)
	}
}

// reached notes that a node stands for v.
func (r *review) reached(at syntax.Node, v *variable) {
	if name, ok := at.(*syntax.Name); ok && r != nil && name.Name == v.name {
		r.usage.named[name] = v
	}
}

// findUnused warns of declared variables that are at most assigned to.
func (r *review) findUnused(file *syntax.File) {
	used, assigned := map[*variable]bool{}, map[syntax.Node]bool{}
	unresolved := map[string]bool{} // these may be uses: the compiler skips some faulty code
	var candidates []*syntax.Variable
	file.Walk(func(n syntax.Node) bool {
		switch n := n.(type) {
		case *syntax.Declaration:
			if !n.Param {
				candidates = append(candidates, n.Vars...)
			}
		case *syntax.Assign:
			assigned[n.Target] = n.Op == "=" || n.Op == ":="
		case *syntax.Rule:
			for _, word := range syntax.Words(n.Text) {
				unresolved[word] = true
			}
		case *syntax.Name:
			switch v := r.usage.named[n]; {
			case assigned[n]:
			case v != nil:
				used[v] = true
			default:
				unresolved[n.Name] = true
			}
		}
		return true
	})
	isLibrary := !slices.ContainsFunc(file.Stmts, acts)
	for _, item := range candidates {
		v := r.usage.declared[item]
		if v == nil || used[v] || unresolved[item.Name] || strings.HasPrefix(item.Name, "_") || r.worksUnnamed(item, v) {
			continue
		}
		if !isLibrary || v.private || r.globals.variables[v.name] != v {
			r.warn(item, "%q is never used", item.Name)
		}
	}
}

// acts reports whether a statement does more than declare.
func acts(s syntax.Stmt) bool {
	switch s := s.(type) {
	case *syntax.Function:
		return s.Keyword == "autorun"
	case *syntax.Declaration, *syntax.Frame, *syntax.Enum, *syntax.Definition, *syntax.Signature, *syntax.Data, *syntax.Clause, *syntax.Rule:
		return false
	}
	return true
}

// worksUnnamed reports whether the declaration alone may be what is wanted: it
// opens a file, say, runs a frame's code, or gives "annotate" its pipeline.
func (r *review) worksUnnamed(item *syntax.Variable, v *variable) bool {
	if k := r.classes[v.typ.Name]; k != nil && k.Type == v.typ {
		return k.Initial != nil || k.finalizes()
	}
	isGlobal := r.globals.variables[v.name] == v
	return item.With != nil || v.typ.Kind() == vm.ObjectKind && (item.Args != nil || isGlobal)
}
