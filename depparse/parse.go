package depparse

import (
	"errors"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/athanor-nlp/athanor/internal/are"
)

const (
	maxNesting = 100
	modified   = "^" // the name of the variable that holds a rule's ^dependency
)

// A ruleParser reads this grammar:
//
//	rule      = "If" "(" condition ")" ["repeat"] ("~" | result {"," result}) "."
//	condition = all {"or" all}
//	all       = goal {"and" goal}
//	goal      = ("~" | "?") goal | "(" condition ")" | ["^"] arc | node | comparison | "!" | "fail" | "stop"
//	arc       = name {"|" name} [features] "(" node {"," node} ")"
//	node      = "#" (number | "_") [features]
//	result    = arc | node
//
// A goal or result that is none of these goes to the host, if there is one.
type ruleParser struct {
	scanner
	host      Host
	depth     int
	inResults bool
}

func (p *ruleParser) condition() *goal {
	return p.list(anyGoal, []string{"or", "||"}, func() *goal {
		return p.list(allGoal, []string{"and", "&&"}, p.goal)
	})
}

func (p *ruleParser) list(kind goalKind, separators []string, item func() *goal) *goal {
	g := &goal{kind: kind, offset: p.start()}
	for g.parts == nil || p.accept(separators...) {
		if part := item(); part.kind == kind {
			g.parts = append(g.parts, part.parts...)
		} else {
			g.parts = append(g.parts, part)
		}
	}
	if len(g.parts) == 1 {
		return g.parts[0]
	}
	return g
}

var goalEnds = []string{"and", "&&", "or", "||", ")"}

func (p *ruleParser) goal() *goal {
	start := p.start()
	defer func() { p.depth-- }()
	if p.depth++; p.depth > maxNesting {
		p.failAt(start, "conditions nest more than %d deep", maxNesting)
	}
	if word := p.control(); word != "" {
		return &goal{kind: controlGoal, offset: start, operator: word}
	}
	switch {
	case p.accept("~", "not", "!"):
		return &goal{kind: notGoal, offset: start, parts: []*goal{p.goal()}}
	case p.acceptOptional():
		return &goal{kind: optionalGoal, offset: start, parts: []*goal{p.goal()}}
	case p.accept("^"):
		return p.modifiedArc(start)
	}
	return p.ownOrForeign(goalEnds, func() *goal {
		switch {
		case p.accept("("):
			g := p.condition()
			if !p.accept(")") {
				p.expected(`"and", "or" or ")"`)
			}
			return g
		case p.seesArc():
			return p.arc()
		}
		return p.nodeOrComparison()
	})
}

// control reads !, fail or stop, if that is a whole goal.
func (p *ruleParser) control() string {
	start := p.start()
	if p.accept("!", "fail", "stop") {
		if word := p.source[start:p.pos]; p.sees(goalEnds...) {
			return word
		}
	}
	p.pos = start
	return ""
}

// acceptOptional tells the ? of ?advmod(…) from that of a host's variable ?X.
func (p *ruleParser) acceptOptional() bool {
	start := p.start()
	if !p.accept("?") {
		return false
	}
	after := p.pos
	if p.host != nil && p.word() != "" && (!p.sees("(", "[", ":", "|") || p.sees("||")) {
		p.pos = start
		return false
	}
	p.pos = after
	return true
}

func (p *ruleParser) modifiedArc(start int) *goal {
	if slices.Contains(p.names, modified) {
		p.failAt(start, "a rule can modify only one dependency")
	}
	g := p.arc()
	if g.offset = start; g.label == noVariable {
		g.label = p.slot(modified)
		return g
	}
	// ^_1(…) holds the arc twice.
	twin := &goal{kind: arcGoal, offset: start, label: p.slot(modified), args: g.args}
	same := &goal{kind: compareGoal, offset: start, operator: "==",
		left: operand{kind: arcOperand, variable: g.label}, right: operand{kind: arcOperand, variable: twin.label}}
	return &goal{kind: allGoal, offset: start, parts: []*goal{g, twin, same}}
}

