package vm

import (
	"slices"
	"strings"
	"unsafe"
)

// A Type is a type of the language. A library makes one by filling in the
// exported fields; each of its values wraps a Go value, which takes part in
// indexing, loops and operators through the interfaces that it implements.
type Type struct {
	Name, Help string
	// Params describes the arguments of a declaration such as file f("a", "r"),
	// as for a Method. All must be optional if "file f;" is to be allowed.
	Params string
	// New makes the Go value of a newly declared variable. If it is nil, such
	// a variable starts as null.
	New func(c *Call) (any, error)
	// Assign carries out c.Recv = v in place, and converts other values to this
	// type. If it is nil, only a value of this type or null can be assigned,
	// and the variable then shares it.
	Assign func(c *Call, v Value) error
	// Dispatch, if set, gets the method calls that the type's table does not
	// answer, for methods that are known only at run time.
	Dispatch func(c *Call, method string) (Value, error)
	// From makes the Go value for a value of another type, where there is no Assign.
	From func(c *Call, v Value) (any, error)
	// Concurrent says that several goroutines may use one value at once, as long
	// as they call no method that is marked as mutating it.
	Concurrent bool

	core      bool
	tag       tag
	base      *Type // whose methods this type inherits
	key, elem *Type
	sorted    bool
	maps      *mapStorage
	class     *Class
}

// Kind returns the kind of the type's values: NullKind if that can vary.
func (t *Type) Kind() Kind {
	if !t.core {
		return ObjectKind
	}
	return Kind(t.tag % variant)
}

// Elem returns the type of a container's values, and nil for other types.
func (t *Type) Elem() *Type { return t.elem }

// Key returns the type of a map's keys, and nil for other types.
func (t *Type) Key() *Type { return t.key }

// Is reports whether t is other, belongs to that family, or is its sub-frame.
func (t *Type) Is(other *Type) bool {
	for ; t != nil; t = t.base {
		if t == other {
			return true
		}
	}
	return other == AnyType
}

// String returns the type's name.
func (t *Type) String() string { return t.Name }

type object struct {
	typ  *Type
	data any
}

// Wrap returns a value of the library type t that holds data.
func (t *Type) Wrap(data any) Value {
	return Value{p: unsafe.Pointer(&object{t, data}), tag: tagObject}
}

func coreType(name string, tag tag, base *Type) *Type {
	return &Type{Name: name, core: true, tag: tag, base: base}
}

func vectorType(name string, tag tag, elem *Type) *Type {
	return &Type{Name: name, core: true, tag: tag, base: Vectors, elem: elem}
}

// The families of types. Their methods belong to every type in them.
var (
	AnyType = coreType("self", 0, nil)
	Numbers = coreType("number", 0, AnyType)
	Strings = coreType("string", 0, AnyType)
	Vectors = coreType("vector", 0, AnyType)
	Maps    = coreType("map", 0, AnyType)
)

// The types of the language itself, but for maps: see MapOf.
var (
	LetType       = coreType("let", 0, AnyType)
	NullType      = coreType("null", 0, AnyType)
	EmptyType     = coreType("empty", tagEmpty, AnyType)
	BoolType      = coreType("bool", tagBool, AnyType)
	IntType       = coreType("int", tagInt, Numbers)
	LongType      = coreType("long", tagLong, Numbers)
	ShortType     = coreType("short", tagShort, Numbers)
	ByteType      = coreType("byte", tagByte, Numbers)
	FloatType     = coreType("float", tagFloat, Numbers)
	DecimalType   = coreType("decimal", tagDecimal, Numbers)
	StringType    = coreType("string", tagString, Strings)
	UStringType   = coreType("ustring", tagUString, Strings)
	RawStringType = coreType("rawstring", tagRaw, Strings)
	CallType      = coreType("call", tagFunction, AnyType)
	StreamType    = coreType("stream", tagStream, AnyType)

	VectorType  = vectorType("vector", tagValues, AnyType)
	ListType    = vectorType("list", tagValues, AnyType)
	TableType   = vectorType("table", tagValues, AnyType)
	BVectorType = vectorType("bvector", tagInts, ByteType)
	IVectorType = vectorType("ivector", tagInts, IntType)
	LVectorType = vectorType("lvector", tagInts, LongType)
	FVectorType = vectorType("fvector", tagFloats, FloatType)
	SVectorType = vectorType("svector", tagStrings, StringType)
	UVectorType = vectorType("uvector", tagStrings, UStringType)

	MapType = MapOf(Hashed, StringType, AnyType)
)

