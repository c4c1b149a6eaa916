// Package sqlite writes sentences as an SQLite database. It stands apart because
// the engine is slow to compile.
package sqlite

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	_ "modernc.org/sqlite" // the driver
)

// The schema's version is in user_version, and application_id spells "Athn".
const schema = `
PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA locking_mode = EXCLUSIVE;
PRAGMA application_id = 0x4174686E; PRAGMA user_version = 1;
CREATE TABLE documents (id INTEGER PRIMARY KEY, name TEXT NOT NULL, file TEXT NOT NULL);
CREATE TABLE sentences (id INTEGER PRIMARY KEY, document INTEGER NOT NULL REFERENCES documents,
  sent_id TEXT NOT NULL, line INTEGER, newpar INTEGER NOT NULL, text TEXT NOT NULL,
  start_byte INTEGER, end_byte INTEGER, start_char INTEGER, end_char INTEGER, vector BLOB);
CREATE TABLE meta (sentence INTEGER NOT NULL REFERENCES sentences, key TEXT NOT NULL, value TEXT NOT NULL,
  PRIMARY KEY (sentence, key)) WITHOUT ROWID;
CREATE TABLE words (sentence INTEGER NOT NULL REFERENCES sentences, id INTEGER NOT NULL, form TEXT NOT NULL,
  lemma TEXT, upos TEXT, xpos TEXT, feats TEXT, head INTEGER, deprel TEXT, deps TEXT, misc TEXT,
  start_byte INTEGER, end_byte INTEGER, start_char INTEGER, end_char INTEGER, PRIMARY KEY (sentence, id)) WITHOUT ROWID;
CREATE TABLE multiwords (sentence INTEGER NOT NULL REFERENCES sentences, first INTEGER NOT NULL, last INTEGER NOT NULL,
  form TEXT NOT NULL, feats TEXT, misc TEXT);
CREATE TABLE empty_nodes (sentence INTEGER NOT NULL REFERENCES sentences, id TEXT NOT NULL, form TEXT NOT NULL,
  lemma TEXT, upos TEXT, xpos TEXT, feats TEXT, head INTEGER, deprel TEXT, deps TEXT, misc TEXT);
CREATE TABLE spans (sentence INTEGER NOT NULL REFERENCES sentences, first INTEGER NOT NULL, last INTEGER NOT NULL,
  label TEXT NOT NULL, text TEXT NOT NULL);
CREATE TABLE relations (sentence INTEGER NOT NULL REFERENCES sentences, name TEXT NOT NULL, feats TEXT, args TEXT NOT NULL);
BEGIN;`

// A Writer builds the database in a scratch file, and copies that to its output
// when it is closed. So the output may be a pipe, or be compressed.
type Writer struct {
	out     io.Writer
	scratch *os.File
	db      *sql.DB
	conn    *sql.Conn
	inserts map[string]*sql.Stmt // by table
	err     error

	position
}

// NewWriter starts a database. The caller must Close or Discard it.
func NewWriter(out io.Writer) (*Writer, error) {
	scratch, err := os.CreateTemp("", "athanor-*.sqlite")
	if err != nil {
		return nil, describe(err)
	}
	w := &Writer{out: out, scratch: scratch, inserts: map[string]*sql.Stmt{}}
	if err := w.open(); err != nil {
		w.Discard()
		return nil, describe(err)
	}
	// Where an open file can lose its name, not even a kill leaves it behind.
	os.Remove(scratch.Name())
	return w, nil
}

func (w *Writer) open() error {
	path, err := filepath.Abs(w.scratch.Name())
	if err != nil {
		return err
	}
	address := url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}
	if w.db, err = sql.Open("sqlite", address.String()); err != nil {
		return err
	}
	if w.conn, err = w.db.Conn(context.Background()); err != nil {
		return err
	}
	_, err = w.conn.ExecContext(context.Background(), schema)
	return err
}

// insert does nothing after an error.
func (w *Writer) insert(table string, values ...any) {
	statement := w.inserts[table]
	if w.err == nil && statement == nil {
		query := "INSERT INTO " + table + " VALUES (?" + strings.Repeat(",?", len(values)-1) + ")"
		if statement, w.err = w.conn.PrepareContext(context.Background(), query); w.err == nil {
			w.inserts[table] = statement
		}
	}
	if w.err == nil {
		_, w.err = statement.Exec(values...)
	}
}

// Flush does nothing: a database is of use only whole.
func (*Writer) Flush() error { return nil }

// Close writes the database out.
func (w *Writer) Close() error {
	defer w.Discard()
	err := w.err
	if err == nil {
		_, err = w.conn.ExecContext(context.Background(), "COMMIT")
	}
	if err = cmp.Or(err, w.disconnect()); err != nil {
		return describe(err)
	}
	_, err = io.Copy(w.out, w.scratch)
	return err
}

func (w *Writer) disconnect() (err error) {
	for _, statement := range w.inserts {
		err = errors.Join(err, statement.Close())
	}
	if w.conn != nil {
		err = errors.Join(err, w.conn.Close())
	}
	if w.db != nil {
		err = errors.Join(err, w.db.Close())
	}
	w.inserts, w.conn, w.db, w.err = nil, nil, nil, os.ErrClosed
	return err
}

// Discard gives the database up. After Close it does nothing.
func (w *Writer) Discard() {
	_ = w.disconnect()
	if w.scratch.Close() == nil {
		os.Remove(w.scratch.Name())
	}
}

func describe(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("cannot build the database in %s: %w", os.TempDir(), err)
}
