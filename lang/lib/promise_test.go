package lib

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/promise"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func TestPromisedScriptNames(t *testing.T) {
	var lines []string
	for _, name := range new(vm.Env).Names() {
		lines = append(lines, "type "+name)
	}
	for _, library := range slices.Concat(lang.Builtin(), All()) {
		for _, name := range library.Names {
			lines = append(lines, "library "+name)
		}
		for _, typ := range library.Types {
			lines = append(lines, calls("type ", lang.Method{Name: typ.Name, Params: typ.Params})...)
		}
		for _, v := range library.Variables {
			lines = append(lines, "variable "+v.Name+" "+cmp.Or(v.Type, lang.Any).Name)
		}
		for _, f := range library.Functions {
			lines = append(lines, calls("function ", f)...)
		}
		for _, table := range library.Tables {
			for _, m := range table.Methods {
				lines = append(lines, calls("method "+table.On.Name+".", m)...)
			}
		}
	}
	promise.Keep(t, "scripts.txt", lines, *update)
}

// calls has a line for each number of arguments, so that a further optional one
// changes none. It has their names, since a call may use those.
func calls(prefix string, m lang.Method) (lines []string) {
	params := strings.FieldsFunc(m.Params, func(r rune) bool { return r == ',' })
	for n := len(params); ; n-- {
		given := strings.ReplaceAll(strings.Join(params[:n], ","), "?", "")
		lines = append(lines, strings.TrimSpace(fmt.Sprintf("%s%s(%s) %s", prefix, m.Name, given, m.Result)))
		if n == 0 || !strings.ContainsAny(params[n-1], "?.") {
			return lines
		}
	}
}
