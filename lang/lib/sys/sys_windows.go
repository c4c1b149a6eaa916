package sys

import (
	"cmp"
	"context"
	"io/fs"
	"os"
	"os/exec"
	"syscall"
	"time"
)

// shell passes the line as it is, since cmd.exe does not undo the usual quoting.
func shell(ctx context.Context, line string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, cmp.Or(os.Getenv("ComSpec"), "cmd.exe"))
	cmd.SysProcAttr = &syscall.SysProcAttr{CmdLine: `cmd.exe /S /C "` + line + `"`}
	return cmd
}

func exitStatus(state *os.ProcessState) int { return state.ExitCode() }

func otherTimes(_ string, info fs.FileInfo) (changed, used int64, err error) {
	changed, used = info.ModTime().Unix(), info.ModTime().Unix()
	if data, ok := info.Sys().(*syscall.Win32FileAttributeData); ok {
		used = time.Unix(0, data.LastAccessTime.Nanoseconds()).Unix()
	}
	return changed, used, nil
}
