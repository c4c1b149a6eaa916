package grammar

import (
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/athanor-nlp/athanor/internal/are"
	"github.com/athanor-nlp/athanor/internal/blanks"
)

// A rule is a head with all the bodies given for it, or a sub-grammar.
type rule struct {
	head string // "" for a sub-grammar
	body *element

	nullable bool  // can match without consuming
	entry    int32 // its opRule instruction
}

func (r *rule) hidden() bool { return strings.HasPrefix(r.head, "_") }

type kind uint8

const (
	literal kind = iota
	member       // of a class
	anything
	reference // to a rule
	function
	subGrammar
	sequence
	choice
	option
	repetition // one or more times; x* is an option on x+
)

// An element is a node in the syntax tree of a rule.
type element struct {
	kind   kind
	offset int    // in the source
	text   string // a literal's value, or a name
	class  *are.Class
	rule   *rule // that a reference or a sub-grammar calls, or that holds a function
	parts  []*element

	negated  bool
	unstored bool
	longest  bool // a repetition written ++ or **
	starred  bool // an option that stands for x*
}

type parser struct {
	source    string
	pos       int
	depth     int
	bracketed bool // inside a sub-grammar
}

// parseRules returns one rule per head, in order of first appearance.
func parseRules(source string) ([]*rule, error) {
	p := parser{source: source}
	p.accept("\uFEFF")
	var rules []*rule
	bodies := map[string][]*element{}
	for p.skipBlanks(); p.pos < len(source) || rules == nil; p.skipBlanks() {
		head := p.word()
		if head == "" {
			return nil, p.expected("the head of a rule")
		}
		if !p.accept(":=") {
			return nil, p.expected(`":=" after the head ` + head)
		}
		body, err := p.sequence()
		if err != nil {
			return nil, err
		}
		if !p.accept(".") {
			return nil, p.expected(`",", ";" or the "." that ends the rule ` + head)
		}
		if bodies[head] == nil {
			rules = append(rules, &rule{head: head})
		}
		bodies[head] = append(bodies[head], body)
	}
	for _, r := range rules {
		r.body = choiceOf(bodies[r.head])
	}
	return rules, nil
}

// choiceOf moves the empty match of optional alternatives to the end, where it
// does not hide the alternatives that follow: x*;y becomes (x+;y).
func choiceOf(parts []*element) *element {
	if len(parts) == 1 {
		return parts[0]
	}
	e := &element{kind: choice, offset: parts[0].offset, parts: parts}
	optional := false
	for i, part := range parts {
		if part.kind == option {
			parts[i], optional = part.parts[0], true
		}
	}
	if optional {
		return e.within(option)
	}
	return e
}

func (e *element) within(k kind) *element {
	return &element{kind: k, offset: e.offset, parts: []*element{e}}
}

// list parses items with a separator between them.
func (p *parser) list(item func() (*element, error), separator string) ([]*element, error) {
	var parts []*element
	for parts == nil || p.accept(separator) {
		part, err := item()
		if err != nil {
			return nil, err
		}
		parts = append(parts, part)
	}
	return parts, nil
}

func (p *parser) sequence() (*element, error) {
	parts, err := p.list(p.choice, ",")
	if err != nil {
		return nil, err
	}
	if len(parts) == 1 {
		return parts[0], nil
	}
	return &element{kind: sequence, offset: parts[0].offset, parts: parts}, nil
}

func (p *parser) choice() (*element, error) {
	parts, err := p.list(p.repetition, ";")
	if err != nil {
		return nil, err
	}
	return choiceOf(parts), nil
}

func (p *parser) repetition() (*element, error) {
	grouped := p.accept("(")
	item := p.atom
	if grouped {
		item = p.group
	}
	e, err := item()
	if err != nil {
		return nil, err
	}
	for _, operator := range []string{"++", "**", "+", "*"} {
		if p.accept(operator) {
			e = e.within(repetition)
			e.longest = len(operator) == 2
			if operator[0] == '*' {
				e = e.within(option)
				e.starred = true
			}
			return e, nil
		}
	}
	if grouped {
		e = e.within(option)
	}
	return e, nil
}

func (p *parser) group() (*element, error) {
	if p.depth++; p.depth > are.MaxNesting {
		return nil, are.Errorf(p.source, p.pos-1, "parentheses nest more than %d deep", are.MaxNesting)
	}
	e, err := p.sequence()
	p.depth--
	if err == nil && !p.accept(")") {
		err = p.expected(`",", ";" or ")"`)
	}
	return e, err
}

