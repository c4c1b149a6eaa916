package grammar

import (
	"slices"
	"strings"

	"github.com/athanor-nlp/athanor/internal/are"
)

// A checker resolves names and refuses the grammars that could loop for ever.
type checker struct {
	source     string
	heads      map[string]*rule
	isFunction func(string) bool
	path       []*rule        // rules entered without consuming, outermost first
	onPath     map[*rule]bool // false once a rule is known not to recur
}

func check(source string, rules []*rule, isFunction func(string) bool) error {
	c := checker{source: source, isFunction: isFunction, heads: map[string]*rule{}, onPath: map[*rule]bool{}}
	for _, r := range rules {
		c.heads[r.head] = r
	}
	for _, r := range rules {
		if err := r.body.walk(c.resolve); err != nil {
			return err
		}
	}
	for _, r := range rules {
		if err := c.enter(r); err != nil {
			return err
		}
	}
	for _, r := range rules {
		if err := r.body.walk(c.checkRepetition); err != nil {
			return err
		}
	}
	return nil
}

// walk visits e and all within it, sub-grammars included.
func (e *element) walk(visit func(*element) error) error {
	err := visit(e)
	if err == nil && e.kind == subGrammar {
		err = e.rule.body.walk(visit)
	}
	for i := 0; err == nil && i < len(e.parts); i++ {
		err = e.parts[i].walk(visit)
	}
	return err
}

func (c *checker) resolve(e *element) error {
	if e.kind != reference {
		return nil
	}
	if e.negated {
		return are.Errorf(c.source, e.offset, "the name %s cannot be negated; a string, a class or a [sub-grammar] can", e.text)
	}
	name, unstored := strings.CutSuffix(e.text, "_")
	if e.rule, e.unstored = c.heads[e.text], unstored; e.rule == nil {
		e.rule = c.heads[name]
	}
	switch {
	case e.rule != nil:
	case c.isFunction != nil && c.isFunction(e.text):
		e.kind = function
	default:
		return are.Errorf(c.source, e.offset, "unknown rule %s; write $%[1]s for the word itself", e.text)
	}
	return nil
}

// enter follows the calls that r makes before it consumes anything, which both
// finds left recursion and settles whether r is nullable.
func (c *checker) enter(r *rule) error {
	if _, seen := c.onPath[r]; seen {
		return nil
	}
	c.path, c.onPath[r] = append(c.path, r), true
	err := c.followLeftEdge(r.body)
	c.path, c.onPath[r] = c.path[:len(c.path)-1], false
	r.nullable = err == nil && r.body.nullable()
	return err
}

func (c *checker) followLeftEdge(e *element) error {
	if e.kind == reference {
		if !c.onPath[e.rule] {
			return c.enter(e.rule)
		}
		var cycle strings.Builder
		for _, r := range c.path[slices.Index(c.path, e.rule):] {
			cycle.WriteString(r.head + " -> ")
		}
		return are.Errorf(c.source, e.offset, "left recursion: %s%s consumes nothing; write it with + or *", &cycle, e.rule.head)
	}
	for _, part := range e.parts {
		if err := c.followLeftEdge(part); err != nil {
			return err
		}
		if e.kind == sequence && !part.nullable() {
			break
		}
	}
	return nil
}

// nullable reports whether e can match without consuming.
func (e *element) nullable() bool {
	switch e.kind {
	case option, function:
		return true
	case reference:
		return e.rule.nullable
	case subGrammar:
		return !e.negated && e.rule.body.nullable()
	case choice, repetition:
		return slices.ContainsFunc(e.parts, (*element).nullable)
	case sequence:
		return !slices.ContainsFunc(e.parts, func(part *element) bool { return !part.nullable() })
	}
	return false
}

// checkRepetition refuses to repeat what can be empty. A rule is allowed,
// since the matcher ends the repetition when the rule consumes nothing.
func (c *checker) checkRepetition(e *element) error {
	if e.kind == repetition && e.parts[0].rule == nil && e.nullable() {
		return are.Errorf(c.source, e.offset, "this can match nothing, so it would repeat for ever")
	}
	return nil
}
