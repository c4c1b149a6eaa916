package strlib

import (
	"reflect"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

func parse(c *vm.Call) (vm.Value, error) {
	file, err := syntax.ParseFragment(syntax.NewSource("string", c.Recv.String()))
	if err != nil {
		return vm.Null(), err
	}
	return tree(c, reflect.ValueOf(file.Stmts)), nil
}

// tree mirrors a part of a syntax tree in maps and vectors. Going by
// reflection, it follows the parser without a case for each kind of node.
func tree(c *vm.Call, v reflect.Value) vm.Value {
	switch v.Kind() {
	case reflect.Pointer, reflect.Interface:
		return tree(c, v.Elem())
	case reflect.Slice:
		items := make([]vm.Value, v.Len())
		for i := range items {
			items[i] = tree(c, v.Index(i))
		}
		return vm.VectorFrom(items)
	case reflect.Struct:
		node := vm.NewMap(vm.MapOf(vm.Inserted, vm.StringType, vm.AnyType))
		node.Set(c.Thread, vm.String("node"), vm.String(strings.ToLower(v.Type().Name())))
		for field, part := range v.Fields() {
			if !part.IsZero() && field.Type != reflect.TypeFor[syntax.Pos]() {
				node.Set(c.Thread, vm.String(strings.ToLower(field.Name)), tree(c, part))
			}
		}
		return node.Value()
	case reflect.String:
		return vm.String(v.String())
	case reflect.Bool:
		return vm.Bool(v.Bool())
	case reflect.Int, reflect.Int64:
		return vm.Int(v.Int())
	case reflect.Float64:
		return vm.Float(v.Float())
	default:
		return vm.Null()
	}
}
