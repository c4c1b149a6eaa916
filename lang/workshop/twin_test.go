package workshop

import (
	"context"
	"path/filepath"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib"
)

// The shared conformance cases print under each tool what they print without one.
func TestToolsChangeNoResult(t *testing.T) {
	scripts, err := filepath.Glob(filepath.Join(testenv.Shared(t, "conformance"), "*", "*.atn"))
	if err != nil || len(scripts) == 0 {
		t.Fatalf("no cases (%v)", err)
	}
	type tool = func(Workshop, context.Context, string) error
	plain := func(w Workshop, ctx context.Context, path string) error {
		program, err := lang.CompileFile(path, w.Libraries...)
		if err != nil {
			return err
		}
		return program.Run(ctx, w.Config)
	}
	for _, script := range scripts {
		t.Run(filepath.Base(script), func(t *testing.T) {
			output := func(run tool, commands string) string {
				t.Chdir(t.TempDir())
				var out strings.Builder
				if err := run(Workshop{Libraries: lib.All(), Config: lang.Config{Stdin: strings.NewReader(commands), Stdout: &out}}, t.Context(), script); err != nil {
					t.Error(err)
				}
				return out.String()
			}
			want := output(plain, "")
			for name, got := range map[string]string{
				"console":  output(Workshop.Console, ""),
				"debugger": output(Workshop.Debug, strings.Repeat("step\nvars\n", 100)+"continue\n"),
				"profiler": output(Workshop.Profile, ""),
			} {
				if got != want {
					t.Errorf("the %s printed\n%s\nwant\n%s", name, got, want)
				}
			}
		})
	}
}
