package word2vec

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// Word 0 of a vocabulary stands for the line ends. It is never trained, and is
// there because programs that read vector files expect it.
const (
	lineEnd     = 0
	lineEndName = "</s>"
)

// A vocabulary numbers words, the frequent first.
type vocabulary struct {
	words  []string
	counts []int64
	index  map[string]int32
	total  int64 // of the counts, without the line ends
}

type tally struct {
	word         string
	count, first int64 // the latter is where it first occurs, and breaks ties
}

type tallies map[string]*tally

func (t tallies) merge(other *tally) {
	if known := t[other.word]; known != nil {
		known.count, known.first = known.count+other.count, min(known.first, other.first)
	} else {
		t[other.word] = other
	}
}

func countWords(ctx context.Context, corpus Corpus, o *Options) (*vocabulary, error) {
	counted := make([]tallies, parallel.Workers(o.Workers))
	for i := range counted {
		counted[i] = tallies{}
	}
	chunksRead := 0
	err := corpus.read(ctx, len(counted), func(chunks [][]byte) error {
		parallel.Do(len(counted), len(chunks), func(worker, i int) {
			own, place := counted[worker], int64(chunksRead+i)<<20
			for word := range words(chunks[i]) {
				if place++; word == nil {
					word = []byte(lineEndName)
				}
				t := own[string(word)]
				if t == nil {
					t = &tally{word: string(word), first: place}
					own[t.word] = t
				}
				t.count++
			}
		})
		chunksRead += len(chunks)
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, other := range counted[1:] {
		for _, t := range other {
			counted[0].merge(t)
		}
	}
	return counted[0].vocabulary(corpus.name, o.MinCount)
}

func (t tallies) vocabulary(source string, minCount int) (*vocabulary, error) {
	kept := []tally{{word: lineEndName}}
	for _, entry := range t {
		if entry.word == lineEndName {
			kept[lineEnd] = *entry
		} else if entry.count >= int64(max(minCount, 1)) {
			kept = append(kept, *entry)
		}
	}
	if len(kept) < 3 {
		return nil, fmt.Errorf("%s: fewer than two words occur at least %d times; give more text, or lower min-count", source, minCount)
	}
	slices.SortFunc(kept[1:], func(a, b tally) int {
		return cmp.Or(cmp.Compare(b.count, a.count), cmp.Compare(a.first, b.first))
	})
	v := &vocabulary{index: make(map[string]int32, len(kept)), total: -kept[lineEnd].count}
	for i, entry := range kept {
		v.words, v.counts = append(v.words, entry.word), append(v.counts, entry.count)
		v.index[entry.word] = int32(i)
		v.total += entry.count
	}
	return v, nil
}

func readVocabulary(name string, minCount int) (*vocabulary, error) {
	const maxCount = 1 << 40
	r, err := textfile.Open(name)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	all, total := tallies{}, int64(0)
	for r.Scan() {
		fields := strings.FieldsFunc(r.Text(), func(c rune) bool { return c == ' ' || c == '\t' })
		if len(fields) == 0 {
			continue
		}
		count, err := strconv.ParseInt(fields[len(fields)-1], 10, 64)
		if len(fields) != 2 || err != nil || count < 0 {
			return nil, r.Errorf("a line of a vocabulary is a word and its count")
		}
		if total += min(count, maxCount); total >= maxCount {
			return nil, r.Errorf("the counts add up to more than the limit of %d", int64(maxCount))
		}
		all.merge(&tally{fields[0], count, int64(r.Line())})
	}
	if r.Err() != nil {
		return nil, r.Err()
	}
	return all.vocabulary(r.Name(), minCount)
}

func (v *vocabulary) write(w io.Writer) error {
	for i, word := range v.words {
		if _, err := fmt.Fprintln(w, word, v.counts[i]); err != nil {
			return err
		}
	}
	return nil
}

// encode appends the numbers of a chunk's words, without those it does not know.
func (v *vocabulary) encode(numbers []int32, chunk []byte) []int32 {
	for word := range words(chunk) {
		if word == nil {
			numbers = append(numbers, lineEnd)
		} else if n, known := v.index[string(word)]; known {
			numbers = append(numbers, n)
		}
	}
	return numbers
}
