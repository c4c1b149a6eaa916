package scripttest

import (
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"regexp"
	"testing"

	"github.com/athanor-nlp/athanor/internal/testenv"
)

// Everywhere returns by name the scripts of [Published], and those of all script tests.
func Everywhere(t testing.TB) map[string]string {
	scripts := Published(t)
	eachFile(t, "lang", func(path string) {
		if filepath.Ext(path) == ".txt" && filepath.Base(filepath.Dir(path)) == "testdata" {
			for _, c := range Read(t, path) {
				scripts[c.Place] = c.Script
			}
		}
	})
	return scripts
}

// Published returns by name the scripts that are meant to work: the examples and
// benchmarks, those in the docs that show no error, and any conformance cases.
func Published(t testing.TB) map[string]string {
	scripts := map[string]string{}
	fence := regexp.MustCompile("(?ms)^```athanor( file=\\S+)?\n(.*?)^```\n(\n```output\n.*?^```\n)?(\n```error)?")
	for _, folder := range []string{"examples", "bench", "docs", "README.md", "../shared/conformance"} {
		eachFile(t, folder, func(path string) {
			switch filepath.Ext(path) {
			case ".atn":
				scripts[path] = readFile(t, path)
			case ".md":
				for i, match := range fence.FindAllStringSubmatch(readFile(t, path), -1) {
					if match[4] == "" {
						scripts[fmt.Sprintf("%s, script %d", path, i+1)] = match[2]
					}
				}
			}
		})
	}
	return scripts
}

func eachFile(t testing.TB, folder string, visit func(path string)) {
	err := filepath.WalkDir(testenv.Project(t, folder), func(path string, _ fs.DirEntry, err error) error {
		if err == nil {
			visit(path)
		}
		return err
	})
	if err != nil && !os.IsNotExist(err) {
		t.Fatal(err)
	}
}

func readFile(t testing.TB, path string) string {
	text, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	return string(text)
}
