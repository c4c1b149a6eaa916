package workshop

import (
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/compile"
	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A Finding is a fault of a script or, if it is a Warning, something doubtful in it.
type Finding struct {
	File         string
	Line, Column int // from 1; the column counts characters
	Warning      bool
	Message      string
	// Missing has the code of any clauses or arms that the script lacks.
	Missing []string
}

// String returns the finding as "athanor check" prints it.
func (f Finding) String() string {
	kind := "error"
	if f.Warning {
		kind = "warning"
	}
	head := fmt.Sprintf("%s:%d:%d: %s: %s", f.File, f.Line, f.Column, kind, strings.Join(strings.Fields(f.Message), " "))
	return strings.Join(append([]string{head}, f.Missing...), "\n    ")
}

// Check returns all that can be found in a script without running it, in the
// order of the source. Its arguments are those of [lang.Compile].
func Check(name, text string, libraries ...*lang.Library) []Finding {
	var findings []Finding
	var locator syntax.Locator
	for _, f := range compile.Check(syntax.NewSource(name, text), &vm.Env{Libraries: slices.Concat(libraries, lang.Builtin())}) {
		line, column := locator.LineColumn(f.Position)
		findings = append(findings, Finding{f.Source.Name, line, column, f.Warning, f.Message, f.Missing})
	}
	return findings
}
