// Package distance measures how far a query is from a candidate that grows and
// shrinks by one character at a time, as it does in a walk over an automaton.
//
// The measure is optimal string alignment: Levenshtein's edits, and swaps of
// neighbours that are not edited again. Cell (i, j) of its table is the cost of
// turning the query's first j characters into the candidate's first i. With at
// most k edits only the cells with |i-j| ≤ k matter, so a row holds just those.
package distance

import (
	"math"
	"unicode"
	"unicode/utf8"
)

// Unit is the cost of one edit. A difference of case alone may cost 1.
const Unit = 10

// Forbidden is the cost of an edit that may not be made.
const Forbidden = 1 << 20

// Costs prices the edits, which act on the query.
type Costs struct {
	Change, Delete, Insert, Swap, Case int32
}

// A Set holds characters, and may hold more than were put in it.
type Set uint64

const everything Set = math.MaxUint64

func setOf(r rune) Set { return 1 << (r & 63) }

// Has reports whether r may be in the set. The last byte of r's UTF-8 gives the
// same answer as r itself.
func (s Set) Has(r rune) bool { return s&setOf(r) != 0 }

// Fold maps all the cases of a letter to one.
func Fold(r rune) rune {
	if r < utf8.RuneSelf {
		if 'A' <= r && r <= 'Z' {
			r += 'a' - 'A'
		}
		return r
	}
	return unicode.ToLower(unicode.ToUpper(r))
}

type letter struct {
	exact, folded rune
}

// A Matcher holds the table for one query. A depth is a length of the candidate.
type Matcher struct {
	// FixedFirst, set before the first Step, keeps to candidates that begin as
	// the query does.
	FixedFirst bool

	costs     Costs
	limit     int32
	reach     int // k
	query     []letter
	sets      []Set // the characters that query[j] matches, then empty sets
	candidate []letter
	rows      []int32 // 2k+1 cells and a Forbidden one for each depth
}

// New returns a matcher that gives up on costs above limit, and the characters
// with which a candidate may begin.
func New(query string, limit int32, costs Costs) (*Matcher, Set) {
	m := &Matcher{costs: costs, limit: limit, reach: int(limit / Unit)}
	m.query = make([]letter, 0, len(query))
	m.sets = make([]Set, 0, len(query)+2)
	for _, r := range query {
		l := m.letter(r)
		m.query = append(m.query, l)
		set := setOf(r)
		if costs.Case < costs.Change && r < utf8.RuneSelf {
			set = casesOf(r)
		} else if costs.Case < costs.Change {
			set = everything
		}
		m.sets = append(m.sets, set)
	}
	m.sets = append(m.sets, 0, 0)

	row := m.row(0)
	var next Set
	for j, cost := 0, int32(0); j <= min(m.reach, len(m.query)) && cost <= limit; j, cost = j+1, cost+costs.Delete {
		row[m.reach+j] = cost
		next |= m.continuations(j, cost)
	}
	return m, next
}

// casesOf returns the characters that fold like the ASCII character r.
func casesOf(r rune) Set {
	set := setOf(r)
	for other := unicode.SimpleFold(r); other != r; other = unicode.SimpleFold(other) {
		set |= setOf(other)
	}
	if Fold(r) == 'i' {
		set |= setOf('İ') | setOf('ı')
	}
	return set
}

func (m *Matcher) letter(r rune) letter {
	if m.costs.Case < m.costs.Change {
		return letter{r, Fold(r)}
	}
	return letter{r, r}
}

func (m *Matcher) row(depth int) []int32 {
	width := 2*m.reach + 2
	for len(m.rows) < (depth+1)*width {
		m.rows = append(m.rows, Forbidden)
	}
	return m.rows[depth*width:][:width]
}

// match is the cost of reading one letter as another without changing it.
func (m *Matcher) match(a, b letter) int32 {
	switch {
	case a.exact == b.exact:
		return 0
	case a.folded == b.folded:
		return m.costs.Case
	}
	return Forbidden
}

// continuations returns the characters that can follow a cell in column j.
func (m *Matcher) continuations(j int, cost int32) Set {
	switch {
	case cost+min(m.costs.Change, m.costs.Insert) <= m.limit:
		return everything
	case cost+m.costs.Swap <= m.limit:
		return m.sets[j] | m.sets[j+1]
	}
	return m.sets[j]
}

// Step puts r after the candidate's first depth characters. It returns the
// characters that may come next, and the candidate's cost, or Forbidden if
// that is over the limit.
func (m *Matcher) Step(depth int, r rune) (next Set, cost int32) {
	l := m.letter(r)
	if depth == 0 && m.FixedFirst && (len(m.query) == 0 || m.query[0].folded != l.folded) {
		return 0, Forbidden
	}
	m.candidate = append(m.candidate[:depth], l)
	row, above := m.row(depth+1), m.row(depth)
	cost = Forbidden
	left := int32(Forbidden)
	for c := range len(row) - 1 {
		j := depth + 1 - m.reach + c
		if j < 0 || j > len(m.query) {
			row[c] = Forbidden
			continue
		}
		best := min(above[c+1]+m.costs.Insert, left+m.costs.Delete)
		if j > 0 {
			best = min(best, above[c]+min(m.match(l, m.query[j-1]), m.costs.Change))
			if j > 1 && depth > 0 && l.folded == m.query[j-2].folded {
				swap := m.costs.Swap + m.match(l, m.query[j-2]) + m.match(m.candidate[depth-1], m.query[j-1])
				best = min(best, m.row(depth - 1)[c]+swap)
			}
			if j < len(m.query) && l.folded == m.query[j].folded && above[c]+m.costs.Swap <= m.limit {
				next |= m.sets[j-1] // r may be the first half of a swap
			}
		}
		if best > m.limit {
			best = Forbidden
		} else {
			next |= m.continuations(j, best)
			if j == len(m.query) {
				cost = best
			}
		}
		row[c], left = best, best
	}
	return next, cost
}
