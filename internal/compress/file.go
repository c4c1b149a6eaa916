package compress

import (
	"io"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
)

// A File takes its name when it is committed.
type File struct {
	file   *atomicfile.File
	packer io.WriteCloser
}

// Create starts to write the named file, compressed if the name ends in
// .gz, .zst, .bz2 or .xz. The caller should defer [File.Discard].
func Create(name string) (*File, error) {
	file, err := atomicfile.Create(name)
	if err != nil {
		return nil, err
	}
	packer, err := NewWriter(file, name)
	if err != nil {
		file.Discard()
		return nil, err
	}
	return &File{file, packer}, nil
}

func (f *File) Write(p []byte) (int, error) { return f.packer.Write(p) }

// Commit puts the content under the file's name.
func (f *File) Commit() error {
	if err := f.packer.Close(); err != nil {
		return err
	}
	return f.file.Commit()
}

// Discard gives up the content. After Commit it does nothing.
func (f *File) Discard() { f.file.Discard() }
