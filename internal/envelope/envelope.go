// Package envelope is the checked header that starts every binary file of ours.
//
// Numbers are little-endian:
//
//	offset  size
//	     0     8  signature
//	     8     4  format version, from 1
//	    12     4  CRC-32C of the payload
//	    16     8  length of the payload
//	    24     4  zero
//	    28     4  CRC-32C of the 28 bytes above
//	    32        payload
//
// The header has a checksum of its own so that a flipped bit in the version or
// the length is reported as damage, not as a newer or a shorter file.
package envelope

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"hash/crc32"
	"io"
	"os"
	"strings"
)

// HeaderSize is a multiple of 8, so a payload is as aligned as its file.
const HeaderSize = 32

// The reasons for which Open refuses a file.
var (
	ErrForeign   = errors.New("not an Athanor")
	ErrTruncated = errors.New("truncated")
	ErrDamaged   = errors.New("damaged")
	ErrNewer     = errors.New("newer")
)

// A Format is one kind of file.
type Format struct {
	Name      string // for messages: "model", "lexicon"
	Signature string // exactly 8 bytes
	Version   uint32 // the one that Seal writes, and the highest that Open accepts
}

// Seal returns the content of a file that holds payload.
func (f Format) Seal(payload []byte) []byte {
	file := make([]byte, 0, HeaderSize+len(payload))
	file = append(file, f.signature()...)
	file = binary.LittleEndian.AppendUint32(file, f.Version)
	file = binary.LittleEndian.AppendUint32(file, checksum(payload))
	file = binary.LittleEndian.AppendUint64(file, uint64(len(payload)))
	file = binary.LittleEndian.AppendUint32(file, 0)
	file = binary.LittleEndian.AppendUint32(file, checksum(file))
	return append(file, payload...)
}

// Matches reports whether a file starts with the format's signature.
func (f Format) Matches(file []byte) bool {
	return len(file) >= 8 && string(file[:8]) == f.signature()
}

// ReadFile returns the content of the named file, for Open. Of a foreign file it
// reads only the start, which Open refuses: a corpus given by mistake may be huge.
func (f Format) ReadFile(name string) ([]byte, error) {
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	return f.Read(file)
}

// Read is ReadFile for a file that is open.
func (f Format) Read(file *os.File) ([]byte, error) {
	start, err := io.ReadAll(io.LimitReader(file, HeaderSize))
	if err != nil || !f.Matches(start) {
		return start, err
	}
	content := bytes.NewBuffer(start)
	if info, err := file.Stat(); err == nil {
		content.Grow(int(info.Size()) + bytes.MinRead)
	}
	_, err = content.ReadFrom(file)
	return content.Bytes(), err
}

// Open checks the content of a file and returns its payload, which is not a
// copy, and its version. The caller adds the file's name to an error.
func (f Format) Open(file []byte) (payload []byte, version uint32, err error) {
	switch {
	case len(file) == 0:
		return nil, 0, fmt.Errorf("%w %s: the file is empty", ErrForeign, f.Name)
	case !strings.HasPrefix(f.signature(), string(file[:min(8, len(file))])):
		return nil, 0, fmt.Errorf("%w %s", ErrForeign, f.Name)
	case len(file) < HeaderSize:
		return nil, 0, f.broken(ErrTruncated, "it ends within its header")
	case checksum(file[:28]) != binary.LittleEndian.Uint32(file[28:]):
		return nil, 0, f.broken(ErrDamaged, "its header fails its checksum")
	}
	payload = file[HeaderSize:]
	version = binary.LittleEndian.Uint32(file[8:])
	length := binary.LittleEndian.Uint64(file[16:])
	switch {
	case version > f.Version:
		return nil, 0, fmt.Errorf("the %s is %w than this program (format %d, not %d); upgrade Athanor",
			f.Name, ErrNewer, version, f.Version)
	case uint64(len(payload)) < length:
		return nil, 0, f.broken(ErrTruncated, fmt.Sprintf("it has %d of its %d bytes", len(file), length+HeaderSize))
	case uint64(len(payload)) > length:
		return nil, 0, f.broken(ErrDamaged, "other data follows its end")
	case checksum(payload) != binary.LittleEndian.Uint32(file[12:]):
		return nil, 0, f.broken(ErrDamaged, "its content fails its checksum")
	}
	return payload, version, nil
}

func (f Format) broken(kind error, sign string) error {
	return fmt.Errorf("the %s is %w: %s; copy or build it again", f.Name, kind, sign)
}

func (f Format) signature() string {
	if len(f.Signature) != 8 {
		panic("envelope: a signature has 8 bytes")
	}
	return f.Signature
}

func checksum(data []byte) uint32 {
	return crc32.Checksum(data, crc32.MakeTable(crc32.Castagnoli))
}
