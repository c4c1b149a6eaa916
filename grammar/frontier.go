package grammar

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/athanor-nlp/athanor/internal/are"
)

// A MatchError says how far a failed match got, and what could have come next.
type MatchError struct {
	Offset       int // a byte offset into the text, or a token's index
	Line, Column int // from 1; both 0 for tokens
	Expected     []string
	Found        string // the character or token at Offset; "" at the end
}

func (e *MatchError) Error() string {
	const shown = 12
	where := fmt.Sprintf("line %d, column %d", e.Line, e.Column)
	if e.Line == 0 {
		where = fmt.Sprintf("token %d", e.Offset+1)
	}
	found := endOfInput
	if e.Found != "" {
		found = strconv.Quote(e.Found)
	}
	expected := e.Expected
	if len(expected) > shown {
		expected = append(expected[:shown-1:shown-1], fmt.Sprintf("%d others", len(expected)-shown+1))
	}
	list := strings.Join(expected, "")
	if last := len(expected) - 1; last > 0 {
		list = strings.Join(expected[:last], ", ") + " or " + expected[last]
	}
	return fmt.Sprintf("%s: expected %s, found %s", where, list, found)
}

const endOfInput = "the end of the input"

// A frontier is the furthest position at which an element failed.
type frontier struct {
	furthest int32
	expected []int32 // the instructions that failed there
}

func (m *Matcher) expect(pc, pos int32) {
	// A sub-grammar is reported as a whole.
	if pos < m.furthest || m.grammar.program[pc].inner {
		return
	}
	if pos > m.furthest {
		m.furthest, m.expected = pos, m.expected[:0]
	}
	if len(m.expected) > 2*len(m.grammar.program) {
		slices.Sort(m.expected)
		m.expected = slices.Compact(m.expected)
	}
	m.expected = append(m.expected, pc)
}

func (m *Matcher) matchError() *MatchError {
	e := &MatchError{Offset: int(m.furthest)}
	if !m.tokenised {
		e.Line, e.Column = are.Locate(m.text, e.Offset)
		e.Found = m.text[m.furthest:max(m.furthest, m.step(m.furthest))]
	} else if m.furthest < m.size {
		e.Found = m.tokens[m.furthest]
	}
	listed := map[string]bool{}
	for _, pc := range m.expected {
		if name := m.grammar.program[pc].element.describe(); !listed[name] {
			e.Expected, listed[name] = append(e.Expected, name), true
		}
	}
	return e
}

func (e *element) describe() string {
	if e == nil {
		return endOfInput
	}
	name := e.text
	switch e.kind {
	case literal:
		name = strconv.Quote(e.text)
	case member:
		name = e.class.Name
	case anything:
		name = "anything"
	case reference:
		name = "a match of " + e.rule.head + " that the callback accepts"
	case function:
		name = "a match that " + e.text + " accepts"
	}
	if e.negated {
		return "anything but " + name
	}
	return name
}
