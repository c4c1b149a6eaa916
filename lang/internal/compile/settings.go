package compile

import (
	"fmt"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

const misplacedParam = "a param can only be declared at the top level"

// setting returns the first value of a variable that is declared "param": what
// the run was given for it, or else otherwise.
func (c *compiler) setting(item *syntax.Variable, typ *vm.Type, otherwise operand) operand {
	read := c.textReader(typ)
	switch {
	case read == nil:
		return c.errorf(item, "a param is a number, string, bool or enumeration, or a vector such as svector; not %s", vm.WithArticle(typ))
	case c.evaluating:
		return otherwise
	case c.scope != c.globals:
		return c.errorf(item, misplacedParam)
	case c.loaded:
		return otherwise
	}
	c.program.Settings = append(c.program.Settings, vm.Setting{Name: item.Name, Read: read})
	fallback, site := otherwise.values(), c.site(item)
	return operand{typ: typ, site: site, v: func(f *frame) vm.Value {
		text, given := vm.ParamText(f.T, item.Name)
		if !given {
			return fallback(f)
		}
		v, err := read(text)
		if err != nil {
			f.On(site).Fail(err)
		}
		return f.On(site).Convert(v, typ)
	}}
}

// textReader returns how to read a value of typ from a command line, or nil.
// Unlike a conversion, it takes nothing that is not such a value.
func (c *compiler) textReader(typ *vm.Type) func(string) (vm.Value, error) {
	enum := c.enumOf(typ)
	switch {
	case vm.IsScalar(typ):
		return func(text string) (vm.Value, error) { return readScalar(text, typ) }
	case enum != nil:
		return func(text string) (vm.Value, error) {
			if position, ok := enum.positions[text]; ok {
				return enum.values[position], nil
			}
			return vm.Null(), fmt.Errorf("%q is not one of %s", text, strings.Join(enum.names, ", "))
		}
	case typ.Kind() == vm.VectorKind && vm.IsScalar(typ.Elem()):
		return func(text string) (vm.Value, error) { return readList(text, typ.Elem()) }
	}
	return nil
}

func readScalar(text string, typ *vm.Type) (vm.Value, error) {
	switch typ.Kind() {
	case vm.BoolKind:
		if text == "true" || text == "false" {
			return vm.Bool(text == "true"), nil
		}
		return vm.Null(), fmt.Errorf("%q is neither true nor false", text)
	case vm.IntKind:
		if n, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64); err == nil && vm.Wrap(n, typ) == n {
			return vm.Int(n), nil
		}
	case vm.FloatKind:
		if x, err := strconv.ParseFloat(strings.TrimSpace(text), 64); err == nil {
			return vm.Float(x), nil
		}
	default:
		if typ == vm.RawStringType || utf8.ValidString(text) {
			return vm.String(text), nil
		}
		return vm.Null(), fmt.Errorf("%q is not UTF-8", text)
	}
	return vm.Null(), fmt.Errorf("%q is not %s", text, vm.WithArticle(typ))
}

func readList(text string, elem *vm.Type) (vm.Value, error) {
	var items []vm.Value
	if text == "" {
		return vm.VectorFrom(items), nil
	}
	for part := range strings.SplitSeq(text, ",") {
		item, err := readScalar(part, elem)
		if err != nil {
			return vm.Null(), err
		}
		items = append(items, item)
	}
	return vm.VectorFrom(items), nil
}
