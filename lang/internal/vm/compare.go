package vm

import (
	"cmp"
	"math"
	"reflect"
	"strings"
)

// Equal reports whether a == b. The left operand decides whether they are
// compared as numbers or as text.
func (t *Thread) Equal(a, b Value) bool {
	switch {
	case a.Kind() == StringKind && b.Kind() == StringKind:
		return a.str() == b.str()
	case a.tag == tagInt && b.tag == tagInt:
		return a.n == b.n
	case a.tag == 0 || b.tag == 0:
		return a.tag == b.tag || IsVacant(a) || IsVacant(b)
	case a.tag == tagInstance:
		return t.equalInstances(a, b)
	case a.tag == tagMap && b.tag == tagMap:
		return t.equalMaps(a.Map(), b.Map())
	case a.Kind() == VectorKind && b.Kind() == VectorKind:
		return t.equalVectors(a.Vector(), b.Vector())
	case isContainer(a) && isCollection(b):
		return t.Equal(b, a)
	case a.tag == tagFunction:
		f, g := a.Function(), b.Function()
		return f == g || g != nil && f.codes != nil && g.codes != nil && f.codes[0] == g.codes[0] && f.recv == g.recv && f.outer == g.outer
	case a.tag == tagObject && b.tag == tagObject && !ordered(a.Data()):
		return a == b || reflect.ValueOf(a.Data()).Comparable() && a.Data() == b.Data()
	case isContainer(a) && b.Kind() == StringKind, isContainer(a) && isContainer(b), isNaN(a), isNaN(b):
		return false
	}
	return t.Compare(a, b) == 0
}

// IsVacant reports whether v is a library's stand-in for null, such as an xml with no node.
func IsVacant(v Value) bool {
	x, ok := v.Data().(interface{ Vacant() bool })
	return ok && x.Vacant()
}

func isNaN(v Value) bool { return v.Kind() == FloatKind && math.IsNaN(v.float()) }

func ordered(data any) bool {
	switch data.(type) {
	case Comparer, Numeric:
		return true
	}
	return false
}

func (t *Thread) equalInstances(a, b Value) bool {
	if result, ok := t.special(a, "==", b); ok {
		return result.Bool()
	}
	if result, ok := t.special(a, "!=", b); ok {
		return !result.Bool()
	}
	x, y := InstanceOf(a), InstanceOf(b)
	switch {
	case y == nil:
		return IsScalar(b.Type()) && (x.Class().Number != nil || isText(a)) && t.Compare(a, b) == 0
	case x.typ == y.typ && x.Class().Data:
		return t.equalVectors(&Vec[Value]{VectorType, x.Fields}, &Vec[Value]{VectorType, y.Fields})
	}
	return x == y
}

// Same reports whether two elements of containers are equal. It is Equal,
// except that a number equals a word only if the word reads as that number,
// and a container never equals its size.
func (t *Thread) Same(a, b Value) bool {
	switch {
	case (isContainer(a) || isCollection(a)) != (isContainer(b) || isCollection(b)), a.IsNull() != b.IsNull():
		return false
	case b.Kind() == StringKind && a.Kind() < StringKind:
		return t.Text(a) == b.str()
	}
	return t.Equal(a, b)
}

func (t *Thread) equalVectors(a, b Vector) (equal bool) {
	t.Nest(func() {
		equal = a.Len() == b.Len()
		for i := 0; equal && i < min(a.Len(), b.Len()); i++ {
			equal = t.Same(a.At(i), b.At(i))
		}
	})
	return equal
}

func (t *Thread) equalMaps(a, b Map) (equal bool) {
	if a.Len() != b.Len() {
		return false
	}
	t.Nest(func() {
		for key, x := range a.All() {
			if y, ok := b.Get(t, key); !ok || !t.Same(x, y) {
				return
			}
		}
		equal = true
	})
	return equal
}

