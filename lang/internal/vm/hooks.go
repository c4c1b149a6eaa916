package vm

import "iter"

// The Go value behind a library's type opts into the language's syntax by
// implementing the interfaces below, fmt.Stringer for conversion to a string,
// and json.Marshaler for json().

// A Numeric converts to a number.
type Numeric interface {
	// Number returns an int or a float.
	Number() Value
}

// A Condition can be false. Otherwise only a Numeric that is zero is.
type Condition interface{ Bool() bool }

// An Indexer gives x[key].
type Indexer interface {
	Index(c *Call, key Value) (Value, error)
}

// An IndexSetter carries out x[key] = v.
type IndexSetter interface {
	SetIndex(c *Call, key, v Value) error
}

// A Slicer gives x[from:to]. A bound that is left out is null.
type Slicer interface {
	Slice(c *Call, from, to Value) (Value, error)
}

// A SliceSetter carries out x[from:to] = v.
type SliceSetter interface {
	SetSlice(c *Call, from, to, v Value) error
}

// An Iterable can be looped over. A vector can be assigned from it too.
type Iterable interface {
	// Iterate yields the values; c.Want is the type of the loop's variable. It
	// reports an error with c.Fail.
	Iterate(c *Call) iter.Seq[Value]
}

// A Searcher gives "v in x".
type Searcher interface {
	Contains(c *Call, v Value) (Value, error)
}

// A Feeder, such as a file, makes "x in f" read its next item into the variable
// x and tell whether there was one. If x is a vector, the item is pushed on it,
// by a loop over the Feeder too.
type Feeder interface {
	// Feed returns the next item, for a variable or element of type c.Want.
	Feed(c *Call) (v Value, ok bool, err error)
}

// An Operand takes part in arithmetic. The left operand is asked first.
type Operand interface {
	// Operate returns x op other, or other op x if reversed. If it returns
	// errors.ErrUnsupported, x is taken as a number instead.
	Operate(c *Call, op Op, other Value, reversed bool) (Value, error)
}

// A Comparer orders itself against another value, as cmp.Compare does.
// Otherwise a Numeric compares as a number, and the rest by Go's ==.
type Comparer interface {
	Compare(c *Call, other Value) (int, error)
}

// A Stepper carries out x++ and x--, and x += n and x -= n for an integer n, in place.
type Stepper interface {
	Step(c *Call, by int) error
}

// A Converter gives itself as a value of another type, c.Want, or else
// returns errors.ErrUnsupported for the usual rules to apply.
type Converter interface {
	Convert(c *Call) (Value, error)
}

// A Cursor stands for a plain value that changes. A container stores that value.
type Cursor interface{ Current() Value }

// A FieldReader gives x.name, if its type has Dispatch.
type FieldReader interface {
	ReadField(t *Thread, name string) Value
}

// A Cloner is copied, as a number is, when it is passed or stored.
type Cloner interface{ Clone() any }
