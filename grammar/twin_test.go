package grammar

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
)

// A twin matches by plain backtracking over the syntax tree, with no memo.
type twin struct {
	units     []string // one-byte characters, or tokens
	tokenised bool
	skips     bool
	hooks     Hooks
}

type continuation func(pos int, children []*Node) bool

func (w twin) rule(r *rule, start int, whole bool) (node *Node) {
	w.match(r, start, r.body, start, nil, true, w.skips, func(pos int, children []*Node) bool {
		if whole && pos < len(w.units) {
			return false
		}
		node = w.node(r, start, pos, children)
		return true
	})
	return node
}

func (w twin) node(r *rule, start, end int, children []*Node) *Node {
	if !w.tokenised && len(children) > 1 && !slices.ContainsFunc(children, func(n *Node) bool { return n.Head != "" }) {
		joined := &Node{}
		for _, child := range children {
			joined.Text += child.Text
		}
		children = []*Node{joined}
	}
	return &Node{Head: r.head, Start: start, End: end, Children: children}
}

func (w twin) afterBlanks(pos int) int {
	for w.skips && pos < len(w.units) && w.units[pos] == " " {
		pos++
	}
	return pos
}

func (w twin) match(r *rule, start int, e *element, pos int, children []*Node, last, skip bool, k continuation) bool {
	switch e.kind {
	case sequence:
		if len(e.parts) == 0 {
			return k(pos, children)
		}
		rest := &element{kind: sequence, parts: e.parts[1:]}
		return w.match(r, start, e.parts[0], pos, children, last && rest.nullable(), true, func(pos int, children []*Node) bool {
			return w.match(r, start, rest, pos, children, last, true, k)
		})
	case choice:
		return slices.ContainsFunc(e.parts, func(part *element) bool { return w.match(r, start, part, pos, children, last, true, k) })
	case option:
		if e.starred && !last && !e.parts[0].longest {
			return k(pos, children) || w.match(r, start, e.parts[0], pos, children, last, true, k)
		}
		return w.match(r, start, e.parts[0], pos, children, last, true, k) || k(pos, children)
	case repetition:
		body := e.parts[0]
		var again continuation
		again = func(pos int, children []*Node) bool {
			more := func() bool {
				skip := !body.negated && (body.rule != nil || len(body.text) > 1)
				return w.match(r, start, body, pos, children, last, skip, func(end int, children []*Node) bool {
					return end > pos && again(end, children)
				})
			}
			if last || e.longest {
				return more() || k(pos, children)
			}
			return k(pos, children) || more()
		}
		return w.match(r, start, body, pos, children, last, true, again)
	case function:
		accepted, _ := w.hooks.Call(e.text, w.node(r, start, pos, children))
		return accepted && k(pos, w.node(r, start, pos, children).Children)
	}

	at := pos
	if skip {
		at = w.afterBlanks(pos)
	}
	end, added := w.atom(e, at)
	if end < 0 {
		return false
	}
	if e.unstored {
		added = nil
	}
	children = slices.Clone(children)
	if n := len(children); !w.tokenised && e.kind != reference && len(added) > 0 && n > 0 && children[n-1].Head == "" {
		children[n-1], added = &Node{Text: children[n-1].Text + added[0].Text}, nil
	}
	if end == at {
		end = pos
	}
	return k(end, append(children, added...))
}

