package grammar

import (
	"fmt"
	"math"
)

// MaxDepth is how deep rules may nest in a match.
const MaxDepth = 100_000

// Errors for input that is past a limit.
var (
	ErrTooDeep = fmt.Errorf("rules nest more than %d deep in this input", MaxDepth)
	ErrTooLong = fmt.Errorf("the input is too long for one match: the limit is %d steps", maxSteps)
)

// maxSteps bounds positions and the memo, which are indexed in 32 bits.
const maxSteps = math.MaxInt32 / 8

// Hooks let a program take part in a match. A hook may change the node that it
// is given. If it returns false the element fails; an error ends the match.
// Since matches are memoised, a hook is asked once about each stretch of input,
// and may be asked about one that is not part of the final tree.
type Hooks struct {
	// Rule is called when one rule has matched on behalf of another.
	Rule func(matched *Node) (bool, error)
	// Call is called for a function's name in a rule, with the rule so far.
	Call func(name string, sofar *Node) (bool, error)
}

// A Matcher applies a grammar to one input after another, reusing its memory.
// It is not safe for concurrent use.
type Matcher struct {
	grammar *Grammar
	hooks   Hooks
	blank   *element // what is skipped, if anything
	input
	memo
	frontier

	trail  []int32         // outcomes of the choices that the running rules have made
	frames []frame         // the rules that wait for another
	nodes  map[int32]*Node // what hooks have seen, by outcome
	tree   builder

	spelling *Matcher // matches sub-grammars against the characters of a token
	anchored bool     // a rule may end only where the input does
}

// NewMatcher returns a matcher whose input is empty.
func (g *Grammar) NewMatcher(hooks Hooks) *Matcher {
	m := &Matcher{grammar: g, hooks: hooks, blank: skipped[g.skip]}
	m.Reset("")
	return m
}

// Reset makes text the input.
func (m *Matcher) Reset(text string) {
	m.reset(input{text: text}, len(text))
}

// ResetTokens makes tokens the input.
func (m *Matcher) ResetTokens(tokens []string) {
	m.reset(input{tokens: tokens, tokenised: true}, len(tokens))
}

func (m *Matcher) reset(in input, size int) {
	in.size = int32(min(size, maxSteps))
	m.input, m.nodes = in, nil
	m.memo.reset()
	m.frontier = frontier{expected: m.expected[:0]}
}

// Match returns nil if the whole input matches, and otherwise a [*MatchError].
func (m *Matcher) Match() error {
	end, err := m.run(m.grammar.rules[0], m.skip(0))
	if err != nil {
		return err
	}
	if end != failed {
		if end = m.skip(end); end == m.size {
			return nil
		}
		m.expect(pcReturn, end)
	}
	return m.matchError()
}

// Parse is like Match, and returns the tree.
func (m *Matcher) Parse() (*Node, error) {
	if err := m.Match(); err != nil {
		return nil, err
	}
	return m.build(m.grammar.rules[0], m.skip(0), none)
}

// MatchAt matches the start rule from pos, which is a byte offset or a token's
// index, and returns where the match ends, or -1. Calls on one input share the memo.
func (m *Matcher) MatchAt(pos int) (end int, err error) {
	if pos < 0 || pos > int(m.size) {
		return failed, nil
	}
	stop, err := m.run(m.grammar.rules[0], int32(pos))
	return int(stop), err
}

// Scan returns the trees of the matches within the input, from left to right.
// They do not overlap, and none is empty.
func (m *Matcher) Scan() ([]*Node, error) {
	var trees []*Node
	for pos := m.skip(0); pos < m.size; pos = m.skip(pos) {
		end, err := m.run(m.grammar.rules[0], pos)
		if err != nil {
			return nil, err
		}
		if end <= pos {
			pos = m.step(pos)
			continue
		}
		tree, err := m.build(m.grammar.rules[0], pos, none)
		if err != nil {
			return nil, err
		}
		trees, pos = append(trees, tree), end
	}
	return trees, nil
}

func (m *Matcher) skip(pos int32) int32 {
	if m.blank == nil {
		return pos
	}
	return m.afterBlanks(m.blank, pos)
}
