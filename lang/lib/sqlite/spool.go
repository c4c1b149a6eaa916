package sqlite

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/athanor-nlp/athanor/lang/lib/sqlite/internal/engine"
)

// A spool holds rows in a database with no name. SQLite moves that to a file once
// it outgrows the cache, and leaves nothing behind even if the process is killed.
type spool struct {
	conn *engine.Conn
	rows *engine.Statement
}

// newSpool takes all the rows that from has yet to give.
func newSpool(ctx context.Context, from *engine.Statement, width int) (*spool, error) {
	conn, err := engine.Open(ctx, "")
	if err != nil {
		return nil, err
	}
	s := &spool{conn: conn}
	if err = s.fill(from, width); err == nil {
		s.rows, err = conn.Prepare("SELECT * FROM t ORDER BY rowid")
	}
	if err != nil {
		return nil, errors.Join(fmt.Errorf("setting aside the rows of a query: %w", err), conn.Close())
	}
	return s, nil
}

func (s *spool) fill(from *engine.Statement, width int) error {
	columns := make([]string, width) // with no types, so no value is converted
	for i := range columns {
		columns[i] = fmt.Sprint("c", i)
	}
	for _, sql := range []string{"BEGIN", "CREATE TABLE t (" + strings.Join(columns, ",") + ")"} {
		start, err := s.conn.Prepare(sql)
		if err == nil {
			_, err = start.Step()
		}
		if err != nil {
			return err
		}
	}
	insert, err := s.conn.Prepare("INSERT INTO t VALUES (?" + strings.Repeat(",?", width-1) + ")")
	for values := make([]any, width); err == nil; {
		if found, err := from.Step(); !found {
			return err
		}
		for i := range values {
			values[i] = from.Value(i)
		}
		if err = insert.Bind(values); err == nil {
			_, err = insert.Step()
		}
		insert.Reset()
	}
	return err
}

// close has nothing to lose, so it cannot fail.
func (s *spool) close() { _ = s.conn.Close() }
