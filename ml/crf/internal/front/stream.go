package front

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// Open opens a text file; "" and "-" are stdin.
func Open(name string, stdin io.Reader) (*textfile.Reader, error) {
	if name == "" || name == "-" {
		return textfile.NewReader(stdin, textfile.Stdin), nil
	}
	return textfile.Open(name)
}

// Lines are those of one sequence. They are valid only while it is handled.
type Lines struct {
	Text  []string
	First int // the number of Text[0], from 1
	file  string
}

// At says where line i is, before an error.
func (l *Lines) At(i int, err error) error {
	return fmt.Errorf("%s:%d: %w", l.file, l.First+i, err)
}

// A block is the text of some whole sequences.
type block struct {
	text     []byte
	lines    Lines
	isolated bool // each line is a sequence
	output   []byte
}

func isBlank(line string) bool {
	return line == "" || line[0] <= ' ' && strings.TrimLeft(line, " \t\v\f") == ""
}

// fill reads a block, and reports whether more can be read without waiting.
func (b *block) fill(in *textfile.Reader, isolated bool) (ready bool) {
	const size = 64 << 10
	b.text, b.output, b.isolated = b.text[:0], b.output[:0], isolated
	b.lines.file, b.lines.First = in.Name(), in.Line()+1
	whole := 0
	for in.Scan() {
		b.text = append(append(b.text, in.Bytes()...), '\n')
		if isolated || isBlank(chain.View(in.Bytes())) {
			if whole, ready = len(b.text), in.Ready(); !ready || whole >= size {
				return ready
			}
		}
	}
	if in.Err() != nil {
		b.text = b.text[:whole]
	}
	return false
}

func (b *block) each(handle func(*Lines) error) error {
	l := &b.lines
	l.Text = l.Text[:0]
	for rest := chain.View(b.text); rest != ""; {
		var line string
		line, rest, _ = strings.Cut(rest, "\n")
		blank := isBlank(line)
		if !blank {
			l.Text = append(l.Text, line)
		}
		if len(l.Text) > 0 && (blank || b.isolated || rest == "") {
			if err := handle(l); err != nil {
				return err
			}
			l.First, l.Text = l.First+len(l.Text), l.Text[:0]
		}
		if blank {
			l.First++
		}
	}
	return nil
}

// Split is Read for lines in memory, which may keep their ends.
func Split(name string, lines []string, isolated bool, handle func(*Lines) error) error {
	b := block{lines: Lines{First: 1, file: name}, isolated: isolated}
	for i, line := range lines {
		if line = strings.TrimRight(line, "\r\n"); strings.Contains(line, "\n") {
			return b.lines.At(i, errors.New("this is more than one line"))
		}
		b.text = append(append(b.text, line...), '\n')
	}
	return b.each(handle)
}

// Read hands over each sequence of a file. Blank lines end sequences, unless
// each line is isolated.
func Read(ctx context.Context, in *textfile.Reader, isolated bool, handle func(*Lines) error) error {
	for b := new(block); ; {
		if b.fill(in, isolated); len(b.text) == 0 {
			return in.Err()
		}
		if err := cmp.Or(ctx.Err(), b.each(handle)); err != nil {
			return err
		}
	}
}

// A Filter appends its output for a sequence.
type Filter func(output []byte, l *Lines) ([]byte, error)

// Stream runs filters side by side over the sequences of a file, and writes their
// output in order. It writes all that it has before it waits for more input.
func Stream(ctx context.Context, in *textfile.Reader, isolated bool, filters []Filter, out io.Writer) error {
	blocks, errs := make([]block, 8*len(filters)), make([]error, 8*len(filters))
	for {
		n := 1
		for blocks[n-1].fill(in, isolated) && n < len(blocks) {
			n++
		}
		if len(blocks[0].text) == 0 {
			return in.Err()
		}
		parallel.Do(len(filters), n, func(worker, i int) {
			b := &blocks[i]
			errs[i] = b.each(func(l *Lines) (err error) {
				b.output, err = filters[worker](b.output, l)
				return cmp.Or(err, ctx.Err())
			})
		})
		for i := range n {
			if _, err := out.Write(blocks[i].output); err != nil || errs[i] != nil {
				return cmp.Or(errs[i], err)
			}
		}
	}
}

// AppendNumber writes a number as C's %f does.
func AppendNumber(b []byte, x float64) []byte { return strconv.AppendFloat(b, x, 'f', 6, 64) }
