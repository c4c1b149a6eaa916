package corpora

import (
	"errors"
	"io"
	"sync/atomic"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// Files reads several files in turn.
type Files struct {
	options ReadOptions
	inputs  []Input // still to open
	current *source
	file    atomic.Pointer[textfile.Reader] // Close may come while Read waits
	skipped atomic.Int64
	closed  atomic.Int64 // the bytes read from files that are now closed
}

// Open prepares to read the inputs, with only one open at a time.
func (o ReadOptions) Open(inputs ...Input) (*Files, error) {
	if err := o.Check(); err != nil {
		return nil, err
	}
	return &Files{options: o, inputs: inputs}, nil
}

// Read returns the next sentence.
func (f *Files) Read() (*Sentence, error) {
	for {
		if f.current == nil && len(f.inputs) == 0 {
			return nil, io.EOF
		}
		s, err := f.readCurrent()
		switch {
		case err == nil:
			return s, nil
		case errors.Is(err, textfile.ErrBinary) && f.options.Warn != nil:
			f.skipped.Add(1)
			f.options.Warn(err.Error() + "; it is skipped")
		case !errors.Is(err, io.EOF) && f.options.Skip == nil:
			return nil, err
		case !errors.Is(err, io.EOF):
			f.options.Skip(err)
		}
		f.current = nil
		if err := f.Close(); err != nil {
			return nil, err
		}
	}
}

func (f *Files) readCurrent() (*Sentence, error) {
	if f.current == nil {
		name := f.inputs[0].Name
		f.inputs = f.inputs[1:]
		in, err := f.options.text().Open(name)
		if err != nil {
			return nil, err
		}
		f.file.Store(in)
		f.current = &source{in: in, options: f.options}
	}
	s, err := f.current.Read()
	if in := f.current.in; err == nil && s.After == "" && !s.fromCoNLLU && len(f.inputs) > 0 && in.Ended() && len(in.Window()) == 0 {
		s.After = "\n" // CoNLL-U forbids SpaceAfter=No before a new document
	}
	return s, err
}

// Skipped returns how many binary files have been passed over.
func (f *Files) Skipped() int { return int(f.skipped.Load()) }

// BytesRead returns how far reading has come, in bytes as they lie in the files.
// Any goroutine may call it.
func (f *Files) BytesRead() int64 {
	n := f.closed.Load()
	if in := f.file.Load(); in != nil {
		n += in.BytesRead()
	}
	return n
}

// Close closes the file that is being read.
func (f *Files) Close() error {
	if in := f.file.Swap(nil); in != nil {
		f.closed.Add(in.BytesRead())
		return in.Close()
	}
	return nil
}
