// Package archive is the format of athanor pack: a script with the files that
// it loads. An archive runs from a temporary folder, in which the files lie as
// they did beside each other.
//
// The payload of the envelope, in the terms of package wire, is the name of the
// script, a list of files (name and contents) and a list of aliases (a path as
// the script spells it, and the name of the file or folder that stands for it).
// Both lists are sorted. Nothing is compressed and no time or owner is kept, so
// the same files give the same bytes, and none unpacks to more than it takes.
package archive

import (
	"errors"
	"fmt"
	"io/fs"
	"maps"
	"path"
	"path/filepath"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/internal/wire"
)

// Extension ends the name of an archive, by custom.
const Extension = ".atp"

// The limits of an archive.
const (
	MaxBytes = 4 << 30
	MaxFiles = 10_000
	maxName  = 1024
)

// ErrTooLarge says that a limit is passed.
var ErrTooLarge = errors.New("an archive holds at most 4 GiB in 10,000 files")

var format = envelope.Format{Name: "archive", Signature: "ATNSPACK", Version: 1}

// An Archive names its files by relative paths with slashes.
type Archive struct {
	Script string
	Files  map[string][]byte
	// Aliases serve the paths that do not start from a script's own folder.
	Aliases map[string]string
}

// Bytes returns the archive as a file.
func (a *Archive) Bytes() ([]byte, error) {
	if err := a.check(); err != nil {
		return nil, err
	}
	size := 0
	for name, contents := range a.Files {
		size += len(name) + len(contents) + 16
	}
	w := wire.Writer{Data: make([]byte, 0, size+64<<10)}
	w.String(a.Script)
	wire.WriteList(&w, slices.Sorted(maps.Keys(a.Files)), func(name string) {
		w.String(name)
		w.Bytes(a.Files[name])
	})
	wire.WriteList(&w, slices.Sorted(maps.Keys(a.Aliases)), func(spelling string) {
		w.String(spelling)
		w.String(a.Aliases[spelling])
	})
	if len(w.Data)+envelope.HeaderSize > MaxBytes {
		return nil, ErrTooLarge
	}
	return format.Seal(w.Data), nil
}

// parse returns an archive whose contents are parts of file.
func parse(file []byte) (*Archive, error) {
	payload, _, err := format.Open(file)
	if err != nil {
		return nil, err
	}
	r := wire.NewReader(payload)
	a := &Archive{Script: r.String(), Files: map[string][]byte{}, Aliases: map[string]string{}}
	for i := range r.Int(MaxFiles + 1) {
		name := r.String()
		a.Files[name] = r.Bytes()
		r.Require(len(a.Files) == i+1)
	}
	for range r.Int(MaxFiles + 1) {
		spelling := r.String()
		a.Aliases[spelling] = r.String()
	}
	if err = r.Close(); err == nil {
		err = a.check()
	}
	if err != nil {
		return nil, fmt.Errorf("the archive is %w: %w", envelope.ErrDamaged, err)
	}
	return a, nil
}

func (a *Archive) check() error {
	if max(len(a.Files), len(a.Aliases)) > MaxFiles {
		return ErrTooLarge
	}
	if _, ok := a.Files[a.Script]; !ok {
		return errors.New("it lacks its script")
	}
	for _, name := range slices.Concat(slices.Sorted(maps.Keys(a.Files)), slices.Sorted(maps.Values(a.Aliases))) {
		if !staysWithin(name) {
			return fmt.Errorf("%.200q cannot be the name of a file within an archive", name)
		}
		for folder := name; folder != "."; {
			folder = path.Dir(folder)
			if _, isFile := a.Files[folder]; isFile {
				return fmt.Errorf("%.200q is both a file and a folder", folder)
			}
		}
	}
	return nil
}

// staysWithin reports whether a name is that of something within the archive's folder.
func staysWithin(name string) bool {
	return len(name) <= maxName && fs.ValidPath(name) && !strings.ContainsAny(name, "\\\x00") && filepath.IsLocal(name)
}
