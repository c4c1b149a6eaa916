package survey

import (
	"iter"
	"regexp"
	"slices"

	"golang.org/x/text/unicode/norm"
)

const (
	// maxMatch keeps the time for a pattern such as []* linear in a sentence of any length.
	maxMatch = 100
	// maxJoined is how many words a plain word such as "don't" may have been split into.
	maxJoined = 8
)

// A Pattern finds runs of words within a sentence. Its language is the core of
// the Corpus Workbench's CQL, with plain words added.
type Pattern struct{ steps []step }

// A step takes from least to most words that pass all the tests of one of its choices.
type step struct {
	choices     [][]test
	least, most int
	joins       bool // the text of words with no space between them may pass too
}

type test struct {
	field   Field
	literal string         // used if there is no expression
	value   *regexp.Regexp // anchored at both ends
	negated bool
}

func (t *test) accepts(value string) bool {
	if t.value == nil {
		return (value == t.literal) != t.negated
	}
	return t.value.MatchString(value) != t.negated
}

// Fields returns the fields that the pattern looks at. A nil pattern has none.
func (p *Pattern) Fields() (fields []Field) {
	if p == nil {
		return nil
	}
	for _, s := range p.steps {
		for _, t := range slices.Concat(s.choices...) {
			fields = append(fields, t.field)
		}
	}
	return fields
}

func (s *step) passes(c *cursor, i int) bool {
	return slices.ContainsFunc(s.choices, func(tests []test) bool {
		return !slices.ContainsFunc(tests, func(t test) bool { return !t.accepts(t.field.of(c, i)) })
	})
}

// take returns where the step ends if it is taken once from word i, or -1.
func (s *step) take(c *cursor, i int) int {
	if i >= len(c.Words) {
		return -1
	} else if s.passes(c, i) {
		return i + 1
	}
	for j := i + 1; s.joins && j < min(len(c.Words), i+maxJoined) && c.Words[j].Start <= c.Words[j-1].End; j++ {
		if s.choices[0][0].accepts(norm.NFC.String(c.TextOf(i, j+1))) {
			return j + 1
		}
	}
	return -1
}

// matches gives the bounds of the leftmost longest matches, which do not overlap.
func (p *Pattern) matches(c *cursor) iter.Seq2[int, int] {
	return func(yield func(from, to int) bool) {
		for from := 0; from < len(c.Words); {
			to := p.longest(c, from)
			if to > from && !yield(from, to) {
				return
			}
			from = max(to, from+1)
		}
	}
}

// longest follows all the ways to match at once, as the set of places where they stand.
func (p *Pattern) longest(c *cursor, from int) int {
	var first, second [maxMatch + 1]bool
	reached, next, farthest := &first, &second, 0
	reached[0] = true
	for i := range p.steps {
		s, last := &p.steps[i], farthest
		farthest = -1
		for start := 0; start <= last; start++ {
			for at, times := start, 0; reached[start] && 0 <= at && at <= maxMatch; times++ {
				if times >= s.least {
					next[at], farthest = true, max(farthest, at)
				}
				if times == s.most {
					break
				}
				at = s.take(c, from+at) - from
			}
			reached[start] = false
		}
		if farthest < 0 {
			return -1
		}
		reached, next = next, reached
	}
	return from + farthest
}
