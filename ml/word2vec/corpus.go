package word2vec

import (
	"context"
	"fmt"
	"iter"
	"os"
	"strings"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// A Corpus is text to learn from. Spaces and tabs separate its words, and no
// word's context reaches past a line end.
type Corpus struct {
	name string
	open func() (*textfile.Reader, error)
}

// File returns the text in the named file, which may be gzipped. It is streamed
// once for each epoch.
func File(name string) Corpus {
	return Corpus{name, func() (*textfile.Reader, error) {
		if info, err := os.Stat(name); name == "-" || err == nil && !info.Mode().IsRegular() && !info.IsDir() {
			return nil, fmt.Errorf("%s: the text is read several times, so it cannot be a pipe; save it to a file", name)
		}
		return textfile.Open(name)
	}}
}

// Lines returns a corpus of the given lines.
func Lines(lines []string) Corpus {
	const name = "<text>"
	text := strings.Join(lines, "\n") + "\n"
	return Corpus{name, func() (*textfile.Reader, error) {
		return textfile.NewReader(strings.NewReader(text), name), nil
	}}
}

// read passes over the corpus in rounds, each a few chunks of whole words that
// are valid during the call. Lines may be far longer than a chunk.
func (c Corpus) read(ctx context.Context, workers int, round func(chunks [][]byte) error) error {
	r, err := c.open()
	if err != nil {
		return err
	}
	defer r.Close()
	chunks := make([][]byte, 16*workers)
	for {
		if err := ctx.Err(); err != nil {
			return err
		}
		n := 0
		for ; n < len(chunks); n++ {
			if chunks[n] = appendChunk(chunks[n][:0], r); len(chunks[n]) == 0 {
				break
			}
		}
		if err := r.Err(); err != nil || n == 0 {
			return err
		}
		if err := round(chunks[:n]); err != nil {
			return err
		}
	}
}

func appendChunk(chunk []byte, r *textfile.Reader) []byte {
	const chunkSize = 64 << 10
	end := chunkSize
	for ; ; end++ {
		for end >= len(r.Window()) && r.Fill() {
		}
		if text := r.Window(); end >= len(text) || isSpace(text[end]) && text[end-1] != '\r' {
			break
		}
	}
	chunk = append(chunk, r.Window()[:min(end, len(r.Window()))]...)
	r.Discard(len(chunk))
	return chunk
}

func isSpace(c byte) bool { return c <= ' ' && (c == ' ' || c == '\n' || c == '\t' || c == '\r') }

// maxWordLength is where the original tool cuts a word, in bytes.
const maxWordLength = 98

// words yields the words of a chunk, and nil for each line end.
func words(text []byte) iter.Seq[[]byte] {
	return func(yield func([]byte) bool) {
		for i := 0; i < len(text); {
			start := i
			for i < len(text) && !isSpace(text[i]) {
				i++
			}
			word := text[start:i]
			if len(word) == 0 {
				i++
				crlf := text[start] == '\r' && i < len(text) && text[i] == '\n'
				if word = nil; crlf || text[start] == ' ' || text[start] == '\t' {
					continue
				}
			} else if len(word) > maxWordLength {
				end := maxWordLength
				for !utf8.RuneStart(word[end]) {
					end--
				}
				word = word[:end]
			}
			if !yield(word) {
				return
			}
		}
	}
}
