package syntax

import (
	"fmt"
	"strings"
	"unicode/utf8"
)

// The limits on a script.
const (
	// MaxSize is the size of the longest script, in bytes.
	MaxSize = 64 << 20
	// MaxNesting is how deeply statements and expressions may nest.
	MaxNesting = 250
	// MaxChain is how many operators or suffixes may follow one another.
	MaxChain = 5000
)

type parser struct {
	source   *Source
	tokens   []token
	comments []Comment
	clauses  []*Clause
	edited   map[string]bool
	next     int
	depth    int
	chain    int
	frames   map[string]bool // tells frame::function from x::vector
	mode     mode

	around   func() Stmt // if set, it reads each statement, by way of bareStatement
	unclosed *Errors     // if set, a string that is not closed is noted here and skipped
}

// A mode says how to read the characters that have several meanings.
type mode uint8

const (
	// inAngles is directly within <…>, where ">" may close and "|" starts qualifiers.
	inAngles mode = 1 << iota
	// inArgument is within a <…> that more operands may follow.
	inArgument
	// noBar is directly within a pattern, where "|" starts the tail.
	noBar
	// noIn is the value of a "let", which "in" ends.
	noIn
	// functional is anywhere within <…>, where parentheses may hold functions.
	functional
	// inClause is directly within a goal, which "is" or a full stop may end.
	inClause
)

// Parse reads a script. Its error is an Errors.
func Parse(source *Source) (*File, error) { return newParser(source).file() }

func newParser(source *Source) *parser { return &parser{source: source, edited: map[string]bool{}} }

func (p *parser) file() (file *File, err error) {
	defer p.recover(&err)
	p.start()
	file = &File{Source: p.source, Comments: p.comments, Edited: p.edited}
	for p.peek(0).kind != endToken {
		file.Stmts = p.appendStatement(file.Stmts)
	}
	file.Clauses = p.clauses
	return file, nil
}

// ParseFragment is Parse for code that is evaluated on the fly: the last
// statement needs no semicolon.
func ParseFragment(source *Source) (*File, error) {
	file, err := Parse(&Source{source.Name, source.Text + "\n;", source.LinesBefore})
	if err != nil {
		if _, plain := Parse(source); plain != nil {
			err = plain
		}
	}
	return file, err
}

func (p *parser) start() {
	text := p.source.Text
	if len(text) > MaxSize {
		p.failAt(0, "a script can be at most %d MiB long", MaxSize>>20)
	}
	for i, r := range text {
		if r == utf8.RuneError && !strings.HasPrefix(text[i:], string(r)) {
			p.failAt(Pos(i), "the byte 0x%02X is not UTF-8; save the script as UTF-8", text[i])
		}
	}
	p.scan()
	if p.frames != nil {
		return // those of the script that this is a part of
	}
	p.frames = map[string]bool{}
	for i, t := range p.tokens {
		if t.text == "frame" {
			p.frames[p.tokens[i+1].text] = true
		}
	}
}

func (p *parser) recover(err *error) {
	switch r := recover().(type) {
	case nil:
	case *Error:
		*err = Errors{r}
	default:
		panic(r)
	}
}

func (p *parser) failAt(pos Pos, format string, args ...any) {
	panic(&Error{p.source.Position(pos), fmt.Sprintf(format, args...)})
}

// expected fails at the next token, or where it is missing from the line before.
func (p *parser) expected(what string) {
	t := p.peek(0)
	if hint := strayHints[t.text]; hint != "" {
		p.failAt(t.pos, "expected %s, not %#q; %s", what, t.text, hint)
	}
	if t.newline && p.next > 0 {
		last := p.peek(-1)
		p.failAt(last.pos+Pos(len(last.text)), "expected %s", what)
	}
	p.failAt(t.pos, "expected %s, not %#.30q", what, t.text)
}

// strayHints explain what other languages and word processors leave in a script.
var strayHints = map[string]string{
	"#": "a comment starts with //",
	"“": "a string needs straight quotes",
	"‘": "a string needs straight quotes",
}

func (p *parser) token(i int) token { return p.tokens[min(i, len(p.tokens)-1)] }
func (p *parser) peek(n int) token  { return p.token(p.next + n) }
func (p *parser) pos() Pos          { return p.peek(0).pos }

// past returns how far ahead the token after the bracket at n is.
func (p *parser) past(n int) int { return int(p.peek(n).match) + 1 - p.next }

func (p *parser) advance() token {
	t := p.peek(0)
	p.next++
	return t
}

// ahead reports whether a word, or a run of punctuation, starts n tokens ahead.
func (p *parser) ahead(n int, s string) bool {
	t := p.peek(n)
	if t.kind != punctToken {
		return t.text == s
	}
	return strings.HasPrefix(p.source.Text[t.pos:], s)
}

func (p *parser) at(s string) bool { return p.ahead(0, s) }

func (p *parser) accept(s string) bool {
	if !p.at(s) {
		return false
	}
	if p.peek(0).kind == punctToken {
		p.next += utf8.RuneCountInString(s)
	} else {
		p.next++
	}
	return true
}

func (p *parser) expect(s string) {
	if !p.accept(s) {
		p.expected(fmt.Sprintf("%#q", s))
	}
}

// isKeyword reports whether a word can never be a name. All other words with
// a meaning, such as "frame" and "where", have it only where a name cannot stand.
func isKeyword(word string) bool {
	switch word {
	case "if", "elif", "else", "while", "do", "for", "switch", "try", "catch", "return", "break", "continue",
		"function", "in", "notin", "not", "and", "or", "true", "false":
		return true
	}
	return false
}

func (p *parser) isName(n int) bool {
	t := p.peek(n)
	return t.kind == wordToken && !isKeyword(t.text)
}

func (p *parser) name() *Name {
	if !p.isName(0) {
		p.expected("a name")
	}
	t := p.advance()
	return &Name{t.pos, t.text}
}

// nest enters a construct, in the given mode; calling its result leaves it.
func (p *parser) nest(m mode) func() {
	if p.depth++; p.depth > MaxNesting {
		p.failAt(p.pos(), "this is nested more than %d deep", MaxNesting)
	}
	outer, chain := p.mode, p.chain
	p.mode = m
	return func() { p.mode, p.chain, p.depth = outer, chain, p.depth-1 }
}

// link counts an operator or suffix, each of which deepens the tree.
func (p *parser) link() {
	if p.chain++; p.chain > MaxChain {
		p.failAt(p.pos(), "this expression has more than %d operators in a row", MaxChain)
	}
}

// list reads items separated by commas, and the closing bracket.
func (p *parser) list(closing string, item func()) {
	for !p.accept(closing) {
		item()
		if !p.accept(",") && !p.at(closing) {
			p.expected(fmt.Sprintf("`,` or %#q", closing))
		}
	}
}
