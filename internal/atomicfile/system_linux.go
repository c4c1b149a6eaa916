package atomicfile

import (
	"os"
	"strconv"
	"sync"

	"golang.org/x/sys/unix"
)

// openUnnamed makes a file that vanishes with the process unless it is linked.
func openUnnamed(dir string) (*os.File, error) {
	if err := findDescriptors(); err != nil {
		return nil, err // link would fail
	}
	// os.OpenFile would spend five more calls on trying to poll the file.
	fd, err := unix.Open(dir, unix.O_WRONLY|unix.O_TMPFILE|unix.O_CLOEXEC, 0o666)
	if err != nil {
		return nil, err
	}
	return os.NewFile(uintptr(fd), dir), nil
}

var findDescriptors = sync.OnceValue(func() error { return unix.Access("/proc/self/fd", unix.F_OK) })

func link(f *os.File, name string) error {
	self := "/proc/self/fd/" + strconv.Itoa(int(f.Fd()))
	return unix.Linkat(unix.AT_FDCWD, self, unix.AT_FDCWD, name, unix.AT_SYMLINK_FOLLOW)
}

// syncFileSystem syncs files with one call, and reports whether it did. They
// must share a file system on which that call is known to reach the disk.
func syncFileSystem(files []*File) bool {
	var first, other unix.Stat_t
	var system unix.Statfs_t
	fd := int(files[0].file.Fd())
	if unix.Fstat(fd, &first) != nil || unix.Fstatfs(fd, &system) != nil {
		return false
	}
	switch uint32(system.Type) {
	case unix.EXT4_SUPER_MAGIC, unix.XFS_SUPER_MAGIC, unix.BTRFS_SUPER_MAGIC, unix.TMPFS_MAGIC, unix.OVERLAYFS_SUPER_MAGIC:
	default:
		return false
	}
	for _, f := range files[1:] {
		if unix.Fstat(int(f.file.Fd()), &other) != nil || other.Dev != first.Dev {
			return false
		}
	}
	return unix.Syncfs(fd) == nil
}

func openFileLimit() int {
	var limit unix.Rlimit
	if unix.Getrlimit(unix.RLIMIT_NOFILE, &limit) != nil {
		return 256
	}
	return int(min(limit.Cur, 1<<20))
}
