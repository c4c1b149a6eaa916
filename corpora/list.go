package corpora

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/bmatcuk/doublestar/v4"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// An Input is a file to read.
type Input struct {
	Name string // as it is opened; "-" is standard input
	// Relative is the path below the folder that was named, or below the part of
	// a glob before its first wildcard. For a file named itself, it is the base name.
	Relative string
	Found    bool      // in a folder or by a glob, rather than named itself
	Size     int64     // -1 for a pipe or a device, or if the file cannot be reached
	Modified time.Time // zero where Size is -1
}

// List returns the files that the arguments name, in a fixed order.
//
// A folder gives the files in it and below it, by name, without those that are
// hidden or lie in a hidden folder. An argument that names nothing is a glob,
// in which ** crosses folders. A link is followed unless it leads back up.
func List(arguments ...string) ([]Input, error) {
	var l lister
	for _, argument := range arguments {
		had := len(l.inputs)
		if err := l.addArgument(argument); err != nil {
			return nil, err
		}
		if len(l.inputs) == had {
			return nil, fmt.Errorf("%s: no files are there", argument)
		}
	}
	return l.inputs, nil
}

type lister struct {
	inputs []Input
	above  []fs.FileInfo // the folders being walked
}

func (l *lister) addArgument(name string) error {
	if name == "-" {
		l.add(Input{Name: name, Relative: name}, nil)
		return nil
	}
	info, err := os.Stat(name)
	switch {
	case err == nil && info.IsDir():
		return l.addFolder(name, "", info)
	case err != nil && strings.ContainsAny(name, "*?[{"):
		return l.addGlob(name)
	}
	l.add(Input{Name: name, Relative: filepath.Base(name)}, info)
	return textfile.Check(name)
}

func (l *lister) add(in Input, info fs.FileInfo) {
	if in.Size = -1; info != nil && info.Mode().IsRegular() {
		in.Size, in.Modified = info.Size(), info.ModTime()
	}
	l.inputs = append(l.inputs, in)
}

func (l *lister) addFolder(name, relative string, info fs.FileInfo) error {
	if slices.ContainsFunc(l.above, func(other fs.FileInfo) bool { return os.SameFile(info, other) }) {
		return nil
	}
	l.above = append(l.above, info)
	defer func() { l.above = l.above[:len(l.above)-1] }()
	entries, err := os.ReadDir(name)
	if err != nil {
		return fmt.Errorf("%s: %w", name, errors.Unwrap(err))
	}
	for _, entry := range entries {
		if !strings.HasPrefix(entry.Name(), ".") {
			if err := l.addFound(filepath.Join(name, entry.Name()), filepath.Join(relative, entry.Name())); err != nil {
				return err
			}
		}
	}
	return nil
}

// addFound keeps a broken link, so that reading reports it. It leaves out pipes
// and devices, which could keep a run waiting for ever.
func (l *lister) addFound(name, relative string) error {
	info, err := os.Stat(name)
	switch {
	case err == nil && info.IsDir():
		return l.addFolder(name, relative, info)
	case err != nil || info.Mode().IsRegular():
		l.add(Input{Name: name, Relative: relative, Found: true}, info)
	}
	return nil
}

func (l *lister) addGlob(glob string) error {
	base, pattern := doublestar.SplitPattern(filepath.ToSlash(filepath.Clean(glob)))
	matches, err := doublestar.Glob(os.DirFS(base), pattern, doublestar.WithNoHidden(), doublestar.WithNoFollow())
	switch {
	case err != nil:
		return fmt.Errorf("%s: no such file, and no valid glob either", glob)
	case len(matches) == 0:
		return fmt.Errorf("%s: no file matches", glob)
	}
	start := len(l.inputs)
	for _, match := range matches {
		if err := l.addFound(filepath.Join(base, match), filepath.FromSlash(match)); err != nil {
			return err
		}
	}
	// A file may match itself and through its folder too.
	found := l.inputs[start:]
	slices.SortFunc(found, func(a, b Input) int { return strings.Compare(a.Name, b.Name) })
	l.inputs = l.inputs[:start+len(slices.CompactFunc(found, func(a, b Input) bool { return a.Name == b.Name }))]
	return nil
}
