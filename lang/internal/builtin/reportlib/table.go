// Package reportlib holds the types with which a script reports: texttable and logger.
package reportlib

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/table"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// Library holds the types and their methods.
var Library = &vm.Library{
	Types:  []*vm.Type{tableType, loggerType},
	Tables: []vm.Table{{On: tableType, Methods: tableMethods}, {On: loggerType, Methods: loggerMethods}},
}

var tableType = &vm.Type{
	Name: "texttable", Params: "self columns...", New: newTable, Concurrent: true,
	Help: "Rows under the names of their columns, given one by one or as a vector. It prints lined up by the width " +
		"that each character takes on a terminal, with numbers to the right. Variables share it.",
}

var tableMethods = []vm.Method{
	{Name: "add", Params: "self cells...", Mutates: true, Fn: addRow,
		Help: "Adds a row: a value for each column, or one vector of them."},
	{Name: "size", Result: "int", Help: "Returns the number of rows.",
		Fn: func(c *vm.Call) (vm.Value, error) { return vm.Int(len(tableOf(c).rows)), nil }},
	{Name: "format", Params: "string format", Result: "string", Fn: format,
		Help: `Returns the table as "text", "tsv", "csv", "jsonl" or "json", with a line end after the last row. ` +
			"All but text keep every digit, and tsv and csv keep a spreadsheet from taking a cell for a formula."},
}

// A textTable's cells are numbers and strings.
type textTable struct {
	columns []string
	rows    [][]vm.Value
}

func tableOf(c *vm.Call) *textTable { return c.Recv.Data().(*textTable) }

// cells returns the arguments, or the elements of the only one.
func cells(c *vm.Call) []vm.Value {
	row := slices.Clone(c.Args)
	if len(row) == 1 && row[0].Kind() == vm.VectorKind {
		row = slices.Collect(c.Values(row[0], vm.AnyType))
	}
	for i, v := range row {
		isBig := v.Kind() == vm.ObjectKind && v.Type().Name == "bigint"
		if row[i] = vm.Stored(v); !isBig && !row[i].Type().Is(vm.Numbers) {
			row[i] = vm.String(c.Text(v))
		}
	}
	return row
}

func newTable(c *vm.Call) (any, error) {
	t := new(textTable)
	for _, name := range cells(c) {
		t.columns = append(t.columns, name.String())
	}
	return t, nil
}

func addRow(c *vm.Call) (vm.Value, error) {
	t, row := tableOf(c), cells(c)
	if len(t.columns) == 0 {
		return vm.Null(), errors.New(`this table has no columns; declare it as texttable t("word", "count")`)
	}
	if len(row) != len(t.columns) {
		return vm.Null(), fmt.Errorf("a row of this table has %s, not %d", vm.Count(len(t.columns), "cell"), len(row))
	}
	c.CheckSize(int64(len(t.rows)+1)*int64(len(row)), 24)
	t.rows = append(t.rows, row)
	return vm.Null(), nil
}

func format(c *vm.Call) (vm.Value, error) {
	name := c.Args[0].String()
	if !slices.Contains(table.Formats(), name) {
		return vm.Null(), fmt.Errorf("a table has no format %.40q; the formats are %s", name, strings.Join(table.Formats(), ", "))
	}
	return vm.String(tableOf(c).in(name)), nil
}

// A written is a number that the table's writer is to take as it stands.
type written string

func cellFor(v vm.Value, format string) any {
	switch x := v.Float; {
	case v.Kind() == vm.StringKind:
		return v.String()
	case v.Kind() != vm.FloatKind || format == "text":
		return written(v.String())
	case !math.IsNaN(x()) && !math.IsInf(x(), 0):
		return written(fmt.Sprint(x()))
	case strings.HasPrefix(format, "json"):
		return written("null")
	}
	return v.String()
}

func (t *textTable) in(format string) string {
	if len(t.columns) == 0 {
		return ""
	}
	var out strings.Builder
	w := table.NewWriter(&out, format, t.columns...)
	for _, row := range t.rows {
		values := make([]any, len(row))
		for i, v := range row {
			values[i] = cellFor(v, format)
		}
		w.Row(values...)
	}
	_ = w.Close() // a Builder takes anything
	return out.String()
}

func (t *textTable) String() string { return strings.TrimSuffix(t.in("text"), "\n") }

func (t *textTable) MarshalJSON() ([]byte, error) {
	return []byte("[" + strings.ReplaceAll(strings.TrimSuffix(t.in("jsonl"), "\n"), "\n", ",") + "]"), nil
}

// Saved gives the number of columns, their names, and the cells row by row.
func (t *textTable) Saved() []vm.Value {
	parts := []vm.Value{vm.Int(len(t.columns))}
	for _, name := range t.columns {
		parts = append(parts, vm.String(name))
	}
	return append(parts, slices.Concat(t.rows...)...)
}

func (t *textTable) Restore(_ *vm.Call, parts []vm.Value) bool {
	if len(parts) <= 1 {
		return vm.AreKinds(parts, vm.IntKind)
	}
	width, rest := int(parts[0].Int()), parts[1:]
	isCell := func(v vm.Value) bool {
		return vm.IsScalar(v.Type()) && v.Kind() != vm.BoolKind || v.Type().Name == "bigint"
	}
	if width < 1 || len(rest)%width != 0 || slices.ContainsFunc(rest, func(v vm.Value) bool { return !isCell(v) }) {
		return false
	}
	for _, name := range rest[:width] {
		t.columns = append(t.columns, name.String())
	}
	t.rows = slices.Collect(slices.Chunk(rest[width:], width))
	return true
}
