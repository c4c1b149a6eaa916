package archive

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"io/fs"
	"os"
	"path"
	"path/filepath"
	"slices"
	"strings"
	"time"
)

// The names of temporary folders start with these.
const (
	unpackedPrefix = "athanor-unpacked-"
	keptPrefix     = "athanor-kept-"
)

// An Unpacked is an archive in a temporary folder. It must be closed.
type Unpacked struct {
	// Folder holds the files, and Script is the path of the one to run.
	Folder, Script string

	aliases map[string]string
	written map[string]fs.FileInfo
	lock    *os.File
}

// Is reports whether a file is meant to be an archive. It reads nothing of a pipe.
func Is(name string) bool {
	if info, err := os.Stat(name); err != nil || !info.Mode().IsRegular() {
		return false
	}
	file, err := os.Open(name)
	if err != nil {
		return false
	}
	defer file.Close()
	start, _ := io.ReadAll(io.LimitReader(file, 8))
	return format.Matches(start) || filepath.Ext(name) == Extension
}

// Unpack checks the whole of an archive, and then writes its files.
func Unpack(name string) (*Unpacked, error) {
	if info, err := os.Stat(name); err == nil && info.Size() > MaxBytes {
		return nil, fmt.Errorf("%s: %w", name, ErrTooLarge)
	}
	file, err := os.ReadFile(name)
	if err != nil {
		return nil, err
	}
	a, err := parse(file)
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	u, err := a.unpack()
	if err != nil {
		return nil, fmt.Errorf("%s: cannot unpack it in %s: %w", name, os.TempDir(), err)
	}
	return u, nil
}

func (a *Archive) unpack() (*Unpacked, error) {
	temporary, err := filepath.Abs(os.TempDir())
	if err != nil {
		return nil, err
	}
	sweep(temporary)
	folder, err := os.MkdirTemp(temporary, unpackedPrefix)
	if err != nil {
		return nil, err
	}
	u := &Unpacked{Folder: folder, Script: filepath.Join(folder, a.Script), aliases: a.Aliases, written: map[string]fs.FileInfo{}}
	u.lock = lock(folder)
	for name, contents := range a.Files {
		if err := u.write(filepath.Join(folder, name), contents); err != nil {
			u.remove()
			return nil, err
		}
	}
	return u, nil
}

// write fails if two names are one file here, as they may be where case is ignored.
func (u *Unpacked) write(name string, contents []byte) error {
	if err := os.MkdirAll(filepath.Dir(name), 0o700); err != nil {
		return err
	}
	file, err := os.OpenFile(name, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o600)
	if err != nil {
		return err
	}
	_, err = file.Write(contents)
	// With a time in the past, a change shows even within the clock's first tick.
	past := time.Now().Add(-time.Minute)
	if err = cmp.Or(err, file.Close(), os.Chtimes(name, past, past)); err == nil {
		u.written[name], err = os.Stat(name)
	}
	return err
}

// Close removes the folder. But if the script has written there, it keeps the
// folder under another name, which it returns.
func (u *Unpacked) Close() (kept string) {
	if !u.changed() {
		u.remove()
		return ""
	}
	defer u.lock.Close()
	kept = filepath.Join(filepath.Dir(u.Folder), keptPrefix+strings.TrimPrefix(filepath.Base(u.Folder), unpackedPrefix))
	if os.Rename(u.Folder, kept) != nil {
		return u.Folder
	}
	return kept
}

func (u *Unpacked) remove() {
	os.RemoveAll(u.Folder)
	u.lock.Close()
}

func (u *Unpacked) changed() (changed bool) {
	_ = filepath.Walk(u.Folder, func(name string, info fs.FileInfo, err error) error {
		if old := u.written[name]; err == nil && !info.IsDir() {
			changed = changed || old == nil || old.Size() != info.Size() || !old.ModTime().Equal(info.ModTime())
		}
		return nil // what cannot be read cannot be kept either
	})
	return changed
}

// sweep removes the folders of runs that were killed, by a closed pipe for one.
// It spares the newest, whose runs may be about to lock them.
func sweep(temporary string) {
	entries, _ := os.ReadDir(temporary)
	for _, entry := range entries {
		if !entry.IsDir() || !strings.HasPrefix(entry.Name(), unpackedPrefix) {
			continue
		}
		if info, err := entry.Info(); err == nil && time.Since(info.ModTime()) > time.Minute {
			u := Unpacked{Folder: filepath.Join(temporary, entry.Name())}
			if u.lock = lock(u.Folder); u.lock != nil {
				u.remove()
			}
		}
	}
}

type contextKey struct{}

type running struct {
	*Unpacked
	given []string
}

// Context returns a context in which [Locate] finds the archive's files. The
// paths that the user has given keep meaning the user's own files.
func (u *Unpacked) Context(ctx context.Context, given []string) context.Context {
	return context.WithValue(ctx, contextKey{}, running{u, given})
}

// Locate returns where the archive that is running, if any, has the file or
// folder that a script names. Otherwise it returns the name.
func Locate(ctx context.Context, name string) (located string, packed bool) {
	r, ok := ctx.Value(contextKey{}).(running)
	if !ok || name == "" || slices.Contains(r.given, name) {
		return name, false
	}
	if strings.HasPrefix(name, r.Folder+string(filepath.Separator)) {
		return name, true
	}
	// An alias of a folder serves for all within it.
	for head, tail := Spelling(name), ""; ; {
		if target, ok := r.aliases[head]; ok {
			located = filepath.Join(r.Folder, target, tail)
			if _, err := os.Stat(located); err == nil && filepath.IsLocal(path.Join(".", tail)) {
				return located, true
			}
		}
		if path.Dir(head) == head {
			break
		}
		head, tail = path.Dir(head), path.Join(path.Base(head), tail)
	}
	return name, false
}

// Spelling returns a path as the key of an alias.
func Spelling(name string) string { return filepath.ToSlash(filepath.Clean(name)) }
