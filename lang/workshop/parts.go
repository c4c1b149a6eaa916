package workshop

import (
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// A part is an entry that is one clause of a function, a data type's constructors
// or method, or some members of a frame. The compiler must see all the parts of a name at once.
type part struct {
	shapes   []string // a later part with any of the same replaces it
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
		added = clausePart(d, text)
	case *syntax.Data:
		switch name = "data " + d.Name; method := d.Method.(type) {
		case *syntax.Definition:
			added = clausePart(method, text)
		case *syntax.Signature:
			added.shapes = []string{method.Name}
		default:
			added.shapes = []string{"constructors"}
		}
	case *syntax.Frame:
		if d.Extension {
			return "", nil
		}
		name, added.shapes = "frame "+d.Name, declaredNames(d.Body.Stmts)
	default:
		return "", nil
	}
	parts = slices.Clone(s.parts[name])
	if i := slices.IndexFunc(parts, added.replaces); i >= 0 {
		parts = slices.Insert(slices.DeleteFunc(parts, added.replaces), i, added)
	} else if i := slices.IndexFunc(parts, func(p part) bool { return p.catchAll }); i >= 0 {
		parts = slices.Insert(parts, i, added)
	} else {
		parts = append(parts, added)
	}
	return name, parts
}

func (p part) replaces(old part) bool {
	return slices.ContainsFunc(p.shapes, func(shape string) bool { return slices.Contains(old.shapes, shape) })
}

func declaredNames(members []syntax.Stmt) (names []string) {
	for _, member := range members {
		switch m := member.(type) {
		case *syntax.Declaration:
			for _, v := range m.Vars {
				names = append(names, v.Name)
			}
		case *syntax.Function:
			names = append(names, m.Name)
		case *syntax.Definition:
			names = append(names, m.Name)
		case *syntax.Frame:
			names = append(names, m.Name)
		}
	}
	return names
}

// clausePart takes the head of a clause for its shape, but for blanks and, if it
// has only variables, their names.
func clausePart(d *syntax.Definition, text string) part {
	isVariable := func(pattern syntax.Expr) bool {
		name, ok := pattern.(*syntax.Name)
		if !ok {
			return false
		}
		first, _ := utf8.DecodeRuneInString(name.Name)
		return !unicode.IsUpper(first) && name.Name != "null"
	}
	if !slices.ContainsFunc(d.Params, func(p syntax.Expr) bool { return !isVariable(p) }) {
		return part{[]string{d.Name + strings.Repeat(" _", len(d.Params))}, true, text}
	}
	return part{[]string{strings.Join(strings.Fields(text[d.Pos:d.Body.Pos]), "")}, false, text}
}
