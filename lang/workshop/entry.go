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
	for !isCommand(source.Text) {
		state := stateOf(source)
		// An "if" that is typed on one line runs at once.
		if state == whole || state == mayHaveElse && c.terminal != nil && !strings.Contains(source.Text, "\n") {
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
		source.Text += "\n" + line
	}
	return source, nil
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
	before, after := fault.Source.Text[:fault.Pos], fault.Source.Text[fault.Pos:]
	if strings.Contains(fault.Message, "has no closing") {
		switch {
		case strings.HasPrefix(after, `"`):
			return whole
		case !strings.Contains(fault.Message, "full stop"):
			return inBrackets
		}
		// A rule is unfinished if a full stop would end it.
		if _, err := syntax.Parse(&syntax.Source{Text: before + after + "\n."}); err == nil || !strings.ContainsAny(after, ";{") {
			return unfinished
		}
		return whole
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
