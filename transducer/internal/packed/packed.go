// Package packed lays byte strings end to end so that any one of them can be
// read in place. A lexicon file is such tables, one inside another.
package packed

import (
	"encoding/binary"
	"errors"
	"math"
)

// ErrMalformed reports bytes that this package's callers did not write.
var ErrMalformed = errors.New("its tables are inconsistent")

// ErrTooLarge reports a table that 32-bit offsets cannot span.
var ErrTooLarge = errors.New("a lexicon cannot exceed 4 GiB")

// A Table is a count, the offset at which each item ends, and the items.
type Table struct {
	ends, items []byte
}

// Join encodes a table.
func Join[T string | []byte](items ...T) ([]byte, error) {
	size := uint64(4 + 4*len(items))
	for _, item := range items {
		size += uint64(len(item))
	}
	if size > math.MaxUint32 {
		return nil, ErrTooLarge
	}
	data := AppendUint32(make([]byte, 0, size), len(items))
	end := 0
	for _, item := range items {
		end += len(item)
		data = AppendUint32(data, end)
	}
	for _, item := range items {
		data = append(data, item...)
	}
	return data, nil
}

// Open reads a table that has at least the given number of items.
func Open(data []byte, atLeast int) (Table, error) {
	if len(data) < 4 {
		return Table{}, ErrMalformed
	}
	n := int(Uint32(data, 0))
	if n < atLeast || n > len(data)/4-1 {
		return Table{}, ErrMalformed
	}
	t := Table{ends: data[4 : 4+4*n], items: data[4+4*n:]}
	previous := uint32(0)
	for i := range n {
		end := Uint32(t.ends, i)
		if end < previous {
			return Table{}, ErrMalformed
		}
		previous = end
	}
	if int(previous) != len(t.items) {
		return Table{}, ErrMalformed
	}
	return t, nil
}

// Len returns the number of items.
func (t Table) Len() int { return len(t.ends) / 4 }

// At returns an item.
func (t Table) At(i int) []byte {
	start, end := uint32(0), Uint32(t.ends, i)
	if i > 0 {
		start = Uint32(t.ends, i-1)
	}
	return t.items[start:end:end]
}

// Uint32 returns element i of an array of little-endian numbers.
func Uint32(array []byte, i int) uint32 {
	return binary.LittleEndian.Uint32(array[4*i:])
}

// AppendUint32 adds numbers to such an array.
func AppendUint32[T ~int | ~uint32](array []byte, numbers ...T) []byte {
	for _, n := range numbers {
		array = binary.LittleEndian.AppendUint32(array, uint32(n))
	}
	return array
}
