package sqlite

import (
	"errors"
	"fmt"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

var rowType = vm.MapOf(vm.Inserted, vm.StringType, vm.AnyType)

// toSQL returns v in a type that the engine binds.
func toSQL(t *lang.Thread, v lang.Value) any {
	if cursor, ok := v.Data().(vm.Cursor); ok {
		v = cursor.Current()
	}
	switch v.Type().Name {
	case "rawstring":
		return []byte(v.String())
	case "bvector":
		data := []byte{}
		for _, b := range t.Items(v) {
			data = append(data, byte(b.Int()))
		}
		return data
	case "date": // as SQLite's own functions read one
		return strings.ReplaceAll(v.String(), "/", "-")
	}
	switch v.Kind() {
	case lang.NullKind, lang.EmptyKind:
		return nil
	case lang.BoolKind, lang.IntKind:
		return v.Int()
	case lang.FloatKind:
		return v.Float()
	case lang.VectorKind, lang.MapKind:
		return t.JSON(v)
	}
	return t.Text(v)
}

func fromSQL(t *lang.Thread, value any) lang.Value {
	switch value := value.(type) {
	case int64:
		return lang.Int(value)
	case float64:
		return lang.Float(value)
	case string:
		return lang.String(value)
	case []byte:
		return t.Convert(lang.String(string(value)), vm.RawStringType)
	}
	return lang.Null()
}

// columnsOf numbers the names that repeat, as in a join, so that a map loses no value.
func columnsOf(s statement) (columns []lang.Value) {
	taken := map[string]bool{}
	for _, name := range s.Columns() {
		unique := name
		for i := 1; taken[unique]; i++ {
			unique = name + ":" + strconv.Itoa(i)
		}
		taken[unique] = true
		columns = append(columns, lang.String(unique))
	}
	return columns
}

func rowOf(t *lang.Thread, s statement, columns []lang.Value) lang.Value {
	row := lang.NewMap(rowType)
	for i, name := range columns {
		row.Set(t, name, fromSQL(t, s.Value(i)))
	}
	return row.Value()
}

// arguments are the values for the parameters of one or more statements.
type arguments struct {
	byName  map[string]any
	inOrder []any
	used    int
}

func newArguments(t *lang.Thread, args []lang.Value) *arguments {
	a := new(arguments)
	switch {
	case len(args) == 1 && args[0].Kind() == lang.MapKind:
		a.byName = map[string]any{}
		for name, v := range t.Items(args[0]) {
			a.byName[strings.TrimLeft(t.Text(name), ":@$")] = toSQL(t, v)
		}
	case len(args) == 1 && args[0].Kind() == lang.VectorKind && args[0].Type() != vm.BVectorType:
		for _, v := range t.Items(args[0]) {
			a.inOrder = append(a.inOrder, toSQL(t, v))
		}
	default:
		for _, v := range args {
			a.inOrder = append(a.inOrder, toSQL(t, v))
		}
	}
	return a
}

// take returns the values for a statement. The last must leave none over.
func (a *arguments) take(parameters []string, last bool) (values []any, err error) {
	if a.byName == nil {
		from := a.used
		if a.used += len(parameters); a.used > len(a.inOrder) || last && a.used < len(a.inOrder) {
			return nil, fmt.Errorf("the SQL has %s, but got %s", vm.Count(a.used, "parameter"), vm.Count(len(a.inOrder), "value"))
		}
		return a.inOrder[from:a.used], nil
	}
	for _, name := range parameters {
		if name == "" {
			return nil, errors.New("a map gives values to parameters with names, such as :word, not to ?")
		}
		value, ok := a.byName[name[1:]]
		if !ok {
			return nil, fmt.Errorf("the map has no value for the parameter %s", name)
		}
		values = append(values, value)
	}
	return values, nil
}
