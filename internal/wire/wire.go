// Package wire writes and reads the values inside a model file. A number is an
// unsigned varint; a string or list is its length and then its items; floats and
// hashes are little-endian.
package wire

import (
	"encoding/binary"
	"errors"
	"math"
)

// A Writer appends values to Data.
type Writer struct{ Data []byte }

// Int writes a number that is not negative.
func (w *Writer) Int(n int) { w.Data = binary.AppendUvarint(w.Data, uint64(n)) }

// Bool writes a truth value as the number 0 or 1.
func (w *Writer) Bool(b bool) {
	if b {
		w.Int(1)
	} else {
		w.Int(0)
	}
}

// Bytes writes a list of bytes.
func (w *Writer) Bytes(b []byte) {
	w.Int(len(b))
	w.Data = append(w.Data, b...)
}

// String writes a string.
func (w *Writer) String(s string) { w.Bytes([]byte(s)) }

// Strings writes a list of strings.
func (w *Writer) Strings(list []string) { WriteList(w, list, w.String) }

// Floats writes a list of floats.
func (w *Writer) Floats(list []float32) {
	WriteList(w, list, func(x float32) { w.Data = binary.LittleEndian.AppendUint32(w.Data, math.Float32bits(x)) })
}

// Hashes writes a list of 64-bit values.
func (w *Writer) Hashes(list []uint64) {
	WriteList(w, list, func(x uint64) { w.Data = binary.LittleEndian.AppendUint64(w.Data, x) })
}

// WriteList writes the length of a list and calls write on each item.
func WriteList[T any](w *Writer, list []T, write func(T)) {
	w.Int(len(list))
	for _, item := range list {
		write(item)
	}
}

// A Reader reads what a Writer wrote. After a fault it gives zero values, so
// callers need check only [Reader.Close]. No length is believed that the rest of
// the data could not fill.
type Reader struct {
	data   []byte
	failed bool
}

// NewReader returns a reader of data.
func NewReader(data []byte) *Reader { return &Reader{data: data} }

// Require makes the reader fail unless ok, and reports whether all is still well.
func (r *Reader) Require(ok bool) bool {
	if !ok {
		r.data, r.failed = nil, true
	}
	return !r.failed
}

// Close returns an error if reading failed or left something unread.
func (r *Reader) Close() error {
	if r.failed || len(r.data) > 0 {
		return errors.New("its contents are malformed")
	}
	return nil
}

// Int reads a number, which must be below limit.
func (r *Reader) Int(limit int) int {
	n, size := binary.Uvarint(r.data)
	if !r.Require(size > 0 && n < uint64(limit)) {
		return 0
	}
	r.data = r.data[size:]
	return int(n)
}

// Bool reads a truth value.
func (r *Reader) Bool() bool { return r.Int(2) == 1 }

// items reads a list whose items have one size.
func (r *Reader) items(size int) []byte {
	n := size * r.Int(len(r.data))
	if !r.Require(n <= len(r.data)) {
		return nil
	}
	b := r.data[:n:n]
	r.data = r.data[n:]
	return b
}

// Bytes reads a list of bytes, which stay part of the reader's data.
func (r *Reader) Bytes() []byte { return r.items(1) }

// String reads a string.
func (r *Reader) String() string { return string(r.Bytes()) }

// Strings reads a list of strings.
func (r *Reader) Strings() []string { return ReadList(r, r.String) }

// Floats reads a list of floats, which must be finite.
func (r *Reader) Floats() []float32 {
	b := r.items(4)
	list := make([]float32, len(b)/4)
	for i := range list {
		list[i] = math.Float32frombits(binary.LittleEndian.Uint32(b[4*i:]))
		r.Require(math.Abs(float64(list[i])) <= math.MaxFloat32)
	}
	return list
}

// Hashes reads a list of 64-bit values.
func (r *Reader) Hashes() []uint64 {
	b := r.items(8)
	list := make([]uint64, len(b)/8)
	for i := range list {
		list[i] = binary.LittleEndian.Uint64(b[8*i:])
	}
	return list
}

// ReadList reads a list by calling read for each item.
func ReadList[T any](r *Reader, read func() T) []T {
	list := make([]T, r.Int(len(r.data)))
	for i := range list {
		list[i] = read()
	}
	return list
}
