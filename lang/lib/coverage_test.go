package lib

import (
	"io/fs"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

// TestEveryMethodHasAScriptTest spoils the description of each method and
// function in turn, and expects some script test to stop compiling. So a call
// counts only if its receiver has a declared type: not "self" or "let".
func TestEveryMethodHasAScriptTest(t *testing.T) {
	libraries := All()
	compiles := func(script string) bool {
		_, err := lang.Compile("case.atn", script, libraries...)
		return err == nil
	}
	scripts := slices.DeleteFunc(scriptTests(t), func(script string) bool { return !compiles(script) })
	check := func(what string, table []lang.Method) {
		var missing []string
		for i := range table {
			m := table[i]
			table[i] = lang.Method{Name: m.Name, Params: "spoilt x"}
			if !slices.ContainsFunc(scripts, func(s string) bool { return strings.Contains(s, m.Name) && !compiles(s) }) {
				missing = append(missing, m.Name+"("+m.Params+")")
			}
			table[i] = m
		}
		if missing != nil {
			t.Errorf("no script test calls these %s: %s", what, strings.Join(missing, ", "))
		}
	}
	for _, library := range slices.Concat(lang.Builtin(), libraries) {
		check("functions", library.Functions)
		for _, table := range library.Tables {
			check("methods of "+table.On.Name, table.Methods)
		}
	}
}

// scriptTests returns the script of every case in a testdata folder of the language.
func scriptTests(t *testing.T) (scripts []string) {
	err := filepath.WalkDir("..", func(path string, _ fs.DirEntry, err error) error {
		if filepath.Ext(path) == ".txt" && filepath.Base(filepath.Dir(path)) == "testdata" {
			for _, c := range scripttest.Read(t, path) {
				scripts = append(scripts, c.Script)
			}
		}
		return err
	})
	if err != nil {
		t.Fatal(err)
	}
	return scripts
}