// Compare orders a and b as < does, with a result like cmp.Compare's.
func (t *Thread) Compare(a, b Value) int {
	switch {
	case a.Kind() == StringKind, a.IsNull() && b.Kind() == StringKind:
		return strings.Compare(t.Text(a), t.Text(b))
	case a.tag == tagBool && b.Kind() == StringKind:
		return cmp.Compare(a.n, Bool(b.Bool()).n)
	case a.Kind() == VectorKind && b.Kind() == VectorKind:
		return t.compareVectors(a.Vector(), b.Vector())
	case a.tag == tagInstance:
		if order, ok := t.compareInstances(a, b); ok {
			return order
		}
	case a.tag == tagObject:
		if comparer, ok := a.Data().(Comparer); ok {
			order, err := comparer.Compare(Begin(t, a, AnyType), b)
			return int(End(t, Int(order), err).n)
		}
	}
	if a.Kind() >= InstanceKind && (isText(a) || b.Kind() == StringKind) {
		return strings.Compare(t.Text(a), t.Text(b))
	}
	a, b = t.number("<", a), t.number("<", b)
	if a.tag == tagInt && b.tag == tagInt {
		return cmp.Compare(a.n, b.n)
	}
	return cmp.Compare(a.Float(), b.Float())
}

func (t *Thread) compareVectors(a, b Vector) (order int) {
	t.Nest(func() {
		for i := 0; order == 0 && i < min(a.Len(), b.Len()); i++ {
			order = t.Compare(a.At(i), b.At(i))
		}
	})
	return cmp.Or(order, cmp.Compare(a.Len(), b.Len()))
}

// compareInstances derives an order from a frame's < or > function.
func (t *Thread) compareInstances(a, b Value) (int, bool) {
	for i, name := range []string{"<", ">"} {
		sign := 2*i - 1
		forward, ok := t.special(a, name, b)
		if !ok {
			continue
		}
		if forward.Bool() {
			return sign, true
		}
		if backward, ok := t.special(b, name, a); !ok || backward.Bool() {
			return -sign, true
		}
		return 0, true
	}
	return 0, false
}

// Holds reports whether a comparison such as a <= b is true.
func Holds(t *Thread, op Op, a, b Value) bool {
	if a.tag == tagInstance && !b.IsNull() {
		if result, ok := t.special(a, string(op), b); ok {
			return result.Bool()
		}
	}
	switch {
	case op == "==":
		return t.Equal(a, b)
	case op == "!=":
		return !t.Equal(a, b)
	case isNaN(a) || isNaN(b):
		return false
	}
	order := t.Compare(a, b)
	return order == 0 && len(op) == 2 || order < 0 && op[0] == '<' || order > 0 && op[0] == '>'
}

// Search returns "x in where" for a receiver of type want: whether it is
// there, its first position or key, or all of them.
func Search(t *Thread, x, where Value, want *Type) Value {
	all, first := want.Kind() == VectorKind, want.Is(Numbers)
	var found []Value
	switch where.Kind() {
	case StringKind:
		if !all && !first {
			return Bool(strings.Contains(where.str(), t.Text(x)))
		}
		found = t.occurrences(where, t.Text(x), all)
	case VectorKind:
		for vec, i := where.Vector(), 0; i < vec.Len() && (all || found == nil); i++ {
			if t.Same(x, vec.At(i)) {
				if !all && !first {
					return Bool(true)
				}
				found = append(found, Int(i))
			}
		}
	case MapKind:
		_, ok := where.Map().Get(t, x)
		if !all {
			return Bool(ok)
		}
		if ok {
			found = append(found, x)
		}
	case NullKind, EmptyKind:
	case InstanceKind:
		if result, ok := t.special(where, "in", x); ok {
			return result
		}
		return Bool(false)
	default:
		searcher, ok := where.Data().(Searcher)
		if !ok {
			t.Failf("cannot search in %s", Describe(where))
		}
		result, err := searcher.Contains(Begin(t, where, want), x)
		return End(t, result, err)
	}
	switch {
	case all:
		return VectorFrom(found)
	case !first:
		return Bool(found != nil)
	case found == nil:
		return Int(-1)
	}
	return found[0]
}

func (t *Thread) occurrences(text Value, sub string, all bool) (found []Value) {
	s, position, counted := text.str(), 0, 0
	for from := 0; from < len(s) && (all || found == nil); from += max(len(sub), 1) {
		i := strings.Index(s[from:], sub)
		if i < 0 {
			break
		}
		from += i
		position += t.length(Box(text.Type(), s[counted:from]))
		counted = from
		found = append(found, Int(position))
	}
	return found
}
