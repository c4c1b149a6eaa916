package lib

import (
	"cmp"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/lang"
)

var update = flag.Bool("update", false, "write docs/reference.md, and add what is new to the listing of names")

const regenerate = "go test ./lang/lib -run Reference -update"

func TestReference(t *testing.T) {
	path, want := testenv.Project(t, "docs/reference.md"), newReference(slices.Concat(lang.Builtin(), All())).String()
	if *update {
		if err := os.WriteFile(path, []byte(want), 0o644); err != nil {
			t.Fatal(err)
		}
	}
	if got, err := os.ReadFile(path); string(got) != want {
		t.Errorf("docs/reference.md is %v; run: %s", cmp.Or[any](err, "out of date"), regenerate)
	}
	for line := range strings.Lines(want) {
		if strings.HasSuffix(line, "|  |\n") {
			t.Errorf("no help for %s", line)
		}
	}
}

const preface = `# Reference

Every type, method, function and variable that a script can use. The [tutorial](tutorial.md) teaches the language.
In a script, ~x.methods()~ lists the methods of a value and ~x.info("name")~ describes one.

An argument is converted to the type shown, unless that is ~self~; ~number~ is an int or a float. ~?~ marks an optional
argument and ~...~ any number of them. A result that "varies" depends on the arguments, or on the type of the variable
that receives it.

This page is made from the interpreter's method tables by ~` + regenerate + `~.

`

// A section describes a type, or a family of types.
type section struct {
	title, help string
	typ         *lang.Type
	methods     []lang.Method
}

type reference struct {
	sections  []*section
	functions []lang.Method
	variables []lang.Variable
}

func newReference(libraries []*lang.Library) *reference {
	r := &reference{sections: []*section{
		{title: "Every value", typ: lang.Any},
		{title: "Strings", typ: lang.Strings, help: "Methods of `string` and `ustring`, which count characters, and of `rawstring`, " +
			"which counts bytes. Positions start at 0. See also [text and files](text.md)."},
		{title: "Numbers", typ: lang.Numbers, help: "Methods of `int`, `long`, `short`, `byte`, `float` and `decimal`."},
		{title: "Vectors", typ: lang.Vectors, help: "Methods of `vector`, `list` and `table`, which hold anything, and of the vectors " +
			"of one type: `bvector`, `ivector`, `lvector`, `fvector`, `svector` and `uvector`."},
		{title: "Maps", typ: lang.Maps, help: "Methods of `map`, of `treemap` and `binmap` (sorted by key) and of `primemap` (in order " +
			"of insertion). One letter after the name gives the type of the keys and a second that of the values: `s`, `u`, `i`, `l` or `f`. " +
			"So `treemapsi` maps strings to ints."},
	}}
	for _, library := range libraries {
		r.functions = append(r.functions, library.Functions...)
		r.variables = append(r.variables, library.Variables...)
		for _, typ := range library.Types {
			r.sectionOf(typ)
		}
		for _, table := range library.Tables {
			s := r.sectionOf(table.On)
			s.methods = append(s.methods, table.Methods...)
		}
	}
	return r
}

func (r *reference) sectionOf(typ *lang.Type) *section {
	for _, s := range r.sections {
		if s.typ == typ {
			return s
		}
	}
	s := &section{title: typ.Name, help: escape(typ.Help), typ: typ}
	if typ.Params != "" {
		s.help = fmt.Sprintf("`%s x(%s);`\n\n%s", typ.Name, typ.Params, s.help)
	}
	r.sections = append(r.sections, s)
	return s
}

func (r *reference) String() string {
	var links, body strings.Builder
	add := func(title string, paragraphs ...string) {
		fmt.Fprintf(&links, "[%s](#%s) ·\n", title, strings.ReplaceAll(strings.ToLower(title), " ", "-"))
		fmt.Fprintf(&body, "\n## %s\n", title)
		for _, p := range paragraphs {
			if p != "" {
				fmt.Fprintf(&body, "\n%s\n", p)
			}
		}
	}
	add("Functions", methodTable("Function", r.functions))
	add("Variables", variableTable(r.variables))
	firstWith := map[string]string{} // the first type to have each table
	for _, s := range r.sections {
		table := methodTable("Method", s.methods)
		if other, ok := firstWith[table]; ok && table != "" {
			table = fmt.Sprintf("It has the methods of [%s](#%[1]s).", other)
		} else {
			firstWith[table] = s.title
		}
		add(s.title, s.help, table)
	}
	return strings.ReplaceAll(preface, "~", "`") + strings.TrimSuffix(links.String(), " ·\n") + "\n" + body.String()
}

func methodTable(noun string, methods []lang.Method) string {
	if methods == nil {
		return ""
	}
	table := "| " + noun + " | Result | Description |\n|---|---|---|"
	for _, m := range slices.SortedStableFunc(slices.Values(methods), func(a, b lang.Method) int { return cmp.Compare(a.Name, b.Name) }) {
		table += fmt.Sprintf("\n| `%s(%s)` | %s | %s |", m.Name, m.Params, resultName(m.Result), escape(m.Help))
	}
	return table
}

func variableTable(variables []lang.Variable) string {
	table := "| Variable | Type | Description |\n|---|---|---|"
	for _, v := range slices.SortedFunc(slices.Values(variables), func(a, b lang.Variable) int { return cmp.Compare(a.Name, b.Name) }) {
		table += fmt.Sprintf("\n| `%s` | %s | %s |", v.Name, resultName(cmp.Or(v.Type, lang.Any).Name), escape(v.Help))
	}
	return table
}

func resultName(typ string) string {
	if typ == lang.Any.Name {
		return "varies"
	}
	return typ
}

// escape keeps help, which is plain text, from being read as Markdown.
var escape = strings.NewReplacer(`\`, `\\`, "|", `\|`, "<", `\<`, "*", `\*`, "$", `\$`, "~", `\~`, "\n", " ").Replace
