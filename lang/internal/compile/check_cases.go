package compile

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Missing cases are found as in Maranget's "Warnings for pattern matching": the
// rows of patterns are split by each constructor of their first column, until a
// row fits anything or none is left. Only constructors and members of
// enumerations are asked for. A guard, a condition, or a value in a column
// without constructors is taken to hold.

const (
	maxMissing = 20      // cases that are shown
	maxSteps   = 1 << 20 // the search can be exponential; past this it finds nothing more
)

type reviewedCase struct {
	*syntax.Case
	subject *vm.Type
	tailOf  *function // whose next clause is tried if no arm fits
}

func (r *review) caseOf(e *syntax.Case, subject *vm.Type) {
	if r == nil || e.X == nil || e.Otherwise != nil {
		return
	}
	reviewed := reviewedCase{Case: e, subject: subject}
	if r.tail == e {
		reviewed.tailOf = r.fn
	}
	r.cases = append(r.cases, reviewed)
}

func (r *review) function(fn *function, clauses []*syntax.Definition) {
	if r != nil && clauses[0].Name != "" {
		r.clauses[fn] = clauses
	}
}

func (r *review) findMissingCases(file *syntax.File) {
	alone := map[string]bool{} // such a type's parent is a frame around it, and no family
	file.Walk(func(n syntax.Node) bool {
		if d, ok := n.(*syntax.Data); ok && len(d.Constructors) == 1 && d.Constructors[0].Name == d.Name {
			alone[d.Name] = true
		}
		return true
	})
	search := func(rows [][]syntax.Expr, types []*vm.Type) [][]demand {
		s := &coverage{compiler: r.compiler, alone: alone}
		demands := make([][]demand, len(rows))
		for i, row := range rows {
			demands[i] = s.demands(row)
		}
		return s.missing(demands, types)
	}
	for _, e := range r.cases {
		if clauses := r.clauses[e.tailOf]; clauses != nil && e.Pos < clauses[len(clauses)-1].Pos {
			continue
		}
		rows := slices.Collect(slices.Chunk(e.Patterns, 1))
		r.reportMissing(e, "this case", "add after `of`", search(rows, []*vm.Type{e.subject}), "", " -> alert,")
	}
	for fn, clauses := range r.clauses {
		if r.isOverloaded(fn) {
			continue
		}
		var rows [][]syntax.Expr
		var types []*vm.Type
		for _, d := range clauses {
			rows = append(rows, d.Params)
		}
		for _, p := range fn.code.Params {
			types = append(types, p.Type)
		}
		r.reportMissing(clauses[0], clauses[0].Name, "add", search(rows, types), "<"+clauses[0].Name+"(", ") : alert>")
	}
}

// isOverloaded reports whether another function may take what fn's clauses leave.
func (r *review) isOverloaded(fn *function) bool {
	others := r.functions[fn.code.Name]
	if fn.class != nil {
		others = fn.class.methods[fn.code.Name]
	}
	return fn.parent == nil && slices.ContainsFunc(others, func(other *function) bool { return other != fn && other.code.Takes(len(fn.code.Params)) })
}

func (r *review) reportMissing(at syntax.Node, subject, advice string, missing [][]demand, before, after string) {
	if missing == nil {
		return
	}
	count := vm.Count(len(missing), "pattern")
	if len(missing) > maxMissing {
		missing, count, advice = missing[:maxMissing], "many patterns", "to begin with, "+advice
	}
	var lines []string
	for _, row := range missing {
		lines = append(lines, before+writeDemands(row, ", ", false)+after)
	}
	r.fail(at, lines, "%s misses %s; %s:", subject, count, advice)
}

// A demand is what a pattern asks of a value. The zero demand fits anything.
type demand struct {
	class   *class
	member  member // of an enumeration, if its "of" is set
	isTuple bool   // a vector of a fixed size
	isOther bool   // none of those
	parts   []demand
}

func (s demand) isFree() bool {
	return s.class == nil && s.member.of == nil && !s.isTuple && !s.isOther
}

func writeDemands(demands []demand, separator string, nested bool) string {
	texts := make([]string, len(demands))
	for i, s := range demands {
		switch {
		case s.isTuple:
			texts[i] = "[" + writeDemands(s.parts, ", ", true) + "]"
		case s.member.of != nil:
			texts[i] = s.member.String()
		case s.class == nil:
			texts[i] = "_"
		case len(s.parts) == 0:
			texts[i] = s.class.Type.Name
		default:
			if texts[i] = s.class.Type.Name + " " + writeDemands(s.parts, " ", true); nested {
				texts[i] = "(" + texts[i] + ")"
			}
		}
	}
	return strings.Join(texts, separator)
}

