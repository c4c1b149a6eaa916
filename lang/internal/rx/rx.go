// Package rx gives scripts their regular expressions.
//
// Patterns run on Go's regexp, which never backtracks. Only what that cannot
// express (look-around, back-references, and word boundaries in text beyond
// ASCII) goes to regexp2, which backtracks and so runs under a time limit.
// On both, \w, \d, \s, \b and the POSIX classes cover all of Unicode.
package rx

import (
	"errors"
	"fmt"
	"regexp"
	"regexp/syntax"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/athanor-nlp/athanor/lang/internal/text"
)

// A Pattern is a compiled regular expression, safe for concurrent use.
type Pattern struct {
	anywhere *matcher
	whole    func() (*matcher, error)
}

// Compile parses a regular expression.
func Compile(expr string) (*Pattern, error) {
	m, err := newMatcher(expr, "%s")
	if err != nil {
		return nil, err
	}
	whole := sync.OnceValues(func() (*matcher, error) { return newMatcher(expr, `\A(?:%s)\z`) })
	return &Pattern{m, whole}, nil
}

// Find returns the byte offsets of the first n matches in s, or of all if n is
// negative: start and end of the match, then of each group (-1 if unused).
func (p *Pattern) Find(s string, n int) ([][]int, error) { return p.anywhere.find(s, n) }

// Matches reports whether all of s matches.
func (p *Pattern) Matches(s string) (bool, error) {
	match, err := p.matchAll(s)
	return match != nil, err
}

// matchAll returns the offsets of a match of all of s, or nil.
func (p *Pattern) matchAll(s string) ([]int, error) {
	m, err := p.whole()
	if err != nil {
		return nil, err
	}
	found, err := m.find(s, 1)
	if len(found) == 0 {
		return nil, err
	}
	return found[0], nil
}

// Split returns what the groups capture when the pattern matches all of s. A
// pattern without groups is a separator: the fields that are not empty are returned.
func (p *Pattern) Split(s string) ([]string, error) {
	var fields []string
	if groups := len(p.anywhere.names); groups > 1 {
		match, err := p.matchAll(s)
		for g := 1; g < groups && match != nil; g++ {
			fields = append(fields, group(s, match, g))
		}
		return fields, err
	}
	matches, err := p.Find(s, -1)
	done := 0
	for _, m := range append(matches, []int{len(s), len(s)}) {
		if done < m[0] {
			fields = append(fields, s[done:m[0]])
		}
		done = m[1]
	}
	return fields, err
}

// ErrTooLong is returned by Replace when the result would pass its limit.
var ErrTooLong = errors.New("the result is too long")

// Replace replaces the first n matches in s, or all if n is negative, by the
// template, in which $1, \1 and ${name} stand for groups, $& for the match and $$
// for a dollar sign. The result has at most limit bytes.
func (p *Pattern) Replace(s, template string, n, limit int) (string, error) {
	matches, err := p.Find(s, n)
	if err != nil || matches == nil {
		return s, err
	}
	parts := parseTemplate(template, p.anywhere.names)
	size := len(s)
	for _, m := range matches {
		size -= m[1] - m[0]
		for _, part := range parts {
			size += len(part.expand(s, m))
		}
		if size > limit {
			return "", ErrTooLong
		}
	}
	var out strings.Builder
	out.Grow(size)
	done := 0
	for _, m := range matches {
		out.WriteString(s[done:m[0]])
		for _, part := range parts {
			out.WriteString(part.expand(s, m))
		}
		done = m[1]
	}
	out.WriteString(s[done:])
	return out.String(), nil
}

func group(s string, match []int, g int) string {
	if match[2*g] < 0 {
		return ""
	}
	return s[match[2*g]:match[2*g+1]]
}

// A matcher has one engine, or both if the choice depends on the text.
type matcher struct {
	linear       *regexp.Regexp
	backtracking *backtracker
	names        []string // of the groups; the first is the match itself
}

// newMatcher compiles expr, set into a frame in which %s stands for it.
func newMatcher(expr, frame string) (*matcher, error) {
	plain := widen(expr, false)
	linear, linearErr := regexp.Compile(fmt.Sprintf(frame, plain))
	m := &matcher{linear: linear}
	if linearErr == nil {
		m.names = linear.SubexpNames()
	}
	bounded := widen(expr, true)
	if linearErr == nil && bounded == plain {
		return m, nil
	}
	var err error
	if m.backtracking, err = newBacktracker(fmt.Sprintf(frame, bounded)); err != nil {
		return nil, compileError(expr, linearErr, err)
	}
	m.names = m.backtracking.names()
	return m, nil
}

// compileError keeps the cause alone, since the engines quote the widened pattern.
func compileError(expr string, linearErr, backtrackingErr error) error {
	cause, _, _ := strings.Cut(strings.TrimPrefix(backtrackingErr.Error(), "error parsing regexp: "), " in `")
	beyondLinear := []syntax.ErrorCode{syntax.ErrInvalidPerlOp, syntax.ErrInvalidEscape, syntax.ErrInvalidNamedCapture}
	if bad, ok := errors.AsType[*syntax.Error](linearErr); ok && !slices.Contains(beyondLinear, bad.Code) {
		cause = bad.Code.String()
	}
	return fmt.Errorf("bad regular expression '%.200s': %s", expr, cause)
}

func (m *matcher) find(s string, n int) ([][]int, error) {
	if m.linear != nil && (m.backtracking == nil || text.IsASCII(s)) {
		return findLinear(m.linear, s, n)
	}
	return m.backtracking.find(s, n)
}

var errRescans = errors.New("the regular expression rereads the rest of this text for every match; " +
	"bound its repeats, or search line by line")

// findLinear guards against the one slow case of regexp: each match takes
// linear time, but with a pattern such as a*b|a it may read to the end of the
// text. A search cannot be stopped, so a long text is asked for more and more
// matches, for as long as their pace is reasonable.
func findLinear(re *regexp.Regexp, s string, n int) ([][]int, error) {
	const short = 4 << 10
	if n >= 0 || len(s) < short {
		return re.FindAllStringSubmatchIndex(s, n), nil
	}
	for n = 16; ; n *= 8 {
		start := time.Now()
		found := re.FindAllStringSubmatchIndex(s, n)
		if len(found) < n {
			return found, nil
		}
		if time.Since(start) > timeFor(found[n-1][1]) {
			return nil, errRescans
		}
	}
}
