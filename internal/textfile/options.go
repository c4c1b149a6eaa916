package textfile

import (
	"errors"
	"io"
)

// ErrBinary is the cause of the error for a file that is not text.
var ErrBinary = errors.New("this is a binary file")

// Options say how to decode.
type Options struct {
	Encoding string
	Warn     func(message string)
}

// Check returns an error if the encoding is unknown.
func (o Options) Check() error {
	if o.Encoding != "" {
		return errors.New("only UTF-8 and UTF-16 can be read, and they need not be named")
	}
	return nil
}

// Open is the package's Open, with options.
func (o Options) Open(name string) (*Reader, error) { return Open(name) }

// NewReader is the package's NewReader, with options.
func (o Options) NewReader(source io.Reader, name string) *Reader { return NewReader(source, name) }
