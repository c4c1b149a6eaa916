package wapiti

import (
	"fmt"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
)

// A parser reads the data format: an item a line, with white space between its
// columns. It serves one goroutine.
type parser struct {
	modelfile.RowEncoder
	labelled  bool // the last column is the label
	newLabels bool // add unknown labels to the model

	cells  []string
	rows   [][]string
	labels []int32
}

func (p *parser) parse(s *chain.Sequence, lines *front.Lines) error {
	p.cells, p.rows, p.labels = p.cells[:0], p.rows[:0], p.labels[:0]
	for i, line := range lines.Text {
		start := len(p.cells)
		p.cells = appendFields(p.cells, line)
		row, label := p.cells[start:], int32(chain.None)
		if p.labelled {
			row, label = row[:len(row)-1], p.Model.Labels.Number(row[len(row)-1], p.newLabels)
		}
		if err := p.Check(row); err != nil && p.labelled {
			return lines.At(i, fmt.Errorf("%w (the last column is the label)", err))
		} else if err != nil {
			return lines.At(i, err)
		}
		p.rows, p.labels = append(p.rows, row), append(p.labels, label)
	}
	s.Reset()
	for t, label := range p.labels {
		p.Add(s, p.rows, t)
		s.End(label)
	}
	return nil
}

var isSpace = [256]bool{' ': true, '\t': true, '\v': true, '\f': true}

// appendFields splits at ASCII white space alone.
func appendFields(fields []string, line string) []string {
	for i := 0; i < len(line); i++ {
		start := i
		for i < len(line) && !isSpace[line[i]] {
			i++
		}
		if i > start {
			fields = append(fields, line[start:i])
		}
	}
	return fields
}
