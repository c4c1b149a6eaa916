package workshop

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
	"github.com/athanor-nlp/athanor/lang/internal/vm"
)

// A breakpoint is on a line, or at the start of the functions of a name.
type breakpoint struct {
	number         int
	file, function string
	line           int
	condition      string

	known int // how many of the debugger's places it has looked at
	// tests has its places, each with the condition compiled, if there is one.
	tests map[*place]vm.Body
}

func (b *breakpoint) String() string {
	text := fmt.Sprintf("breakpoint %d at %s", b.number, cmp.Or(b.function, fmt.Sprintf("%s:%d", b.file, b.line)))
	if b.condition != "" {
		text += " if " + b.condition
	}
	return text
}

// addBreakpoint reads "[FILE:]LINE" or "FUNCTION", and then perhaps "if CONDITION".
func (d *debugger) addBreakpoint(text string, here step) error {
	where, condition, _ := strings.Cut(text, " if ")
	b := &breakpoint{file: here.Source.Name, condition: strings.TrimSpace(condition), tests: map[*place]vm.Body{}}
	where = strings.TrimSpace(where)
	colon := strings.LastIndexByte(where, ':')
	if line, err := strconv.Atoi(where[colon+1:]); err != nil {
		b.function = where
	} else if b.line = line; colon >= 0 {
		b.file = where[:colon]
	}
	fault := b.learn(d.places)
	switch loaded := slices.ContainsFunc(d.places, b.isInFile); {
	case len(b.tests) > 0:
	case fault != nil:
		return fault
	case b.function != "":
		return fmt.Errorf("no function %q with a statement is loaded%s", b.function, vm.Suggest(b.function, d.functionNames()))
	case loaded:
		return fmt.Errorf("%s has no statement on or after line %d", b.file, b.line)
	default:
		d.warn("%s is not loaded yet", b.file)
	}
	d.numbered++
	b.number, d.breakpoints = d.numbered, append(d.breakpoints, b)
	d.warn("%v", b)
	return nil
}

func (d *debugger) functionNames() (names []string) {
	for _, p := range d.places {
		if p.Code.Name != "" {
			names = append(names, functionName(p.Code))
		}
	}
	return names
}

func (d *debugger) deleteBreakpoint(text string) error {
	i := slices.IndexFunc(d.breakpoints, func(b *breakpoint) bool { return strconv.Itoa(b.number) == text })
	switch {
	case text == "":
		d.breakpoints = nil
	case i < 0:
		return errors.New("no breakpoint has the number " + text)
	default:
		d.breakpoints = slices.Delete(d.breakpoints, i, i+1)
	}
	return nil
}

func (b *breakpoint) isInFile(p *place) bool {
	name, wanted := filepath.ToSlash(filepath.Clean(p.Source.Name)), filepath.ToSlash(filepath.Clean(b.file))
	return strings.HasSuffix("/"+name, "/"+wanted) || name == wanted
}

// learn finds b's places among those of the scripts that were loaded since it last
// looked. It leaves out those where the condition has a fault, and returns that.
func (b *breakpoint) learn(all []*place) (fault error) {
	places := slices.Clone(all[b.known:])
	b.known = len(all)
	slices.SortStableFunc(places, func(p, q *place) int { return cmp.Compare(p.Pos, q.Pos) })
	entered := map[*vm.Code]bool{}
	for _, p := range places {
		_, isClause := p.Stmt.(*syntax.Definition)
		switch {
		case b.function != "":
			if b.function != p.Code.Name && b.function != functionName(p.Code) || entered[p.Code] && !isClause {
				continue
			}
			entered[p.Code] = true
		case !b.isInFile(p) || p.line < b.line || p.line > b.line && len(entered) > 0:
			continue
		default:
			b.line, entered[p.Code] = p.line, true // the first line that has a statement
		}
		var test vm.Body
		var err error
		if b.condition != "" {
			test, err = p.Compile(b.condition)
		}
		if fault = cmp.Or(fault, err); err == nil {
			b.tests[p] = test
		}
	}
	return fault
}

func (d *debugger) atBreakpoint(here step) bool {
	for _, b := range d.breakpoints {
		if b.known < len(d.places) {
			if fault := b.learn(d.places); fault != nil {
				d.warn("%v: %v", b, fault)
			}
		}
		test, holds := b.tests[here.place]
		var err error
		if test != nil {
			err = d.within(here, func() { holds = here.frame.T.Convert(test(here.frame), vm.BoolType).Bool() })
		}
		if holds {
			_ = here.frame.T.Flush() // the script's next write, or its end, reports a failure
			if d.warn("%v", b); err != nil {
				d.warn("%v", err)
			}
			return true
		}
	}
	return false
}
