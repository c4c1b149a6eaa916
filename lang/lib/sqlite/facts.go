package sqlite

import (
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/builtin/logiclib"
)

// A fact is a row whose args are a JSON array. There, a structure such as
// np("a","cat") is {"()":["np","a","cat"]}. Users' databases hold this layout.
const (
	createFacts  = "CREATE TABLE IF NOT EXISTS facts (name TEXT NOT NULL, args TEXT NOT NULL)"
	indexFacts   = "CREATE INDEX IF NOT EXISTS facts_by_value ON facts (name, args)"
	structureKey = "()"
)

func storeFact(c *lang.Call) (lang.Value, error) {
	db, name, err := factAndDatabase(c)
	if err != nil {
		return lang.Null(), err
	}
	args := c.JSON(plainItems(c.Thread, c.Recv))
	for _, sql := range []string{createFacts, indexFacts} {
		if _, err := db.query(c.Thread, sql); err != nil {
			return lang.Null(), err
		}
	}
	_, err = db.query(c.Thread, "INSERT INTO facts (name, args) VALUES (?, ?)", name, args)
	return lang.Bool(true), err
}

func removeFact(c *lang.Call) (lang.Value, error) {
	db, name, err := factAndDatabase(c)
	if err != nil {
		return lang.Null(), err
	}
	var known []string
	test, values, count := "", []any{name}, 0
	for i, arg := range c.Items(c.Recv) {
		if count++; !isVariable(arg) {
			text := c.JSON(plain(c.Thread, arg))
			known, values = append(known, text), append(values, text)
			test += fmt.Sprintf("args -> %d = ? AND ", i.Int())
		}
	}
	test += fmt.Sprint("json_array_length(args) = ", count)
	if len(known) == count { // the index serves
		test, values = "args = ?", []any{name, "[" + strings.Join(known, ",") + "]"}
	}
	removed, err := db.queryFacts(c.Thread,
		"DELETE FROM facts WHERE rowid = (SELECT min(rowid) FROM facts WHERE name = ? AND "+test+") RETURNING name", values...)
	return lang.Bool(len(removed) > 0), err
}

func facts(c *lang.Call, db *database) (lang.Value, error) {
	sql, values := "SELECT name, args FROM facts ORDER BY rowid", []any(nil)
	if len(c.Args) > 0 {
		sql, values = "SELECT name, args FROM facts WHERE name = ? ORDER BY rowid", []any{c.Args[0].String()}
	}
	rows, err := db.queryFacts(c.Thread, sql, values...)
	for i, row := range rows {
		name, args := c.Index(row, lang.String("name")), c.Index(row, lang.String("args")).String()
		if !strings.HasPrefix(args, "[") || !json.Valid([]byte(args)) {
			return lang.Null(), fmt.Errorf("%s: the args of a fact %s are not a JSON array: %.60s", db.path, name, args)
		}
		tokens := json.NewDecoder(strings.NewReader(args))
		tokens.UseNumber()
		parts := []lang.Value{name}
		for _, arg := range c.Items(decode(c.Thread, tokens)) {
			parts = append(parts, arg)
		}
		rows[i] = c.Convert(lang.VectorOf(parts), logiclib.SolutionType)
	}
	return lang.VectorOf(rows), err
}

func factAndDatabase(c *lang.Call) (*database, string, error) {
	db, err := databaseOf(c.Args[0])
	name := logiclib.NameOf(c.Recv)
	if err == nil && name == "" {
		err = fmt.Errorf("this %s holds no fact", c.Recv.Type())
	}
	return db, name, err
}

// queryFacts finds nothing in a database that has never had a fact.
func (db *database) queryFacts(t *lang.Thread, sql string, values ...any) ([]lang.Value, error) {
	tables, err := db.query(t, "SELECT 1 FROM sqlite_schema WHERE name = 'facts' COLLATE NOCASE")
	if len(tables) == 0 {
		return nil, err
	}
	return db.query(t, sql, values...)
}

func isVariable(v lang.Value) bool {
	return v.Type() == logiclib.TermType && strings.HasPrefix(v.String(), "?")
}

// plain returns an argument as a value that JSON keeps whole, or fails.
func plain(t *lang.Thread, v lang.Value) lang.Value {
	switch v.Kind() {
	case lang.NullKind, lang.BoolKind, lang.IntKind:
		return v
	case lang.FloatKind:
		if x := v.Float(); !math.IsNaN(x) && !math.IsInf(x, 0) {
			return v
		}
	case lang.StringKind:
		if utf8.ValidString(v.String()) {
			return v
		}
	case lang.VectorKind:
		return plainItems(t, v)
	case lang.MapKind:
		m := lang.NewMap(rowType)
		for key, item := range t.Items(v) {
			t.Nest(func() { m.Set(t, key, plain(t, item)) })
		}
		if _, taken := m.Get(t, lang.String(structureKey)); !taken {
			return m.Value()
		}
	default:
		if name := logiclib.NameOf(v); name != "" {
			m := lang.NewMap(rowType)
			m.Set(t, lang.String(structureKey), plainItems(t, v, lang.String(name)))
			return m.Value()
		}
	}
	t.Failf("a database cannot keep the %s %.60s in a fact, only numbers, text, lists, maps and structures", v.Type(), v)
	return v
}

func plainItems(t *lang.Thread, v lang.Value, items ...lang.Value) lang.Value {
	t.Nest(func() {
		for _, item := range t.Items(v) {
			items = append(items, plain(t, item))
		}
	})
	return lang.VectorOf(items)
}

// decode reads what plain made, from JSON that is known to be valid.
func decode(t *lang.Thread, tokens *json.Decoder) lang.Value {
	token, _ := tokens.Token()
	switch token := token.(type) {
	case bool:
		return lang.Bool(token)
	case string:
		return lang.String(token)
	case json.Number:
		return t.Convert(lang.String(token.String()), lang.Numbers)
	case json.Delim:
		var items []lang.Value
		for tokens.More() {
			items = append(items, decode(t, tokens))
		}
		_, _ = tokens.Token()
		if token == '[' {
			return lang.VectorOf(items)
		} else if len(items) == 2 && items[0].String() == structureKey {
			return t.Convert(items[1], logiclib.TermType)
		}
		m := lang.NewMap(rowType)
		for ; len(items) > 0; items = items[2:] {
			m.Set(t, items[0], items[1])
		}
		return m.Value()
	}
	return lang.Null()
}
