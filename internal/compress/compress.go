// Package compress unpacks what starts like a compressed file, and packs what
// is named like one.
package compress

import (
	"bufio"
	stdbzip2 "compress/bzip2"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"strings"

	"github.com/dsnet/compress/bzip2"
	"github.com/klauspost/compress/gzip"
	"github.com/klauspost/compress/zstd"
	"github.com/ulikunitz/xz"
)

// maxWindow is the zstd tool's own limit on the memory that a file may ask for.
const maxWindow = 128 << 20

type method struct {
	name       string
	extensions []string
	signatures []string // "?" matches any byte
	reader     func(io.Reader) (io.Reader, error)
	writer     func(io.Writer) (io.WriteCloser, error)
}

// With a concurrency of 1, zstd starts no goroutine, so it needs no closing.
var methods = []method{
	{
		"gzip", []string{".gz"}, []string{"\x1F\x8B"},
		func(r io.Reader) (io.Reader, error) { return gzip.NewReader(r) },
		func(w io.Writer) (io.WriteCloser, error) { return gzip.NewWriter(w), nil },
	},
	{
		"zstd", []string{".zst", ".zstd"}, []string{"\x28\xB5\x2F\xFD", "\x50\x2A\x4D\x18"},
		func(r io.Reader) (io.Reader, error) {
			return zstd.NewReader(r, zstd.WithDecoderConcurrency(1), zstd.WithDecoderMaxWindow(maxWindow))
		},
		func(w io.Writer) (io.WriteCloser, error) {
			return zstd.NewWriter(w, zstd.WithEncoderConcurrency(1), zstd.WithZeroFrames(true))
		},
	},
	{
		"bzip2", []string{".bz2"}, []string{"BZh?1AY&SY", "BZh?\x17\x72\x45\x38\x50\x90"},
		func(r io.Reader) (io.Reader, error) { return stdbzip2.NewReader(r), nil },
		func(w io.Writer) (io.WriteCloser, error) { return bzip2.NewWriter(w, nil) },
	},
	{
		"xz", []string{".xz"}, []string{"\xFD7zXZ\x00"},
		func(r io.Reader) (io.Reader, error) { return xz.NewReader(r) },
		func(w io.Writer) (io.WriteCloser, error) { return xz.NewWriter(w) },
	},
}

func methodFor(name string) *method {
	for i := range methods {
		for _, extension := range methods[i].extensions {
			if strings.EqualFold(filepath.Ext(name), extension) {
				return &methods[i]
			}
		}
	}
	return nil
}

// Split separates a name from the extension, if any, that says it is compressed.
func Split(name string) (plain, extension string) {
	if methodFor(name) != nil {
		extension = filepath.Ext(name)
	}
	return strings.TrimSuffix(name, extension), extension
}

// NewWriter compresses as the name says, or not at all. Close leaves w open.
func NewWriter(w io.Writer, name string) (io.WriteCloser, error) {
	if m := methodFor(name); m != nil {
		return m.writer(w)
	}
	return plain{w}, nil
}

type plain struct{ io.Writer }

func (plain) Close() error { return nil }

// NewReader returns the unpacked content of in, or nil if it is not compressed.
func NewReader(in *bufio.Reader) (io.Reader, error) {
	for _, m := range methods {
		for _, signature := range m.signatures {
			if StartsWith(in, signature) {
				r, err := m.reader(in)
				if errors.Is(err, io.EOF) {
					err = io.ErrUnexpectedEOF
				}
				return reader{r, m.name}, explain(m.name, err)
			}
		}
	}
	return nil, nil
}

// StartsWith looks a byte at a time, so as not to wait for input that cannot
// match. A "?" in the signature matches any byte.
func StartsWith(in *bufio.Reader, signature string) bool {
	for i := range len(signature) {
		if head, err := in.Peek(i + 1); err != nil || head[i] != signature[i] && signature[i] != '?' {
			return false
		}
	}
	return true
}

type reader struct {
	unpacked io.Reader
	method   string
}

func (r reader) Read(p []byte) (int, error) {
	n, err := r.unpacked.Read(p)
	return n, explain(r.method, err)
}

func explain(method string, err error) error {
	switch {
	case err == nil || errors.Is(err, io.EOF) || errors.As(err, new(*fs.PathError)):
		return err
	case errors.Is(err, zstd.ErrWindowSizeExceeded) || errors.Is(err, zstd.ErrDecoderSizeExceeded):
		return fmt.Errorf("the zstd data needs a window over the limit of %d MiB; pipe it through zstd -dc --long=31", maxWindow>>20)
	}
	return fmt.Errorf("the %s data is damaged or cut short (%w); copy the file again", method, err)
}
