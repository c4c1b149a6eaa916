package word2vec

import (
	"bufio"
	"bytes"
	"compress/gzip"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"os"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

const maxKeyLength = 16 << 10

// Load reads a file in any [Format], gzipped or not. The text formats include
// fastText's .vec.
func Load(name string) (*Model, error) {
	if name == "-" {
		return Read(os.Stdin, textfile.Stdin)
	}
	if err := textfile.Check(name); err != nil {
		return nil, err
	}
	file, err := os.Open(name)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	length := int64(-1)
	if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
		length = info.Size()
	}
	return read(file, name, length)
}

// Read is [Load] for a stream, which it calls name in errors.
func Read(source io.Reader, name string) (*Model, error) { return read(source, name, -1) }

// read takes the length of the source, or -1 if that is not known.
func read(source io.Reader, name string, length int64) (*Model, error) {
	const lookAhead = 4 * maxKeyLength
	in := bufio.NewReaderSize(source, lookAhead)
	if magic, _ := in.Peek(2); string(magic) == "\x1F\x8B" {
		unzipped, err := gzip.NewReader(in)
		if err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		in, length = bufio.NewReaderSize(unzipped, lookAhead), -1
	}
	head, err := in.Peek(lookAhead)
	if err != nil && !errors.Is(err, io.EOF) && !errors.Is(err, io.ErrUnexpectedEOF) {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	line, rows, _ := bytes.Cut(head, []byte("\n"))
	if count, size, ok := parseHeader(string(line)); ok && !looksLikeText(rows, size) {
		if err := checkHeader(count, size); err != nil {
			return nil, fmt.Errorf("%s:1: %w", name, err)
		}
		if _, err := in.Discard(min(len(line)+1, len(head))); err != nil {
			return nil, fmt.Errorf("%s: %w", name, err)
		}
		return readBinary(in, name, length, int(count), int(size))
	}
	return readText(textfile.NewReader(in, name))
}

func parseHeader(line string) (count, size int64, ok bool) {
	fields := strings.Fields(line)
	if len(fields) != 2 {
		return 0, 0, false
	}
	count, countErr := strconv.ParseInt(fields[0], 10, 64)
	size, sizeErr := strconv.ParseInt(fields[1], 10, 64)
	return count, size, !errors.Is(countErr, strconv.ErrSyntax) && !errors.Is(sizeErr, strconv.ErrSyntax)
}

func checkHeader(count, size int64) error {
	if count < 1 || count > math.MaxInt32 || size < 1 || size > maxSize || count*size > maxFloats {
		return fmt.Errorf("the header gives %d words of size %d; there must be at least one, "+
			"of a size from 1 to %d, and at most %d numbers in all", count, size, maxSize, int64(maxFloats))
	}
	return nil
}

// looksLikeText tells the formats apart by the first vector. It is lenient, so
// that a faulty text file gets the errors of one: floats in binary are all but
// sure to hold a byte that no text would have after its word.
func looksLikeText(rows []byte, size int64) bool {
	vector := rows[bytes.IndexAny(rows, " \t")+1:]
	vector = vector[:min(int64(len(vector)), 4*min(max(size, 1), maxSize))]
	line, _, _ := bytes.Cut(vector, []byte("\n"))
	if bytes.ContainsAny(line, "0123456789") && len(bytes.Trim(line, "0123456789+-.eE \t\r")) == 0 && int64(len(line)) >= 2*size-1 {
		return true
	}
	control := func(c rune) bool { return c < ' ' && !isSpace(byte(c)) || c == '\uFFFD' }
	return len(vector) >= 8 && !bytes.ContainsFunc(vector[:len(vector)-3], control) || len(rows) == 0
}

func readBinary(in *bufio.Reader, name string, length int64, count, size int) (*Model, error) {
	b := builder{size: size, most: count}
	if length >= 0 {
		if int64(count)*int64(4*size+1) > length {
			return nil, fmt.Errorf("%s:1: the file is truncated: its %d bytes cannot hold the %d words of size %d that its header gives",
				name, length, count, size)
		}
		b.reserve(count)
	}
	raw := make([]byte, 4*size)
	for i := range count {
		fail := func(format string, args ...any) error {
			return fmt.Errorf("%s: word %d of %d: %w", name, i+1, count, fmt.Errorf(format, args...))
		}
		key, err := in.ReadSlice(' ')
		// Some writers end a row with a line end and some do not.
		word := strings.TrimSuffix(strings.TrimLeft(string(key), "\r\n"), " ")
		if err == nil {
			_, err = io.ReadFull(in, raw)
		}
		switch {
		case len(word) > maxKeyLength || strings.ContainsRune(word, '\n'):
			return nil, fail("the file is damaged, or its header gives the wrong size")
		case errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF):
			return nil, fail("the file is truncated")
		case err != nil:
			return nil, fail("%w", err)
		}
		vector := b.add(word)
		for j := range vector {
			vector[j] = math.Float32frombits(binary.LittleEndian.Uint32(raw[4*j:]))
		}
		if !inRange(vector) {
			return nil, fail("the vector of %.80q %s", word, outOfRange)
		}
	}
	// Reading to the end also has gzip check its sum.
	rest, err := io.ReadAll(io.LimitReader(in, 1024))
	if err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	if len(bytes.TrimSpace(rest)) > 0 {
		return nil, fmt.Errorf("%s: the file goes on after the %d words that its header gives", name, count)
	}
	return b.model(), nil
}

