package sqlite

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"
	"sync"
	"time"

	"github.com/athanor-nlp/athanor/internal/fileerror"
	"github.com/athanor-nlp/athanor/lang"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
	"github.com/athanor-nlp/athanor/lang/lib/sqlite/internal/engine"
)

const (
	maxIdle = 64 // compiled statements that are kept for reuse
	// lookAhead is how much SQL is first searched for the end of a statement. A
	// long script would otherwise be hashed and copied once for each of its statements.
	lookAhead = 4 << 10
)

// patience is how long a lock is waited for. Tests shorten it.
var patience = 10 * time.Second

// A database is one connection. The run's threads take turns with it.
type database struct {
	path    string
	conn    *engine.Conn
	stderr  io.Writer
	idle    map[string]statement // by text
	cursors map[*cursor]struct{} // those that hold a statement

	mu        sync.Mutex
	abandoned []*cursor // by iterators that the collector has freed
}

type statement struct {
	*engine.Statement
	text string
}

func openDatabase(t *lang.Thread, path string) (*database, error) {
	if path == "" { // SQLite would take all that is written, and throw it away
		return nil, errors.New(`the name of the database is empty; for one without a file, use ":memory:"`)
	}
	conn, err := engine.Open(t.Context(), path)
	if err != nil {
		return nil, fileerror.Named(path, whyNot(path, err))
	}
	db := &database{path: path, conn: conn, stderr: t.Stderr(), idle: map[string]statement{}, cursors: map[*cursor]struct{}{}}
	// SQLite reads nothing until it must, and a file of another kind should fail here.
	s, err := conn.Prepare("SELECT 1 FROM sqlite_schema")
	if err == nil {
		s.Close()
	} else if !errors.Is(err, engine.ErrBusy) {
		return nil, errors.Join(fileerror.Named(path, err), conn.Close())
	}
	return db, nil
}

// whyNot finds the cause that SQLite's "unable to open" leaves out.
func whyNot(path string, err error) error {
	if info, statErr := os.Stat(path); statErr == nil && info.IsDir() {
		return errors.New("is a folder, not a database")
	} else if _, statErr := os.Stat(filepath.Dir(path)); statErr != nil {
		return statErr
	}
	return err
}

// close never commits, since the script may have failed halfway.
func (db *database) close() error {
	if db.conn.Uncommitted() {
		fmt.Fprintf(db.stderr, "%s: warning: a transaction was never committed, so its changes are undone; call commit()\n", db.path)
	}
	for rows := range db.cursors {
		if rows.spool != nil {
			rows.spool.close()
		}
	}
	clear(db.idle)
	return fileerror.Named(db.path, db.conn.Close())
}

// patiently repeats what finds the database locked, and lets other threads run
// meanwhile, since one of them may hold the lock.
func (db *database) patiently(t *lang.Thread, try func() error) error {
	const pause = 5 * time.Millisecond
	err := try()
	for waited := time.Duration(0); errors.Is(err, engine.ErrBusy) && waited < patience; waited += pause {
		t.Blocking(func() { time.Sleep(pause) })
		err = try()
	}
	if err != nil && t.Context().Err() != nil {
		vm.Abort(t, context.Cause(t.Context()))
	}
	return fileerror.Named(db.path, err)
}

// prepare returns the first statement of sql, which is the caller's until it is released.
func (db *database) prepare(t *lang.Thread, sql string) (statement, error) {
	db.mu.Lock()
	for _, rows := range db.abandoned {
		rows.close()
	}
	db.abandoned = nil
	db.mu.Unlock()

	if len(sql) <= lookAhead {
		if s, ok := db.idle[sql]; ok {
			delete(db.idle, sql)
			return s, nil
		}
	}
	var s *engine.Statement
	err := db.patiently(t, func() (err error) {
		for size := lookAhead; ; size *= 4 {
			head := sql[:min(size, len(sql))]
			if s, err = db.conn.Prepare(head); len(head) == len(sql) || err == nil && s.Length < len(head) {
				return err
			} else if err == nil {
				s.Close()
			}
		}
	})
	if err != nil {
		return statement{}, err
	}
	if engine.Skip(sql[s.Length:]) != "" {
		sql = sql[:s.Length]
	}
	return statement{s, sql}, nil
}

func (db *database) release(s statement) {
	s.Reset()
	// Some pragmas do their work as they are compiled.
	if _, twin := db.idle[s.text]; twin || len(s.text) > lookAhead || strings.EqualFold(s.text[:min(len("pragma"), len(s.text))], "pragma") {
		s.Close()
		return
	}
	for text, old := range db.idle {
		if len(db.idle) < maxIdle {
			break
		}
		old.Close()
		delete(db.idle, text)
	}
	db.idle[s.text] = s
}

// abandon may be called from any goroutine.
func (db *database) abandon(rows *cursor) {
	db.mu.Lock()
	defer db.mu.Unlock()
	db.abandoned = append(db.abandoned, rows)
}

// finish runs a statement to its end, releases it, and returns its rows.
func (db *database) finish(t *lang.Thread, s statement, values []any) (rows []lang.Value, err error) {
	defer db.release(s)
	if s.Writes || !s.HasRows { // a rollback is said not to write
		for rows := range db.cursors {
			rows.detach(t)
		}
	}
	err = db.patiently(t, func() error {
		s.Reset()
		if err := s.Bind(values); err != nil {
			return err
		}
		var columns []lang.Value
		for rows = nil; ; t.Poll() {
			if found, err := s.Step(); !found {
				return err
			}
			if columns == nil {
				columns = columnsOf(s)
			}
			rows = append(rows, rowOf(t, s, columns))
			t.CheckSize(int64(len(rows)), 64*len(columns))
		}
	})
	return rows, err
}

// query runs SQL that must be a single statement.
func (db *database) query(t *lang.Thread, sql string, values ...any) ([]lang.Value, error) {
	s, err := db.prepare(t, sql)
	if err != nil {
		return nil, err
	}
	if s.text != sql {
		db.release(s)
		return nil, fmt.Errorf("%s: a semicolon ends the statement too early in %s", db.path, sql)
	}
	return db.finish(t, s, values)
}
