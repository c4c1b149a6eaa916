// Package engine calls SQLite's own interface, as modernc.org/sqlite translates it.
//
// That module's database/sql driver would not do: it turns text in a column
// declared DATE into a time, ignores surplus arguments, and hides where one
// statement ends and whether it writes.
//
// Only one goroutine at a time may use a Conn and its statements.
package engine

import (
	"context"
	"errors"
	"strings"
	"sync"
	"unsafe"

	"modernc.org/libc"
	_ "modernc.org/sqlite" // it fits the engine to the machine's page size
	sqlite3 "modernc.org/sqlite/lib"
)

var (
	// ErrBusy says that another connection holds a lock. The call may be repeated.
	ErrBusy = errors.New("the database is locked by another connection")
	// ErrClosed is what the statements of a closed Conn return.
	ErrClosed = errors.New("the database has been closed")
)

const pointerSize = int(unsafe.Sizeof(uintptr(0)))

// A Conn is an open database.
type Conn struct {
	tls        *libc.TLS
	db         uintptr // 0 once closed
	statements map[*Statement]struct{}
	closing    sync.Mutex
	unwatch    func() bool
}

// Open opens or creates a database. When ctx ends, so does the statement under way.
func Open(ctx context.Context, path string) (*Conn, error) {
	name, err := cString(path)
	if err != nil {
		return nil, err
	}
	c := &Conn{tls: libc.NewTLS(), statements: map[*Statement]struct{}{}}
	out := c.tls.Alloc(pointerSize)
	code := sqlite3.Xsqlite3_open_v2(c.tls, name, out, sqlite3.SQLITE_OPEN_READWRITE|sqlite3.SQLITE_OPEN_CREATE|sqlite3.SQLITE_OPEN_FULLMUTEX, 0)
	c.db = libc.AtomicLoadPUintptr(out)
	c.tls.Free(pointerSize)
	libc.Xfree(c.tls, name)
	c.unwatch = context.AfterFunc(ctx, c.interrupt)
	if err := c.check(code); err != nil {
		return nil, errors.Join(err, c.Close())
	}
	return c, nil
}

func (c *Conn) interrupt() {
	c.closing.Lock()
	defer c.closing.Unlock()
	if c.db != 0 {
		tls := libc.NewTLS()
		defer tls.Close()
		sqlite3.Xsqlite3_interrupt(tls, c.db)
	}
}

// Close ends all statements, and undoes a transaction that was not committed.
func (c *Conn) Close() error {
	c.unwatch()
	c.closing.Lock()
	defer c.closing.Unlock()
	if c.db == 0 {
		return nil
	}
	for s := range c.statements {
		s.Close()
	}
	err := c.check(sqlite3.Xsqlite3_close_v2(c.tls, c.db))
	c.db = 0
	c.tls.Close()
	return err
}

// Uncommitted reports whether a transaction that has written is under way.
func (c *Conn) Uncommitted() bool {
	return sqlite3.Xsqlite3_txn_state(c.tls, c.db, 0) == sqlite3.SQLITE_TXN_WRITE
}

// Changes counts the rows that have been inserted, updated or deleted since Open.
func (c *Conn) Changes() int64 {
	if c.db == 0 {
		return 0
	}
	return sqlite3.Xsqlite3_total_changes64(c.tls, c.db)
}

// LastRow returns the rowid that was inserted last.
func (c *Conn) LastRow() int64 { return sqlite3.Xsqlite3_last_insert_rowid(c.tls, c.db) }

func (c *Conn) check(code int32) error {
	switch code {
	case sqlite3.SQLITE_OK, sqlite3.SQLITE_ROW, sqlite3.SQLITE_DONE:
		return nil
	case sqlite3.SQLITE_BUSY:
		return ErrBusy
	}
	return errors.New(libc.GoString(sqlite3.Xsqlite3_errmsg(c.tls, c.db)))
}

// A Statement is compiled SQL.
type Statement struct {
	conn   *Conn
	handle uintptr // 0 once closed
	// Length is how much of the text given to Prepare it takes up.
	Length int
	// Parameters has the name of each, such as ":word", or "" for a plain "?".
	Parameters []string
	// Writes says that it may change the database, and HasRows that it has columns.
	Writes, HasRows bool
}

// Prepare compiles the first statement of sql, which must have one: see [Skip].
func (c *Conn) Prepare(sql string) (*Statement, error) {
	if c.db == 0 {
		return nil, ErrClosed
	}
	text, err := cString(sql)
	if err != nil {
		return nil, err
	}
	defer libc.Xfree(c.tls, text)
	out := c.tls.Alloc(2 * pointerSize)
	defer c.tls.Free(2 * pointerSize)
	tail := out + uintptr(pointerSize)
	if err := c.check(sqlite3.Xsqlite3_prepare_v2(c.tls, c.db, text, -1, out, tail)); err != nil {
		return nil, err
	}
	s := &Statement{conn: c, handle: libc.AtomicLoadPUintptr(out), Length: int(libc.AtomicLoadPUintptr(tail) - text)}
	if s.handle == 0 {
		return nil, errors.New("the SQL has no statement")
	}
	c.statements[s] = struct{}{}
	s.Writes = sqlite3.Xsqlite3_stmt_readonly(c.tls, s.handle) == 0
	s.HasRows = sqlite3.Xsqlite3_column_count(c.tls, s.handle) > 0
	for i := range sqlite3.Xsqlite3_bind_parameter_count(c.tls, s.handle) {
		s.Parameters = append(s.Parameters, libc.GoString(sqlite3.Xsqlite3_bind_parameter_name(c.tls, s.handle, i+1)))
	}
	return s, nil
}

