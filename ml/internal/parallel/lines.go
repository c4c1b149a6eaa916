package parallel

import (
	"bytes"
	"context"
	"fmt"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

const blockSize = 128 << 10

// A Block is a run of lines from a text file.
type Block struct {
	name       string
	text, rest []byte // every line ends with LF
	line       []byte
	number     int
}

// Scan moves to the block's next line and reports whether there is one.
func (b *Block) Scan() (found bool) {
	if b.line, b.rest, found = bytes.Cut(b.rest, []byte("\n")); found {
		b.number++
	}
	return found
}

// Bytes returns the current line, which is valid until the block is consumed.
func (b *Block) Bytes() []byte { return b.line }

// Line returns the number of the current line in its file.
func (b *Block) Line() int { return b.number }

// Errorf returns an error about the current line: "name:line: message".
func (b *Block) Errorf(format string, args ...any) error {
	return fmt.Errorf("%s:%d: %w", b.name, b.number, fmt.Errorf(format, args...))
}

func (b *Block) fill(r *textfile.Reader) bool {
	b.name, b.number, b.text = r.Name(), r.Line(), b.text[:0]
	for len(b.text) < blockSize && r.Scan() {
		b.text = append(append(b.text, r.Bytes()...), '\n')
	}
	b.rest = b.text
	return len(b.text) > 0
}

// Lines parses the rest of a file in blocks, several at once, and hands the
// results to consume in the order of the file.
func Lines[T any](ctx context.Context, r *textfile.Reader, workers int, parse func(*Block) (T, error), consume func(T) error) error {
	blocks, results := make([]Block, 8*workers), make([]T, 8*workers)
	for {
		n := 0
		for n < len(blocks) && blocks[n].fill(r) {
			n++
		}
		err := Each(ctx, workers, n, func(_, i int) (err error) {
			results[i], err = parse(&blocks[i])
			return err
		})
		for i := 0; i < n && err == nil; i++ {
			err = consume(results[i])
		}
		if err != nil {
			return err
		}
		if n < len(blocks) {
			return r.Err()
		}
	}
}
