// Package sqlite gives scripts the type sqlite, and lets a predicatevar be kept
// in a database. docs/system.md describes both.
package sqlite

import (
	"errors"
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/logiclib"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
	"github.com/athanor-nlp/athanor/lang/lib/sqlite/internal/engine"
)

var sqliteType = &lang.Type{
	Name: "sqlite", Params: "string path?",
	Help: "An SQLite database. With a path, it is opened at once.",
	New: func(c *lang.Call) (any, error) {
		h := new(handle)
		if len(c.Args) == 0 {
			return h, nil
		}
		return h, h.open(c)
	},
}

// Library returns the library, which has the type sqlite, and the methods of predicatevar that take one.
func Library() *lang.Library { return library }

var library = &lang.Library{
	Names: []string{"sqlite"},
	Types: []*lang.Type{sqliteType},
	Tables: []lang.Table{{On: sqliteType, Methods: []lang.Method{
		{
			Name: "begin", Params: "string mode?", Result: "bool", Effects: true, Fn: whenOpen(begin),
			Help: "Starts a transaction, whose mode is DEFERRED unless it is given as IMMEDIATE or EXCLUSIVE.",
		},
		{
			Name: "close", Result: "bool", Mutates: true, Effects: true,
			Fn:   func(c *lang.Call) (lang.Value, error) { return lang.Bool(true), c.Recv.Data().(*handle).close() },
			Help: "Closes the database, as the end of the script does. A transaction that is under way is undone, with a warning.",
		},
		{Name: "commit", Result: "bool", Effects: true, Fn: whenOpen(command("COMMIT")), Help: "Ends the transaction, and keeps its changes."},
		{
			Name: "create", Params: "string table, string column, string more...", Result: "bool", Effects: true, Fn: whenOpen(create),
			Help: `Creates a table. Its name may be any text; each column is SQL, such as "lemma TEXT NOT NULL".`,
		},
		{Name: "execute", Params: "string sql, self values...", Result: "self", Effects: true, Fn: whenOpen(run), Help: "The same as run."},
		{
			Name: "facts", Params: "string name?", Result: "vector", Effects: true, Fn: whenOpen(facts),
			Help: "Returns the facts that store(db) has put there: all, or those with a name.",
		},
		{
			Name: "insert", Params: "string table, self cells...", Result: "int", Effects: true, Fn: whenOpen(insert),
			Help: "Adds a row, given as columns each followed by its value, or as a map, and returns its rowid. Names and values may be any text.",
		},
		{
			Name: "open", Params: "string path", Result: "bool", Mutates: true, Effects: true,
			Fn:   func(c *lang.Call) (lang.Value, error) { return lang.Bool(true), c.Recv.Data().(*handle).open(c) },
			Help: `Opens a database, and creates it if need be; ":memory:" needs no file. One that was open is closed.`,
		},
		{Name: "rollback", Result: "bool", Effects: true, Fn: whenOpen(command("ROLLBACK")), Help: "Ends the transaction, and undoes its changes."},
		{
			Name: "run", Params: "string sql, self values...", Result: "self", Effects: true, Fn: whenOpen(run),
			Help: "Runs SQL with values for its parameters: in order, in a vector, or by name in a map. Returns the rows of its last statement " +
				"as maps, which a loop or an iterator reads one at a time. Of a single column, a number or a string gets the first value, " +
				"and a typed vector all. With no column, a number gets the count of changed rows.",
		},
	}}, {On: logiclib.SolutionType, Methods: []lang.Method{
		{
			Name: "remove", Params: "sqlite db", Result: "bool", Effects: true, Fn: removeFact,
			Help: "Removes the first equal fact from a database, and tells whether there was one. An argument that is a variable matches anything.",
		},
		{Name: "store", Params: "sqlite db", Result: "bool", Effects: true, Fn: storeFact, Help: "Adds it to the table facts of a database, and returns true."},
	}}},
}

// A handle is the value of a variable, which may open one database after another.
type handle struct {
	db        *database
	cancelEnd func()
}

func (h *handle) Bool() bool { return h.db != nil }

func (h *handle) open(c *lang.Call) error {
	if err := h.close(); err != nil {
		return err
	}
	db, err := openDatabase(c.Thread, c.Args[0].String())
	if err == nil {
		h.db, h.cancelEnd = db, c.OnClose(db.close)
	}
	return err
}

func (h *handle) close() error {
	db := h.db
	if db == nil {
		return nil
	}
	h.db = nil
	h.cancelEnd()
	return db.close()
}

func databaseOf(v lang.Value) (*database, error) {
	if h, ok := v.Data().(*handle); ok && h.db != nil {
		return h.db, nil
	}
	return nil, errors.New("no database is open; call open(path) first")
}

