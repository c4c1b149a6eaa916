package atomicfile

import (
	"os"
	"path/filepath"

	"golang.org/x/sync/errgroup"
)

// CommitAll commits files in order, and returns how many it did; the rest are
// discarded. They share the wait for the disk, which for a small file is far
// longer than it took to write.
func CommitAll(files []*File) (committed int, err error) {
	var replacing []*File
	folders := map[string]bool{}
	for _, f := range files {
		defer f.Discard()
		if f.target != "" {
			replacing, folders[filepath.Dir(f.target)] = append(replacing, f), true
		}
	}
	if err := syncContents(replacing); err != nil {
		return 0, err
	}
	for i, f := range files {
		if err := f.publish(); err != nil {
			return i, f.describe(err)
		}
	}
	syncFolders(folders)
	return len(files), nil
}

// GroupSize is how many files to gather for [CommitAll]. Each is open until
// then, and the process has room for the next group meanwhile.
func GroupSize() int { return max(1, min(512, openFileLimit()/4-syncsAtOnce/2)) }

const (
	// Syncing a whole file system also waits for what others have written, so it
	// takes this many files to be worth it.
	manyFiles = 16
	// Syncs that wait together share the file system's commits.
	syncsAtOnce = 16
)

func syncContents(files []*File) error {
	if len(files) >= manyFiles && syncFileSystem(files) {
		return nil
	}
	var group errgroup.Group
	group.SetLimit(syncsAtOnce)
	for _, f := range files {
		group.Go(func() error { return f.describe(f.file.Sync()) })
	}
	return group.Wait()
}

// syncFolders makes new names survive a power cut, which not every system allows.
func syncFolders(folders map[string]bool) {
	var group errgroup.Group
	group.SetLimit(syncsAtOnce)
	for name := range folders {
		group.Go(func() error {
			folder, err := os.Open(name)
			if err != nil {
				return err
			}
			defer folder.Close()
			return folder.Sync()
		})
	}
	_ = group.Wait()
}