func readText(r *textfile.Reader) (*Model, error) {
	for r.Scan() && len(bytes.TrimSpace(r.Bytes())) == 0 {
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	if len(bytes.TrimSpace(r.Bytes())) == 0 {
		return nil, fmt.Errorf("%s: the file has no vectors", r.Name())
	}
	count, size, hasHeader := parseHeader(r.Text())
	if !hasHeader {
		count, size = 1, int64(len(strings.FieldsFunc(r.Text(), isBlank))-1)
		if size < 1 || size > maxSize {
			return nil, r.Errorf("this is not a vector file: a line should be a word and up to %d numbers", maxSize)
		}
	} else if err := checkHeader(count, size); err != nil {
		return nil, r.Errorf("%w", err)
	}
	b := builder{size: int(size), most: int(count)}
	if !hasHeader {
		b.most = int(min(maxFloats/size, math.MaxInt32))
		vector := b.add("")
		var err error
		if b.words[0], err = parseRow(r.Bytes(), vector); err != nil {
			return nil, r.Errorf("%w", err)
		}
	}

	type rows struct {
		words   []string
		lines   []int
		numbers []float32
		bare    []bool // the line does not end in a space
	}
	bareRows, lastBare := 0, false
	err := parallel.Lines(context.Background(), r, parallel.Workers(0), func(block *parallel.Block) (part rows, _ error) {
		vector := make([]float32, size)
		for block.Scan() {
			if len(bytes.TrimFunc(block.Bytes(), isBlank)) == 0 {
				continue
			}
			word, err := parseRow(block.Bytes(), vector)
			if err != nil {
				return part, block.Errorf("%w", err)
			}
			part.words, part.lines = append(part.words, word), append(part.lines, block.Line())
			part.numbers = append(part.numbers, vector...)
			part.bare = append(part.bare, !bytes.HasSuffix(block.Bytes(), []byte(" ")))
		}
		return part, nil
	}, func(part rows) error {
		for i, word := range part.words {
			if len(b.words) == b.most {
				return fmt.Errorf("%s:%d: the file goes on after %d words, which is all that it may have", r.Name(), part.lines[i], b.most)
			}
			copy(b.add(word), part.numbers[i*b.size:])
			if lastBare = part.bare[i]; lastBare {
				bareRows++
			}
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	if len(b.words) < int(count) {
		return nil, r.Errorf("the file is truncated: it has %d of the %d words that its header gives", len(b.words), count)
	}
	if hasHeader && count > 1 && lastBare && bareRows == 1 { // an editor would have trimmed every row
		return nil, r.Errorf("the file is truncated in its last number")
	}
	return b.model(), nil
}

func isBlank(c rune) bool { return c == ' ' || c == '\t' }

// parseRow reads the numbers from the right, since some published files have
// words with spaces in them.
func parseRow(line []byte, vector []float32) (word string, err error) {
	lastField := func() (field []byte) {
		end := len(line)
		for end > 0 && isSpace(line[end-1]) {
			end--
		}
		start := end
		for start > 0 && !isSpace(line[start-1]) {
			start--
		}
		field, line = line[start:end], line[:start]
		return field
	}
	for j := len(vector) - 1; j >= 0; j-- {
		field := lastField()
		if len(line) == 0 {
			return "", fmt.Errorf("the line has %d numbers, not %d: it is truncated or damaged", len(vector)-1-j, len(vector))
		}
		x, err := strconv.ParseFloat(string(field), 32)
		if errors.Is(err, strconv.ErrSyntax) {
			return "", fmt.Errorf("%.40q is not a number; a line should be a word and %d numbers", field, len(vector))
		}
		vector[j] = float32(x)
	}
	word = string(bytes.TrimFunc(line, isBlank))
	if _, err := strconv.ParseFloat(string(lastField()), 32); err == nil && len(bytes.TrimFunc(line, isBlank)) > 0 {
		return "", fmt.Errorf("the line has more than %d numbers", len(vector))
	}
	if !inRange(vector) {
		return "", fmt.Errorf("the vector of %.80q %s", word, outOfRange)
	}
	return word, nil
}
