package lang_test

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/lib"
)

// corrections mends expected outputs that record a defect of the interpreter
// that made them.
var corrections = map[string]*strings.Replacer{
	// There all variables of type call share one function; "talk" gets -ed, then -s.
	"core/call_variables": strings.NewReplacer("talkss", "talkeds"),
}

// TestConformance runs the shared cases: each NAME.atn must print NAME.out.
func TestConformance(t *testing.T) {
	scripts, err := filepath.Glob(filepath.Join(testenv.Shared(t, "conformance"), "*", "*.atn"))
	if err != nil || len(scripts) == 0 {
		t.Fatalf("no cases (%v)", err)
	}
	for _, script := range scripts {
		stem := strings.TrimSuffix(script, ".atn")
		name := filepath.Base(filepath.Dir(stem)) + "/" + filepath.Base(stem)
		t.Run(name, func(t *testing.T) {
			expected, err := os.ReadFile(stem + ".out")
			if err != nil {
				t.Fatal(err)
			}
			want := string(expected)
			if correction := corrections[name]; correction != nil {
				want = correction.Replace(want)
			}
			t.Chdir(t.TempDir())
			program, err := lang.CompileFile(script, lib.All()...)
			if err != nil {
				t.Fatal(err)
			}
			var got strings.Builder
			if err := program.Run(t.Context(), lang.Config{Stdout: &got}); err != nil {
				t.Error(err)
			}
			if got.String() != want {
				t.Errorf("printed\n%s\nwant\n%s", &got, want)
			}
		})
	}
}
