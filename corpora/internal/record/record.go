// Package record finds the raw text in files that hold more than text: tables,
// JSON, HTML and XML.
package record

import (
	"fmt"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/textfile"
)

// The limits on what is held in memory at once.
const (
	MaxSize  = 64 << 20 // bytes in a record
	MaxDepth = 1000     // levels of nesting
)

// A Record is a text with what the file says of it.
type Record struct {
	// Number counts the file's documents from 1, or is 0 if the file is one.
	// A document may come as several records, each with whole paragraphs.
	Number int
	Line   int
	Text   string
	Fields []Field

	Sentence []byte // instead of the rest: a line of our own JSONL
}

// A Field is a piece of metadata.
type Field struct {
	Name, Value string
	JSON        string // the value as it was written, if the file is JSON
}

// A Reader gives records, and io.EOF after the last.
type Reader interface {
	Read() (Record, error)
}

// A Source is a file to read records from.
type Source struct {
	In        *textfile.Reader
	TextField string // "" for a usual name
	Warn      func(message string)
}

// An Error is a fault after which reading can go on with the next record.
type Error struct{ Err error }

func (e Error) Error() string { return e.Err.Error() }
func (e Error) Unwrap() error { return e.Err }

func (s Source) errorAt(line int, format string, args ...any) error {
	return fmt.Errorf("%s:%d: %s", s.In.Name(), line, fmt.Sprintf(format, args...))
}

func (s Source) badRecord(line int, format string, args ...any) error {
	return Error{s.errorAt(line, format, args...)}
}

func (s Source) warn(line int, format string, args ...any) {
	if s.Warn != nil {
		s.Warn(s.errorAt(line, format, args...).Error())
	}
}

func (s Source) tooLarge(line int, what string) error {
	return s.errorAt(line, "%s is over the limit of %d MiB", what, MaxSize>>20)
}

const tooDeep = "the nesting is deeper than the limit of %d levels"

// usualNames has the likelier first.
var usualNames = []string{"text", "full_text", "content", "body", "sentence", "review", "tweet", "message", "comment"}

// findText returns the index of the name that holds the text, or -1.
func (s Source) findText(names []string) int {
	wanted := usualNames
	if s.TextField != "" {
		wanted = []string{strings.TrimSpace(s.TextField)}
	}
	for _, want := range wanted {
		if i := slices.Index(names, want); i >= 0 {
			return i
		} else if i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(strings.TrimSpace(name), want) }); i >= 0 {
			return i
		}
	}
	return -1
}

// announce tells the user of a choice that they may not expect.
func (s Source) announce(line int, name string) {
	if s.TextField == "" && !strings.EqualFold(strings.TrimSpace(name), "text") {
		s.warn(line, "taking the text from %q (--text-field overrides)", name)
	}
}

// listNames quotes the first few names.
func listNames(names []string) string {
	const shown = 20
	var list []string
	for _, name := range names[:min(len(names), shown)] {
		list = append(list, fmt.Sprintf("%.40q", name))
	}
	if len(names) > shown {
		list = append(list, "and more")
	}
	return strings.Join(list, ", ")
}
