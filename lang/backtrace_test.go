package lang_test

import (
	"errors"
	"testing"

	"github.com/athanor-nlp/athanor/lang"
)

func TestABacktraceCanBeRead(t *testing.T) {
	program, err := lang.Compile("a.atn", "function f() {\n  raise(\"no\");\n}\nf();")
	if err != nil {
		t.Fatal(err)
	}
	failure, ok := errors.AsType[*lang.Error](program.Run(t.Context(), lang.Config{}))
	if !ok || len(failure.Backtrace) != 2 {
		t.Fatalf("got %v", failure)
	}
	if file, line, column := failure.Backtrace[0].Position(); file != "a.atn" || line != 2 || column != 3 {
		t.Errorf("it failed at %s:%d:%d", file, line, column)
	}
	if got := failure.Backtrace[0].String() + ", " + failure.Backtrace[1].String(); got != "a.atn:2:3 in f, a.atn:4:1" {
		t.Errorf("got %s", got)
	}
}
