package kernel

import (
	"sync"
	"syscall"
)

// amxAllowed asks Linux to keep the tile registers for this process, which it
// does not do unasked, since they add 8 KB to every signal frame.
var amxAllowed = sync.OnceValue(func() bool {
	const requestPermission, tileData = 0x1023, 18 // ARCH_REQ_XCOMP_PERM, XFEATURE_XTILEDATA
	_, _, errno := syscall.RawSyscall(syscall.SYS_ARCH_PRCTL, requestPermission, tileData, 0)
	return errno == 0
})
