package vm

import (
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/lang/internal/syntax"
)

// The limits of a run. Passing one is an error that a script can catch.
const (
	// MaxBytes bounds the size of one string or container.
	MaxBytes = 1 << 31
	// MaxNesting bounds the depth of containers that are printed, compared or combined.
	MaxNesting = 10_000
	// DefaultCallDepth bounds recursion, until _setstacksize changes it.
	DefaultCallDepth = 1000
)

// A Site is a place in a script at which something may fail.
type Site struct {
	Source   *syntax.Source
	Pos      syntax.Pos
	Function string // empty at the top level
	Looped   bool   // it is what a for…in runs over
}

// InLoop reports whether a method's result goes straight to a for…in, which takes
// an Iterable as well as a vector. The method must ask before it calls anything.
func InLoop(c *Call) bool { return c.at != nil && c.at.Looped }

// An Error is a failure of a running script.
type Error struct {
	// Err is the cause. Its text is what catch receives.
	Err error
	// Backtrace lists where it failed, then each call that led there; of more than
	// a hundred, those at the two ends.
	Backtrace []Location

	omitted int  // calls in the middle of Backtrace
	fatal   bool // catch does not stop it
}

// A Location is a place in a script.
type Location struct {
	// Function is the one that the place is in, and empty at the top level.
	Function string

	at syntax.Position
}

// Position returns the script's name, and the line and the column in characters, from 1.
func (l Location) Position() (file string, line, column int) {
	if l.at.Source == nil {
		return "", 0, 0
	}
	line, column = l.at.LineColumn()
	return l.at.Source.Name, line, column
}

// String gives the location as in "count.atn:3:9 in tally".
func (l Location) String() string {
	file, line, column := l.Position()
	text := fmt.Sprintf("%s:%d:%d", file, line, column)
	if l.Function != "" {
		text += " in " + l.Function
	}
	return text
}

// Unwrap returns the cause.
func (e *Error) Unwrap() error { return e.Err }

// Error gives the position, the cause, the source line and the backtrace.
func (e *Error) Error() string {
	if len(e.Backtrace) == 0 || e.Backtrace[0].at.Source == nil {
		return e.Err.Error()
	}
	var b strings.Builder
	b.WriteString(e.Backtrace[0].at.Describe(e.Err.Error()))
	if len(e.Backtrace) == 1 && e.Backtrace[0].Function == "" {
		return b.String()
	}
	const shown = 8 // at each end
	for i, at := range e.Backtrace {
		switch hidden := len(e.Backtrace) - 2*shown; {
		case hidden > 1 && i == shown:
			fmt.Fprintf(&b, "\n  … %d more calls", hidden+e.omitted)
		case hidden > 1 && i > shown && i < shown+hidden:
		default:
			fmt.Fprintf(&b, "\n  at %v", at)
		}
	}
	return b.String()
}

// A Raised is the error of a script that called raise.
type Raised struct {
	Message string
	Value   Value
}

func (r *Raised) Error() string { return r.Message }

// An Exit is the error of a script that called _exit; it holds the status.
type Exit int

// Error gives the status.
func (e Exit) Error() string { return fmt.Sprintf("exit status %d", int(e)) }

// Fail abandons the present method or hook with a script error, as returning
// err would. It serves where no error can be returned.
func (t *Thread) Fail(err error) { panic(t.errorOf(err)) }

// Failf is Fail with a formatted message.
func (t *Thread) Failf(format string, args ...any) { t.Fail(fmt.Errorf(format, args...)) }

// Abort ends the run with an error that no catch stops.
func Abort(t *Thread, err error) {
	e := t.errorOf(err)
	e.fatal = true
	panic(e)
}

func (t *Thread) errorOf(err error) *Error {
	if e, ok := errors.AsType[*Error](err); ok {
		return e
	}
	e := &Error{Err: err, fatal: errors.As(err, new(Exit)) || t.ctx.Err() != nil}
	if cause := context.Cause(t.ctx); errors.Is(err, context.Canceled) && cause != nil && !errors.Is(cause, context.Canceled) {
		return t.errorOf(cause)
	}
	add := func(s *Site) {
		if s != nil {
			e.Backtrace = append(e.Backtrace, Location{s.Function, s.Source.Position(s.Pos)})
		}
	}
	add(t.at)
	// With them all, raising anew at each level of a recursion would be quadratic.
	const kept = 50
	frames := t.frames[1 : t.depth+1]
	if e.omitted = max(len(frames)-2*kept, 0); e.omitted > 0 {
		frames = slices.Concat(frames[:kept], frames[len(frames)-kept:])
	}
	for _, f := range slices.Backward(frames) {
		add(f.From)
	}
	return e
}

// Try runs body, and returns the error that ended it, if any.
func Try(t *Thread, body func()) (failure *Error) {
	depth, open, nesting, module := t.depth, t.open, t.nesting, t.module
	defer func() {
		switch r := recover().(type) {
		case nil:
			return
		case *Error:
			failure = r
		case runtime.Error:
			// A fault in a method must not take the host program down.
			failure = t.errorOf(fmt.Errorf("internal error: %w", r))
		default:
			panic(r)
		}
		t.depth, t.open, t.nesting = depth, open, nesting
		t.enter(module)
	}()
	body()
	return nil
}

// Catchable reports whether a script may handle e.
func Catchable(e *Error) bool { return !e.fatal }

// CheckSize fails unless count items of so many bytes each fit one container.
func (t *Thread) CheckSize(count int64, bytes int) {
	if count < 0 {
		t.Failf("a size cannot be negative: %d", count)
	}
	if count > MaxBytes || count*int64(bytes) > MaxBytes {
		t.Failf("a size of %d is too large: a string or container holds at most %d GiB", count, MaxBytes>>30)
	}
}

var errTooDeep = fmt.Errorf("a container holds itself, or is nested more than %d deep", MaxNesting)

// Nest runs a step into a nested container, and fails if there is no end to them.
func (t *Thread) Nest(step func()) {
	if t.nesting++; t.nesting > MaxNesting {
		t.Fail(errTooDeep)
	}
	t.Poll()
	step()
	t.nesting--
}

// Count returns a phrase such as "1 argument" or "2 arguments".
func Count(n int, noun string) string {
	if n == 1 {
		return "1 " + noun
	}
	return fmt.Sprintf("%d %ss", n, noun)
}

// WithArticle returns a phrase such as "an int" or "a vector".
func WithArticle(typ *Type) string {
	if strings.ContainsAny(typ.Name[:1], "aeioAEIO") {
		return "an " + typ.Name
	}
	return "a " + typ.Name
}

// Describe names a value in a message.
func Describe(v Value) string {
	switch v.Kind() {
	case NullKind:
		return "null"
	case EmptyKind:
		return "empty (the value of a missing key or index)"
	case StringKind:
		return fmt.Sprintf("the string %.40q", v.str())
	case BoolKind, IntKind, FloatKind:
		return fmt.Sprintf("the %s %s", v.Type(), v)
	case StreamKind:
		return "an endless list"
	default:
		return WithArticle(v.Type())
	}
}
