package atomicfile

import (
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func wantContent(t *testing.T, name, want string) {
	t.Helper()
	if got, err := os.ReadFile(name); err != nil || string(got) != want {
		t.Errorf("%s holds %q, %v; want %q", name, got, err, want)
	}
}

func wantEntries(t *testing.T, want int) {
	t.Helper()
	if entries, _ := os.ReadDir("."); len(entries) != want {
		t.Errorf("the folder holds %v", entries)
	}
}

func TestOldContentStaysUntilCommit(t *testing.T) {
	unsupported := func(string) (*os.File, error) { return nil, errors.ErrUnsupported }
	for _, open := range []func(string) (*os.File, error){openUnnamed, unsupported} {
		t.Chdir(t.TempDir())
		name := strings.Repeat("n", 250)
		must(t, os.WriteFile(name, []byte("old"), 0o600))
		for _, want := range []string{"old", "new"} {
			f, err := create(name, open)
			must(t, err)
			_, err = f.Write([]byte("new"))
			must(t, err)
			wantContent(t, name, "old")
			if want == "new" {
				must(t, f.Commit())
			}
			f.Discard()
			wantContent(t, name, want)
			wantEntries(t, 1)
		}
		if info, _ := os.Stat(name); runtime.GOOS != "windows" && info.Mode().Perm() != 0o600 {
			t.Errorf("the permissions became %v", info.Mode())
		}
	}
}

func TestFailedCommitLeavesNothing(t *testing.T) {
	t.Chdir(t.TempDir())
	f, err := Create("out")
	must(t, err)
	must(t, os.Mkdir("out", 0o700))
	if f.Commit() == nil {
		t.Error("a folder was replaced")
	}
	wantEntries(t, 1)
}

func TestLinksStay(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.Mkdir("sub", 0o700))
	link := filepath.Join("sub", "link")
	if err := os.Symlink(filepath.Join("..", "target"), link); err != nil {
		t.Skip(err)
	}
	for _, content := range []string{"made", "replaced"} {
		must(t, WriteFile(link, []byte(content)))
		wantContent(t, "target", content)
	}
	must(t, os.Symlink("loop", "loop"))
	if WriteFile("loop", nil) == nil {
		t.Error("a loop of links was written")
	}
}

func TestRefusalsNameTheFile(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, os.WriteFile("locked", nil, 0o444))
	for _, name := range []string{".", "locked", "absent/out"} {
		if _, err := Create(name); err == nil || !strings.HasPrefix(err.Error(), "cannot write "+name+": ") {
			t.Errorf("%s: got %v", name, err)
		}
	}
}
