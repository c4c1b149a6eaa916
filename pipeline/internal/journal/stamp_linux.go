package journal

import (
	"io/fs"
	"syscall"
	"time"
)

// changeTime is the inode's, which no tool can set back as cp -p and tar do the
// time of modification.
func changeTime(info fs.FileInfo) time.Time {
	return time.Unix(info.Sys().(*syscall.Stat_t).Ctim.Unix())
}
