package sqlite

import (
	"iter"
	"runtime"

	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/lang"
)

// rowsType has no name in scripts, since only iterators and loops receive its values.
var rowsType = &lang.Type{Name: "rows"}

// A selection is a query that is run anew for each of its readers.
type selection struct {
	db     *database
	sql    string
	values []any
}

// Walk lets an iterator read the rows one at a time.
func (q *selection) Walk(c *lang.Call) (next func(*lang.Call) (lang.Value, bool), stop func()) {
	s, err := q.db.prepare(c.Thread, q.sql)
	if err != nil {
		c.Fail(err)
	}
	rows := &cursor{db: q.db, statement: s}
	q.db.cursors[rows] = struct{}{}
	r := &reader{rows: rows}
	r.cleanup = runtime.AddCleanup(r, q.db.abandon, rows)
	err = q.db.patiently(c.Thread, func() error {
		s.Reset()
		if err := s.Bind(q.values); err != nil {
			return err
		}
		return rows.fetch(c.Thread)
	})
	if rows.err = err; len(rows.ahead) == 0 {
		r.finish(c)
	}
	return r.next, r.stop
}

func (q *selection) Iterate(c *lang.Call) iter.Seq[lang.Value] {
	return func(yield func(lang.Value) bool) {
		next, stop := q.Walk(c)
		defer stop()
		for row, ok := next(c); ok && yield(row); {
			row, ok = next(c)
		}
	}
}

// A reader is a script's hold on a cursor, which the collector may take away.
type reader struct {
	rows    *cursor
	cleanup runtime.Cleanup
}

func (r *reader) next(c *lang.Call) (lang.Value, bool) {
	rows := r.rows
	if len(rows.ahead) == 0 {
		return lang.Null(), false
	}
	row := rows.ahead[0]
	if rows.ahead = rows.ahead[1:]; len(rows.ahead) == 0 && rows.err == nil {
		rows.err = rows.db.patiently(c.Thread, func() error { return rows.fetch(c.Thread) })
	}
	if len(rows.ahead) == 0 {
		r.finish(c)
	}
	return row, true
}

func (r *reader) finish(c *lang.Call) {
	if r.stop(); r.rows.err != nil {
		c.Fail(r.rows.err)
	}
}

func (r *reader) stop() {
	r.cleanup.Stop()
	r.rows.close()
}

// A cursor keeps a row ahead, so that to read the last one frees the database.
type cursor struct {
	db        *database
	statement statement // without a Statement once there are no more rows
	spool     *spool    // which holds the statement, if the rows have been moved there
	columns   []lang.Value
	ahead     []lang.Value
	err       error // it comes after those rows
}

// fetch adds a row to those ahead, if there is one.
func (r *cursor) fetch(t *lang.Thread) error {
	if r.statement.Statement == nil {
		return nil
	}
	found, err := r.statement.Step()
	if found {
		if r.columns == nil {
			r.columns = columnsOf(r.statement)
		}
		r.ahead = append(r.ahead, rowOf(t, r.statement, r.columns))
	} else if err == nil {
		r.release()
	}
	return err
}

// detach takes the remaining rows out of the database, which is about to change.
// SQLite would show a query its own connection's changes, so a loop that inserts
// into the table that it reads would never end.
func (r *cursor) detach(t *lang.Thread) {
	const inMemory = 1000
	if r.spool != nil || r.statement.Statement == nil || r.columns == nil {
		return
	}
	var err error
	for r.statement.Statement != nil && len(r.ahead) < inMemory && err == nil {
		err = r.fetch(t)
	}
	if r.statement.Statement != nil && err == nil {
		var moved *spool
		if moved, err = newSpool(t.Context(), r.statement.Statement, len(r.columns)); err == nil {
			r.release()
			r.spool, r.statement = moved, statement{Statement: moved.rows}
			r.db.cursors[r] = struct{}{}
			return
		}
	}
	r.release()
	r.err = fileerror.Named(r.db.path, err)
}

func (r *cursor) release() {
	if r.spool != nil {
		r.spool.close()
	} else if r.statement.Statement != nil {
		r.db.release(r.statement)
	}
	r.statement, r.spool = statement{}, nil
	delete(r.db.cursors, r)
}

func (r *cursor) close() {
	r.release()
	r.ahead = nil
}
