package workshop

import (
	"errors"
	"io"
	"regexp"
	"strings"
	"sync"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// readEntry reads a command, or as many lines as make whole statements.
func (c *console) readEntry() (*syntax.Source, error) {
	line, err := c.ask("> ", c.complete)
	if err != nil {
		return nil, err
	}
	source := syntax.NewSource("console", line)
	if c.terminal == nil {
		source.LinesBefore = c.lines - 1
	}
	e := new(entry)
	for e.add(source.Text); !isCommand(source.Text); source.Text = e.String() {
		state := e.state()
		// An "if" that is typed on one line runs at once.
		if state == whole || state == mayHaveElse && c.terminal != nil && e.lines == 1 {
			break
		}
		line, err := c.ask("… ", c.complete)
		switch blank := strings.TrimSpace(line) == ""; {
		case errors.Is(err, io.EOF):
			return source, nil
		case err != nil:
			return nil, err
		case blank && c.terminal != nil && state != inBrackets:
			return source, nil
		case state == mayHaveElse && !mayPrecedeElse().MatchString(line):
			c.giveBack(line)
			return source, nil
		}
		e.add(line)
	}
	return source, nil
}

// An entry is parsed only when its brackets are closed. That keeps a long one
// quick, and a fault within a function from making statements of its other lines.
type entry struct {
	strings.Builder
	lines   int
	scanned int // the text before this ends within no string or comment,
	open    int // and leaves so many brackets open
}

func (e *entry) add(line string) {
	if e.lines++; e.lines > 1 {
		e.WriteByte('\n')
	}
	e.WriteString(line)
	rest := e.String()[e.scanned:]
	open, err := syntax.Brackets(rest)
	if faults, ok := errors.AsType[syntax.Errors](err); !ok || rest[faults[0].Pos] == '"' { // which no later line can close
		e.scanned, e.open = e.Len(), e.open+open
	}
}

func (e *entry) state() entryState {
	text := e.String()
	if e.scanned < len(text) {
		return inBrackets
	}
	if e.open <= 0 || e.lines == 1 && strings.HasSuffix(text, ";") {
		if state := stateOf(&syntax.Source{Text: text}); e.open <= 0 || state == whole {
			return state
		}
	}
	return inBrackets
}

var mayPrecedeElse = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`^\s*($|//|(else|elif)\b)`) })

func isCommand(text string) bool { return strings.HasPrefix(strings.TrimSpace(text), ":") }

// An entryState says whether more lines belong to an entry.
type entryState int

const (
	whole entryState = iota // or wrong, whatever follows
	mayHaveElse
	unfinished
	inBrackets // or in a string or a comment
)

func stateOf(source *syntax.Source) entryState {
	file, err := syntax.ParseFragment(source)
	if faults, ok := errors.AsType[syntax.Errors](err); ok {
		return stateAt(faults[0])
	}
	if err != nil || len(file.Stmts) == 0 {
		return whole
	}
	_, err = syntax.Parse(source)
	return stateAfter(file.Stmts[len(file.Stmts)-1], err != nil, syntax.Pos(len(source.Text)))
}

// stateAt tells a fault that more text may mend from one that it cannot.
func stateAt(fault *syntax.Error) entryState {
	after := fault.Source.Text[fault.Pos:]
	switch {
	case strings.Contains(fault.Message, "no closing `}`"):
		return inBrackets
	case strings.Contains(fault.Message, "no closing full stop") && !strings.HasSuffix(after, ";") && !strings.HasSuffix(after, "}"):
		return unfinished
	}
	if rest, err := syntax.Parse(&syntax.Source{Text: after}); err == nil && len(rest.Stmts) == 0 && !strings.HasPrefix(strings.TrimSpace(after), ";") {
		return unfinished
	}
	return whole
}

// stateAfter looks at the last statement. If the parser had to add a semicolon,
// at the end, that must not pass for a body which the next line is to bring.
func stateAfter(s syntax.Stmt, added bool, end syntax.Pos) entryState {
	lacksBody := false
	switch s := s.(type) {
	case *syntax.Block:
		lacksBody = s.Pos >= end
	case *syntax.Function:
		lacksBody = added && s.Body == nil
	case *syntax.Frame:
		lacksBody = s.Body.Pos >= end
	case *syntax.Declaration:
		lacksBody = added && s.Type.Name == "enum"
	case *syntax.Try:
		lacksBody = added && s.Handler == nil
	case *syntax.Loop:
		if s.Keyword != "do" {
			return stateAfter(s.Body, added, end)
		}
	case *syntax.ForIn:
		return stateAfter(s.Body, added, end)
	case *syntax.If:
		if s.Else != nil {
			return stateAfter(s.Else, added, end)
		}
		return max(mayHaveElse, stateAfter(s.Thens[len(s.Thens)-1], added, end))
	}
	if lacksBody {
		return unfinished
	}
	return whole
}
