package lang

import "github.com/athanor-nlp/athanor/lang/internal/vm"

type (
	// Config gives a run its arguments and standard streams: Args, Params, Stdin,
	// Stdout and Stderr. Output is buffered unless Unbuffered is set.
	Config = vm.Config
	// An Error is a failure of a running script: its cause Err, and a Backtrace.
	Error = vm.Error
	// A Location is one line of a backtrace: a Function, and a Position within it.
	Location = vm.Location
	// Exit is the status of a script that called _exit.
	Exit = vm.Exit

	// A Value is any value of a script; the zero Value is null. Kind and Type tell
	// what it is. Int, Float, Bool and String convert it as the language does.
	// Vector, Map, Function and Data return what it refers to, or nil.
	Value = vm.Value
	// A Kind is a family of values that share one representation.
	Kind = vm.Kind
	// A Vector is a vector, list or table of any type.
	Vector = vm.Vector
	// A Map is a map of any type.
	Map = vm.Map
	// A Function is a function as a value. Pure, ReadsGlobals and WritesGlobals
	// tell whether it can run beside others.
	Function = vm.Function
)

// The kinds of value.
const (
	NullKind     = vm.NullKind
	EmptyKind    = vm.EmptyKind // the value of a missing key
	BoolKind     = vm.BoolKind
	IntKind      = vm.IntKind
	FloatKind    = vm.FloatKind
	StringKind   = vm.StringKind
	VectorKind   = vm.VectorKind
	MapKind      = vm.MapKind
	FunctionKind = vm.FunctionKind
	StreamKind   = vm.StreamKind   // an endless list
	InstanceKind = vm.InstanceKind // an instance of a frame
	ObjectKind   = vm.ObjectKind   // a value of a library's type
)

// Null returns the value of nothing at all.
func Null() Value { return vm.Null() }

// Empty returns the value of a missing key.
func Empty() Value { return vm.Empty() }

// Bool returns b as a script value.
func Bool(b bool) Value { return vm.Bool(b) }

// Int returns n as a script value.
func Int[N ~int | ~int32 | ~int64](n N) Value { return vm.Int(n) }

// Float returns x as a script value.
func Float(x float64) Value { return vm.Float(x) }

// String returns s as a script value.
func String(s string) Value { return vm.String(s) }

// VectorOf returns an ivector, fvector, svector or vector that owns items.
func VectorOf[T int64 | float64 | string | Value](items []T) Value { return vm.VectorFrom(items) }

// NewVector returns an empty vector of a type such as TypeNamed("ivector").
func NewVector(typ *Type) Vector { return vm.NewVector(typ) }

// NewMap returns an empty map of a type such as TypeNamed("treemapsi").
func NewMap(typ *Type) Map { return vm.NewMap(typ) }

// TypeNamed returns a type that needs no library, such as "int" or "mapsf", or nil.
func TypeNamed(name string) *Type { return new(vm.Env).Type(name) }
