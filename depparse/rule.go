package depparse

import (
	"context"
	"fmt"
	"slices"
	"sync"

	"github.com/athanor-nlp/athanor/corpora"
)

// A Rule is a compiled condition with its results. It is safe for concurrent use.
type Rule struct {
	text      string
	names     []string
	condition *goal
	results   []*goal
	repeats   bool
	first     step
}

// String returns the text of the rule, on one line.
func (r *Rule) String() string { return r.text }

// Rules apply in order, once each, and a rule sees what the earlier ones did.
// Neighbouring rules marked "repeat" apply again until they change nothing.
type Rules []*Rule

// CompileRules parses any number of rules. A fault in them is a [*SyntaxError].
// The host may be nil.
func CompileRules(source string, host Host) (Rules, error) {
	var rules Rules
	p := ruleParser{scanner: scanner{source: source}, host: host}
	for p.accept("\uFEFF"); !p.atEnd(); p.names = nil {
		r := p.rule()
		if p.err != nil {
			break
		}
		c := planner{scanner: &p.scanner}
		c.checkModified(r.condition)
		condition, _ := c.plan(r.condition, scope{})
		r.first = condition(c.results(r))
		rules = append(rules, r)
	}
	if p.err != nil {
		return nil, p.err
	}
	return rules, nil
}

// CutFact reads the name and features that start a fact such as
// "obj[direct](verb, noun).", and returns the rest, from the parenthesis on.
func CutFact(source string) (name string, features Features, rest string, err error) {
	p := ruleParser{scanner: scanner{source: source}}
	c := planner{scanner: &p.scanner}
	name, features = p.relation(), assigned(nil, c.assignments(p.features()))
	rest = source[p.start():]
	p.expect("(")
	return name, features, rest, p.err
}

func (c *planner) checkModified(condition *goal) {
	target := slices.Index(c.names, modified)
	if target != noVariable && !condition.introduces().has(target) {
		c.failAt(condition.offset, "a dependency under ~ cannot be modified")
	}
}

// Features returns the attributes that the rule names, with each value that it
// gives or looks for. The value is "" where there is none.
func (r *Rule) Features() (all Features) {
	note := func(cs []constraint) {
		for _, c := range cs {
			if c.values == nil {
				all = append(all, Feature{Name: c.name})
			}
			for _, value := range c.values {
				all = append(all, Feature{c.name, value})
			}
		}
	}
	whole := goal{parts: append([]*goal{r.condition}, r.results...)}
	whole.contains(func(g *goal) bool {
		note(g.features)
		for _, arg := range g.args {
			note(arg.features)
		}
		return false
	})
	return all
}

var runs = sync.Pool{New: func() any { return new(run) }}

// Rewrite applies the rules to the parse of a sentence. A changed arc changes
// the word's head and deprel, as long as the words still form a tree. All other
// dependencies that the rules create are kept in s.Relations.
func (rs Rules) Rewrite(ctx context.Context, s *corpora.Sentence) error {
	r := runs.Get().(*run)
	defer runs.Put(r)
	r.loadSentence(s)
	for from := 0; from < len(rs); {
		var err error
		if from, err = rs.applyGroup(ctx, r, from); err != nil {
			return err
		}
	}
	if r.changes == 0 {
		return nil
	}
	return r.saveRelations()
}

// A Base is a collection of dependencies that is not a sentence.
type Base interface {
	Dependencies() []*Dependency
	// Update is called after each rule that has changed something. What it is to
	// remove are pointers that it has returned, or was given, before.
	Update(remove, add []*Dependency) error
}

// Apply applies the rules to the dependencies in a base.
func (rs Rules) Apply(ctx context.Context, base Base) error {
	var r run
	for from := 0; from < len(rs); {
		before := base.Dependencies()
		r.load(before)
		var err error
		if from, err = rs.applyGroup(ctx, &r, from); err != nil {
			return err
		}
		var remove, add []*Dependency
		for i, a := range r.arcs {
			if i < len(before) && (a.removed || !a.stored) {
				remove = append(remove, before[i])
			}
			if !a.removed && !a.stored {
				add = append(add, r.dependency(int32(i)))
			}
		}
		if remove != nil || add != nil {
			if err := base.Update(remove, add); err != nil {
				return err
			}
		}
	}
	return nil
}

// spareRounds is how often rules may repeat beyond once for each node, which is
// what it takes to pass something down the longest chain.
const spareRounds = 100

// applyGroup applies the rule at an index, or all the repeating rules that start
// there, and returns the index of the next.
func (rs Rules) applyGroup(ctx context.Context, r *run, from int) (int, error) {
	to := from + 1
	for rs[from].repeats && to < len(rs) && rs[to].repeats {
		to++
	}
	for round, limit := 1, len(r.links)*(to-from)+spareRounds; ; round++ {
		active := -1
		for i := from; i < to; i++ {
			before := r.changes
			r.rule = int32(i + 1)
			if err := r.match(ctx, rs[i].first); err != nil {
				return to, err
			}
			if r.changes != before {
				active = i
			}
		}
		if active < 0 || !rs[from].repeats {
			return to, nil
		}
		if round == limit {
			return to, fmt.Errorf("the rules never settle: after %d rounds, rule %d still changes something: %s", round, active+1, rs[active])
		}
	}
}
