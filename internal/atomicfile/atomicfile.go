// Package atomicfile writes a file so that its name only ever shows the old
// content or the whole of the new.
//
// The content goes to a temporary file in the same folder, which is synced and
// then renamed. On Linux that file has no name until it is complete, so not
// even a killed process leaves it behind. Elsewhere a command has to catch
// Ctrl-C and return through [File.Discard], or [Sweep] up afterwards.
package atomicfile

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
)

// A File is an output that takes its name when it is committed.
type File struct {
	file      *os.File
	name      string // as the user gave it
	target    string // name with its links followed; "" if written in place
	temporary string // "" while the file has no name
	closed    bool
}

// WriteFile replaces the named file with data.
func WriteFile(name string, data []byte) error {
	f, err := Create(name)
	if err != nil {
		return err
	}
	defer f.Discard()
	if _, err := f.Write(data); err != nil {
		return err
	}
	return f.Commit()
}

// Create starts to write the named file. The caller should defer [File.Discard].
//
// A symbolic link stays, and the file that it points at is replaced. A replaced
// file keeps its permissions. What cannot be replaced (a device, a FIFO,
// /dev/stdout) is written in place.
func Create(name string) (*File, error) {
	return create(name, openUnnamed)
}

func create(name string, openUnnamed func(dir string) (*os.File, error)) (*File, error) {
	f := &File{name: name}
	target := name
	old, err := os.Lstat(name)
	if err == nil && !old.Mode().IsRegular() || name != filepath.Clean(name) { // spare the plain case a call for each folder
		if target, err = followLinks(name); err != nil {
			return nil, f.describe(err)
		}
		old, err = os.Stat(target)
	}
	switch {
	case err != nil && !errors.Is(err, fs.ErrNotExist):
		return nil, f.describe(err)
	case err == nil && old.IsDir():
		return nil, f.describe(errors.New("it is a folder"))
	case isDescriptor(target) || err == nil && !old.Mode().IsRegular():
		if f.file, err = os.OpenFile(target, os.O_WRONLY|os.O_APPEND, 0); err != nil {
			return nil, f.describe(err)
		}
		return f, nil
	case err == nil && old.Mode().Perm()&0o222 == 0:
		return nil, f.describe(errors.New("it is read-only"))
	}

	f.target = target
	if f.file, err = openUnnamed(filepath.Dir(target)); err != nil {
		f.temporary = temporaryName(target)
		if f.file, err = os.OpenFile(f.temporary, os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666); err != nil {
			return nil, f.describe(err)
		}
	}
	if old != nil {
		_ = f.file.Chmod(old.Mode().Perm()) // some file systems have no permissions
	}
	return f, nil
}

// Write appends to the new content. It does not buffer.
func (f *File) Write(p []byte) (int, error) {
	n, err := f.file.Write(p)
	return n, f.describe(err)
}

// Stat describes the new content.
func (f *File) Stat() (fs.FileInfo, error) {
	info, err := f.file.Stat()
	return info, f.describe(err)
}

// Commit puts the new content under the file's name.
func (f *File) Commit() error {
	_, err := CommitAll([]*File{f})
	return err
}

// publish gives content that has been synced its name.
func (f *File) publish() error {
	if f.target != "" && f.temporary == "" {
		// A link cannot replace a file, but it spares a new one the temporary name.
		if err := link(f.file, f.target); errors.Is(err, fs.ErrExist) {
			f.temporary = temporaryName(f.target)
			if err := link(f.file, f.temporary); err != nil {
				return err
			}
		} else if err != nil {
			return err
		}
	}
	f.closed = true
	if err := f.file.Close(); err != nil || f.temporary == "" {
		return err
	}
	if err := os.Rename(f.temporary, f.target); err != nil {
		return err
	}
	f.temporary = ""
	return nil
}

// Discard gives up the new content. After Commit it does nothing.
func (f *File) Discard() {
	if !f.closed {
		f.closed = true
		f.file.Close()
	}
	if f.temporary != "" {
		os.Remove(f.temporary)
		f.temporary = ""
	}
}

// describe words an error with the user's name for the file, not the temporary one.
func (f *File) describe(err error) error {
	if err == nil {
		return nil
	}
	if cause := errors.Unwrap(err); cause != nil {
		err = cause
	}
	return fmt.Errorf("cannot write %s: %w", f.name, err)
}

// followLinks is filepath.EvalSymlinks for a file that need not exist yet.
func followLinks(name string) (string, error) {
	const maxLinks = 40
	for range maxLinks {
		if isDescriptor(name) {
			return name, nil
		}
		dir, base := filepath.Split(name)
		dir, err := filepath.EvalSymlinks(dir + ".")
		if err != nil {
			return "", err
		}
		name = filepath.Join(dir, base)
		next, err := os.Readlink(name)
		if err != nil {
			return name, nil // not a link
		}
		if !filepath.IsAbs(next) {
			next = dir + string(filepath.Separator) + next
		}
		name = next
	}
	return "", errors.New("too many levels of symbolic links")
}

// isDescriptor reports whether name stands for a file that is already open.
// Even if that is a regular file, whoever opened it expects it to stay.
func isDescriptor(name string) bool {
	return name == "/dev/stdout" || name == "/dev/stderr" || strings.HasPrefix(name, "/dev/fd/") ||
		strings.HasPrefix(name, "/proc/") && strings.Contains(name, "/fd/")
}
