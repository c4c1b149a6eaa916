package compile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A Finding is a fault of a script, or something doubtful in it.
type Finding struct {
	syntax.Error
	Warning bool
	Missing []string // the code of clauses or arms that it lacks
}

// A review gathers, while a script is compiled, what only Check asks about.
type review struct {
	*compiler
	findings []Finding
	usage    usage
	clauses  map[*function][]*syntax.Definition
	cases    []reviewedCase
	dynamic  []reviewedCall
	// imported are the members of loaded scripts; count is -1 where there is no call.
	imported []reviewedCall
}

// A reviewedCall is a call of a method on a value whose type is not known.
type reviewedCall struct {
	*syntax.Member
	count int
}

// Check returns all that is wrong with a script, in the order of the source.
// That is more than Compile refuses: a fault may be in code that never runs.
func Check(source *syntax.Source, env *vm.Env) []Finding {
	salvage := syntax.ParseAll(source)
	var findings []Finding
	for _, e := range salvage.Errors {
		findings = append(findings, Finding{Error: *e})
	}
	if salvage.File == nil {
		return findings
	}
	c := newCompiler(source, env, false)
	r := &review{compiler: c, usage: newUsage(), clauses: map[*function][]*syntax.Definition{}}
	c.review = r
	c.topLevel(salvage.File)
	_ = c.finish() // its errors are in c.errors
	for _, e := range c.errors {
		if e != nil { // finish has cleared repeated ones
			r.findings = append(r.findings, Finding{Error: *e})
		}
	}
	names := namesIn(salvage.File)
	r.findMissingCases(salvage.File)
	r.findImportFaults(salvage.File, names)
	if !names["eval"] {
		r.findUnused(salvage.File)
		r.findUnknownMethods(names)
	}
	for _, f := range r.findings {
		if f.Source != source || !salvage.Lost[wordAt(f.Position)] {
			findings = append(findings, f)
		}
	}
	slices.SortStableFunc(findings, func(a, b Finding) int {
		return cmp.Or(cmp.Compare(a.Source.Name, b.Source.Name), cmp.Compare(a.Pos, b.Pos))
	})
	return slices.CompactFunc(findings, func(a, b Finding) bool { return a.Position == b.Position && a.Message == b.Message })
}

func wordAt(p syntax.Position) string {
	const longest = 256
	rest := p.Source.Text[p.Pos:]
	rest = rest[:min(len(rest), longest)]
	if words := syntax.Words(rest); len(words) > 0 && rest[:len(words[0])] == words[0] {
		return words[0]
	}
	return ""
}

func namesIn(file *syntax.File) map[string]bool {
	names := map[string]bool{}
	file.Walk(func(n syntax.Node) bool {
		if name, ok := n.(*syntax.Name); ok {
			names[name.Name] = true
		}
		return true
	})
	return names
}

func (r *review) fail(at syntax.Node, missing []string, format string, args ...any) {
	fault := syntax.Error{Position: r.source.Position(at.Start()), Message: fmt.Sprintf(format, args...)}
	r.findings = append(r.findings, Finding{Error: fault, Missing: missing})
}

func (r *review) warn(at syntax.Node, format string, args ...any) {
	r.fail(at, nil, format, args...)
	r.findings[len(r.findings)-1].Warning = true
}

// lookInto compiles the arguments of a faulty call, for their own faults. One
// might have been a method's name, had the call been right.
func (c *compiler) lookInto(args []syntax.Expr) {
	values, _ := splitNames(args)
	c.arguments(values, []*function{}, 0)
}

// construction checks the number of arguments for a new instance, as vm.Class.New will.
func (r *review) construction(at syntax.Node, k *vm.Class, args []syntax.Expr) {
	if r == nil {
		return
	}
	_, names := splitNames(args)
	switch count := len(args); {
	case names != nil, k.Data && count == len(k.Fields): // names are checked as they are put in order
	case count == 0 && r.fn.class != nil && slices.Contains(r.fn.class.setUp, r.fn): // _initial may have set this field
	case k.Initial != nil:
		if !slices.ContainsFunc(k.Initial, func(code *vm.Code) bool { return code.Takes(count) }) {
			r.fail(at, nil, "%s does not take %s; it has %s", k.Type, vm.Count(count, "argument"), k.Initial.Signatures())
		}
	case count > 0 && k.Data:
		r.fail(at, nil, "%s has %s, not %d", k.Type, vm.Count(len(k.Fields), "field"), count)
	case count > 0:
		r.fail(at, nil, "%s has no _initial function to take arguments", k.Type)
	}
}

func (r *review) dynamicCall(e *syntax.Member, count int) {
	if r != nil {
		r.dynamic = append(r.dynamic, reviewedCall{e, count})
	}
}

// findUnknownMethods warns of calls that suit no type. Their receiver may yet
// be an instance from another script, so they are not errors.
func (r *review) findUnknownMethods(names map[string]bool) {
	for name := range names {
		if typ := r.lookupType(name); name == loaderVariable.Name || typ != nil && typ.Dispatch != nil {
			return // its values answer to any name
		}
	}
	declared := map[string]bool{}
	var known []string
	for _, k := range r.classes {
		known = append(known, k.memberNames()...)
	}
	for name := range r.extensions {
		known = append(known, name)
	}
	for _, name := range known {
		declared[name] = true
	}
	for _, m := range r.env.Methods(nil, "") {
		known = append(known, m.Name)
	}
	hints := map[string]string{}
	for _, call := range r.dynamic {
		switch methods := r.env.Methods(nil, call.Name); {
		case declared[call.Name]:
		case methods == nil:
			if _, ok := hints[call.Name]; !ok && len(hints) < 100 {
				hints[call.Name] = vm.Suggest(call.Name, known)
			}
			r.warn(call, "no type has a method %q%s", call.Name, hints[call.Name])
		default:
			if _, err := r.env.Choose(methods, call.count); err != nil {
				r.warn(call, "no type has a method %q that takes %s", call.Name, vm.Count(call.count, "argument"))
			}
		}
	}
}
