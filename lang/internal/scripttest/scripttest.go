// Package scripttest runs tests that are written as scripts.
//
// A test file holds many cases. Each starts with a line "=== name", and ends
// with what it must print, after a line "---":
//
//	=== sum
//	println(1 + 2);
//	---
//	3
//
// A case that must fail has a line "--- error" too, followed by text that the
// error must contain; the script is called case.atn there. A line "--- stdin"
// or "--- file NAME" starts its input, or a file in its working folder.
// Newlines at the end of the output are not compared.
package scripttest

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/lang"
)

// A Case is one script with its expectations.
type Case struct {
	Name, Script, Stdin, Output, Error string
	Files                              map[string]string
	// Place is the file and line where the case starts.
	Place string
}

// Read returns the cases in the files that match a pattern.
func Read(t testing.TB, pattern string) []*Case {
	t.Helper()
	paths, err := filepath.Glob(pattern)
	if err != nil || len(paths) == 0 {
		t.Fatalf("no test files match %s (%v)", pattern, err)
	}
	var cases []*Case
	for _, path := range paths {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		cases = append(cases, parse(path, string(text))...)
	}
	return cases
}

func parse(path, text string) (cases []*Case) {
	var c *Case
	add := func(string) {} // what comes before the first case is a comment
	into := func(section *string) func(string) { return func(line string) { *section += line } }
	for i, line := range strings.SplitAfter(text, "\n") {
		header := strings.TrimSpace(line)
		file, isFile := strings.CutPrefix(header, "--- file ")
		switch name, starts := strings.CutPrefix(header, "=== "); {
		case starts:
			stem := strings.TrimSuffix(filepath.Base(path), filepath.Ext(path))
			c = &Case{Name: stem + "/" + name, Place: fmt.Sprintf("%s:%d", path, i+1), Files: map[string]string{}}
			cases, add = append(cases, c), into(&c.Script)
		case c == nil:
		case header == "---":
			add = into(&c.Output)
		case header == "--- error":
			add = into(&c.Error)
		case header == "--- stdin":
			add = into(&c.Stdin)
		case isFile:
			add = func(line string) { c.Files[file] += line }
		default:
			add(line)
		}
	}
	return cases
}

// Run runs the cases in the files that match a pattern, each in an empty
// working folder.
func Run(t *testing.T, pattern string, libraries ...*lang.Library) {
	t.Helper()
	for _, c := range Read(t, pattern) {
		t.Run(c.Name, func(t *testing.T) { c.run(t, libraries) })
	}
}

func (c *Case) run(t *testing.T, libraries []*lang.Library) {
	t.Chdir(t.TempDir())
	for name, text := range c.Files {
		if err := cmp.Or(os.MkdirAll(filepath.Dir(name), 0o755), os.WriteFile(name, []byte(text), 0o644)); err != nil {
			t.Fatal(err)
		}
	}
	ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
	defer cancel()
	var out strings.Builder
	program, err := lang.Compile("case.atn", c.Script, libraries...)
	if err == nil {
		err = program.Run(ctx, lang.Config{Stdin: strings.NewReader(c.Stdin), Stdout: &out})
	}
	switch want := strings.TrimSpace(c.Error); {
	case err != nil && (want == "" || !strings.Contains(err.Error(), want)):
		t.Errorf("%s: failed with\n%v\nwant %s", c.Place, err, cmp.Or(want, "no error"))
	case err == nil && want != "":
		t.Errorf("%s: no error, want %s", c.Place, want)
	}
	if got, want := strings.TrimRight(out.String(), "\n"), strings.TrimRight(c.Output, "\n"); got != want {
		t.Errorf("%s: printed\n%s\nwant\n%s", c.Place, got, want)
	}
}