func (p *ruleParser) seesArc() bool {
	start := p.start()
	name := p.word()
	found := name != "" && p.sees("(", "[", ":", "|") && !p.sees("||") && (p.host == nil || !p.sees("(") || !p.host.Defines(name, p.inResults))
	p.pos = start
	return found
}

func (p *ruleParser) arc() *goal {
	g := &goal{kind: arcGoal, offset: p.start(), label: noVariable}
	for g.names == nil || p.accept("|") {
		g.names = append(g.names, p.relation())
	}
	last := &g.names[len(g.names)-1]
	if i := strings.LastIndexByte(*last, '_'); i >= 0 && isLabel((*last)[i:]) {
		*last, g.label = (*last)[:i], p.slot((*last)[i:])
	}
	if *last == "" || *last == "_" {
		g.names = nil
	}
	g.features = p.features()
	p.expect("(")
	for g.args == nil || p.accept(",") {
		g.args = append(g.args, nodeRef{p.node(), p.features()})
	}
	if !p.accept(")") {
		p.expected(`"," or ")"`)
	}
	return g
}

// relation reads nsubj, nsubj:pass or nsubj:*.
func (p *ruleParser) relation() string {
	start := p.start()
	if p.word() == "" {
		p.expected("the name of a dependency")
	}
	for strings.HasPrefix(p.source[p.pos:], ":") {
		p.pos++
		if strings.HasPrefix(p.source[p.pos:], "*") {
			p.pos++
			p.span(isWordRune)
			break
		}
		if p.span(isWordRune) == "" {
			p.expected(`a subtype or "*"`)
		}
	}
	return p.source[start:p.pos]
}

func (p *ruleParser) features() (cs []constraint) {
	if !p.accept("[") || p.accept("]") {
		return nil
	}
	for cs == nil || p.accept(",") {
		cs = append(cs, p.constraint())
	}
	if !p.accept("]") {
		p.expected(`"," or "]"`)
	}
	return cs
}

func (p *ruleParser) attribute() string {
	name, found := p.quoted()
	if !found {
		name = p.word()
	}
	if name == "" {
		p.expected("an attribute")
	}
	return name
}

func (p *ruleParser) constraint() constraint {
	c := constraint{offset: p.start(), name: p.attribute()}
	c.negated = p.accept("~")
	switch {
	case p.accept("-:"):
		start := p.start()
		var err error
		var fault *are.SyntaxError
		if c.pattern, err = are.Compile(p.value()); errors.As(err, &fault) {
			p.failAt(start, "in this pattern, %s", fault.Message)
		}
	case p.accept(":"):
		if p.accept("~") {
			c.negated = !c.negated
			break
		}
		for c.values == nil || p.accept("|") {
			c.values = append(c.values, p.value())
		}
	case c.negated:
		p.expected(`":" or "-:"`)
	case p.accept("="):
		if c.assigns = true; !p.accept("~") {
			c.values = []string{p.value()}
		}
	}
	return c
}

func (p *ruleParser) value() string {
	if text, found := p.quoted(); found {
		return text
	}
	text := p.span(func(r rune) bool { return !unicode.IsSpace(r) && !strings.ContainsRune(`,|[]()"=`, r) })
	if text == "" {
		p.expected("a value")
	}
	return text
}

var comparisons = []string{"==", "!=", "<=", ">=", "<", ">"}

func (p *ruleParser) nodeOrComparison() *goal {
	g := &goal{kind: compareGoal, offset: p.start()}
	if p.sees("#") {
		ref := nodeRef{p.node(), p.features()}
		g.left = operand{kind: nodeOperand, variable: ref.variable}
		if cs := ref.features; len(cs) == 1 && cs[0].values == nil && cs[0].pattern == nil && !cs[0].negated && !cs[0].assigns {
			g.left.kind, g.left.text = featureOperand, cs[0].name
		}
		if g.left.kind == featureOperand && !p.sees("==") && p.accept("=") {
			ref.features[0].assigns = true
			if value := p.literal(); value != "~" {
				ref.features[0].values = []string{value}
			}
			return &goal{kind: nodeGoal, offset: g.offset, args: []nodeRef{ref}}
		}
		if !p.sees(comparisons...) && !p.sees("-") || ref.features != nil && g.left.kind != featureOperand {
			return &goal{kind: nodeGoal, offset: g.offset, args: []nodeRef{ref}}
		}
	} else {
		g.left = p.operand(`a condition such as nsubj(#1,#2) or #1[upos:VERB]`)
	}
	p.comparison(g)
	return g
}

