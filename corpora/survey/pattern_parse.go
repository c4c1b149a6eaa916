package survey

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/athanor-nlp/athanor/internal/lazy"
)

// ParsePattern reads a pattern such as `give [upos=DET]? [lemma="chance|try"]`.
// With ignoreCase, all its tests of forms and lemmas do so.
func ParsePattern(text string, ignoreCase bool) (*Pattern, error) {
	p, pattern := newParser(text, ignoreCase), new(Pattern)
	for p.more() {
		pattern.steps = append(pattern.steps, p.step())
	}
	if p.err == nil && !slices.ContainsFunc(pattern.steps, func(s step) bool { return s.least > 0 }) {
		return nil, errors.New("the pattern needs a word that is not optional")
	}
	return pattern, p.err
}

// ParseCondition reads what may stand between a pattern's brackets, such as
// `upos=NOUN & lemma!=thing`, as a pattern of one word.
func ParseCondition(text string, ignoreCase bool) (*Pattern, error) {
	p := newParser(text, ignoreCase)
	bracketed := p.accept(openBracket) != nil
	s := step{choices: p.choices(), least: 1, most: 1}
	if bracketed && p.accept(closeBracket) == nil || p.more() {
		p.fail("expected & or | between the tests of one word")
	}
	return &Pattern{[]step{s}}, p.err
}

func token(expression string) func() *regexp.Regexp { return lazy.Regexp(`^(?:` + expression + `)`) }

var (
	openBracket  = token(`\s*\[`)
	closeBracket = token(`\s*\]`)
	andSign      = token(`\s*&`)
	orSign       = token(`\s*\|`)
	comparison   = token(`\s*([\pL\pN_.:-]+(?:\[\w+\])?)\s*(!?)=\s*`)
	quoted       = token(`(?:"((?:[^"\\]|\\.)*)"|'((?:[^'\\]|\\.)*)')(\s*%c)?`)
	plainValue   = token(`[^\s\]&|"']+`)
	plainWord    = token(`[^\s\["]+`)
	repetition   = token(`[?*+]|\{(\d+)(,?)(\d*)\}`)
)

type parser struct {
	text, rest string
	ignoreCase bool
	err        error // the first
}

func newParser(text string, ignoreCase bool) *parser {
	text = norm.NFC.String(text)
	return &parser{text: text, rest: text, ignoreCase: ignoreCase}
}

func (p *parser) more() bool {
	p.rest = strings.TrimLeftFunc(p.rest, unicode.IsSpace)
	return p.rest != "" && p.err == nil
}

func (p *parser) accept(token func() *regexp.Regexp) []string {
	groups := token().FindStringSubmatch(p.rest)
	if groups != nil {
		p.rest = p.rest[len(groups[0]):]
	}
	return groups
}

func (p *parser) fail(message string) {
	column := utf8.RuneCountInString(p.text[:len(p.text)-len(p.rest)]) + 1
	p.err = cmp.Or(p.err, fmt.Errorf("column %d of %s: %s", column, p.text, message))
}

func (p *parser) step() step {
	s := step{least: 1, most: 1}
	switch {
	case p.accept(openBracket) != nil:
		if s.choices = [][]test{nil}; p.accept(closeBracket) == nil {
			if s.choices = p.choices(); p.accept(closeBracket) == nil {
				p.fail("expected ], & or |")
			}
		}
	case p.rest[0] == '"':
		s.choices = [][]test{{p.value("form")}}
	default:
		word := p.accept(plainWord)[0]
		if comparison().MatchString(word) {
			p.fail("a test stands in brackets, as in [" + word + "]; to find these very characters, put them in double quotes")
		}
		s.choices, s.joins = [][]test{{p.wildcards("form", word)}}, !strings.Contains(word, "*")
		return s
	}
	p.repeat(&s)
	return s
}

func (p *parser) repeat(s *step) {
	groups := p.accept(repetition)
	switch {
	case groups == nil:
	case groups[0] == "?":
		s.least = 0
	case groups[0] == "*":
		s.least, s.most = 0, maxMatch
	case groups[0] == "+":
		s.most = maxMatch
	default:
		s.least, _ = strconv.Atoi(groups[1]) // too many digits give the largest int
		if s.most = s.least; groups[2] != "" {
			s.most, _ = strconv.Atoi(cmp.Or(groups[3], strconv.Itoa(maxMatch)))
		}
		if s.least > s.most || s.most > maxMatch {
			p.fail(fmt.Sprintf("a repetition is {least,most}, up to %d", maxMatch))
		}
	}
}

func (p *parser) choices() [][]test {
	choices := [][]test{{p.test()}}
	for p.err == nil {
		switch last := len(choices) - 1; {
		case p.accept(andSign) != nil:
			choices[last] = append(choices[last], p.test())
		case p.accept(orSign) != nil:
			choices = append(choices, []test{p.test()})
		default:
			return choices
		}
	}
	return nil
}

func (p *parser) test() test {
	groups := p.accept(comparison)
	if groups == nil {
		p.fail(`expected a test such as lemma=go or upos!="PUNCT|SYM"`)
		return test{}
	}
	field := Field(groups[1])
	if field == "word" { // as CQL calls it
		field = "form"
	}
	if err := field.check(); err != nil {
		p.fail(err.Error())
	}
	t := p.value(field)
	t.negated = groups[2] != ""
	return t
}

func (p *parser) value(field Field) test {
	if groups := p.accept(quoted); groups != nil {
		return p.expression(field, groups[1]+groups[2], groups[3] != "")
	}
	var values []string
	for {
		groups := p.accept(plainValue)
		if groups == nil {
			p.fail("expected a value, or an expression with a quote at each end")
			return test{}
		}
		values = append(values, groups[0])
		// In upos=NOUN|lemma=go the bar starts another test.
		rest, ok := strings.CutPrefix(p.rest, "|")
		if !ok || comparison().MatchString(rest) {
			return p.wildcards(field, strings.Join(values, "|"))
		}
		p.rest = rest
	}
}

// wildcards reads a plain value, in which only * and | are special.
func (p *parser) wildcards(field Field, text string) test {
	expression := regexp.QuoteMeta(text)
	if len(text) > 1 && strings.ContainsAny(text, "*|") {
		expression = strings.NewReplacer(`\\`, `\\`, `\*`, `.*`, `\|`, `|`).Replace(expression)
	}
	// Nobody types the curly apostrophe that a text may have.
	return p.expression(field, strings.ReplaceAll(expression, "'", "['’]"), false)
}

func (p *parser) expression(field Field, expression string, ignoreCase bool) test {
	alone, err := regexp.Compile(expression)
	if err != nil {
		p.fail(err.Error())
		return test{}
	}
	flags := "s"
	if ignoreCase || p.ignoreCase && field.isText() {
		flags = "si"
	} else if literal, whole := alone.LiteralPrefix(); whole && literal == expression {
		return test{field: field, literal: literal}
	}
	anchored, err := regexp.Compile("^(?" + flags + ":" + expression + ")$")
	if err != nil {
		p.fail(err.Error())
	}
	return test{field: field, value: anchored}
}
