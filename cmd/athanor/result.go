package main

import (
	"bufio"
	"errors"
	"io"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/internal/spare"
	"github.com/athanor-nlp/athanor/internal/textfile"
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

// answerLines calls answer for each line of a file until it returns an error, of
// which io.EOF just stops. No answer waits in a buffer while input is awaited.
func answerLines(out io.Writer, name string, answer func(w io.Writer, line *textfile.Reader) error) error {
	r, err := textfile.Open(name)
	if err != nil {
		return err
	}
	defer r.Close()
	w := bufio.NewWriter(out)
	for err == nil && r.Scan() {
		if err = answer(w, r); err == nil && !r.Ready() {
			err = w.Flush()
		}
	}
	if err == nil || errors.Is(err, io.EOF) {
		return errors.Join(r.Err(), w.Flush())
	}
	return err
}
