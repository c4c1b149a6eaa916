package journal

import (
	"io"
	"io/fs"
	"os"
	"sync"
	"time"

	"github.com/cespare/xxhash/v2"
)

// A Stamp recognises the content of a file. If size and time are as they were,
// the file is not read; if only the time differs, the sum decides.
type Stamp struct {
	Size int64
	Time int64  // in nanoseconds; 0 if it cannot be relied on
	Sum  uint64 // XXH64
}

// settling is the coarsest tick of a file system's clock. A file that changed
// more recently could change again and keep its time.
const settling = 2 * time.Second

// InputStamp returns a stamp that still lacks its sum.
func InputStamp(info fs.FileInfo) Stamp {
	stamp := Stamp{Size: info.Size()}
	if changed := changeTime(info); time.Since(changed) > settling {
		stamp.Time = changed.UnixNano()
	}
	return stamp
}

// OutputStamp stamps a file that is yet to be renamed, and so goes by the time
// of modification, which a renaming keeps.
func OutputStamp(info fs.FileInfo, sum uint64) Stamp {
	stamp := Stamp{Size: info.Size(), Sum: sum}
	if info.ModTime().Nanosecond() != 0 { // or else the clock ticks in seconds
		stamp.Time = info.ModTime().UnixNano()
	}
	return stamp
}

// Unchanged reports whether two looks at an open file saw the same version of it.
func Unchanged(before, after fs.FileInfo) bool {
	return before.Size() == after.Size() && changeTime(before).Equal(changeTime(after))
}

func (s Stamp) matches(name string, timeOf func(fs.FileInfo) time.Time) bool {
	info, err := os.Stat(name)
	if err != nil || !info.Mode().IsRegular() || info.Size() != s.Size {
		return false
	}
	if s.Time != 0 && s.Time == timeOf(info).UnixNano() {
		return true
	}
	sum, err := sumFile(name)
	return err == nil && sum == s.Sum
}

var buffers = sync.Pool{New: func() any { return new([64 << 10]byte) }}

// Sum returns the sum of what r has left.
func Sum(r io.Reader) (uint64, error) {
	buffer := buffers.Get().(*[64 << 10]byte)
	defer buffers.Put(buffer)
	hash := xxhash.New()
	_, err := io.CopyBuffer(hash, struct{ io.Reader }{r}, buffer[:]) // a file's WriteTo would allocate
	return hash.Sum64(), err
}

func sumFile(name string) (uint64, error) {
	f, err := os.Open(name)
	if err != nil {
		return 0, err
	}
	defer f.Close()
	return Sum(f)
}
