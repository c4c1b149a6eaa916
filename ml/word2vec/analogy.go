package word2vec

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/internal/kernel"
	"github.com/athanor-nlp/athanor/internal/textfile"
	"github.com/athanor-nlp/athanor/ml/internal/parallel"
)

// An Analogy says that its first word is to the second as the third is to the fourth.
type Analogy [4]string

// A Section is a named list of analogies.
type Section struct {
	Name      string
	Analogies []Analogy
}

// ReadAnalogies reads a file with four words a line, and a line ": name" before
// each section.
func ReadAnalogies(name string) ([]Section, error) {
	r, err := textfile.Open(name)
	if err != nil {
		return nil, err
	}
	defer r.Close()
	var sections []Section
	for r.Scan() {
		switch fields := strings.Fields(r.Text()); {
		case len(fields) == 0:
		case fields[0] == ":":
			sections = append(sections, Section{Name: strings.Join(fields[1:], " ")})
		case len(fields) != 4:
			return nil, r.Errorf("an analogy has 4 words, not %d", len(fields))
		default:
			if sections == nil {
				sections = []Section{{Name: "analogies"}}
			}
			last := &sections[len(sections)-1]
			last.Analogies = append(last.Analogies, Analogy(fields))
		}
	}
	if r.Err() == nil && sections == nil {
		return nil, fmt.Errorf("%s: the file has no analogies", r.Name())
	}
	return sections, r.Err()
}

// An AnalogyScore counts analogies: all, those whose words the model has, and
// those of them whose fourth word it finds.
type AnalogyScore struct {
	Total, Asked, Correct int
}

// Accuracy scores each section. It ignores case, and unless limit is 0, all but
// that many words from the start of the vocabulary.
func (m *Model) Accuracy(ctx context.Context, sections []Section, limit int) ([]AnalogyScore, error) {
	if limit <= 0 || limit > len(m.words) {
		limit = len(m.words)
	}
	index := make(map[string]int, limit)
	for i, word := range slices.Backward(m.words[:limit]) {
		index[fold(word)] = i
	}
	scores := make([]AnalogyScore, len(sections))
	var questions []question
	for s, section := range sections {
		scores[s].Total = len(section.Analogies)
		for _, analogy := range section.Analogies {
			q, covered := question{section: s, answer: -1}, true
			for k, word := range analogy {
				i, known := index[fold(word)]
				q.words[k], covered = i, covered && known
			}
			if covered {
				questions = append(questions, q)
			}
		}
	}

	parts := slices.Collect(slices.Chunk(questions, 64))
	err := parallel.Each(ctx, parallel.Workers(0), len(parts), func(_, i int) error {
		m.answer(parts[i], limit)
		return nil
	})
	if err != nil {
		return nil, err
	}
	for _, q := range questions {
		if scores[q.section].Asked++; q.answer >= 0 && index[fold(m.words[q.answer])] == q.words[3] {
			scores[q.section].Correct++
		}
	}
	return scores, nil
}

func fold(word string) string { return norm.NFC.String(strings.ToUpper(word)) }

type question struct {
	section int
	words   [4]int
	answer  int
	score   float32
}

// answer takes several questions through the vocabulary together, so that it is
// fetched from memory once for them all.
func (m *Model) answer(questions []question, limit int) {
	queries := kernel.NewTable(len(questions), m.size)
	for i, q := range questions {
		for k, sign := range []float32{-1, 1, 1} {
			kernel.AddScaled(queries.Row(i), m.vectors.Row(q.words[k]), sign*m.scales[q.words[k]])
		}
	}
	var buffer [scanRows]float32
	for first := 0; first < limit; first += scanRows {
		for i := range questions {
			q := &questions[i]
			for k, score := range m.cosines(&buffer, queries.Row(i), first, limit) {
				if score > q.score && !slices.Contains(q.words[:3], first+k) {
					q.answer, q.score = first+k, score
				}
			}
		}
	}
}
