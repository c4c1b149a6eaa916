package vm

// A Collection is a library's value that prints, and turns into JSON, as the
// vector of its contents. Unlike a Stringer, it may hold itself.
type Collection interface {
	// Contents returns a vector that must not be changed.
	Contents() Value
}

// A Savable is a library's value that serialize can write. The parts are kept
// in users' files, so their meaning must never change. Those of a Cloner are
// numbers and strings only.
type Savable interface {
	Saved() []Value
	// Restore fills a new value, and reports whether the parts made sense.
	Restore(c *Call, parts []Value) bool
}

// AreKinds reports whether there is just one value for each kind, in that order.
func AreKinds(values []Value, kinds ...Kind) bool {
	for i := range min(len(values), len(kinds)) {
		if values[i].Kind() != kinds[i] {
			return false
		}
	}
	return len(values) == len(kinds)
}

// Allocate returns an instance whose fields are all null, and runs no code.
func Allocate(k *Class) *Instance { return k.allocate() }

func isCollection(v Value) bool {
	_, ok := v.Data().(Collection)
	return ok
}

// IsMember reports whether v is a member of an enumeration. It prints as its
// name, from which its type's From makes it again.
func IsMember(v Value) bool {
	_, ok := v.Data().(interface{ Enumerated() })
	return ok
}

// An Updater carries out some of x op= y in place, where computing x op y would
// copy all of x. It reports whether it did.
type Updater interface {
	Update(c *Call, op Op, y Value) bool
}

func updated(t *Thread, op Op, x, y Value) bool {
	u, ok := x.Data().(Updater)
	return ok && End(t, Bool(u.Update(Begin(t, x, AnyType), op, y)), nil).Bool()
}
