package automaton

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

const (
	maxPatternArcs  = 1 << 20
	maxPatternDepth = 100
)

// CompilePattern compiles the manual's small regular expressions. A match is
// its own lemma, and has the tags of the last !n that it passed. It may end at
// any !n, or at the end of the pattern.
func CompilePattern(pattern string, tags []string) (*Net, error) {
	p := patternParser{text: []rune(pattern), tags: len(tags), edges: [][]edge{nil}}
	end, err := p.sequence(0, 0)
	if err == nil && p.at < len(p.text) {
		err = errors.New("this ) closes nothing")
	}
	if err == nil && end == 0 {
		err = errors.New("the pattern is empty")
	}
	if err != nil {
		return nil, fmt.Errorf("pattern %.60q, character %d: %w", pattern, min(p.at+1, len(p.text)), err)
	}
	d, err := p.expand(end, tags)
	if err != nil {
		return nil, fmt.Errorf("pattern %.60q: %w", pattern, err)
	}
	return d.finish(Pattern)
}

// A patternParser builds a graph whose nodes are numbers. Each of its methods
// adds a construct after a node, and returns the node where that ends.
type patternParser struct {
	text  []rune
	at    int
	tags  int
	edges [][]edge // from each node
}

// An edge reads a character from low to high, or nothing if high is 0.
type edge struct {
	low, high rune
	tag       int // the n of !n, or 0
	to        int
}

func (p *patternParser) newNode() int {
	p.edges = append(p.edges, nil)
	return len(p.edges) - 1
}

func (p *patternParser) add(from int, e edge) int {
	p.edges[from] = append(p.edges[from], e)
	return e.to
}

// peek skips blanks and returns the next character, or -1 at the end.
func (p *patternParser) peek() rune {
	for ; p.at < len(p.text); p.at++ {
		if !unicode.IsSpace(p.text[p.at]) {
			return p.text[p.at]
		}
	}
	return -1
}

func (p *patternParser) sequence(node, depth int) (int, error) {
	for r := p.peek(); r >= 0 && r != ')'; r = p.peek() {
		// Fresh nodes at both ends keep a loop from taking in its neighbours.
		start := p.add(node, edge{to: p.newNode()})
		end, err := p.element(start, depth)
		if err != nil {
			return 0, err
		}
		if r != '!' && p.peek() == '+' {
			p.at++
			p.add(end, edge{to: start})
		}
		node = p.add(end, edge{to: p.newNode()})
	}
	return node, nil
}

func (p *patternParser) element(node, depth int) (int, error) {
	switch p.text[p.at] {
	case '(':
		if depth == maxPatternDepth {
			return 0, fmt.Errorf("parentheses nest more than %d deep", maxPatternDepth)
		}
		p.at++
		end, err := p.sequence(node, depth+1)
		p.at = min(p.at+1, len(p.text)) // the pattern's end closes it too
		return p.add(node, edge{to: end}), err
	case '[':
		return p.choice(node, ']', p.interval)
	case '{':
		return p.choice(node, '}', func(from, to int) error {
			end, err := p.word(from, "}")
			p.add(end, edge{to: to})
			return err
		})
	case '$':
		p.at++
		return p.word(node, "()[]{}!+$")
	case '!':
		return p.tag(node)
	case '+', ']', '}':
		return 0, fmt.Errorf("unexpected %c; write %%%[1]c for the character", p.text[p.at])
	}
	r, err := p.character()
	return p.add(node, edge{low: r, high: r, to: p.newNode()}), err
}

func (p *patternParser) character() (rune, error) {
	if p.text[p.at] == '%' {
		if p.at++; p.at == len(p.text) {
			return 0, errors.New("% needs a character after it")
		}
	}
	p.at++
	return p.text[p.at-1], nil
}

func (p *patternParser) word(node int, enders string) (int, error) {
	start := p.at
	for p.at < len(p.text) && !unicode.IsSpace(p.text[p.at]) && !strings.ContainsRune(enders, p.text[p.at]) {
		r, err := p.character()
		if err != nil {
			return 0, err
		}
		node = p.add(node, edge{low: r, high: r, to: p.newNode()})
	}
	if p.at == start {
		return 0, errors.New("$ needs a string after it")
	}
	return node, nil
}

func (p *patternParser) choice(node int, closer rune, alternative func(from, to int) error) (int, error) {
	open, end := p.at, p.newNode()
	for p.at++; p.peek() != closer; {
		if p.at == len(p.text) {
			p.at = open
			return 0, fmt.Errorf("this %c is never closed", p.text[open])
		}
		if err := alternative(node, end); err != nil {
			return 0, err
		}
	}
	if len(p.edges[node]) == 0 {
		return 0, errors.New("there is nothing to choose from")
	}
	p.at++
	return end, nil
}

func (p *patternParser) interval(from, to int) error {
	low, err := p.character()
	high := low
	if rest := p.text[p.at:]; err == nil && len(rest) > 1 && rest[0] == '-' && rest[1] != ']' && !unicode.IsSpace(rest[1]) {
		p.at++
		if high, err = p.character(); err == nil && high < low {
			p.at--
			return fmt.Errorf("the interval %c-%c runs backwards", low, high)
		}
	}
	p.add(from, edge{low: low, high: high, to: to})
	return err
}

func (p *patternParser) tag(node int) (int, error) {
	start, n := p.at, 0
	for p.at++; p.at < len(p.text) && '0' <= p.text[p.at] && p.text[p.at] <= '9' && n <= p.tags; p.at++ {
		n = 10*n + int(p.text[p.at]-'0')
	}
	if n < 1 || n > p.tags {
		p.at = start
		return 0, fmt.Errorf("! needs the number of one of the %d features, from 1", p.tags)
	}
	return p.add(node, edge{tag: n, to: p.newNode()}), nil
}

// expand makes a state for each node and each tag that can be the last one
// passed on the way there.
func (p *patternParser) expand(end int, tags []string) (*draft, error) {
	d := newDraft()
	// An exit spells a tag and ends. Letter by letter, it cannot be mistaken for part of a form.
	exits := make([]uint32, len(tags)+1)
	for i, tag := range append([]string{""}, tags...) {
		exits[i] = d.newState()
		state := exits[i]
		for _, r := range tag {
			next := d.newState()
			d.link(state, next, epsilon, d.symbol(string(r)))
			state = next
		}
		d.finals[state] = 0
	}

	type position struct{ node, tag int }
	states := map[position]uint32{{}: 0}
	for queue := []position{{}}; len(queue) > 0; queue = queue[1:] {
		from := queue[0]
		if from.node == end {
			d.link(states[from], exits[from.tag], epsilon, boundary)
		}
		for _, e := range p.edges[from.node] {
			to := position{e.to, from.tag}
			if e.tag != 0 {
				to.tag = e.tag
				d.link(states[from], exits[e.tag], epsilon, boundary)
			}
			if _, ok := states[to]; !ok {
				states[to] = d.newState()
				queue = append(queue, to)
			}
			if len(d.arcs)+int(e.high-e.low) > maxPatternArcs {
				return nil, fmt.Errorf("it needs more than %d arcs; narrow its intervals", maxPatternArcs)
			}
			d.linkEdge(states[from], states[to], e)
		}
	}
	return d, nil
}

func (d *draft) linkEdge(source, target uint32, e edge) {
	if e.high == 0 {
		d.link(source, target, epsilon, epsilon)
		return
	}
	for r := e.low; r <= e.high; r++ {
		if utf8.ValidRune(r) {
			s := d.symbol(string(r))
			d.link(source, target, s, s)
		}
	}
}
