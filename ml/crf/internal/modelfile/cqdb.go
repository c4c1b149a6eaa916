package modelfile

import (
	"bytes"
	"encoding/binary"
	"math/bits"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
)

// CRFsuite keeps names in a "constant quark database": a header, the places and
// sizes of 256 hash tables, the records, the tables, and each record's place by
// number. Places count from the header.
const (
	cqdbMagic      = "CQDB"
	cqdbByteOrder  = 0x62445371
	cqdbHeaderSize = 24
	cqdbTables     = 256
	cqdbRecords    = cqdbHeaderSize + 8*cqdbTables
)

var le = binary.LittleEndian

// decodeNames reads count names by number, and needs none of the tables.
func decodeNames(db []byte, count uint32) (names *chain.Names, ok bool) {
	if len(db) < cqdbRecords || le.Uint32(db[12:]) != cqdbByteOrder || le.Uint32(db[16:]) != count {
		return nil, false
	}
	places, ok := slice(db, le.Uint32(db[20:]), 4*uint64(count))
	if !ok {
		return nil, false
	}
	names = new(chain.Names)
	names.Grow(int(count))
	room := len(db) // overlapping records could otherwise ask for far more
	for i := range int32(count) {
		place := le.Uint32(places[4*i:])
		head, ok := slice(db, place, 8)
		if !ok {
			return nil, false
		}
		key, _ := slice(db, place+8, uint64(le.Uint32(head[4:])))
		name, ended := bytes.CutSuffix(key, []byte{0})
		if room -= len(key); !ended || room < 0 || names.Add(chain.View(name)) != i {
			return nil, false
		}
	}
	return names, true
}

func slice(data []byte, from uint32, size uint64) (part []byte, ok bool) {
	if uint64(from)+size > uint64(len(data)) {
		return nil, false
	}
	return data[from:][:size], true
}

func appendWords(b []byte, words ...int) []byte {
	for _, word := range words {
		b = le.AppendUint32(b, uint32(word))
	}
	return b
}

// putWords overwrites the start of b.
func putWords(b []byte, words ...int) { appendWords(b[:0], words...) }

func appendNames(b []byte, names []string) []byte {
	type bucket struct{ hash, place uint32 }
	start := len(b)
	b = append(append(b, cqdbMagic...), make([]byte, cqdbRecords-len(cqdbMagic))...)
	var tables [cqdbTables][]bucket
	places := make([]int, len(names))
	for i, name := range names {
		places[i] = len(b) - start
		b = append(append(appendWords(b, i, len(name)+1), name...), 0)
		hash := lookup3(b[len(b)-len(name)-1:])
		tables[hash%cqdbTables] = append(tables[hash%cqdbTables], bucket{hash, uint32(places[i])})
	}
	for i, entries := range tables {
		if len(entries) == 0 {
			continue
		}
		table := make([]bucket, 2*len(entries))
		for _, entry := range entries {
			k := int(entry.hash>>8) % len(table)
			for table[k].place != 0 {
				k = (k + 1) % len(table)
			}
			table[k] = entry
		}
		putWords(b[start+cqdbHeaderSize+8*i:], len(b)-start, len(table))
		for _, entry := range table {
			b = le.AppendUint32(le.AppendUint32(b, entry.hash), entry.place)
		}
	}
	placesAt := min(len(names), 1) * (len(b) - start)
	b = appendWords(b, places...)
	putWords(b[start+len(cqdbMagic):], len(b)-start, 0, cqdbByteOrder, len(names), placesAt)
	return b
}

// lookup3 is Bob Jenkins's hash of 2006, in its little-endian form with seed 0.
// The key must not be empty.
func lookup3(key []byte) uint32 {
	var v [3]uint32
	for i := range v {
		v[i] = 0xdeadbeef + uint32(len(key))
	}
	for {
		var block [12]byte
		key = key[copy(block[:], key):]
		for i := range v {
			v[i] += le.Uint32(block[4*i:])
		}
		if len(key) == 0 {
			break
		}
		for round, turn := range [...]int{4, 6, 8, 16, 19, 4} {
			x, y, z := &v[round%3], &v[(round+1)%3], &v[(round+2)%3]
			*x = (*x - *z) ^ bits.RotateLeft32(*z, turn)
			*z += *y
		}
	}
	for round, turn := range [...]int{14, 11, 25, 16, 4, 14, 24} {
		x, y := &v[(round+2)%3], v[(round+1)%3]
		*x = (*x ^ y) - bits.RotateLeft32(y, turn)
	}
	return v[2]
}
