package lang

import (
	"errors"
	"fmt"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// A Fault is a mistake in a script that is found before it runs.
type Fault struct {
	File         string
	Line, Column int // from 1; the column counts characters
	Message      string

	at syntax.Position
}

// Faults are all the faults of a script, in the order of the source. As an
// error they show the first few, each over its line.
type Faults []Fault

func (faults Faults) Error() string {
	return syntax.Summary(len(faults), func(i int) string {
		f := faults[i]
		if f.at.Source == nil {
			return fmt.Sprintf("%s:%d:%d: %s", f.File, f.Line, f.Column, f.Message)
		}
		return f.at.Describe(f.Message)
	})
}

// asFaults keeps the parser's types out of the API.
func asFaults(err error) error {
	list, ok := errors.AsType[syntax.Errors](err)
	if !ok {
		return err
	}
	faults := make(Faults, len(list))
	var locator syntax.Locator
	for i, e := range list {
		line, column := locator.LineColumn(e.Position)
		faults[i] = Fault{e.Source.Name, line, column, e.Message, e.Position}
	}
	return faults
}
