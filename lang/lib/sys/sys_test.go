//go:build unix

package sys

import (
	"context"
	"errors"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.Run(t, "testdata/*.txt", Library()) }

func TestCancellingEndsACommand(t *testing.T) {
	program, err := lang.Compile("test.atn", `_sys.command(["sleep", "3600"]);`, Library())
	if err != nil {
		t.Fatal(err)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 20*time.Millisecond)
	defer cancel()
	if err := program.Run(ctx, lang.Config{}); !errors.Is(err, context.DeadlineExceeded) {
		t.Errorf("got %v", err)
	}
}
