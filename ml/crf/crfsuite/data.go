package crfsuite

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
)

// A parser reads the data format: an item a line, with its label and then its
// attributes between tabs. It serves one goroutine.
type parser struct {
	model    *chain.Model
	learning bool     // add new labels and attributes to the model
	labels   []string // as they stand in the last sequence
	name     []byte
}

func (p *parser) parse(s *chain.Sequence, lines *front.Lines) error {
	s.Reset()
	p.labels = p.labels[:0]
	for i, line := range lines.Text {
		if err := p.parseLine(s, line); err != nil {
			return lines.At(i, err)
		}
	}
	return nil
}

func (p *parser) parseLine(s *chain.Sequence, line string) (err error) {
	label, rest, _ := strings.Cut(strings.TrimLeft(line, "\t"), "\t")
	if weight, ok := strings.CutPrefix(label, "@weight:"); ok {
		if s.Weight, err = parseValue(label, weight); err == nil && s.Weight < 0 {
			return fmt.Errorf("a sequence's weight cannot be negative, as in %.40q", label)
		}
		return err
	}
	if p.learning && label[0] == '@' {
		return fmt.Errorf("%.40q is no declaration; the only one is @weight:NUMBER", label)
	}
	if p.learning && rest == "" && strings.Contains(strings.TrimSpace(label), " ") {
		return fmt.Errorf("tabs must divide the label and the attributes, but this line has none: %.40q", label)
	}
	for rest != "" {
		// Few fields have a weight or an escape, so look for all three ends at once.
		end := 0
		for end < len(rest) && !special[rest[end]] {
			end++
		}
		name, value := rest[:end], 1.0
		if end < len(rest) && rest[end] != '\t' {
			field, _, _ := strings.Cut(rest, "\t")
			var number string
			name, number = p.unescape(field)
			if value, err = parseValue(field, strings.TrimPrefix(number, ":")); err != nil {
				return err
			}
			end = len(field)
		}
		if end > 0 {
			s.Add(p.model.Attributes.Number(name, p.learning), value)
		}
		rest = rest[min(end+1, len(rest)):]
	}
	s.End(p.label(label))
	p.labels = append(p.labels, label)
	return nil
}

var special = [256]bool{'\t': true, ':': true, '\\': true}

// unescape returns a field's name, which is valid until the next call, and the
// rest from the first colon that is not escaped.
func (p *parser) unescape(field string) (name, rest string) {
	p.name = p.name[:0]
	for ; field != "" && field[0] != ':'; field = field[1:] {
		if field[0] == '\\' && len(field) > 1 && (field[1] == ':' || field[1] == '\\') {
			field = field[1:]
		}
		p.name = append(p.name, field[0])
	}
	return chain.View(p.name), field
}

// label keeps a bare colon, as in nsubj:pass. CRFsuite drops the rest of such a
// label, so its models know only the start.
func (p *parser) label(field string) int32 {
	name, rest := p.unescape(field)
	if y := p.model.Labels.Number(name+rest, p.learning); y != chain.None {
		return y
	}
	return p.model.Labels.Find(name)
}

func parseValue(field, number string) (float64, error) {
	if number = strings.TrimSpace(number); number == "" {
		return 1, nil
	}
	value, err := strconv.ParseFloat(number, 64)
	if err != nil || math.IsNaN(value) || math.IsInf(value, 0) {
		return 0, fmt.Errorf(`in %.60q a finite number must follow the colon; write \: for a colon in a name`, field)
	}
	return value, nil
}
