//go:build unix

package python

import (
	"os"
	"os/exec"
	"syscall"
)

// ownGroup lets killGroup reach whatever the command starts.
func ownGroup(cmd *exec.Cmd) { cmd.SysProcAttr = &syscall.SysProcAttr{Setpgid: true} }

func killGroup(leader *os.Process) { _ = syscall.Kill(-leader.Pid, syscall.SIGKILL) }