type method func(c *lang.Call, db *database) (lang.Value, error)

func whenOpen(m method) func(*lang.Call) (lang.Value, error) {
	return func(c *lang.Call) (lang.Value, error) {
		db, err := databaseOf(c.Recv)
		if err != nil {
			return lang.Null(), err
		}
		return m(c, db)
	}
}

func command(sql string) method {
	return func(c *lang.Call, db *database) (lang.Value, error) {
		_, err := db.query(c.Thread, sql)
		return lang.Bool(true), err
	}
}

func begin(c *lang.Call, db *database) (lang.Value, error) {
	mode := ""
	if len(c.Args) > 0 {
		mode = strings.ToUpper(strings.TrimSpace(c.Args[0].String()))
	}
	switch mode {
	case "", "DEFERRED", "IMMEDIATE", "EXCLUSIVE":
		return command("BEGIN "+mode)(c, db)
	}
	return lang.Null(), fmt.Errorf("the mode of a transaction is DEFERRED, IMMEDIATE or EXCLUSIVE, not %q", c.Args[0])
}

func quote(name string) string { return `"` + strings.ReplaceAll(name, `"`, `""`) + `"` }

func create(c *lang.Call, db *database) (lang.Value, error) {
	var columns []string
	for _, column := range c.Args[1:] {
		columns = append(columns, column.String())
	}
	return command("CREATE TABLE "+quote(c.Args[0].String())+" ("+strings.Join(columns, ", ")+")")(c, db)
}

func insert(c *lang.Call, db *database) (lang.Value, error) {
	cells := c.Args[1:]
	if len(cells) == 1 && cells[0].Kind() == lang.MapKind {
		cells = nil
		for column, value := range c.Items(c.Args[1]) {
			cells = append(cells, column, value)
		}
	}
	if len(cells) == 0 || len(cells)%2 != 0 {
		return lang.Null(), errors.New("insert takes a table, then columns each followed by its value, or a map of them")
	}
	columns, values := make([]string, len(cells)/2), make([]any, len(cells)/2)
	for i := range columns {
		columns[i], values[i] = quote(c.Text(cells[2*i])), toSQL(c.Thread, cells[2*i+1])
	}
	sql := "INSERT INTO " + quote(c.Args[0].String()) + " (" + strings.Join(columns, ",") + ") VALUES (?" + strings.Repeat(",?", len(values)-1) + ")"
	if _, err := db.query(c.Thread, sql, values...); err != nil {
		return lang.Null(), err
	}
	return lang.Int(db.conn.LastRow()), nil
}

func run(c *lang.Call, db *database) (lang.Value, error) {
	streams := vm.InLoop(c) || strings.HasSuffix(c.Want.Name, "iterator")
	args := newArguments(c.Thread, c.Args[1:])
	var rows []lang.Value
	columns, changes := 0, db.conn.Changes()
	for sql := engine.Skip(c.Args[0].String()); sql != ""; c.Poll() {
		s, err := db.prepare(c.Thread, sql)
		if err != nil {
			return lang.Null(), err
		}
		sql = engine.Skip(sql[s.Length:])
		values, err := args.take(s.Parameters, sql == "")
		if err != nil {
			db.release(s)
			return lang.Null(), err
		}
		// An iterator can start again, so a statement that writes is never left to it.
		if sql == "" && streams && s.HasRows && !s.Writes {
			db.release(s)
			return rowsType.Wrap(&selection{db, s.text, values}), nil
		}
		columns = len(s.Columns())
		if rows, err = db.finish(c.Thread, s, values); err != nil {
			return lang.Null(), err
		}
	}
	switch {
	case columns == 0 && c.Want.Is(lang.Numbers):
		return lang.Int(db.conn.Changes() - changes), nil
	case columns == 0 && c.Want.Kind() == lang.BoolKind:
		return lang.Bool(true), nil
	case columns == 1 && isCell(c.Want):
		return append(cells(c, rows[:min(1, len(rows))], c.Want), vm.Zero(c.Want))[0], nil
	case columns == 1 && c.Want.Kind() == lang.VectorKind && isCell(c.Want.Elem()):
		rows = cells(c, rows, c.Want.Elem())
	}
	return lang.VectorOf(rows), nil
}

func isCell(typ *lang.Type) bool { return typ.Is(lang.Numbers) || typ.Kind() == lang.StringKind }

// cells returns the values in rows, with the zero of a type for NULL.
func cells(c *lang.Call, rows []lang.Value, typ *lang.Type) (values []lang.Value) {
	for _, row := range rows {
		for _, v := range c.Items(row) {
			if v.IsNull() {
				v = vm.Zero(typ)
			}
			values = append(values, v)
		}
	}
	return values
}