type coverage struct {
	*compiler
	alone map[string]bool
	steps int
}

func (c *coverage) demands(patterns []syntax.Expr) []demand {
	demands := make([]demand, len(patterns))
	for i, e := range patterns {
		demands[i] = c.demand(e)
	}
	return demands
}

func (c *coverage) demand(e syntax.Expr) demand {
	switch e := e.(type) {
	case *syntax.Paren:
		return c.demand(e.X)
	case *syntax.Formula:
		return c.demand(e.Body)
	case *syntax.Name:
		if found := c.enumsWith(e.Name); len(found) == 1 && c.classes[e.Name] == nil {
			return demand{member: member{found[0], found[0].positions[e.Name]}}
		}
		return demand{class: c.classes[e.Name], isOther: e.Name == "null" || e.Name == "empty"}
	case *syntax.Apply:
		s := c.demand(e.Fun)
		if s.class != nil && len(e.Args) == len(s.class.Fields) { // else it has been reported
			s.parts = c.demands(e.Args)
		}
		return s
	case *syntax.Vector:
		return demand{isTuple: e.Tail == nil, isOther: e.Tail != nil, parts: c.demands(e.Items)}
	case *syntax.Literal, *syntax.Map:
		return demand{isOther: true}
	}
	return demand{}
}

// missing returns rows of values, of those types, that none of the rows fits.
func (c *coverage) missing(rows [][]demand, types []*vm.Type) (found [][]demand) {
	if len(rows) == 0 {
		return [][]demand{make([]demand, len(types))}
	}
	fitsAll := func(row []demand) bool { return !slices.ContainsFunc(row, func(s demand) bool { return !s.isFree() }) }
	if c.steps += len(rows) * len(types); c.steps > maxSteps || slices.ContainsFunc(rows, fitsAll) {
		return nil
	}
	for _, form := range c.forms(rows, types[0]) {
		n := len(form.parts)
		partTypes := slices.Repeat([]*vm.Type{vm.AnyType}, n)
		for i := 0; i < n && form.class != nil; i++ {
			partTypes[i] = form.class.Fields[i].Type
		}
		c.steps += len(rows)
		for _, row := range c.missing(narrow(rows, form), append(partTypes, types[1:]...)) {
			form.parts = row[:n]
			if found = append(found, append([]demand{form}, row[n:]...)); len(found) > maxMissing {
				return found
			}
		}
	}
	return found
}

// narrow keeps the rows whose first demand may fit form, and puts its parts in its place.
func narrow(rows [][]demand, form demand) (kept [][]demand) {
	for _, row := range rows {
		first := row[0]
		otherClass := form.class != nil && !first.isFree() && (first.class == nil || !form.class.Type.Is(first.class.Type))
		if otherClass || form.member.of != nil && first.member.of != nil && first.member != form.member {
			continue
		}
		parts := make([]demand, len(form.parts), len(form.parts)+len(row))
		copy(parts, first.parts)
		kept = append(kept, append(parts, row[1:]...))
	}
	return kept
}

// forms returns those that a value in the first column can have.
func (c *coverage) forms(rows [][]demand, typ *vm.Type) (forms []demand) {
	seen, size, allTuples := map[*class]bool{}, -1, true
	for _, row := range rows {
		switch first := row[0]; {
		case first.class != nil:
			family := first.class
			if family.Data && family.parent != nil && !c.alone[family.Type.Name] {
				family = family.parent
			}
			for _, k := range append([]*class{family}, family.children...) {
				isForm := k.Data && (k == family || !c.alone[k.Type.Name])
				if isForm && !seen[k] && (vm.ClassOf(typ) == nil || k.Type.Is(typ)) {
					seen[k], forms = true, append(forms, demand{class: k, parts: make([]demand, len(k.Fields))})
				}
			}
			allTuples = false
		case first.member.of != nil && forms == nil:
			for i := range first.member.of.names {
				forms = append(forms, demand{member: member{first.member.of, i}})
			}
		case first.isTuple && (size < 0 || size == len(first.parts)):
			size = len(first.parts)
		case !first.isFree():
			allTuples = false
		}
	}
	switch {
	case forms != nil:
		return forms
	case allTuples && size >= 0:
		return []demand{{isTuple: true, parts: make([]demand, size)}}
	}
	return []demand{{}}
}
