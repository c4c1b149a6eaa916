// Package promise holds programs to what earlier releases have offered them. Its
// folder has a listing of the Go API, of the names in scripts, and of the commands
// with their flags; tests compare each with what the code offers now.
package promise

import (
	"errors"
	"io/fs"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

// Update is the command that adds what is new to the listings.
const Update = "go test ./internal/promise ./lang/lib ./cmd/athanor -run Promise -update"

// Keep fails if a line of the named listing is not among those offered, and if one
// that is offered is not yet listed. With update it adds those, but removes none.
func Keep(t testing.TB, listing string, offered []string, update bool) {
	t.Helper()
	listing = "internal/promise/" + listing
	path := testenv.Project(t, listing)
	text, err := os.ReadFile(path)
	if err != nil && (!update || !errors.Is(err, fs.ErrNotExist)) {
		t.Fatal(err)
	}
	listed := strings.FieldsFunc(string(text), func(r rune) bool { return r == '\n' })
	if gone := without(listed, offered); gone != nil {
		t.Errorf("%s promises these, which are gone or have changed; see docs/releases.md:\n%s", listing, strings.Join(gone, "\n"))
	}
	switch added := without(offered, listed); {
	case added == nil:
	case update:
		all := slices.Sorted(slices.Values(append(listed, added...)))
		if err := os.WriteFile(path, []byte(strings.Join(all, "\n")+"\n"), 0o644); err != nil {
			t.Fatal(err)
		}
	default:
		t.Errorf("these are not in %s:\n%s\nHide them, or promise them for good with: %s", listing, strings.Join(added, "\n"), Update)
	}
}

// without returns, once each, the lines that are not among the others.
func without(lines, others []string) (rest []string) {
	seen := map[string]bool{}
	for _, line := range others {
		seen[line] = true
	}
	for _, line := range lines {
		if !seen[line] {
			seen[line], rest = true, append(rest, line)
		}
	}
	return rest
}
