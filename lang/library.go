package lang

import "github.com/athanor-nlp/athanor/lang/internal/vm"

type (
	// A Library adds Types, Functions, Variables and method Tables to the
	// language. Any declaration in a script may shadow its names.
	Library = vm.Library
	// A Type is a type of the language. A library gives its own a Name, Help, the
	// Params of a declaration and a New function; Wrap makes a value of it.
	Type = vm.Type
	// A Table lists Methods On a type, or on a family of types such as [Strings].
	Table = vm.Table
	// A Method describes a method or a function by its Name, Params, Result and
	// Help, says whether it Mutates its receiver or has Effects, and carries it
	// out in Fn. Params reads like "string word, int limit?, self more...".
	Method = vm.Method
	// A Variable is a global value of a library, made by its Init function.
	Variable = vm.Variable
	// A Call is what a method is given: its receiver Recv, its Args, the type
	// that the result is wanted for, Want, and the calling [Thread].
	Call = vm.Call
	// A Thread is one line of execution. Through it a method converts, compares
	// and loops over values, calls functions, and keeps state for the run.
	Thread = vm.Thread
	// An Op is an arithmetic operator as it is written, such as "+".
	Op = vm.Op
)

// The Go value behind a library's type takes part in the language's syntax by
// implementing any of these, fmt.Stringer and json.Marshaler.
type (
	// A Numeric converts to a number: Number() Value.
	Numeric = vm.Numeric
	// A Condition can be false: Bool() bool.
	Condition = vm.Condition
	// An Indexer gives x[key]: Index(*Call, key Value) (Value, error).
	Indexer = vm.Indexer
	// An IndexSetter does x[key] = v: SetIndex(*Call, key, v Value) error.
	IndexSetter = vm.IndexSetter
	// A Slicer gives x[from:to]: Slice(*Call, from, to Value) (Value, error).
	Slicer = vm.Slicer
	// A SliceSetter does x[from:to] = v: SetSlice(*Call, from, to, v Value) error.
	SliceSetter = vm.SliceSetter
	// An Iterable can be looped over: Iterate(*Call) iter.Seq[Value].
	Iterable = vm.Iterable
	// A Searcher gives "v in x": Contains(*Call, v Value) (Value, error).
	Searcher = vm.Searcher
	// A Feeder reads into x for "x in f": Feed(*Call) (v Value, ok bool, err error).
	Feeder = vm.Feeder
	// An Operand does arithmetic: Operate(*Call, Op, other Value, reversed bool) (Value, error).
	Operand = vm.Operand
	// A Comparer has an order: Compare(*Call, other Value) (int, error).
	Comparer = vm.Comparer
	// A Stepper does x++ and x--: Step(*Call, by int) error.
	Stepper = vm.Stepper
	// A Converter gives itself as the wanted type: Convert(*Call) (Value, error).
	Converter = vm.Converter
	// A Cloner is copied when it is passed or stored: Clone() any.
	Cloner = vm.Cloner
)

// The families of types, for a [Table] whose methods all their members have.
var (
	Any     = vm.AnyType
	Numbers = vm.Numbers
	Strings = vm.Strings
	Vectors = vm.Vectors
	Maps    = vm.Maps
)

// Suggest returns `; did you mean "…"?` with the nearest of names, or "", to
// end the message about a misspelt name.
func Suggest(wrong string, names []string) string { return vm.Suggest(wrong, names) }
