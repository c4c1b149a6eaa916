package sqlite

import (
	"iter"
	"runtime"

	"github.com/athanor-nlp/athanor/lang"
)

// rowsType has no name in scripts, since only an iterator receives its values.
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
	r := &reader{db: q.db, statement: s}
	r.cleanup = runtime.AddCleanup(r, q.db.abandon, s)
	r.advance(c, func() error {
		s.Reset()
		return s.Bind(q.values)
	})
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

// A reader keeps a row ahead, so that to read the last one frees the database.
type reader struct {
	db        *database
	statement statement
	cleanup   runtime.Cleanup
	columns   []lang.Value
	ahead     lang.Value
	stopped   bool
}

func (r *reader) next(c *lang.Call) (lang.Value, bool) {
	if r.stopped {
		return lang.Null(), false
	}
	row := r.ahead
	r.advance(c, func() error { return nil })
	return row, true
}

func (r *reader) advance(c *lang.Call, before func() error) {
	found := false
	err := r.db.patiently(c.Thread, func() (err error) {
		if err = before(); err == nil {
			found, err = r.statement.Step()
		}
		return err
	})
	if found {
		if r.columns == nil {
			r.columns = columnsOf(r.statement)
		}
		r.ahead = rowOf(c.Thread, r.statement, r.columns)
		return
	}
	if r.stop(); err != nil {
		c.Fail(err)
	}
}

func (r *reader) stop() {
	if !r.stopped {
		r.stopped = true
		r.cleanup.Stop()
		r.db.release(r.statement)
	}
}
