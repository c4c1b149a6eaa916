package corpora

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func makeFiles(t *testing.T, files map[string]string) {
	t.Helper()
	t.Chdir(t.TempDir())
	for name, content := range files {
		if os.MkdirAll(filepath.Dir(name), 0o700) != nil || os.WriteFile(name, []byte(content), 0o600) != nil {
			t.Fatal("cannot make", name)
		}
	}
}

func TestList(t *testing.T) {
	makeFiles(t, map[string]string{"c/b.txt": "", "c/a/x.txt": "", "c/a/y.csv": "", "c/.git/z.txt": "", "c/.h.txt": "", "d [1]/e.txt": ""})
	_ = os.Symlink("..", "c/a/loop") // not every system can
	for argument, want := range map[string]string{
		"c":           "a/x.txt a/y.csv b.txt",
		"c/a/x.txt":   "x.txt",
		"c/.h.txt":    ".h.txt",
		"c/**/*.txt":  "a/x.txt b.txt",
		"./c/*/*.csv": "a/y.csv",
		"d [1]":       "e.txt",
		"c/*.xml":     "c/*.xml: no file matches",
	} {
		inputs, err := List(argument)
		var got []string
		for _, in := range inputs {
			got = append(got, filepath.ToSlash(in.Relative))
		}
		if strings.Join(got, " ") != want && fmt.Sprint(err) != want {
			t.Errorf("%s: got %q, %v", argument, got, err)
		}
	}
}

func TestFilesGoOnPastBinaryAndBadFiles(t *testing.T) {
	makeFiles(t, map[string]string{"a.png": "\x89PNG\r\n\x1A\n\x00\x00", "b.xml": "<a>", "c": "Text.\n"})
	inputs, _ := List(".")
	var log []string
	files, _ := ReadOptions{Warn: func(m string) { log = append(log, m) }, Skip: func(err error) { log = append(log, err.Error()) }}.Open(inputs...)
	sentences, err := ReadAll(files)
	if err != nil || len(sentences) != 1 || files.Skipped() != 1 || files.BytesRead() != 19 ||
		len(log) != 2 || !strings.HasSuffix(log[0], "it is skipped") || !strings.HasPrefix(log[1], "b.xml:1:") {
		t.Errorf("got %d sentences, %d bytes, %q, %v", len(sentences), files.BytesRead(), log, err)
	}
	if _, err := ReadFile("a.png", Detect); err == nil {
		t.Error("a binary file was skipped with nobody to tell")
	}
}
