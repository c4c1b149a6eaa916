package word2vec

import (
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"math"
	"strconv"
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/atomicfile"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// A Format is a kind of vector file. In each, a row is a word, a space, its
// vector and a line end.
type Format string

// The formats. All but GloVe start with a line that gives the number of words
// and the size of a vector.
const (
	Binary Format = "binary" // little-endian floats of 32 bits
	Text   Format = "text"   // six decimals, each number followed by a space
	GloVe  Format = "glove"  // six decimals, with spaces between
)

// Save writes the model to the named file, whole or not at all.
func (m *Model) Save(name string, format Format) error {
	file, err := atomicfile.Create(name)
	if err != nil {
		return err
	}
	defer file.Discard()
	return commit(file, func(w io.Writer) error { return m.Write(w, format) })
}

// Write writes the model. It refuses, before it writes anything, a word that
// could not be read back.
func (m *Model) Write(w io.Writer, format Format) error {
	if format != Binary && format != Text && format != GloVe {
		return fmt.Errorf("unknown format %q; choose from binary, text and glove", format)
	}
	for _, word := range m.words {
		switch {
		case word == "" || strings.ContainsAny(word, " \t\r\n"):
			return fmt.Errorf("cannot save the word %q: in a vector file white space ends a word; join its parts with _", word)
		case len(word) > maxKeyLength:
			return fmt.Errorf("cannot save the word %.40q…: it is longer than %d bytes", word, maxKeyLength)
		case format != Binary && (!utf8.ValidString(word) || strings.ContainsRune(word, 0)):
			return fmt.Errorf("cannot save the word %q as text, since it is not UTF-8; use the binary format", word)
		}
	}
	if format != GloVe {
		if _, err := fmt.Fprintln(w, len(m.words), m.size); err != nil {
			return err
		}
	}
	rows := max(1, 32768/m.size)
	return parallel.Map(context.Background(), parallel.Workers(0), (len(m.words)+rows-1)/rows, func(block int) []byte {
		text := make([]byte, 0, rows*(4*m.size+16))
		for i := block * rows; i < min((block+1)*rows, len(m.words)); i++ {
			text = m.appendRow(text, i, format)
		}
		return text
	}, func(text []byte) error {
		_, err := w.Write(text)
		return err
	})
}

func (m *Model) appendRow(text []byte, i int, format Format) []byte {
	text = append(append(text, m.words[i]...), ' ')
	for _, x := range m.vector(i) {
		if format == Binary {
			text = binary.LittleEndian.AppendUint32(text, math.Float32bits(x))
		} else {
			text = append(strconv.AppendFloat(text, float64(x), 'f', 6, 64), ' ')
		}
	}
	if format == GloVe {
		text = text[:len(text)-1]
	}
	return append(text, '\n')
}
