// Package template turns rows of columns into the names of attributes, by the
// templates of CRF++ with Wapiti's extensions.
package template

import (
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/lazy"
)

// A Set is templates, in order.
type Set struct {
	templates []template
	// Columns is how many columns a row needs.
	Columns int
	// Names are those of the columns, if the templates name them.
	Names []string
}

type template struct {
	source string // with numbers for columns
	parts  []part
}

// A part is literal text and then, unless it is the last, a command.
type part struct {
	text       string
	command    byte // 'x' copies a cell, 't' tests it, 'm' copies its match
	lower      bool
	absolute   bool // the offset counts from the sequence's start or end
	offset     int
	column     int
	expression *expression
}

// Weights says which weights an attribute has, by the first letter of its name.
func Weights(name string) (states, pairs bool) {
	if name == "" {
		return false, false
	}
	return name[0] == 'u' || name[0] == '*', name[0] == 'b' || name[0] == '*'
}

// Parse adds the templates of a file: one a line, with comments after #. If
// named is set, the columns have names in place of numbers.
func (s *Set) Parse(file, text string, named bool) error {
	number, before := 0, len(s.templates)
	for line := range strings.Lines(text) {
		number++
		line, _, _ = strings.Cut(line, "#")
		if line = strings.Trim(line, classes['s']); line == "" {
			continue
		}
		if err := s.add(string([]byte{toLower(line[0])})+line[1:], named); err != nil {
			return fmt.Errorf("%s:%d: %w", file, number, err)
		}
	}
	if len(s.templates) == before {
		return fmt.Errorf("%s: there are no templates", file)
	}
	return nil
}

// Add adds one template, as Sources gives it.
func (s *Set) Add(source string) error { return s.add(source, false) }

// Len returns the number of templates.
func (s *Set) Len() int { return len(s.templates) }

// Sources returns the templates, with numbers for columns.
func (s *Set) Sources() []string {
	sources := make([]string, len(s.templates))
	for i, t := range s.templates {
		sources[i] = t.source
	}
	return sources
}

var command = lazy.Regexp(`^%([xtmXTM])\[(@?) *([-+]?\d{1,9}), *([^,\] ]+) *(, *"((?:[^"\\]|\\.)*)")?\]`)

func (s *Set) add(source string, named bool) error {
	const longest = 4096
	if states, pairs := Weights(source); !states && !pairs {
		return fmt.Errorf("a template starts with u (one label), b (two labels) or * (both), but this is %.40q", source)
	}
	if len(source) > longest {
		return fmt.Errorf("a template has at most %d bytes", longest)
	}
	var t template
	for {
		at := strings.IndexByte(source, '%')
		if at < 0 {
			t.source, t.parts = t.source+source, append(t.parts, part{text: source})
			s.templates = append(s.templates, t)
			return nil
		}
		m := command().FindStringSubmatch(source[at:])
		if m == nil || (toLower(m[1][0]) == 'x') != (m[5] == "") {
			return fmt.Errorf(`cannot read %.40q; write %%x[ROW,COLUMN], %%t[ROW,COLUMN,"REGEXP"] or %%m[ROW,COLUMN,"REGEXP"]`, source[at:])
		}
		p := part{text: source[:at], command: toLower(m[1][0]), lower: m[1][0] < 'a', absolute: m[2] != ""}
		var errs [3]error
		p.offset, errs[0] = strconv.Atoi(m[3])
		p.column, errs[1] = s.column(m[4], named)
		if p.command != 'x' {
			p.expression, errs[2] = parseExpression(m[6])
		}
		if err := errors.Join(errs[:]...); err != nil {
			return err
		}
		if t.source += p.text; named {
			t.source += fmt.Sprintf("%%%s[%s%s,%d%s]", m[1], m[2], m[3], p.column, m[5])
		} else {
			t.source += m[0]
		}
		t.parts, source = append(t.parts, p), source[at+len(m[0]):]
		s.Columns = max(s.Columns, p.column+1)
	}
}

func (s *Set) column(name string, named bool) (int, error) {
	number, err := strconv.ParseUint(name, 10, 20)
	switch {
	case named && err == nil:
		return 0, fmt.Errorf("columns have names here, as in %%x[0,form], but this one is %s", name)
	case named && !slices.Contains(s.Names, name):
		s.Names = append(s.Names, name)
		fallthrough
	case named:
		return slices.Index(s.Names, name), nil
	case err != nil:
		return 0, fmt.Errorf("a column is a number from 0, but this is %.40q", name)
	}
	return int(number), nil
}

// An Expander applies templates, for one goroutine.
type Expander struct {
	search search
}

// Append appends to name what template i of a set gives at row t. The rows must
// have the set's number of columns.
func (x *Expander) Append(name []byte, s *Set, i int, rows [][]string, t int) []byte {
	parts := s.templates[i].parts
	for i := range parts {
		p := &parts[i]
		if name = append(name, p.text...); p.command == 0 {
			break
		}
		value := p.cell(rows, t)
		if p.expression != nil {
			var found bool
			if value, found = x.search.find(p.expression, value); p.command == 't' {
				value = strconv.FormatBool(found)
			}
		}
		name = append(name, value...)
		for j := len(name) - len(value); p.lower && j < len(name); j++ {
			name[j] = toLower(name[j])
		}
	}
	return name
}

// What stands for the rows beyond the ends, by their distance.
var (
	beforeStart = [...]string{"_x-1", "_x-2", "_x-3", "_x-4", "_x-#"}
	afterEnd    = [...]string{"_x+1", "_x+2", "_x+3", "_x+4", "_x+#"}
)

func (p *part) cell(rows [][]string, t int) string {
	switch {
	case !p.absolute:
		t += p.offset
	case p.offset < 0:
		t = len(rows) + p.offset
	default:
		t = p.offset - 1
	}
	switch {
	case t < 0:
		return beforeStart[min(-1-t, len(beforeStart)-1)]
	case t >= len(rows):
		return afterEnd[min(t-len(rows), len(afterEnd)-1)]
	}
	return rows[t][p.column]
}
