package logiclib_test

import (
	"context"
	"errors"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.Run(t, "testdata/*.txt") }

func TestContextCancelsASearch(t *testing.T) {
	program, err := lang.Compile("spin.atn", "spin :- between(_,0,1e18), fail. try { spin(); } catch;")
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := program.Run(ctx, lang.Config{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}

func TestGrammarExample(t *testing.T) {
	program, err := lang.CompileFile(testenv.Project(t, "examples/questions.atn"))
	if err != nil {
		t.Fatal(err)
	}
	want, err := os.ReadFile("testdata/questions.out")
	if err != nil {
		t.Fatal(err)
	}
	var got strings.Builder
	if err := program.Run(t.Context(), lang.Config{Stdout: &got}); err != nil || got.String() != string(want) {
		t.Errorf("printed\n%s\nwant\n%s\nerror: %v", &got, want, err)
	}
}
