package syntax

import "reflect"

// Walk calls visit for n and, if that returns true, for the nodes within it.
// Going by reflection, it needs no case for each kind of node.
func Walk(n Node, visit func(Node) bool) { walk(reflect.ValueOf(n), visit) }

// Walk is [Walk] for each statement of the file.
func (f *File) Walk(visit func(Node) bool) { walk(reflect.ValueOf(f.Stmts), visit) }

func walk(v reflect.Value, visit func(Node) bool) {
	switch v.Kind() {
	case reflect.Interface:
		walk(v.Elem(), visit)
	case reflect.Slice:
		for i := range v.Len() {
			walk(v.Index(i), visit)
		}
	case reflect.Pointer:
		if n, ok := v.Interface().(Node); ok && !v.IsNil() && visit(n) {
			for i := range v.Elem().NumField() {
				walk(v.Elem().Field(i), visit)
			}
		}
	}
}

// Same reports whether two lists of statements differ only in their positions.
func Same(a, b []Stmt) bool { return same(reflect.ValueOf(a), reflect.ValueOf(b)) }

func same(a, b reflect.Value) bool {
	if !a.IsValid() || !b.IsValid() || a.Type() != b.Type() {
		return !a.IsValid() && !b.IsValid()
	}
	switch a.Kind() {
	case reflect.Interface, reflect.Pointer:
		return same(a.Elem(), b.Elem())
	case reflect.Slice:
		return a.Len() == b.Len() && sameParts(a, b, a.Len(), reflect.Value.Index)
	case reflect.Struct:
		return sameParts(a, b, a.NumField(), reflect.Value.Field)
	}
	return a.Type() == reflect.TypeFor[Pos]() || a.Equal(b)
}

func sameParts(a, b reflect.Value, n int, part func(reflect.Value, int) reflect.Value) bool {
	for i := range n {
		if !same(part(a, i), part(b, i)) {
			return false
		}
	}
	return true
}
