package main

import (
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"athanor": main})
}

// TestScripts runs the command as a user would. Scripts find the project's own
// files, such as its examples, under $PROJECT.
func TestScripts(t *testing.T) {
	project := testenv.Project(t, ".")
	testscript.Run(t, testscript.Params{
		Dir: "testdata/script",
		Setup: func(env *testscript.Env) error {
			env.Setenv("PROJECT", project)
			return nil
		},
		Cmds: map[string]func(*testscript.TestScript, bool, []string){"status": wantStatus},
	})
}

// wantStatus is the script command "status N PROGRAM ARG…".
func wantStatus(ts *testscript.TestScript, _ bool, args []string) {
	got := "exit status 0"
	if err := ts.Exec(args[1], args[2:]...); err != nil {
		got = err.Error()
	}
	if want := "exit status " + args[0]; got != want {
		ts.Fatalf("got %s, want %s", got, want)
	}
}
