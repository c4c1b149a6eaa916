// Package output writes sentences to named files: in any format, compressed if
// the name says so, and visible only when complete.
package output

import (
	"io"
	"slices"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/corpora/output/internal/sqlite"
	"github.com/athanor-nlp/athanor/internal/compress"
)

// NewWriter writes to w in any of [corpora.WriteFormats]. SQLite is built in the
// folder for temporary files, and reaches w only at Close.
func NewWriter(w io.Writer, format corpora.Format) (corpora.WriteCloser, error) {
	if format != corpora.SQLite {
		return corpora.NewWriter(w, format)
	}
	database, err := sqlite.NewWriter(w)
	if err != nil {
		return nil, err
	}
	return database, nil
}

// Discard frees a writer from [NewWriter] that is not going to be closed. After
// Close it does nothing.
func Discard(w corpora.Writer) {
	if database, ok := w.(*sqlite.Writer); ok {
		database.Discard()
	}
}

// FormatFor returns format, or if that is [corpora.Detect] the one that the
// name claims, or else CoNLL-U.
func FormatFor(name string, format corpora.Format) corpora.Format {
	if format != corpora.Detect {
		return format
	}
	if format = corpora.FormatOf(name); slices.Contains(corpora.WriteFormats(), format) {
		return format
	}
	return corpora.CoNLLU
}

// A File is a [corpora.Writer] whose file takes its name when it is committed.
type File struct {
	writer corpora.WriteCloser
	stream *compress.File
}

// Create starts to write the named file, in the format that [FormatFor] picks.
// The caller should defer [File.Discard].
func Create(name string, format corpora.Format) (*File, error) {
	stream, err := compress.Create(name)
	if err != nil {
		return nil, err
	}
	writer, err := NewWriter(stream, FormatFor(name, format))
	if err != nil {
		stream.Discard()
		return nil, err
	}
	return &File{writer, stream}, nil
}

// Write adds a sentence.
func (f *File) Write(s *corpora.Sentence) error { return f.writer.Write(s) }

// Flush passes on what is buffered. The file still does not show.
func (f *File) Flush() error { return f.writer.Flush() }

// Commit ends the format and puts the content under the file's name.
func (f *File) Commit() error {
	if err := f.writer.Close(); err != nil {
		return err
	}
	return f.stream.Commit()
}

// Discard gives up the content. After Commit it does nothing.
func (f *File) Discard() {
	Discard(f.writer)
	f.stream.Discard()
}
