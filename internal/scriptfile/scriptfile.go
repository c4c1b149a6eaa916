// Package scriptfile finds and reads the scripts that a command line names.
package scriptfile

import (
	"errors"
	"io"
	"io/fs"
	"iter"
	"os"
	"path/filepath"
	"strings"

	"github.com/athanor-nlp/athanor/internal/archive"
	"github.com/athanor-nlp/athanor/internal/fileerror"
)

// MaxSize is the size of the longest script, in bytes.
const MaxSize = 64 << 20

// A Script is the name and the bytes of a file.
type Script struct{ Name, Text string }

// A ParamError says that a script cannot take a parameter that it is given.
type ParamError struct{ Err error }

func (e ParamError) Error() string { return e.Err.Error() }

// ErrArchive is the error for an archive where only a script will do.
var ErrArchive = errors.New("this is an archive made by athanor pack, not the text of a script")

// All reads each named script, and for a folder the *.atn files within it but
// for hidden ones. The name "-" stands for stdin.
func All(names []string, stdin io.Reader) iter.Seq2[Script, error] {
	return func(yield func(Script, error) bool) {
		for _, name := range names {
			if name == "-" {
				if !yield(read("stdin", stdin)) {
					return
				}
				continue
			}
			paths, err := List(name)
			if err != nil && !yield(Script{}, err) {
				return
			}
			for _, path := range paths {
				if !yield(readFile(path)) {
					return
				}
			}
		}
	}
}

// List returns the paths of the scripts within a folder, or else just the name.
// With an error, it returns those that it could find.
func List(name string) (paths []string, err error) {
	if info, err := os.Stat(name); err != nil || !info.IsDir() {
		return []string{name}, nil
	}
	var failures []error
	_ = fs.WalkDir(os.DirFS(name), ".", func(relative string, entry fs.DirEntry, err error) error {
		path := filepath.Join(name, relative)
		switch {
		case err != nil:
			failures = append(failures, fileerror.Named(path, err))
		case relative != "." && strings.HasPrefix(entry.Name(), "."):
			if entry.IsDir() {
				return fs.SkipDir
			}
		case strings.EqualFold(filepath.Ext(path), ".atn") && entry.Type()&^fs.ModeSymlink == 0:
			paths = append(paths, path)
		}
		return nil
	})
	if paths == nil && failures == nil {
		return nil, fileerror.Named(name, errors.New("there is no *.atn file in this folder"))
	}
	return paths, errors.Join(failures...)
}

func readFile(path string) (Script, error) {
	if archive.Is(path) {
		return Script{}, fileerror.Named(path, ErrArchive)
	}
	file, err := os.Open(path)
	if err != nil {
		return Script{}, fileerror.Named(path, err)
	}
	defer file.Close()
	return read(path, file)
}

func read(name string, r io.Reader) (Script, error) {
	text, err := io.ReadAll(io.LimitReader(r, MaxSize+1))
	if err == nil && len(text) > MaxSize {
		err = errors.New("a script can be at most 64 MiB long")
	}
	if err != nil {
		return Script{}, fileerror.Named(name, err)
	}
	return Script{name, string(text)}, nil
}
