package modelfile

import (
	"fmt"

	"github.com/athanor-nlp/athanor/ml/crf/internal/chain"
	"github.com/athanor-nlp/athanor/ml/crf/internal/template"
)

// A RowEncoder gives rows of columns the attributes of a model with templates.
// It serves one goroutine.
type RowEncoder struct {
	Model *Model
	// Grow adds unknown attributes to the model, which otherwise leaves them out.
	Grow bool

	expander template.Expander
	name     []byte
}

// Check returns what is wrong with a row.
func (e *RowEncoder) Check(row []string) error {
	set := e.Model.Templates
	if len(row) < set.Columns {
		return fmt.Errorf("the templates need %d columns, but this row has %d", set.Columns, len(row))
	}
	for i := 0; set.Len() == 0 && !e.Model.Isolated && i < len(row); i++ {
		if states, pairs := template.Weights(row[i]); !states && !pairs {
			return fmt.Errorf("without templates each column is a feature that starts with u, b or *, but this is %.40q", row[i])
		}
	}
	return nil
}

// Add gives the current item of a sequence the attributes of rows[t]. All the
// rows must have passed Check.
func (e *RowEncoder) Add(s *chain.Sequence, rows [][]string, t int) {
	set, prefix := e.Model.Templates, ""
	if e.Model.Isolated {
		prefix = "u"
	}
	for i := range set.Len() {
		e.name = e.expander.Append(append(e.name[:0], prefix...), set, i, rows, t)
		if !e.Model.Isolated || e.name[1] != 'b' {
			e.add(s)
		}
	}
	for i := 0; set.Len() == 0 && i < len(rows[t]); i++ {
		e.name = append(append(e.name[:0], prefix...), rows[t][i]...)
		e.add(s)
	}
}

func (e *RowEncoder) add(s *chain.Sequence) {
	s.Add(e.Model.Attributes.Number(chain.View(e.name), e.Grow), 1)
}