var simpleTypes = [...]*Type{
	0: NullType, tagEmpty: EmptyType, tagBool: BoolType,
	tagInt: IntType, tagLong: LongType, tagShort: ShortType, tagByte: ByteType,
	tagFloat: FloatType, tagDecimal: DecimalType,
	tagString: StringType, tagUString: UStringType, tagRaw: RawStringType,
	tagFunction: CallType, tagStream: StreamType, tagOmitted: omittedType,
}

// An Order says how a map type orders its keys; it is the start of its name.
type Order string

// The orders of maps.
const (
	Hashed   Order = "map"
	Sorted   Order = "treemap"
	Inserted Order = "primemap"
	Binned   Order = "binmap" // sorted, with keys from 0 to 65535
)

// mapLetters names the key and value types of a map, as in "mapsi".
var mapLetters = map[*Type]string{
	StringType: "s", UStringType: "u", IntType: "i", LongType: "l", FloatType: "f", AnyType: "",
}

// binKey is the key type of a binmap.
var binKey = coreType("short", tagInt, Numbers)

// MapOf returns the map type with the given order, keys and values. A key type
// that maps do not have counts as string, and such a value type as self.
func MapOf(order Order, key, elem *Type) *Type {
	letter := mapLetters[key]
	switch {
	case order == Binned:
		letter = "i"
	case letter == "":
		letter = "s"
	}
	return coreTypes[string(order)+letter+mapLetters[elem]]
}

// VectorOf returns the vector type that holds elem, or else "vector".
func VectorOf(elem *Type) *Type {
	typed := []*Type{BVectorType, IVectorType, LVectorType, FVectorType, SVectorType, UVectorType}
	if i := slices.IndexFunc(typed, func(t *Type) bool { return t.elem == elem }); i >= 0 {
		return typed[i]
	}
	if elem == binKey {
		return IVectorType
	}
	return VectorType
}

// OrderOf returns the order of a map type.
func OrderOf(t *Type) Order {
	before, _, _ := strings.Cut(t.Name, "map")
	return Order(before + "map")
}

var coreTypes = nameCoreTypes()

func nameCoreTypes() map[string]*Type {
	types := map[string]*Type{
		"real": FloatType, "integer": IntType, "bit": BoolType,
		"ithrough": IntType, "fthrough": FloatType, "sthrough": StringType, "vthrough": VectorType,
		"itthrough": IntType, // as the manual once spells it
	}
	for _, t := range []*Type{
		AnyType, LetType, BoolType, IntType, LongType, ShortType, ByteType, FloatType, DecimalType,
		StringType, UStringType, RawStringType, CallType, VectorType, ListType, TableType,
		BVectorType, IVectorType, LVectorType, FVectorType, SVectorType, UVectorType,
	} {
		types[t.Name] = t
	}
	add := func(order Order, letters string, key, elem *Type) *Type {
		t := coreType(string(order)+letters, tagMap, Maps)
		t.key, t.elem, t.maps = key, elem, storageFor(key, elem)
		t.sorted = order == Sorted || order == Binned
		types[t.Name] = t
		return t
	}
	for elem, e := range mapLetters {
		for key, k := range mapLetters {
			if key != AnyType {
				add(Hashed, k+e, key, elem)
				add(Sorted, k+e, key, elem)
				add(Inserted, k+e, key, elem)
			}
		}
		add(Binned, "i"+e, binKey, elem)
	}
	for _, k := range []string{"", "s", "u", "l", "f"} {
		types[string(Binned)+k] = types["binmapi"]
	}
	types["binmap"].Name = "binmap"
	for _, name := range []string{"map", "treemap", "primemap"} {
		types[name] = types[name+"s"]
		types[name].Name = name
	}
	return types
}

// IsScalar reports whether values of t are numbers, strings or booleans.
func IsScalar(t *Type) bool { return t.Kind() >= BoolKind && t.Kind() <= StringKind }

// IsDynamic reports whether a variable of type t holds values of any type.
func IsDynamic(t *Type) bool { return t.Kind() <= EmptyKind }