func (p *parser) atom() (*element, error) {
	e := &element{negated: p.accept("~")}
	p.skipBlanks()
	e.offset = p.pos
	var err error
	switch r := p.peek(); {
	case p.accept("?"):
		e.kind = anything
	case p.accept("%"):
		err = p.class(e)
	case p.accept("$"):
		if e.text = p.word(); e.text == "" {
			err = p.expected(`a word after "$"`)
		}
	case r == '"' || r == '\'':
		err = p.quoted(e, r)
	case '0' <= r && r <= '9':
		err = p.code(e)
	case isWordCharacter(r):
		if e.text = p.word(); !p.bracketed {
			e.kind = reference
		}
	case !p.bracketed && p.accept("["):
		err = p.subGrammar(e)
	default:
		err = p.expected("an element")
	}
	if p.peek() == '_' {
		p.pos++
		e.unstored = true
	}
	return e, err
}

func (p *parser) class(e *element) error {
	switch r := p.peek(); {
	case are.Classes[r] != nil:
		e.kind, e.class = member, are.Classes[r]
	case r == '?' || r == '%':
		e.text = string(r)
	default:
		return are.Errorf(p.source, e.offset, "unknown class; the classes are %s, and %%? and %%%% are those signs", are.ClassNames)
	}
	p.pos++
	return nil
}

var escapes = map[byte]byte{'n': '\n', 'r': '\r', 't': '\t'}

// quoted reads a string as scripts do: only double quotes have escapes.
func (p *parser) quoted(e *element, quote rune) error {
	var text []byte
	for p.pos++; p.peek() != quote; p.pos++ {
		if p.pos >= len(p.source) {
			return are.Errorf(p.source, e.offset, "the string is never closed")
		}
		c := p.source[p.pos]
		if c == '\\' && quote == '"' && p.pos+1 < len(p.source) {
			p.pos++
			if c = p.source[p.pos]; escapes[c] != 0 {
				c = escapes[c]
			}
		}
		text = append(text, c)
	}
	p.pos++
	if e.text = string(text); e.text == "" {
		return are.Errorf(p.source, e.offset, "the string is empty; write (x) to make x optional")
	}
	return nil
}

func (p *parser) code(e *element) error {
	word := p.word()
	digits := strings.TrimSuffix(word, "_")
	p.pos -= len(word) - len(digits)
	base := 10
	if hex, found := strings.CutPrefix(digits, "0x"); found {
		digits, base = hex, 16
	}
	code, err := strconv.ParseInt(digits, base, 32)
	if err != nil || !utf8.ValidRune(rune(code)) {
		return are.Errorf(p.source, e.offset, "%s is not a character code; write %q for the text", word, word)
	}
	e.text = string(rune(code))
	return nil
}

func (p *parser) subGrammar(e *element) error {
	p.bracketed = true
	parts, err := p.list(p.sequence, "|")
	p.bracketed = false
	if err != nil {
		return err
	}
	if !p.accept("]") {
		return p.expected(`",", "|" or "]"`)
	}
	e.kind, e.rule = subGrammar, &rule{body: choiceOf(parts)}
	e.text = p.source[e.offset:p.pos]
	return nil
}

func isWordCharacter(r rune) bool {
	return r == '_' || unicode.IsLetter(r) || unicode.IsDigit(r) || unicode.IsMark(r)
}

func (p *parser) word() string {
	rest := p.source[p.pos:]
	n := len(rest) - len(strings.TrimLeftFunc(rest, isWordCharacter))
	p.pos += n
	return rest[:n]
}

func (p *parser) peek() rune {
	r, _ := utf8.DecodeRuneInString(p.source[p.pos:])
	return r
}

func (p *parser) accept(s string) bool {
	p.skipBlanks()
	found := strings.HasPrefix(p.source[p.pos:], s)
	if found {
		p.pos += len(s)
	}
	return found
}

// skipBlanks passes over white space and comments.
func (p *parser) skipBlanks() { p.pos = blanks.Skip(p.source, p.pos) }

func (p *parser) expected(what string) error {
	if p.pos == len(p.source) {
		end := len(strings.TrimRightFunc(p.source, unicode.IsSpace))
		return are.Errorf(p.source, end, "expected %s, found the end of the grammar", what)
	}
	start := p.pos
	found := p.word()
	if found == "" {
		found = string(p.peek())
	}
	return are.Errorf(p.source, start, "expected %s, found %q", what, found)
}
