package main

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

// TestPyatan runs the Python package's own tests, which find this binary on PATH.
func TestPyatan(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("needs python3")
	}
	cmd := exec.CommandContext(t.Context(), "python3", "-m", "unittest", "discover", "-s", "tests")
	cmd.Dir = testenv.Project(t, "lang/lib/python/pyatan")
	cmd.Env = append(cmd.Environ(), "ATHANOR_COMMAND=", "PYTHONDONTWRITEBYTECODE=1")
	if out, err := cmd.CombinedOutput(); err != nil || strings.Contains(string(out), "Ran 0 tests") {
		t.Errorf("%v\n%s", err, out)
	}
}
