//go:build unix

package sys

import (
	"context"
	"io/fs"
	"os"
	"os/exec"
	"syscall"

	"golang.org/x/sys/unix"
)

func shell(ctx context.Context, line string) *exec.Cmd {
	return exec.CommandContext(ctx, "/bin/sh", "-c", line)
}

// exitStatus tells of a signal as shells do.
func exitStatus(state *os.ProcessState) int {
	if status, ok := state.Sys().(syscall.WaitStatus); ok && status.Signaled() {
		return 128 + int(status.Signal())
	}
	return state.ExitCode()
}

func otherTimes(path string, _ fs.FileInfo) (changed, used int64, err error) {
	var stat unix.Stat_t
	err = unix.Stat(path, &stat)
	changed, _ = stat.Ctim.Unix()
	used, _ = stat.Atim.Unix()
	return changed, used, err
}
