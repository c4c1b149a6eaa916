package depparse

import (
	"cmp"
	"context"
	"encoding/binary"
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/corpora"
)

// A Query is a compiled condition, the part of a rule between its parentheses.
// It is safe for concurrent use.
type Query struct {
	names []string   // of the nodes in a match
	nodes []variable // their slots
	first step
	// identity are the slots that tell two matches apart.
	identity  []variable
	mayRepeat bool
	condition *goal
}

// CompileQuery parses a condition. A fault in it is a [*SyntaxError].
func CompileQuery(source string) (*Query, error) {
	p := ruleParser{scanner: scanner{source: source}}
	condition := p.condition()
	if !p.atEnd() {
		p.expected(`"and", "or" or the end of the query`)
	}
	if p.err != nil {
		return nil, p.err
	}
	c := planner{scanner: &p.scanner}
	condition.contains(c.refuseInQuery)
	plan, _ := c.plan(condition, scope{})
	if p.err != nil {
		return nil, p.err
	}
	q := &Query{
		condition: condition,
		nodes:     (condition.introduces() & c.nodes()).list(),
		identity:  condition.introduces().list(),
		mayRepeat: condition.contains(func(g *goal) bool { return g.kind == anyGoal }),
	}
	rank := func(v variable) int {
		if p.names[v] == "#_" {
			return len(source)
		}
		return len(p.names[v])
	}
	slices.SortStableFunc(q.nodes, func(a, b variable) int {
		return cmp.Or(rank(a)-rank(b), strings.Compare(p.names[a], p.names[b]))
	})
	for _, v := range q.nodes {
		q.names = append(q.names, p.names[v])
	}
	q.first = plan(func(r *run) signal {
		if r.yield() {
			return proceed
		}
		return halt
	})
	return q, nil
}

// refuseInQuery reports what would change a sentence, or can never match one.
func (c *planner) refuseInQuery(g *goal) bool {
	cs := slices.Clone(g.features)
	for _, arg := range g.args {
		cs = append(cs, arg.features...)
	}
	for _, f := range cs {
		if f.assigns {
			c.failAt(f.offset, `"=" assigns, and a query changes nothing; compare with ":", as in [upos:VERB]`)
		}
	}
	switch {
	case g.kind != arcGoal:
	case g.label != noVariable && c.names[g.label] == modified:
		c.failAt(g.offset, `"^" modifies, and a query changes nothing`)
	case slices.Equal(g.names, []string{rootName}) && len(g.args) != 1:
		c.failAt(g.offset, "the root has no head; write root(#1)")
	}
	return false
}

// Nodes names the nodes of a match: #1, #2 and so on in order, then each #_.
// Those that stand only under a negation are not among them.
func (q *Query) Nodes() []string { return slices.Clone(q.names) }

// Names returns the relations that the query names, as it spells them, and the
// attributes that it tests words for. Both are sorted.
func (q *Query) Names() (relations, attributes []string) {
	q.condition.contains(func(g *goal) bool {
		relations = append(relations, g.names...)
		for _, arg := range g.args {
			for _, f := range arg.features {
				attributes = append(attributes, f.name)
			}
		}
		return false
	})
	slices.Sort(relations)
	slices.Sort(attributes)
	return slices.Compact(relations), slices.Compact(attributes)
}

// Find calls yield with each match in s, until it returns false. A match holds,
// for each of [Query.Nodes], the index of its word, or -1 if it has none. No two
// matches are alike. The slice is reused.
func (q *Query) Find(ctx context.Context, s *corpora.Sentence, yield func(match []int) bool) error {
	r := runs.Get().(*run)
	defer runs.Put(r)
	r.loadSentence(s)
	match := make([]int, len(q.nodes))
	var seen map[string]bool
	r.yield = func() bool {
		if q.mayRepeat || s.Relations != nil {
			key := q.key(r)
			if seen[key] {
				return true
			}
			if seen == nil {
				seen = map[string]bool{}
			}
			seen[key] = true
		}
		for i, v := range q.nodes {
			match[i] = max(-1, int(r.slots[v]))
		}
		return yield(match)
	}
	return r.match(ctx, q.first)
}

func (q *Query) key(r *run) string {
	key := make([]byte, 0, 64)
	for _, v := range q.identity {
		key = binary.AppendVarint(key, int64(max(unbound, r.slots[v])))
	}
	return string(key)
}
