// Package crf trains and applies linear-chain conditional random fields, which
// label each item of a sequence in view of its neighbours' labels.
//
// Collect labelled sequences in a [Dataset], [Train] a [Model], and call its
// [Model.Tag]. A sequence is either [Items], whose attributes you make yourself,
// or [Rows] of columns, from which [Templates] make them. Models for the first
// are stored in CRFsuite's format and for the second in Wapiti's, and [Load]
// reads those tools' own. Packages crfsuite and wapiti run their command lines.
package crf

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/front"
	"github.com/athanor-nlp/athanor/ml/crf/internal/modelfile"
	"github.com/athanor-nlp/athanor/ml/crf/internal/template"
)

// ErrUsage matches the errors of packages crfsuite and wapiti that are about a
// command line itself.
var ErrUsage = front.ErrUsage

// A Sequence is [Items] or [Rows].
type Sequence interface {
	// encode fills s, and leaves its labels unknown.
	encode(e *modelfile.RowEncoder, s *chain.Sequence) error
}

// Items holds the attributes of each item.
type Items [][]Attribute

// An Attribute is something that holds of an item, and how strongly: usually 1.
// Its name is taken as it is, colons and backslashes included.
type Attribute struct {
	Name  string
	Value float64
}

func (items Items) encode(e *modelfile.RowEncoder, s *chain.Sequence) error {
	if e.Model.Templates != nil {
		return errors.New("a model with templates takes Rows, not Items")
	}
	for t, item := range items {
		for _, a := range item {
			if math.IsNaN(a.Value) || math.IsInf(a.Value, 0) {
				return fmt.Errorf("item %d: the value of %.40q is %v", t+1, a.Name, a.Value)
			}
			if e.Grow && strings.Contains(a.Name, "\x00") {
				return fmt.Errorf("item %d: a model cannot store the NUL in %.40q", t+1, a.Name)
			}
			s.Add(e.Model.Attributes.Number(a.Name, e.Grow), a.Value)
		}
		s.End(chain.None)
	}
	return nil
}

// Rows holds the columns of each item.
type Rows [][]string

func (rows Rows) encode(e *modelfile.RowEncoder, s *chain.Sequence) error {
	if e.Model.Templates == nil {
		return errors.New("a model without templates takes Items, not Rows")
	}
	for t, row := range rows {
		err := e.Check(row)
		if err == nil && e.Grow {
			err = storable(row)
		}
		if err != nil {
			return fmt.Errorf("item %d: %w", t+1, err)
		}
	}
	for t := range rows {
		if e.Model.Isolated {
			e.Add(s, rows[t:t+1], 0)
		} else {
			e.Add(s, rows, t)
		}
		s.End(chain.None)
	}
	return nil
}

func storable(texts []string) error {
	for _, text := range texts {
		if strings.IndexByte(text, '\n') >= 0 || strings.IndexByte(text, 0) >= 0 {
			return fmt.Errorf("a model cannot store the line end or NUL in %.40q", text)
		}
	}
	return nil
}

// Templates make attributes from rows, in the language of CRF++ and Wapiti:
// "u:pair=%x[-1,0]/%x[0,0]" joins column 0 of the row before and of this one.
// docs/crf.md has the rest.
type Templates struct{ set template.Set }

// ParseTemplates reads templates, one a line, and calls them name in errors.
func ParseTemplates(name, text string) (*Templates, error) { return parseTemplates(name, text, false) }

// ParseNamedTemplates is ParseTemplates for templates that give their columns
// names, as in %x[-1,lemma].
func ParseNamedTemplates(name, text string) (*Templates, error) {
	return parseTemplates(name, text, true)
}

func parseTemplates(name, text string, named bool) (*Templates, error) {
	t := new(Templates)
	if err := t.set.Parse(name, text, named); err != nil {
		return nil, err
	}
	return t, nil
}

// Columns returns the names of the columns, in the order that rows must have them.
func (t *Templates) Columns() []string { return slices.Clone(t.set.Names) }

// Items applies the templates ahead of time, for a model that takes Items. Each
// attribute's name is what its template gives, less the first letter.
func (t *Templates) Items(rows Rows) (Items, error) {
	for i, row := range rows {
		if len(row) < t.set.Columns {
			return nil, fmt.Errorf("item %d: the templates need %d columns, but this row has %d", i+1, t.set.Columns, len(row))
		}
	}
	var expander template.Expander
	var name []byte
	items := make(Items, len(rows))
	for i := range rows {
		for k := range t.set.Len() {
			name = expander.Append(name[:0], &t.set, k, rows, i)
			items[i] = append(items[i], Attribute{string(name[1:]), 1})
		}
	}
	return items, nil
}
