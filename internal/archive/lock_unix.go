//go:build linux || darwin

package archive

import (
	"os"
	"syscall"
)

// lock marks a folder as in use until the file is closed or the process ends.
// It returns nil if it cannot, as when another has the lock.
func lock(folder string) *os.File {
	file, err := os.Open(folder)
	if err == nil && syscall.Flock(int(file.Fd()), syscall.LOCK_EX|syscall.LOCK_NB) != nil {
		file.Close()
		return nil
	}
	return file
}
