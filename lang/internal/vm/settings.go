package vm

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/scriptfile"
)

// A Setting is a global declared "param", which whoever starts the script may set.
type Setting struct {
	Name string
	// Read returns the value that a text stands for, or says what it should be.
	Read func(text string) (Value, error)
}

// CheckParams reports the first of the given parameters that p does not
// declare, or whose text does not suit its type.
func CheckParams(p *Program, given map[string]string) error {
	if err := refusedParam(p, given); err != nil {
		return scriptfile.ParamError{Err: err}
	}
	return nil
}

func refusedParam(p *Program, given map[string]string) error {
	var names []string
	for _, s := range p.Settings {
		names = append(names, s.Name)
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.Index(names, name)
		switch {
		case names == nil:
			return fmt.Errorf("%s has no parameter %q; it declares none with param", p.Source.Name, name)
		case i < 0:
			return fmt.Errorf("%s has no parameter %q; it has %s", p.Source.Name, name, strings.Join(names, ", "))
		}
		if _, err := p.Settings[i].Read(given[name]); err != nil {
			return fmt.Errorf("%s: the parameter %s: %w", p.Source.Name, name, err)
		}
	}
	return nil
}

// ParamText returns the text that the run was given for a parameter.
func ParamText(t *Thread, name string) (text string, given bool) {
	text, given = t.run.config.Params[name]
	return text, given
}
