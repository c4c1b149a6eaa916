package promise

import (
	"cmp"
	"fmt"
	"go/ast"
	"go/doc"
	"go/parser"
	"go/printer"
	"go/token"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

const preface = `# The Go types of the language

Package ~lang~ gives these types their public names. They are defined within the interpreter, so that calls cost nothing,
and ~go doc~ therefore does not list their fields and methods. This page does; [Embedding](embedding.md) shows their use.

It is made from the source by ~go test ./internal/promise -update~.
`

func TestPromisedTypesHaveTheirPage(t *testing.T) {
	files := token.NewFileSet()
	defined := map[string]*doc.Type{}
	for _, dir := range []string{"lang/internal/vm", "lang/internal/builtin/logiclib"} {
		p := readPackage(t, files, dir)
		for _, typ := range p.Types {
			defined[p.Name+"."+typ.Name] = typ
		}
	}
	var links []string
	var body strings.Builder
	show := func(comment string, node any) {
		for line := range strings.Lines(comment) {
			body.WriteString(strings.TrimSpace("// "+line) + "\n")
		}
		must(t, (&printer.Config{Mode: printer.UseSpaces | printer.TabIndent, Tabwidth: 8}).Fprint(&body, files, node))
		body.WriteString("\n")
	}
	for _, public := range readPackage(t, files, "lang").Types {
		target, ok := public.Decl.Specs[0].(*ast.TypeSpec).Type.(*ast.SelectorExpr)
		if !ok {
			continue
		}
		typ := defined[fmt.Sprint(target.X, ".", target.Sel)]
		if typ == nil || typ.Name != public.Name {
			t.Fatalf("found no type behind lang.%s by that name", public.Name)
		}
		links = append(links, fmt.Sprintf("[%s](#%s)", typ.Name, strings.ToLower(typ.Name)))
		fmt.Fprintf(&body, "\n## %s\n\n```go\n", typ.Name)
		show(typ.Doc, typ.Decl)
		for _, method := range typ.Methods {
			body.WriteString("\n")
			show(method.Doc, method.Decl)
		}
		body.WriteString("```\n")
	}
	want := strings.ReplaceAll(preface, "~", "`") + "\n" + strings.Join(links, " ·\n") + "\n" + strings.ReplaceAll(body.String(), "vm.", "")

	page := testenv.Project(t, "docs/embedding-types.md")
	if *update {
		must(t, os.WriteFile(page, []byte(want), 0o644))
	}
	if got, err := os.ReadFile(page); string(got) != want {
		t.Errorf("docs/embedding-types.md is %v; run: %s", cmp.Or[any](err, "out of date"), Update)
	}
}

// readPackage returns the documentation of what a package exports.
func readPackage(t *testing.T, files *token.FileSet, dir string) *doc.Package {
	names, err := filepath.Glob(testenv.Project(t, dir+"/*.go"))
	must(t, err)
	var sources []*ast.File
	for _, name := range slices.DeleteFunc(names, func(name string) bool { return strings.HasSuffix(name, "_test.go") }) {
		source, err := parser.ParseFile(files, name, nil, parser.ParseComments)
		must(t, err)
		sources = append(sources, source)
	}
	p, err := doc.NewFromFiles(files, sources, module+dir)
	must(t, err)
	return p
}
