// Package savelib writes a script's values as bytes, and reads them back.
//
// The payload of the envelope is one value, followed by the body of each object
// in the order in which objects are first mentioned. An object is what can be
// shared: a container, an instance, or a library's value that is not copied.
// Since bodies never nest, neither cycles nor long chains need any recursion.
//
// A value is a tag and what [tag] says of it. Counts are unsigned varints, and
// a string is its length and its bytes. A type is its number in order of first
// mention, followed the first time by its name and a 0 or, for a frame, by one
// more than the number of its fields and their names. A body is a count and so
// many values: elements, keys and values in turn, fields, or the parts of a
// [vm.Savable].
package savelib

import (
	"fmt"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/envelope"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/collectionlib"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library holds the functions.
var Library = &vm.Library{Functions: []vm.Method{
	{Name: "serialize", Params: "self value", Result: "rawstring",
		Help: "Returns a value and all that it holds as bytes, with a version and a checksum.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Box(vm.RawStringType, string(encode(c, c.Args[0]))), nil
		}},
	{Name: "deserialize", Params: "rawstring bytes", Result: "self", Effects: true,
		Help: "Returns the value that serialize made these bytes of.",
		Fn:   func(c *vm.Call) (vm.Value, error) { return decode(c, []byte(c.Args[0].String())) }},
	{Name: "savevalue", Params: "string path, self value", Effects: true,
		Help: "Writes the bytes of serialize to a file, which appears only when complete.",
		Fn: func(c *vm.Call) (vm.Value, error) {
			return vm.Null(), atomicfile.WriteFile(c.Args[0].String(), encode(c, c.Args[1]))
		}},
	{Name: "loadvalue", Params: "string path", Result: "self", Effects: true, Fn: load,
		Help: "Returns the value in a file that savevalue wrote."},
}}

func load(c *vm.Call) (vm.Value, error) {
	data, err := collectionlib.ReadFile(c, c.Args[0].String())
	if err != nil {
		return vm.Null(), err
	}
	v, err := decode(c, data)
	if err != nil {
		err = fmt.Errorf("%s: %w", c.Args[0], err)
	}
	return v, err
}

var format = envelope.Format{Name: "saved value", Signature: "ATNVALUE", Version: 1}

// A tag starts a value. The numbers are in users' files.
type tag byte

const (
	tagNull tag = iota
	tagEmpty
	tagFalse
	tagTrue
	tagInt // a signed varint follows, as it does the next three
	tagLong
	tagShort
	tagByte
	tagFloat // 8 bytes, little-endian, as for the next
	tagDecimal
	tagString // a string, as for the next two
	tagUString
	tagRawString
	tagObject // a type; the body comes later
	tagSeen   // the number of an object that has been mentioned
	tagCopied // the type of a vm.Cloner, and its body
	tagMember // the type of an enumeration, and the name of a member
)

// scalarType returns the type that a tag from tagInt to tagRawString stands for.
func scalarType(t tag) *vm.Type {
	return [...]*vm.Type{
		vm.IntType, vm.LongType, vm.ShortType, vm.ByteType, vm.FloatType, vm.DecimalType, vm.StringType, vm.UStringType, vm.RawStringType,
	}[t-tagInt]
}

// isSavable names the libraries' types that a file may ask for. Making a value
// of any other might do anything.
func isSavable(typeName string) bool {
	switch typeName {
	case "bigint", "fraction", "date", "time", "fmatrix", "imatrix", "set", "queue", "heap", "bitset", "buffer", "rng", "texttable":
		return true
	}
	return false
}
