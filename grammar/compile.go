package grammar

import (
	"slices"
	"unicode/utf8"
)

type opcode uint8

const (
	opReturn   opcode = iota // end the rule
	opTerminal               // match the element, then go to next
	opCall                   // match the element's rule, then go to next
	opChoice                 // try each of branches in turn
	opFunction               // ask Hooks.Call, then go to next
	opRule                   // where the rule starts, at next; a key in the memo
)

// An instruction is a state in the graph of a rule. Every cycle in the graph
// consumes input.
type instruction struct {
	op       opcode
	skips    bool // pass over blanks first
	consumes bool // a call that fails if the rule matches nothing
	private  bool // the outcome depends on where the rule started
	inner    bool // part of a sub-grammar
	next     int32
	branches []int32
	element  *element
}

// pcReturn is the one opReturn, which all rules share.
const pcReturn = 0

// A compiler emits each rule backwards, so that what follows an element is
// known when the element is reached.
type compiler struct {
	program        []instruction
	private, inner bool
}

func compile(rules []*rule) []instruction {
	c := compiler{program: []instruction{pcReturn: {op: opReturn}}}
	for _, r := range rules {
		// A function sees the text from the start of its rule.
		c.private = false
		_ = r.body.walk(func(e *element) error {
			if e.kind == function {
				c.private, e.rule = true, r
			}
			return nil
		})
		c.rule(r)
	}
	return c.program
}

func (c *compiler) rule(r *rule) {
	r.entry = c.add(instruction{op: opRule, next: c.element(r.body, pcReturn, true)})
}

func (c *compiler) add(in instruction) int32 {
	in.private, in.inner = c.private, c.inner
	in.skips = in.skips && !c.inner
	c.program = append(c.program, in)
	return int32(len(c.program) - 1)
}

// element emits e followed by next; last says that the rule can end right after e.
func (c *compiler) element(e *element, next int32, last bool) int32 {
	switch e.kind {
	case sequence:
		for _, part := range slices.Backward(e.parts) {
			next = c.element(part, next, last)
			last = last && part.nullable()
		}
		return next
	case choice:
		var branches []int32
		for _, part := range e.parts {
			branches = append(branches, c.element(part, next, last))
		}
		return c.add(instruction{op: opChoice, branches: branches})
	case option:
		body := e.parts[0]
		greedy := !e.starred || body.longest || last
		return c.add(instruction{op: opChoice, branches: ordered(c.element(body, next, last), next, greedy)})
	case repetition:
		return c.repetition(e.parts[0], next, last, e.longest || last)
	case function:
		return c.add(instruction{op: opFunction, element: e, next: next})
	case subGrammar:
		outer := c.private
		c.private, c.inner = false, true
		c.rule(e.rule)
		c.private, c.inner = outer, false
		fallthrough
	case reference:
		return c.add(instruction{op: opCall, element: e, next: next, skips: true})
	}
	return c.add(instruction{op: opTerminal, element: e, next: next, skips: true})
}

func (c *compiler) repetition(body *element, next int32, last, greedy bool) int32 {
	loop := c.add(instruction{op: opChoice})
	first := c.element(body, loop, last)
	again := first
	if body.parts == nil {
		// Blanks end a run of characters: %a+ is one word even where they are skipped.
		in := c.program[first]
		in.skips = body.rule != nil && !body.negated || body.kind == literal && !body.negated && utf8.RuneCountInString(body.text) > 1
		in.consumes = true
		again = c.add(in)
	}
	c.program[loop].branches = ordered(again, next, greedy)
	return first
}

func ordered(more, done int32, greedy bool) []int32 {
	if greedy {
		return []int32{more, done}
	}
	return []int32{done, more}
}
