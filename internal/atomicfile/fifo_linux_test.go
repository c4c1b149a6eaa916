package atomicfile

import (
	"os"
	"syscall"
	"testing"
)

func TestFIFOIsWrittenInPlace(t *testing.T) {
	t.Chdir(t.TempDir())
	must(t, syscall.Mkfifo("fifo", 0o600))
	written := make(chan error)
	go func() { written <- WriteFile("fifo", []byte("through")) }()
	wantContent(t, "fifo", "through")
	must(t, <-written)
	if info, _ := os.Stat("fifo"); info.Mode()&os.ModeNamedPipe == 0 {
		t.Error("the FIFO was replaced")
	}
}
