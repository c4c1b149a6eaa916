package xml

import (
	"context"
	"errors"
	"io"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

func TestScripts(t *testing.T) { scripttest.Run(t, "testdata/*.txt", Library()) }

func TestStandardInput(t *testing.T) {
	program, err := lang.Compile("test.atn", `xmldoc d; try { d.load("-"); } catch { print("caught"); } print(d.node());`, Library())
	if err != nil {
		t.Fatal(err)
	}
	var out strings.Builder
	if err := program.Run(t.Context(), lang.Config{Stdin: strings.NewReader("<a/>"), Stdout: &out}); err != nil || out.String() != "a" {
		t.Errorf("got %q, %v", &out, err)
	}

	ctx, cancel := context.WithCancel(t.Context())
	stalled, w := io.Pipe()
	defer w.Close()
	go func() {
		_, _ = io.WriteString(w, "<a>") // it returns once the script is reading
		cancel()
	}()
	out.Reset()
	if err := program.Run(ctx, lang.Config{Stdin: stalled, Stdout: &out}); !errors.Is(err, context.Canceled) || out.Len() > 0 {
		t.Errorf("when cancelled: got %q, %v", &out, err)
	}
}
