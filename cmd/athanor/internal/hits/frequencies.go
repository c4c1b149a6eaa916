package hits

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
	"github.com/athanor-nlp/athanor/depparse"
	"github.com/athanor-nlp/athanor/internal/table"
)

// A Field is a feature of one node of a match.
type Field struct {
	node    int
	feature string
}

// ParseFields reads fields such as 1.lemma or #1.lemma. A node alone is its form.
func ParseFields(query *depparse.Query, texts []string) ([]Field, error) {
	var fields []Field
	nodes := query.Nodes()
	for _, text := range texts {
		name, feature, _ := strings.Cut(strings.TrimPrefix(strings.TrimSpace(text), "#"), ".")
		node := slices.Index(nodes, "#"+name)
		if node < 0 {
			return nil, fmt.Errorf("%q names no node; a field is written like 1.lemma, and the query has %s", text, strings.Join(nodes, " "))
		}
		fields = append(fields, Field{node, cmp.Or(feature, "form")})
	}
	return fields, nil
}

// Frequencies reports each combination of the fields' values after its count,
// with tabs between, the most frequent first. A missing value is "_".
func (h *Search) Frequencies(fields []Field) *Report {
	counts := table.Tally{}
	var row []byte
	tally := func(s *corpora.Sentence, match []int) {
		row = row[:0]
		for _, f := range fields {
			value := ""
			if word := match[f.node]; word >= 0 {
				value = table.Printable(s.Feature(word, f.feature))
			}
			row = table.AppendCell(append(row, '\t'), cmp.Or(value, "_"))
		}
		counts.Add(row, 0)
	}
	return &Report{
		write: func(s *corpora.Sentence) error { return h.find(s, func(match []int) { tally(s, match) }) },
		flush: h.out.Flush,
		finish: func() {
			for _, e := range counts.Sorted() {
				fmt.Fprintf(h.out, "%d%s\n", e.Count, e.Key)
			}
		},
	}
}