// comparison reads what follows the left operand.
func (p *ruleParser) comparison(g *goal) {
	subtracts := g.left.kind == nodeOperand && p.accept("-")
	if subtracts {
		g.right = operand{kind: nodeOperand, variable: p.node()}
	}
	start := p.start()
	if !p.accept(comparisons...) {
		p.expected("one of " + strings.Join(comparisons, " "))
	}
	g.operator = p.source[start:p.pos]
	if subtracts {
		number := p.start()
		var err error
		if g.distance, err = strconv.Atoi(p.literal()); err != nil {
			p.failAt(number, "a distance is a whole number of words")
		}
		return
	}
	g.right = p.operand("something to compare with")

	// A dependency compares with a text by its name.
	for _, pair := range [][2]*operand{{&g.left, &g.right}, {&g.right, &g.left}} {
		if pair[0].kind == arcOperand && pair[1].kind != arcOperand {
			pair[0].kind = nameOperand
		}
	}
	switch nodes := g.left.kind == nodeOperand; {
	case nodes != (g.right.kind == nodeOperand):
		p.failAt(start, "a node compares only with another node")
	case !nodes && g.operator != "==" && g.operator != "!=":
		p.failAt(start, "only nodes have an order")
	}
}

func (p *ruleParser) operand(what string) operand {
	start := p.start()
	if p.sees("#") {
		o := operand{kind: nodeOperand, variable: p.node()}
		if p.accept("[") {
			o.kind, o.text = featureOperand, p.attribute()
			p.expect("]")
		}
		return o
	}
	if word := p.word(); isLabel(word) {
		o := operand{kind: arcOperand, variable: p.slot(word)}
		if p.accept(".name()") {
			o.kind = nameOperand
		}
		return o
	}
	if p.pos = start; !p.sees(`"`, `'`, `@"`) && !isDigit(p.peek()) {
		p.expected(what)
	}
	return operand{kind: textOperand, variable: noVariable, text: p.literal()}
}

// literal reads a string or a whole number.
func (p *ruleParser) literal() string {
	if text, found := p.quoted(); found {
		return text
	}
	start := p.start()
	if p.accept("-"); p.span(isDigit) == "" {
		p.expected("a string or a number")
	}
	return p.source[start:p.pos]
}

var resultEnds = []string{",", "."}

func (p *ruleParser) rule() *Rule {
	r := &Rule{}
	start := p.start()
	if !p.accept("If", "IF") {
		p.expected(`"If"`)
	}
	p.expect("(")
	p.inResults = false
	r.condition = p.condition()
	p.inResults = true
	if !p.accept(")") {
		p.expected(`"and", "or" or ")"`)
	}
	if keyword := p.start(); p.accept("repeat") {
		if r.repeats = !p.sees("(", "["); !r.repeats {
			p.pos = keyword // a dependency of that name
		}
	}
	for more := !p.accept("~"); more; more = p.accept(",") {
		r.results = append(r.results, p.ownOrForeign(resultEnds, p.result))
	}
	if !p.accept(".") {
		p.expected(`the "." that ends the rule`)
	}
	r.text, r.names = strings.Join(strings.Fields(p.source[start:p.pos]), " "), p.names
	return r
}

func (p *ruleParser) result() *goal {
	if p.seesArc() {
		return p.arc()
	}
	if !p.sees("#") {
		p.expected(`a result such as name(#1,#2), #1[a=b] or ~`)
	}
	g := p.nodeOrComparison()
	if g.kind != nodeGoal {
		p.failAt(g.offset, "a comparison belongs in the condition")
	}
	return g
}
