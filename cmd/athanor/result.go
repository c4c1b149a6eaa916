package main

import (
	"bufio"
	"io"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/spare"
)

// writeResult lets produce write the named file, or stdout for "-". A bad name
// fails before the work starts, and a failure leaves an old file as it was.
func writeResult(stdout io.Writer, name string, inputs []string, produce func(io.Writer) error) error {
	if err := spare.Inputs(name, inputs...); err != nil {
		return err
	}
	commit := func() error { return nil }
	if name != "-" {
		file, err := atomicfile.Create(name)
		if err != nil {
			return err
		}
		defer file.Discard()
		stdout, commit = file, file.Commit
	}
	buffered := bufio.NewWriterSize(stdout, 64<<10)
	if err := produce(buffered); err != nil {
		return err
	}
	if err := buffered.Flush(); err != nil {
		return err
	}
	return commit()
}
