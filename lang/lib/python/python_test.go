package python

import (
	"os/exec"
	"testing"

	"github.com/athanor-nlp/athanor/lang/internal/scripttest"
)

// The tests of Serve and pyatan need the command, so they run from cmd/athanor.

func needPython(t *testing.T) {
	t.Helper()
	if _, err := exec.LookPath("python3"); err != nil {
		t.Skip("needs python3")
	}
	t.Setenv("PYTHONDONTWRITEBYTECODE", "1")
}

func TestScripts(t *testing.T) {
	needPython(t)
	scripttest.Run(t, "testdata/*.txt", Library())
}
