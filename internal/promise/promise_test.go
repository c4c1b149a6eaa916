package promise

import (
	"fmt"
	"os"
	"strings"
	"testing"
)

type recorder struct {
	testing.TB
	said string
}

func (r *recorder) Errorf(format string, args ...any) { r.said += fmt.Sprintf(format, args...) }

func TestKeep(t *testing.T) {
	t.Chdir(t.TempDir())
	const file = "internal/promise/x.txt"
	must(t, os.MkdirAll("internal/promise", 0o755))
	must(t, os.WriteFile("go.mod", nil, 0o644))
	for _, c := range []struct {
		offered     string
		update      bool
		said, after string
	}{
		{"c a a", false, "", "a\nc\n"},
		{"a b c", false, "\nb\nHide them, or promise them for good with: go test", "a\nc\n"},
		{"a b c", true, "", "a\nb\nc\n"},
		{"a", false, "gone or have changed; see docs/releases.md:\nc", "a\nc\n"},
		{"a", true, "gone or have changed; see docs/releases.md:\nc", "a\nc\n"},
	} {
		must(t, os.WriteFile(file, []byte("a\nc\n"), 0o644))
		r := &recorder{TB: t}
		Keep(r, "x.txt", strings.Fields(c.offered), c.update)
		after, _ := os.ReadFile(file)
		if !strings.Contains(r.said, c.said) || (r.said == "") != (c.said == "") || string(after) != c.after {
			t.Errorf("%+v: it said %q and left %q", c, r.said, after)
		}
	}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
