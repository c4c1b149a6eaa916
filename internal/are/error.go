package are

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// A SyntaxError is a fault in the text of a grammar or an ARE.
type SyntaxError struct {
	Line, Column int // from 1; columns count characters
	Message      string
}

func (e *SyntaxError) Error() string {
	return fmt.Sprintf("line %d, column %d: %s", e.Line, e.Column, e.Message)
}

// Errorf returns a fault at a byte offset in source.
func Errorf(source string, offset int, format string, args ...any) *SyntaxError {
	line, column := Locate(source, offset)
	return &SyntaxError{line, column, fmt.Sprintf(format, args...)}
}

// Locate returns the line and column of a byte offset in text.
func Locate(text string, offset int) (line, column int) {
	before := text[:offset]
	lastLine := before[strings.LastIndexByte(before, '\n')+1:]
	return strings.Count(before, "\n") + 1, utf8.RuneCountInString(lastLine) + 1
}