func (w twin) atom(e *element, at int) (end int, added []*Node) {
	if e.kind == reference {
		n := w.rule(e.rule, at, false)
		if n == nil {
			return -1, nil
		}
		if w.hooks.Rule != nil {
			if accepted, _ := w.hooks.Rule(n); !accepted {
				return -1, nil
			}
		}
		if e.rule.hidden() {
			return n.End, n.Children
		}
		return n.End, []*Node{n}
	}
	end = -1
	switch rest := w.units[at:]; {
	case e.kind == subGrammar && !w.tokenised:
		if n := (twin{units: w.units}).rule(e.rule, at, false); n != nil {
			end, added = n.End, n.Children
		}
	case len(rest) == 0:
	case e.kind == literal && !w.tokenised:
		if strings.HasPrefix(strings.Join(rest, ""), e.text) {
			end, added = at+len(e.text), []*Node{{Text: e.text}}
		}
	case e.kind == anything, e.kind == literal && rest[0] == e.text, e.kind == member && e.class.Covers(rest[0]),
		e.kind == subGrammar && twin{units: strings.Split(rest[0], "")}.rule(e.rule, 0, true) != nil:
		end, added = at+1, []*Node{{Text: rest[0]}}
	}
	switch {
	case !e.negated:
		return end, added
	case end >= 0 || at == len(w.units):
		return -1, nil
	}
	return at + 1, []*Node{{Text: w.units[at]}}
}

func pick(random *rand.Rand, options ...string) string { return options[random.IntN(len(options))] }

func randomBody(random *rand.Rand, depth int, bracketed bool) string {
	var body strings.Builder
	for i := range 1 + random.IntN(3) {
		if i > 0 {
			body.WriteString(pick(random, ",", ",", ";"))
		}
		switch n := random.IntN(12); {
		case n == 0 && depth < 2:
			body.WriteString("(" + randomBody(random, depth+1, bracketed) + ")")
		case n == 1 && !bracketed:
			body.WriteString(pick(random, "[", "~[") + randomBody(random, 1, true) + "|" + randomBody(random, 2, true) + "]")
		case n < 6 && !bracketed:
			body.WriteString(pick(random, "s", "x", "x", "_y", "_y", "x_", "even"))
		default:
			body.WriteString(pick(random, `"a"`, `"ab"`, `~"ab"`, "%a", "%d", "%d_", "~%a", "?", "?"))
		}
		body.WriteString(pick(random, "", "", "", "+", "*", "++", "**"))
	}
	return body.String()
}

func TestMatcherAgreesWithBacktracking(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	matches := 0
	for range 4000 {
		rules := fmt.Sprintf("s := %s. x := %s. _y := %s.", randomBody(random, 0, false), randomBody(random, 0, false), randomBody(random, 0, false))
		w := twin{tokenised: random.IntN(3) == 0, skips: random.IntN(3) == 0}
		options := Options{IsFunction: func(string) bool { return true }}
		if w.skips {
			options.Skip = SkipSpaces
		}
		g, err := Compile(rules, options)
		if err != nil {
			continue
		}
		w.hooks.Call = func(_ string, n *Node) (bool, error) { return (n.End-n.Start)%2 == 0, nil }
		if random.IntN(2) == 0 {
			w.hooks.Rule = func(n *Node) (bool, error) { return n.End-n.Start != 3, nil }
		}
		m := g.NewMatcher(w.hooks)
		for range 8 {
			w.units = make([]string, random.IntN(8))
			for i := range w.units {
				if w.units[i] = pick(random, "a", "a", "b", "1", " "); w.tokenised && w.units[i] == "b" {
					w.units[i] = pick(random, "ab", "a1")
				}
			}
			if m.Reset(strings.Join(w.units, "")); w.tokenised {
				m.ResetTokens(w.units)
			}
			var want []*Node
			for pos := w.afterBlanks(0); pos < len(w.units); pos = w.afterBlanks(pos + 1) {
				if n := w.rule(g.rules[0], pos, false); n != nil && n.End > pos {
					want, pos = append(want, n), n.End-1
				}
			}
			got, err := m.Scan()
			if err != nil || !slices.EqualFunc(got, want, func(a, b *Node) bool {
				return a.String() == b.String() && a.Start == b.Start && a.End == b.End
			}) {
				t.Fatalf("%s on %q (%+v):\n got %v, %v\nwant %v", rules, w.units, w, got, err, want)
			}
			matches += len(got)
		}
	}
	if matches < 5000 {
		t.Errorf("only %d matches were compared", matches)
	}
}
