// Package testenv finds the files that tests read from outside their package.
package testenv

import (
	"os"
	"path/filepath"
	"testing"
)

// Project returns the path of a file in the project, given with slashes.
func Project(t testing.TB, name string) string {
	t.Helper()
	dir, err := os.Getwd()
	if err != nil {
		t.Fatal(err)
	}
	for {
		if _, err := os.Stat(filepath.Join(dir, "go.mod")); err == nil {
			return filepath.Join(dir, filepath.FromSlash(name))
		}
		parent := filepath.Dir(dir)
		if parent == dir {
			t.Fatal("no go.mod above the working directory")
		}
		dir = parent
	}
}

// Shared returns the path of a file in the folder of treebanks and fixtures
// beside the project, and skips the test if it is absent.
func Shared(t testing.TB, name string) string {
	t.Helper()
	path := Project(t, "../shared/"+name)
	if _, err := os.Stat(path); err != nil {
		t.Skipf("needs ../shared/%s", name)
	}
	return path
}
