package archive

import (
	"errors"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/internal/wire"
)

func temporary(t *testing.T) string {
	folder := t.TempDir()
	t.Setenv("TMPDIR", folder)
	t.Setenv("TMP", folder)
	return folder
}

// The file is as users have theirs: never make it again.
func unpackVersion1(t *testing.T) *Unpacked {
	t.Helper()
	u, err := Unpack("testdata/version1.atp")
	if err != nil {
		t.Fatal(err)
	}
	return u
}

func TestVersion1Opens(t *testing.T) {
	temporary(t)
	u := unpackVersion1(t)
	ctx := u.Context(t.Context(), []string{"./stop.txt"})
	locate := func(name string) string {
		located, _ := Locate(ctx, name)
		return located
	}
	for path, want := range map[string]string{
		u.Script:                            "atanor lib(\"lib.atn\");\nfile f(\"stop.txt\");\nprint(lib.word, f.read());\n",
		filepath.Dir(u.Script) + "/lib.atn": "string word = \"owl \";\n",
		locate("stop.txt"):                  "the\n",
		locate("lists/../lists/a.txt"):      "first\n",
	} {
		if got, err := os.ReadFile(path); string(got) != want {
			t.Errorf("%s holds %q (%v), want %q", path, got, err, want)
		}
	}
	for _, name := range []string{"./stop.txt", "lists/other.txt", "lib.atn", "../stop.txt", "/", ""} {
		if locate(name) != name {
			t.Errorf("%q leads to %s", name, locate(name))
		}
	}
	if kept := u.Close(); kept != "" {
		t.Errorf("%s was kept", kept)
	}
	if _, err := os.Stat(u.Folder); err == nil {
		t.Errorf("%s is left", u.Folder)
	}
}

// forge makes an archive with a good checksum and any names.
func forge(script string, names []string, alias string) []byte {
	var w wire.Writer
	w.String(script)
	wire.WriteList(&w, names, func(name string) {
		w.String(name)
		w.String("contents")
	})
	w.Int(1)
	w.String("spelling")
	w.String(alias)
	return format.Seal(w.Data)
}

func TestNoNameEscapes(t *testing.T) {
	if _, err := parse(forge("m", []string{"m", "a/b"}, "a")); err != nil {
		t.Fatal(err)
	}
	for _, name := range []string{"../x", "/x", "a/../../x", `..\x`, "", "a//b", "x\x00"} {
		for _, file := range [][]byte{forge("m", []string{"m", name}, "m"), forge("m", []string{"m"}, name), forge(name, []string{name}, "m")} {
			if _, err := parse(file); !errors.Is(err, envelope.ErrDamaged) {
				t.Errorf("%q: got %v", name, err)
			}
		}
	}
	for _, names := range [][]string{{"m", "m"}, {"m", "m/x"}, {"m", "."}, {"other"}, slices.Repeat([]string{"m"}, MaxFiles+1)} {
		if _, err := parse(forge("m", names, "m")); !errors.Is(err, envelope.ErrDamaged) {
			t.Errorf("%.20q: got %v", names, err)
		}
	}
}

func TestDamagedOrNewerIsRefused(t *testing.T) {
	file := forge("m", []string{"m"}, "m")
	for i := range file {
		flipped := slices.Clone(file)
		flipped[i] ^= 1
		for _, bad := range [][]byte{flipped, file[:i], format.Seal(file[envelope.HeaderSize:max(i, envelope.HeaderSize)])} {
			if _, err := parse(bad); err == nil {
				t.Errorf("%q was accepted", bad)
			}
		}
	}
	newer := format
	newer.Version++
	if _, err := parse(newer.Seal(file[envelope.HeaderSize:])); !errors.Is(err, envelope.ErrNewer) {
		t.Errorf("got %v", err)
	}
}

func TestAChangedFileIsKept(t *testing.T) {
	temporary(t)
	u := unpackVersion1(t)
	if err := os.WriteFile(filepath.Join(u.Folder, "stop.txt"), []byte("and\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := os.ReadFile(filepath.Join(u.Close(), "stop.txt")); string(got) != "and\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func TestOnlyAbandonedFoldersAreSwept(t *testing.T) {
	folder := temporary(t)
	running, killed := unpackVersion1(t), unpackVersion1(t)
	defer running.Close()
	if killed.lock == nil {
		t.Skip("folders cannot be locked here")
	}
	killed.lock.Close()
	for _, u := range []*Unpacked{running, killed} {
		if err := os.Chtimes(u.Folder, time.Time{}, time.Now().Add(-time.Hour)); err != nil {
			t.Fatal(err)
		}
	}
	sweep(folder)
	if left, _ := filepath.Glob(filepath.Join(folder, "*")); !slices.Equal(left, []string{running.Folder}) {
		t.Errorf("left %v, want just %s", left, running.Folder)
	}
}