// Skip returns sql from its first statement on, or "" if it has none.
func Skip(sql string) string {
	for {
		sql = strings.TrimLeft(sql, " \t\r\n\f;\uFEFF")
		switch {
		case strings.HasPrefix(sql, "--"):
			_, sql, _ = strings.Cut(sql, "\n")
		case strings.HasPrefix(sql, "/*"):
			_, sql, _ = strings.Cut(sql[2:], "*/")
		default:
			return sql
		}
	}
}

// Bind sets the parameters in order, each to nil, an int64, a float64, a string or a []byte.
func (s *Statement) Bind(values []any) error {
	if s.handle == 0 {
		return ErrClosed
	}
	for i, value := range values {
		if err := s.bind(int32(i+1), value); err != nil {
			return err
		}
	}
	return nil
}

func (s *Statement) bind(i int32, value any) error {
	c := s.conn
	bindBytes, data := sqlite3.Xsqlite3_bind_text, ""
	switch value := value.(type) {
	case int64:
		return c.check(sqlite3.Xsqlite3_bind_int64(c.tls, s.handle, i, value))
	case float64:
		return c.check(sqlite3.Xsqlite3_bind_double(c.tls, s.handle, i, value))
	case string:
		data = value
	case []byte:
		bindBytes, data = sqlite3.Xsqlite3_bind_blob, string(value)
	default:
		return c.check(sqlite3.Xsqlite3_bind_null(c.tls, s.handle, i))
	}
	if len(data) > sqlite3.SQLITE_MAX_LENGTH {
		return errors.New("a value is over SQLite's limit of 1 GB")
	}
	copied, err := libc.CString(data)
	if err != nil {
		return err
	}
	defer libc.Xfree(c.tls, copied)
	const transient = ^uintptr(0) // has SQLite keep a copy
	return c.check(bindBytes(c.tls, s.handle, i, copied, int32(len(data)), transient))
}

// Step runs the statement as far as its next row, and reports whether there is one.
func (s *Statement) Step() (bool, error) {
	if s.handle == 0 {
		return false, ErrClosed
	}
	code := sqlite3.Xsqlite3_step(s.conn.tls, s.handle)
	return code == sqlite3.SQLITE_ROW, s.conn.check(code)
}

// Columns names the values of a row.
func (s *Statement) Columns() []string {
	names := make([]string, sqlite3.Xsqlite3_column_count(s.conn.tls, s.handle))
	for i := range names {
		names[i] = libc.GoString(sqlite3.Xsqlite3_column_name(s.conn.tls, s.handle, int32(i)))
	}
	return names
}

// Value returns a value of that row, in a type that Bind takes. A []byte lasts until the next call.
func (s *Statement) Value(column int) any {
	tls, i := s.conn.tls, int32(column)
	bytes := func(start uintptr) []byte {
		return libc.GoBytes(start, int(sqlite3.Xsqlite3_column_bytes(tls, s.handle, i)))
	}
	switch sqlite3.Xsqlite3_column_type(tls, s.handle, i) {
	case sqlite3.SQLITE_INTEGER:
		return sqlite3.Xsqlite3_column_int64(tls, s.handle, i)
	case sqlite3.SQLITE_FLOAT:
		return sqlite3.Xsqlite3_column_double(tls, s.handle, i)
	case sqlite3.SQLITE_TEXT:
		return string(bytes(sqlite3.Xsqlite3_column_text(tls, s.handle, i)))
	case sqlite3.SQLITE_BLOB:
		return bytes(sqlite3.Xsqlite3_column_blob(tls, s.handle, i))
	}
	return nil
}

// Reset releases the statement's locks, and has the next Step start anew.
func (s *Statement) Reset() {
	if s.handle != 0 {
		sqlite3.Xsqlite3_reset(s.conn.tls, s.handle) // it only repeats the error of Step
	}
}

// Close frees the statement.
func (s *Statement) Close() {
	if s.handle != 0 {
		sqlite3.Xsqlite3_finalize(s.conn.tls, s.handle)
		delete(s.conn.statements, s)
		s.handle = 0
	}
}

func cString(s string) (uintptr, error) {
	if strings.Contains(s, "\x00") {
		return 0, errors.New("SQL and names cannot hold a NUL character")
	}
	return libc.CString(s)
}
